#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bendplan_fuzz::table(bytes));
