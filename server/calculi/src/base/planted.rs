//! Faults that a test switches on in a search, to see a kernel catch them.

/// Gives an enum of faults `is_on`, for the search to ask, and `during`, for a test to call.
macro_rules! plantable {
    ($fault:ty) => {
        thread_local! {
            static PLANTED: std::cell::Cell<Option<$fault>> = const { std::cell::Cell::new(None) };
        }

        impl $fault {
            pub(super) fn is_on(self) -> bool {
                PLANTED.get() == Some(self)
            }

            /// Runs `work` with the fault switched on for this thread.
            pub(super) fn during<T>(self, work: impl FnOnce() -> T) -> T {
                PLANTED.set(Some(self));
                let result = work();
                PLANTED.set(None);
                result
            }
        }
    };
}

pub(crate) use plantable;
