//! Any text, or an edited program, to an editor's queries at any position.

#![no_main]

use simpl_fuzz::editing::queries_work_after_any_edit;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    queries_work_after_any_edit(bytes);
});
