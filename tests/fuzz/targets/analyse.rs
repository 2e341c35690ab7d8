//! Fuzzes [`itype_fuzz::analyse`].

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| itype_fuzz::analyse(bytes));
