//! Seeded runs of the properties that the fuzz targets explore.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use simpl::Language;

use crate::support::properties::{self, Case};
use crate::support::{editing, explaining};

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give a longer run, or another one.
fn holds(property: impl Fn(&[u8]) -> Case) {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(383);
    }
    let (cases, checked) = (config.cases, Cell::new(0));
    let outcome = TestRunner::new(config).run(&vec(any::<u8>(), 0..800), |bytes| {
        checked.set(checked.get() + u32::from(property(&bytes) == Case::Checked));
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
    assert!(checked.get() > cases / 2, "only {} of {cases} cases showed anything", checked.get());
}

macro_rules! seeded {
    ($module:ident: $($property:ident,)*) => {$(
        #[test]
        fn $property() {
            holds($module::$property);
        }
    )*};
}

seeded! {
    properties:
    the_machine_agrees_with_the_reference,
    entries_agree_with_the_whole_program,
    lazy_agrees_with_strict,
    scheme_agrees_however_it_is_compiled,
    a_printed_term_parses_back,
    normalize_agrees_with_repeated_reduce,
    the_way_through_ski_keeps_the_normal_form,
    any_entries_end_cleanly,
}

seeded! {
    editing:
    formatting_changes_only_white_space,
    queries_work_after_any_edit,
}

seeded! {
    explaining:
    the_cps_source_agrees_with_its_program,
    the_constraints_give_the_principal_type,
}

#[test]
fn any_file_ends_cleanly() {
    for language in [Language::Simpl, Language::Scheme3110, Language::Mp5, Language::Calculus] {
        holds(|bytes| properties::any_file_ends_cleanly(language, bytes));
    }
}
