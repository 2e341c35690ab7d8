//! The one way out to the client. Messages leave in the order in which they were sent.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::mpsc;
use std::thread;

use serde::Serialize;
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp::lsp_types::notification::Notification;

use crate::uri;

/// A handle for sending from any thread. It never blocks, so it may be used under a lock.
#[derive(Clone)]
pub(crate) struct Output(mpsc::Sender<WriterCommand>);

enum WriterCommand {
    Write(String),
    Respell { ours: String, theirs: String },
    Stop,
}

/// The messages that have been sent, on their way out.
pub(super) struct Outbox {
    commands: mpsc::Receiver<WriterCommand>,
    spellings: BTreeMap<String, String>,
}

impl Output {
    pub(super) fn new() -> (Self, Outbox) {
        let (sender, commands) = mpsc::channel();
        (Self(sender), Outbox { commands, spellings: BTreeMap::new() })
    }

    /// Starts writing to `output`. The receiver wakes when the writing has ended.
    pub(super) fn start(
        output: impl Write + Send + 'static,
    ) -> (Self, oneshot::Receiver<io::Result<()>>) {
        let (sender, outbox) = Self::new();
        let (ended, end) = oneshot::channel();
        thread::spawn(move || ended.send(write(outbox, output)));
        (sender, end)
    }

    /// Sends a notification. Unlike tower-lsp's, it is not built as a tree of JSON values first,
    /// which for thousands of diagnostics takes longer than finding them.
    pub(crate) fn notify<N: Notification>(&self, params: N::Params) {
        #[derive(Serialize)]
        struct Envelope<P> {
            jsonrpc: &'static str,
            method: &'static str,
            params: P,
        }
        self.send(&Envelope { jsonrpc: "2.0", method: N::METHOD, params });
    }

    pub(super) fn send(&self, message: &impl Serialize) {
        if let Ok(json) = serde_json::to_string(message) {
            self.command(WriterCommand::Write(json));
        }
    }

    /// From now on writes this address as the client does. Parsing a `Url` changes some spellings,
    /// and clients compare addresses as strings.
    pub(super) fn keep_spelling(&self, address: &str) {
        let quoted = |text: &str| Value::from(text).to_string();
        let ours = quoted(uri::parse(address).as_str());
        self.command(WriterCommand::Respell { ours, theirs: quoted(address) });
    }

    /// Ends the writing, after all that was sent so far.
    pub(super) fn stop(&self) {
        self.command(WriterCommand::Stop);
    }

    fn command(&self, command: WriterCommand) {
        // This fails only once the writer has ended, and then the server is on its way out.
        let _ = self.0.send(command);
    }
}

impl Outbox {
    /// The next message. There is none after a stop, or if none is there yet and this may not `wait`.
    pub(super) fn next(&mut self, wait: bool) -> Option<String> {
        loop {
            match if wait { self.commands.recv().ok()? } else { self.commands.try_recv().ok()? } {
                WriterCommand::Write(json) => {
                    let spellings = self.spellings.iter();
                    return Some(
                        spellings.fold(json, |json, (ours, theirs)| json.replace(ours, theirs)),
                    );
                }
                WriterCommand::Respell { ours, theirs } if ours == theirs => {
                    drop(self.spellings.remove(&ours))
                }
                WriterCommand::Respell { ours, theirs } => {
                    drop(self.spellings.insert(ours, theirs))
                }
                WriterCommand::Stop => return None,
            }
        }
    }
}

fn write(mut outbox: Outbox, mut output: impl Write) -> io::Result<()> {
    while let Some(json) = outbox.next(true) {
        write!(output, "Content-Length: {}\r\n\r\n{json}", json.len())?;
        output.flush()?;
    }
    Ok(())
}
