//! Generated well-typed SimPL: the machine, with forced collections too, against the reference.

#![no_main]

use simpl_fuzz::properties::the_machine_agrees_with_the_reference;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    the_machine_agrees_with_the_reference(bytes);
});
