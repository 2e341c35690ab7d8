//! The itype language server as a WebAssembly module. `editors/vscode/src/wasm` has its host.
//!
//! Only numbers cross the boundary. A text leaves as its address and its length. To pass one in,
//! the host calls [`inbox`] and writes there, before it calls an export or returns from an import.
#![cfg(any(target_family = "wasm", clippy))]

use std::cell::RefCell;
use std::time::Duration;

use itype_lsp::embedded::{Host, Server};

mod imports {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        pub(super) safe fn send(message: *const u8, length: usize);
        pub(super) safe fn save(checkpoint: *const u8, length: usize);
        pub(super) safe fn panicked(message: *const u8, length: usize);
        pub(super) safe fn milliseconds() -> f64;
        pub(super) safe fn has_message_waiting() -> bool;
        pub(super) safe fn is_request_obsolete() -> bool;
        /// Leaves in the inbox the file, or with `false` the reason why it can't be read.
        pub(super) safe fn read(address: *const u8, length: usize) -> bool;
        /// Leaves in the inbox an address on each line.
        pub(super) safe fn list(folder: *const u8, length: usize, is_recursive: bool);
    }
}

thread_local! {
    static INBOX: RefCell<Vec<u8>> = RefCell::default();
    static SERVER: RefCell<Option<Server>> = RefCell::default();
}

fn inbox_text() -> String {
    String::from_utf8_lossy(&INBOX.take()).into_owned()
}

struct Imports;

impl Host for Imports {
    fn send(&self, message: &str) {
        imports::send(message.as_ptr(), message.len());
    }

    fn now(&self) -> Duration {
        Duration::from_secs_f64(imports::milliseconds() / 1000.0)
    }

    fn has_message_waiting(&self) -> bool {
        imports::has_message_waiting()
    }

    fn is_request_obsolete(&self) -> bool {
        imports::is_request_obsolete()
    }

    fn read(&self, address: &str) -> Result<Vec<u8>, String> {
        let is_read = imports::read(address.as_ptr(), address.len());
        if is_read { Ok(INBOX.take()) } else { Err(inbox_text()) }
    }

    fn list(&self, folder: &str, is_recursive: bool) -> Vec<String> {
        imports::list(folder.as_ptr(), folder.len(), is_recursive);
        inbox_text().lines().map(String::from).collect()
    }

    fn save(&self, checkpoint: &str) {
        imports::save(checkpoint.as_ptr(), checkpoint.len());
    }
}

/// Makes room for `length` bytes from the host, and gives their address.
#[unsafe(no_mangle)]
pub extern "C" fn inbox(length: usize) -> *mut u8 {
    INBOX.with_borrow_mut(|inbox| {
        *inbox = vec![0; length];
        inbox.as_mut_ptr()
    })
}

/// [`Server::start`]. The inbox has the crash of the last module as JSON, or `null`.
#[unsafe(no_mangle)]
pub extern "C" fn start() {
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.payload_as_str().unwrap_or("a panic with no message");
        imports::panicked(message.as_ptr(), message.len());
    }));
    let crash = serde_json::from_slice(&INBOX.take()).unwrap_or_default();
    SERVER.set(Some(Server::start(&Imports, crash)));
}

/// [`Server::receive`], of the message in the inbox.
#[unsafe(no_mangle)]
pub extern "C" fn receive() {
    SERVER.with_borrow_mut(|server| server.iter_mut().for_each(|it| it.receive(INBOX.take())));
}

/// [`Server::answer`].
#[unsafe(no_mangle)]
pub extern "C" fn answer() {
    SERVER.with_borrow(|server| server.iter().for_each(Server::answer));
}

/// [`Server::work`]. Gives the milliseconds until more is due, which may be infinite.
#[unsafe(no_mangle)]
pub extern "C" fn work() -> f64 {
    let time = SERVER.with_borrow(|server| server.as_ref()?.work());
    time.map_or(f64::INFINITY, |time| time.as_secs_f64() * 1000.0)
}
