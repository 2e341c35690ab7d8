//! The itype language server. It translates and schedules; every answer is the analysis's.
//!
//! One thread reads messages and keeps the `workspace`, and never computes or waits. Each change to
//! a file makes a new `revision`, which is checked on other threads until the next change stops it.
//! A request is answered from the revision that was current when it arrived.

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
mod server;
mod session;
mod settings;
mod text;
mod transport;
mod uri;
mod workspace;

use std::process::ExitCode;

#[allow(deprecated, reason = "this is where the old name is offered")]
pub use deprecated::Disk;

/// Serves one editor on standard input and output, until it leaves.
pub fn serve() -> ExitCode {
    let Ok(runtime) = tokio::runtime::Builder::new_current_thread().enable_time().build() else {
        return ExitCode::FAILURE;
    };
    let status = runtime.block_on(transport::run(server::service));
    // Dropping the runtime would wait for every search.
    runtime.shutdown_background();
    status
}
