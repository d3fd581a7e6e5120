//! Generated SimPL without effects, by need and by value.

#![no_main]

use simpl_fuzz::agreement::lazy_agrees_with_strict;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    lazy_agrees_with_strict(bytes);
});
