//! Generated SimPL, as entries and as one program.

#![no_main]

use simpl_fuzz::agreement::entries_agree_with_the_whole_program;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    entries_agree_with_the_whole_program(bytes);
});
