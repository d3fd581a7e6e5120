//! Generated Scheme, optimised and not.

#![no_main]

use simpl_fuzz::agreement::scheme_agrees_however_it_is_compiled;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    scheme_agrees_however_it_is_compiled(bytes);
});
