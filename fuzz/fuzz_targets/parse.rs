//! Any text, to SimPL's parser alone.

#![no_main]

use simpl_fuzz::input::Input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Input { options, body, .. } = Input::new(bytes);
    simpl::checks::recovery_ends_within_the_text(&String::from_utf8_lossy(body), &options);
});
