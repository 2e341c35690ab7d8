//! Carries messages between a pair of streams and a tower-lsp service.
//!
//! It stands in for `tower_lsp::Server`, in order to promise what that does not:
//!
//! - Handlers start in the order of their messages, and each runs to its first `.await` before the
//!   next starts. So edits apply in order, and a request sees the text that it was asked about.
//! - Any number of requests may be waiting, and a cancellation still gets through.
//! - A malformed or oversized message, or a panic in a handler, costs one error reply.
//! - An odd address, or a capability from a later protocol, costs nothing.
//! - The process ends on `exit`, at the end of the input, and when the editor is gone.

mod direct;
mod frame;
mod message;
mod output;
mod params;

use std::io::{BufReader, Read, Write};
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

use futures_util::{FutureExt, SinkExt, StreamExt};
use tokio::sync::mpsc;
use tokio::task::JoinSet;
use tokio::time::{interval, timeout};
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::lsp_types::notification::ShowMessage;
use tower_lsp::lsp_types::{MessageType, ShowMessageParams};
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;
use tracing::Instrument;

pub(crate) use self::direct::Direct;
use self::message::Message;
pub(crate) use self::output::Output;

/// How long the last replies may hold up the end of the process.
const GRACE: Duration = Duration::from_millis(500);
const EDITOR_CHECK_PERIOD: Duration = Duration::from_secs(1);

/// Serves until the session ends. That is a success only after `shutdown`.
pub(crate) async fn run<S: LanguageServer>(
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
    build: impl FnOnce(Output) -> (LspService<S>, ClientSocket),
) -> ExitCode {
    let (output, mut output_end) = Output::start(output);
    let (service, socket) = build(output.clone());
    let (mut our_requests, mut their_replies) = socket.split();
    let mut session = Session::new(service, output);
    // The handlers that have reached an `.await`.
    let mut waiting = JoinSet::new();
    let mut input = start_reading(input);
    let mut editor_check = interval(EDITOR_CHECK_PERIOD);
    loop {
        tokio::select! {
            message = input.recv() => match message {
                None => break,
                Some(Message::Call(call)) if call.method() == "exit" => break,
                Some(Message::Call(call)) => waiting.extend(session.start(call)),
                Some(Message::Reply(reply)) => drop(their_replies.send(reply).await),
                Some(Message::Faulty(id, error)) => session.refuse(id, error),
            },
            Some(request) = our_requests.next() => session.output.send(&request),
            Some(_) = waiting.join_next() => {}
            _ = editor_check.tick() => if session.editor_is_gone() { break },
            _ = &mut output_end => return ExitCode::FAILURE,
        }
    }
    let _ = timeout(GRACE, waiting.join_all()).await;
    session.output.stop();
    let _ = timeout(GRACE, output_end).await;
    if session.shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Reads on a thread of its own, which a read that never returns cannot keep alive past `main`.
fn start_reading(input: impl Read + Send + 'static) -> mpsc::Receiver<Message> {
    let (sender, messages) = mpsc::channel(16);
    thread::spawn(move || {
        let mut input = BufReader::new(input);
        while let Ok(frame) = frame::read(&mut input)
            && sender.blocking_send(message::decode(frame)).is_ok()
        {}
    });
    messages
}

struct Session<S> {
    service: LspService<S>,
    output: Output,
    /// The editor's entry in `/proc`, if it can be seen from here.
    editor: Option<PathBuf>,
    shut_down: bool,
}

impl<S: LanguageServer> Session<S> {
    fn new(service: LspService<S>, output: Output) -> Self {
        Self { service, output, editor: None, shut_down: false }
    }

    /// Runs the handler up to its first `.await`, and gives what is left of it.
    fn start(&mut self, call: Request) -> Option<impl Future<Output = ()> + Send + use<S>> {
        self.take_note(&call);
        let (method, id, params) = call.into_parts();
        let span =
            tracing::info_span!("message", method = &*method, id = id.as_ref().map(Id::to_string));
        span.in_scope(|| tracing::info!("received"));
        let params = params.map(|params| params::readable(&method, params));
        let call = message::request(method.into_owned(), id.clone(), params);
        let handler = AssertUnwindSafe(self.service.call(call)).catch_unwind();
        let output = self.output.clone();
        let mut reply = Box::pin(
            async move {
                let response = match handler.await {
                    // tower-lsp leaves an unknown `$/` request unanswered.
                    Ok(Ok(response)) => response.ok_or_else(Error::method_not_found),
                    _ => {
                        tracing::error!("the handler panicked, or the server has stopped");
                        Err(Error::internal_error())
                    }
                };
                if let Some(id) = id {
                    let response = response.unwrap_or_else(|error| Response::from_error(id, error));
                    tracing::info!(error = response.error().map(Error::to_string), "answered");
                    output.send(&response);
                }
            }
            .instrument(span),
        );
        (&mut reply).now_or_never().is_none().then_some(reply)
    }

    fn take_note(&mut self, call: &Request) {
        let param = |pointer: &str| call.params()?.pointer(pointer);
        match call.method() {
            "initialize" => {
                let entry = param("/processId").map(|id| PathBuf::from(format!("/proc/{id}")));
                self.editor = entry.filter(|entry| entry.exists());
            }
            "textDocument/didOpen" => {
                if let Some(address) = param("/textDocument/uri").and_then(|uri| uri.as_str()) {
                    self.output.keep_spelling(address);
                }
            }
            "shutdown" => self.shut_down = true,
            _ => {}
        }
    }

    fn refuse(&self, id: Id, error: Error) {
        tracing::warn!(error = error.to_string(), "refused a message");
        // No request is waiting for an error without an id, so the user would never hear of it.
        if id == Id::Null {
            let message = format!("itype: {}", error.message);
            self.output
                .notify::<ShowMessage>(ShowMessageParams { typ: MessageType::ERROR, message });
        }
        self.output.send(&Response::from_error(id, error));
    }

    fn editor_is_gone(&self) -> bool {
        self.editor.as_ref().is_some_and(|entry| !entry.exists())
    }
}
