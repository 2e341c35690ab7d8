//! The itype language server. It translates and schedules; every answer is the analysis's.
//!
//! One thread reads messages and keeps the `workspace`, and never computes or waits. Each change to
//! a file makes a new `revision`, which is checked on other threads until the next change stops it.
//! A request is answered from the revision that was current when it arrived.
//!
//! The shortest session, over a pipe:
//!
//! ```
//! use std::io::{self, Cursor};
//! use std::process::ExitCode;
//!
//! let messages = [
//!     r#"{"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}"#,
//!     r#"{"jsonrpc": "2.0", "id": 2, "method": "shutdown"}"#,
//!     r#"{"jsonrpc": "2.0", "method": "exit"}"#,
//! ];
//! let framed = messages.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()));
//! let (replies, output) = io::pipe()?;
//! let server = std::thread::spawn(move || itype_lsp::serve_on(Cursor::new(framed.concat()), output));
//!
//! assert!(io::read_to_string(replies)?.contains(r#""hoverProvider":true"#));
//! assert_eq!(server.join().ok(), Some(ExitCode::SUCCESS));
//! # Ok::<(), io::Error>(())
//! ```

mod capabilities;
mod check;
mod client;
mod deprecated;
mod diagnostics;
mod edits;
mod features;
mod files;
mod markdown;
mod progress;
mod project;
mod request;
mod revision;
mod runtime;
mod server;
mod session;
mod settings;
mod text;
mod transport;
mod typing;
mod uri;
mod workspace;

pub mod embedded;

use std::io::{self, Read, Write};
use std::process::ExitCode;

#[allow(deprecated, reason = "this is where the old name is offered")]
pub use deprecated::Disk;

/// Serves one editor on standard input and output, until it leaves.
pub fn serve() -> ExitCode {
    serve_on(io::stdin(), io::stdout())
}

/// Serves one client on any pair of streams, until it leaves. That is a success only after `shutdown`.
pub fn serve_on(
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
) -> ExitCode {
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread().enable_time().build() else {
        return ExitCode::FAILURE;
    };
    let status = runtime.block_on(transport::run(input, output, server::service));
    // Dropping the runtime would wait for every search.
    runtime.shutdown_background();
    status
}
