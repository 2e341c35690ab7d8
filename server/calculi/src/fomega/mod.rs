//! Fω with intersections.
