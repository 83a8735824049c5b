#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| oll::fuzzing::program(bytes));
