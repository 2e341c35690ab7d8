//! The server inside a WebAssembly module, which has one thread, no clock and no disk, and which
//! does not survive a panic or an overflow of its stack. A [`Host`] makes up for these.
//!
//! It is the same server, with the same handlers. It works on no other target.

pub(crate) mod crashes;
pub(crate) mod executor;
pub(crate) mod files;

use std::sync::OnceLock;
use std::time::Duration;

pub use self::crashes::Crash;
use crate::transport::Direct;

/// A constant and no `#[cfg]`, so that every build checks the code for both cases.
pub(crate) const IS_ON: bool = cfg!(target_family = "wasm");

static HOST: OnceLock<&'static dyn Host> = OnceLock::new();

/// What the server needs of the program around it.
pub trait Host: Sync {
    /// Passes one JSON-RPC message to the client.
    fn send(&self, message: &str);

    /// The time since any fixed moment.
    fn now(&self) -> Duration;

    /// Whether the client has sent a message that the server has not yet received.
    fn has_message_waiting(&self) -> bool;

    /// Whether the client has cancelled the last request that was received, or has made an edit since.
    fn is_request_obsolete(&self) -> bool;

    /// The bytes of the file at a `file:` address, or in a few words why they can't be had.
    fn read(&self, address: &str) -> Result<Vec<u8>, String>;

    /// The addresses of the `.itype` files in a folder, and if `is_recursive` in those below it.
    fn list(&self, folder: &str, is_recursive: bool) -> Vec<String>;

    /// Keeps `checkpoint` in place of the last one. If the module crashes, a new one starts from it.
    fn save(&self, checkpoint: &str);
}

pub(crate) fn host() -> &'static dyn Host {
    *HOST.get().expect("the embedded server is started with a host")
}

/// The one server of a module. It works only while one of its methods is called.
pub struct Server(Direct<crate::server::Server>);

impl Server {
    /// Starts the server, or after a `crash` its successor. The host then sends that the messages
    /// which open the session and its files.
    ///
    /// # Panics
    /// On any target but WebAssembly.
    pub fn start(host: &'static dyn Host, crash: Option<Crash>) -> Self {
        if !IS_ON {
            panic!("only WebAssembly has an embedded server; use `serve_on`");
        }
        HOST.get_or_init(|| host);
        crash.into_iter().for_each(crashes::recover);
        Self(Direct::new(crate::server::service))
    }

    /// Takes one JSON-RPC message. What takes time is left to the methods below.
    pub fn receive(&mut self, message: Vec<u8>) {
        self.0.receive(message);
        self.0.flusher()();
    }

    /// Answers the requests that were received, and starts no search.
    pub fn answer(&self) {
        executor::run_ready_tasks(self.0.flusher());
    }

    /// Does all that is due, with one turn of a search. Gives the time until more is due.
    pub fn work(&self) -> Option<Duration> {
        executor::fire_timers();
        self.answer();
        executor::take_one_turn();
        self.answer();
        executor::time_to_next_work()
    }
}
