//! Any text, to SimPL's parser alone.

#![no_main]

use simpl_fuzz::input::{any_language, any_options, split};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut choices, body) = split(bytes);
    let language = any_language(&mut choices);
    let options = any_options(&mut choices, language);
    simpl::checks::recovery_ends_within_the_text(&String::from_utf8_lossy(body), &options);
});
