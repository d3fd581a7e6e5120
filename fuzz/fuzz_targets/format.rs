//! Any text, or an oddly spaced program, to the formatter.

#![no_main]

use simpl_fuzz::editing::formatting_changes_only_white_space;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    formatting_changes_only_white_space(bytes);
});
