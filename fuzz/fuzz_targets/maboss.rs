#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| banc::fuzz::read("bnd", bytes));
