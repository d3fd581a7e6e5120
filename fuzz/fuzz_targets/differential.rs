//! Generated SimPL, on the machine and on the reference evaluator.

#![no_main]

use simpl_fuzz::agreement::the_machine_agrees_with_the_reference;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    the_machine_agrees_with_the_reference(bytes);
});
