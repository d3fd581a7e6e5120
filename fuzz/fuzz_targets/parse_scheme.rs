//! Any text, to the Schemes' reader alone.

#![no_main]

use simpl_fuzz::input::{any_language, split};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut choices, body) = split(bytes);
    let language = any_language(&mut choices);
    simpl::checks::reading_ends_within_the_text(&String::from_utf8_lossy(body), language);
});
