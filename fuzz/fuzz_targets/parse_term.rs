//! Any text, to the calculi's parser alone.

#![no_main]

use simpl_fuzz::calculi::any_text_is_a_term_or_an_error;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    any_text_is_a_term_or_an_error(bytes);
});
