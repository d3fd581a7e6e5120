//! Generated SimPL, and its CPS source.

#![no_main]

use simpl_fuzz::explaining::the_cps_source_agrees_with_its_program;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    the_cps_source_agrees_with_its_program(bytes);
});
