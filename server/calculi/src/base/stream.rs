//! Results that are handed over one by one, for as long as their reader asks for more.

use std::ops::ControlFlow;

use crate::{Budgeted, GaveUp};

/// From a reader, whether it wants more. From a stream, `Break` if its reader has stopped it, and
/// `Continue` if it has given all that there is. One that can't tell gives up.
pub type Flow = ControlFlow<()>;

/// The reader of a stream. It may [renew](crate::Budget::renew) the budget.
pub type Consumer<'c, T> = &'c mut dyn FnMut(&T) -> Budgeted<Flow>;

/// How many terms of a stream the kernel replays, where that is slow. The checker sees them all.
pub(crate) const TERMS_FOR_THE_KERNEL: u64 = 32;

/// Why a stream ends early. As an error, it lets `?` unwind a backtracking search.
pub(crate) enum Halt {
    Enough,
    GaveUp(GaveUp),
}

impl From<GaveUp> for Halt {
    fn from(reason: GaveUp) -> Self {
        Self::GaveUp(reason)
    }
}

impl Halt {
    pub(crate) fn unless(flow: Flow) -> Result<(), Self> {
        if flow.is_break() { Err(Self::Enough) } else { Ok(()) }
    }

    pub(crate) fn into_flow(result: Result<(), Self>) -> Budgeted<Flow> {
        match result {
            Ok(()) => Ok(Flow::Continue(())),
            Err(Self::Enough) => Ok(Flow::Break(())),
            Err(Self::GaveUp(reason)) => Err(reason),
        }
    }
}

/// Adds `item` to `items`, and asks for more while they are fewer than `limit`.
pub(crate) fn collect_up_to<T>(limit: usize, items: &mut Vec<T>, item: T) -> Flow {
    items.push(item);
    if items.len() < limit { Flow::Continue(()) } else { Flow::Break(()) }
}
