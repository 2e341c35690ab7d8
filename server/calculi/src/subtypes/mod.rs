//! Rank-2 and ML type inference with subtypes.
