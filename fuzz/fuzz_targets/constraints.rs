//! Generated SimPL with a token changed, to `explain constraints`.

#![no_main]

use simpl_fuzz::explaining::the_constraints_give_the_principal_type;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    the_constraints_give_the_principal_type(bytes);
});
