//! JSON-RPC with a running `itype lsp`.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

/// Only a server that hangs is ever waited for this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// A client of one server process.
pub struct Connection {
    /// The process.
    pub server: Child,
    /// Dropping this closes the server's input.
    pub input: Option<ChildStdin>,
    messages: Receiver<Vec<u8>>,
    /// What has arrived and nobody has waited for yet, oldest first.
    pub unread: VecDeque<Value>,
    last_id: u64,
}

impl Connection {
    /// Starts the `itype` at this path as a server.
    pub fn start(itype: &str) -> Self {
        Self::spawn(Command::new(itype).args(["lsp", "--stdio"]))
    }

    /// Runs a command that starts a server.
    pub fn spawn(command: &mut Command) -> Self {
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().expect("the server starts");
        let mut output = BufReader::new(server.stdout.take().expect("the output is piped"));
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || {
            while let Some(body) = read_body(&mut output)
                && sender.send(body).is_ok()
            {}
        });
        Self { input: server.stdin.take(), server, messages, unread: VecDeque::new(), last_id: 0 }
    }

    /// Writes bytes as they are.
    pub fn write(&mut self, bytes: &[u8]) {
        let input = self.input.as_mut().expect("the input is open");
        input.write_all(bytes).expect("the server reads");
    }

    /// Writes a body under its header.
    pub fn send_body(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    /// Sends a JSON-RPC message.
    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_body(message.to_string().as_bytes());
    }

    /// Sends a notification.
    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    /// Sends a request, and gives its id without waiting.
    pub fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": params}));
        self.last_id
    }

    /// The whole reply, with its `result` or `error`.
    pub fn reply(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    /// The result of a request that must succeed.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut reply = self.reply(id);
        assert!(reply.get("result").is_some(), "{method} failed: {reply}");
        reply["result"].take()
    }

    /// Takes the oldest message that is `wanted`.
    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        let early = self.unread.iter().position(&wanted).and_then(|at| self.unread.remove(at));
        early.unwrap_or_else(|| {
            loop {
                let message = parse(&self.receive().expect("the server is still running"));
                if wanted(&message) {
                    break message;
                }
                self.unread.push_back(message);
            }
        })
    }

    /// The next message as it was sent, or `None` once the server has ended.
    pub fn receive(&mut self) -> Option<Vec<u8>> {
        match self.messages.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) => {
                panic!("the server is silent after {:?}", self.unread)
            }
            received => received.ok(),
        }
    }

    /// Waits for the server to end by itself.
    pub fn exit_status(&mut self) -> Option<i32> {
        while let Some(body) = self.receive() {
            self.unread.push_back(parse(&body));
        }
        self.server.wait().expect("the server is our child").code()
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn parse(body: &[u8]) -> Value {
    serde_json::from_slice(body).expect("the server writes JSON")
}

fn read_body(output: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut header = String::new();
    output.read_line(&mut header).and_then(|_| output.read_line(&mut header)).ok()?;
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse().ok()?];
    output.read_exact(&mut body).ok()?;
    Some(body)
}
