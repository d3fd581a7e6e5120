//! Generated terms, normalised, reduced step by step, translated and printed.

#![no_main]

use simpl_fuzz::calculi;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((first, rest)) = bytes.split_first() else { return };
    match first % 4 {
        0 => calculi::a_printed_term_parses_back(rest),
        1 => calculi::the_way_through_ski_keeps_the_normal_form(rest),
        _ => calculi::normalize_agrees_with_repeated_reduce(rest),
    };
});
