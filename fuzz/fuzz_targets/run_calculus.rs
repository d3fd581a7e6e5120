//! Any bytes, as a file of the calculus language.

#![no_main]

use simpl::Language;
use simpl_fuzz::robustness::any_file_ends_cleanly;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    any_file_ends_cleanly(Language::Calculus, bytes);
});
