//! Generated SimPL, to the shrinker and a faulty interpreter.

#![no_main]

use simpl::checks::shrinking_keeps_the_failure;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    shrinking_keeps_the_failure(bytes);
});
