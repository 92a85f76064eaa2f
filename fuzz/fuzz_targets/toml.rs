#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| protosolve_fuzz::check_file(bytes, "model.toml"));
