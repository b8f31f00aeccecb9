#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| projector_tests::pjlink(data));
