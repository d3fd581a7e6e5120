//! Any text, or a program with a mistake, to the search for repairs.

#![no_main]

use simpl_fuzz::repairing::a_sure_fix_removes_its_error;
use simpl_fuzz::translating::a_translation_keeps_the_meaning;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    a_sure_fix_removes_its_error(bytes);
    a_translation_keeps_the_meaning(bytes);
});
