//! Sheets, grading and generation.
