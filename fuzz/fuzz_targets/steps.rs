//! Generated SimPL to `explain steps`, as it is and with a token changed; and stopped early.

#![no_main]

use simpl_fuzz::stepping::{
    a_witness_gets_stuck_and_a_typed_program_does_not, each_step_keeps_the_result,
    no_program_that_ends_is_accused,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    each_step_keeps_the_result(bytes);
    a_witness_gets_stuck_and_a_typed_program_does_not(bytes);
    no_program_that_ends_is_accused(bytes);
});
