//! Runs the work of a request off the main thread, on the text that it was asked about.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use itype_analysis::{Control, Document};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

use crate::client::Abilities;
use crate::embedded;
use crate::revision::Revision;
use crate::runtime::spawn_blocking;
use crate::text::Text;

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

/// What a feature has to work with.
pub(crate) struct Request<'a> {
    pub revision: &'a Revision,
    /// Its quick questions are answered. Others may be pending.
    pub document: &'a Document,
    pub text: &'a Text,
    pub control: &'a Control,
    pub can: Abilities,
    pub folders: &'a [PathBuf],
}

/// Runs `work` on another thread. If the future is dropped, which is how tower-lsp cancels, the
/// work is told to stop. A panic becomes an error.
pub(crate) async fn in_background<T: Send + 'static>(
    work: impl FnOnce(&Control) -> T + Send + 'static,
) -> Result<T> {
    struct CancelOnDrop(Arc<AtomicBool>);

    impl Drop for CancelOnDrop {
        fn drop(&mut self) {
            self.0.store(true, Ordering::Relaxed);
        }
    }

    let mut control = Control::default();
    let cancel = CancelOnDrop(control.cancelled.clone());
    if embedded::IS_ON {
        // No cancellation can be received while the only thread is at work.
        let cancelled = control.cancelled.clone();
        control.on_progress = Some(Arc::new(move |_| {
            cancelled.fetch_or(embedded::host().is_request_obsolete(), Ordering::Relaxed);
        }));
    }
    let request = tracing::Span::current();
    let result = spawn_blocking(move || request.in_scope(|| work(&control))).await;
    if cancel.0.load(Ordering::Relaxed) {
        return Err(outdated());
    }
    result
        .inspect_err(|panic| tracing::error!(what = panic, "internal error"))
        .map_err(|panic| Error { message: panic.into(), ..Error::internal_error() })
}

/// The error for a request that is well formed, but can't be done.
pub(crate) fn refusal(reason: impl ToString) -> Error {
    Error { code: REQUEST_FAILED, message: reason.to_string().into(), data: None }
}

pub(crate) fn outdated() -> Error {
    Error { message: "the text has changed meanwhile".into(), ..Error::content_modified() }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use futures_util::FutureExt;

    use super::*;

    #[tokio::test]
    async fn a_panic_becomes_an_error_reply() {
        let error = in_background::<()>(|_| panic!("out of order")).await.unwrap_err();
        assert_eq!(error.code, ErrorCode::InternalError);
        assert!(error.message.contains("out of order"));
    }

    #[tokio::test]
    async fn work_that_nobody_waits_for_is_cancelled() {
        let (sender, cancelled) = mpsc::channel();
        let work = in_background(move |control| {
            while !control.cancelled.load(Ordering::Relaxed) {
                std::thread::yield_now();
            }
            sender.send(())
        });
        assert!(work.now_or_never().is_none());
        assert_eq!(cancelled.recv(), Ok(()));
    }
}
