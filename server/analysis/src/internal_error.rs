//! Faults of itype's own: a panic, or a kernel refusing what an engine found.

use std::panic::{AssertUnwindSafe, catch_unwind};

use itype_calculi::Budget;
use itype_syntax::Span;

use crate::{Code, Diagnostic};

/// A bug that came to light, in the words of the panic or of the check that failed.
#[derive(Debug, thiserror::Error)]
#[error("internal error: {0}")]
pub(crate) struct InternalError(String);

/// Runs `work`, which spends from `budget`. If it panics or reports an internal error, even in
/// optional work that it went on from, its result is thrown away and the error is logged.
pub(crate) fn catch<T>(budget: &Budget, work: impl FnOnce() -> T) -> Result<T, InternalError> {
    let what = match (catch_unwind(AssertUnwindSafe(work)), budget.internal_error()) {
        (Ok(result), None) => return Ok(result),
        (_, Some(what)) => what.to_owned(),
        // `panic!` gives a `&str` for a literal message, and a `String` for a formatted one.
        (Err(panic), None) => (panic.downcast_ref::<&str>().copied())
            .or(panic.downcast_ref::<String>().map(String::as_str))
            .unwrap_or("a panic with no message")
            .to_owned(),
    };
    tracing::error!(what, "internal error");
    Err(InternalError(what))
}

impl InternalError {
    pub(crate) fn diagnostic(&self, span: Span) -> Diagnostic {
        Diagnostic::new(Code::Internal, span, self.to_string())
            .note("nothing is known about the answer")
            .help("this is a bug in itype, not in your file; please report it, with this item")
    }
}
