//! Seeded runs of the properties that the fuzz targets explore.

use std::cell::Cell;

use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use simpl::{Language, Options, RandomProgram, Repertoire, Session};

use crate::support::{
    Case, agreement, calculi, editing, explaining, repairing, robustness, stepping, translating,
};

/// How much a property is tried, and how many of its cases must show something.
#[derive(Clone, Copy)]
struct Trial {
    rounds: u32,
    least_percent: u32,
}

const USUAL: Trial = Trial { rounds: 1, least_percent: 50 };
/// For a property whose every case tries one of many ways to run.
const LONG: Trial = Trial { rounds: 4, ..USUAL };
/// Few random mistakes have a sure fix, and few random programs run long enough to be stopped.
const SPARSE: Trial = Trial { rounds: 2, least_percent: 2 };

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give a longer run, or another one.
fn holds(trial: Trial, property: impl Fn(&[u8]) -> Case) {
    let mut config = Config { failure_persistence: None, ..Config::default() };
    config.cases *= trial.rounds;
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
    let checked = checked.get();
    assert!(
        100 * checked > trial.least_percent * cases,
        "only {checked} of {cases} showed anything"
    );
}

macro_rules! seeded {
    ($($module:ident::$property:ident: $trial:ident,)*) => {$(
        #[test]
        fn $property() {
            holds($trial, $module::$property);
        }
    )*};
}

seeded! {
    agreement::the_machine_agrees_with_the_reference: LONG,
    agreement::entries_agree_with_the_whole_program: USUAL,
    agreement::lazy_agrees_with_strict: USUAL,
    calculi::any_text_is_a_term_or_an_error: USUAL,
    calculi::a_printed_term_parses_back: USUAL,
    calculi::normalize_agrees_with_repeated_reduce: USUAL,
    calculi::the_way_through_ski_keeps_the_normal_form: USUAL,
    editing::formatting_changes_only_white_space: USUAL,
    editing::queries_work_after_any_edit: USUAL,
    explaining::the_cps_source_agrees_with_its_program: USUAL,
    explaining::the_constraints_give_the_principal_type: USUAL,
    repairing::a_sure_fix_removes_its_error: SPARSE,
    stepping::each_step_keeps_the_result: USUAL,
    stepping::a_witness_gets_stuck_and_a_typed_program_does_not: USUAL,
    stepping::no_program_that_ends_is_accused: SPARSE,
    translating::a_translation_keeps_the_meaning: LONG,
    robustness::any_entries_end_cleanly: USUAL,
}

#[test]
fn slow_scheme_agrees_however_it_is_compiled() {
    holds(LONG, agreement::scheme_agrees_however_it_is_compiled);
}

#[test]
fn any_file_ends_cleanly() {
    for &language in Language::ALL {
        holds(USUAL, |bytes| robustness::any_file_ends_cleanly(language, bytes));
    }
}

#[test]
fn programs_of_the_specification_need_no_extension() {
    holds(LONG, |bytes| {
        let program = RandomProgram::new(bytes, Repertoire::Specification).to_string();
        let outcome = Session::new(Options::new().strict(true)).check(&program);
        assert!(outcome.is_ok(), "{program}");
        Case::Checked
    });
}

#[test]
fn every_translation_rule_is_fuzzed() {
    let manual = std::fs::read_to_string("docs/rules.md").unwrap();
    let rules =
        manual.lines().filter_map(|line| line.strip_prefix("| `")?.split_once("` | translation"));
    let mut missing = Vec::from_iter(rules.map(|(name, _)| name));
    assert!(!missing.is_empty());
    for rule in translating::rules_at_work() {
        missing.iter().position(|&name| name == rule).map(|at| missing.remove(at));
    }
    assert_eq!(missing, [""; 0]);
}
