//! Fuzzes [`itype_fuzz::format`].

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| itype_fuzz::format(bytes));
