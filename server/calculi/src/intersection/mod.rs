//! Intersection types, with subtyping and without.
