//! Ids with types of their own, so that one sort can't be taken for another.

/// Declares 32-bit ids that index an [`IndexVec`](index_vec::IndexVec).
///
/// `index_vec` has a macro for this, but it makes every id comparable with `usize`. That breaks type
/// inference, as in `n < sizes.sum()`, in any crate that depends on this one.
macro_rules! id_types {
    ($($(#[$documentation:meta])* $visibility:vis struct $name:ident;)*) => {$(
        $(#[$documentation])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        $visibility struct $name(u32);

        #[allow(dead_code, reason = "not every id needs every conversion")]
        impl $name {
            /// The id at this position, from 0.
            #[inline]
            $visibility const fn new(index: usize) -> Self {
                assert!(index <= u32::MAX as usize, "no budget allows so many ids");
                Self(index as u32)
            }

            /// Its position, from 0.
            #[inline]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl index_vec::Idx for $name {
            #[inline]
            fn from_usize(index: usize) -> Self {
                Self::new(index)
            }

            #[inline]
            fn index(self) -> usize {
                self.index()
            }
        }
    )*};
}

pub(crate) use id_types;
