//! Fuzzes [`itype_fuzz::parse`].

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| itype_fuzz::parse(bytes));
