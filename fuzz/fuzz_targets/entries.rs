//! Any lines, typed into one session.

#![no_main]

use simpl_fuzz::robustness::any_entries_end_cleanly;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    any_entries_end_cleanly(bytes);
});
