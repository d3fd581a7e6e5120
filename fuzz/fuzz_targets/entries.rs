//! A sequence of REPL entries in one session, in any of the languages.

#![no_main]

use simpl_fuzz::properties::any_entries_end_cleanly;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    any_entries_end_cleanly(bytes);
});
