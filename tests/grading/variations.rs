//! A variation is reported once, costs only its own rules' marks, hides nothing, and can be waived.

use libtest_mimic::Trial;
use simpl::grade::{Grader, Report, Variation};
use simpl::{Edition, Options, Session};

use crate::faults::{grade, required};
use crate::{named, run, trial};

/// The switch that gives each, and the rules whose marks it costs.
const VARIATIONS: [(&str, Variation, &[&str]); 7] = [
    ("parser-throws", Variation::SyntaxException, &["R-LINE"]),
    ("catch-all", Variation::SyntaxException, &["R-LINE"]),
    ("shown-addresses", Variation::ReferenceAddress, &["R-LINE"]),
    ("old-edition", Variation::OtherEdition, &["T-LOOP", "T-SEQ"]),
    ("lax-while", Variation::OtherEdition, &["T-LOOP"]),
    ("monomorphic-let", Variation::MonomorphicLet, &["T-LET"]),
    ("monomorphic-library", Variation::MonomorphicLibrary, &["T-NAME"]),
];

fn holds_of(grade: impl Fn(Grader) -> Report, variation: Variation, rules: &[&str]) {
    let report = grade(Grader::new().count(80));
    let short = report.rules.iter().filter(|tally| !tally.is_full()).map(|tally| tally.rule);
    assert_eq!(Vec::from_iter(short), rules, "{:#?}", required(&report));
    let found = required(&report).into_iter().map(|failure| failure.variation);
    assert_eq!(Vec::from_iter(found), [Some(variation)], "{:#?}", required(&report));
    let waived = grade(Grader::new().count(80).allow(variation));
    assert!(waived.is_pass() && required(&waived).is_empty() && waived.waived == [variation]);
    assert_eq!(waived.required().total(), report.required().total());
}

fn laziness_is_a_variation() {
    let lazy = |program: &str| match Session::new(Options::new().lazy(true)).run(program) {
        Ok(value) => value.to_string(),
        Err(error) => error.verdict().into(),
    };
    let rules = ["E-APP", "E-CONS", "E-LET", "E-PAIR"];
    holds_of(|grader| grader.grade(lazy).unwrap(), Variation::Lazy, &rules);
}

fn variations_hide_no_fault() {
    const FAULTS: &str = "calls-copy-the-store open-comments chained-comparisons";
    let allowing = Variation::ALL.iter().copied().fold(Grader::new().count(0), Grader::allow);
    let loud = grade(allowing, &format!("{FAULTS} parser-throws shown-addresses old-edition"));
    let plain = grade(Grader::new().count(0), FAULTS);
    let topics = |report| Vec::from_iter(required(report).iter().map(|failure| failure.topic));
    assert_eq!((topics(&loud), &loud.rules), (topics(&plain), &plain.rules));
    assert_eq!((required(&loud).len(), loud.waived.len()), (3, 3));
}

fn a_wider_fault_is_no_variation() {
    let report = grade(Grader::new().count(0).allow(Variation::OtherEdition), "no-types");
    assert!(report.waived.is_empty() && required(&report).iter().all(|it| it.variation.is_none()));
}

fn edition_4_2_requires_no_polymorphism() {
    let grader = Grader::new().edition(Edition::V4_2);
    let report = grade(grader.clone(), "old-edition monomorphic-let monomorphic-library");
    let bonus = |report: &Report| {
        report.features.iter().any(|it| it.rule == "O-POLYMORPHISM" && it.is_full())
    };
    assert!(report.is_pass() && !bonus(&report), "{:#?}", required(&report));
    let report = grade(grader, "old-edition");
    assert!(report.is_pass() && bonus(&report));
}

fn the_report_names_the_change_and_the_flag() {
    let report = run(&["grade", "--edition=4.2", "--count=0"], "", 1);
    for words in ["--edition 4.2 -e", "have any type", "--allow other-edition", "1 fault to mend"] {
        assert!(report.contains(words), "{report}");
    }
    let report = run(&["grade", "--count=0", "--allow=lazy,ref-address"], "shown-addresses", 0);
    assert!(report.contains("Allowed by `--allow ref-address`") && !report.contains("allow lazy"));
}

pub fn trials() -> Vec<Trial> {
    let each = VARIATIONS.map(|(switch, variation, rules)| {
        let test = move || holds_of(|grader| grade(grader, switch), variation, rules);
        trial(format!("variation: {switch}"), test)
    });
    let others = named![
        laziness_is_a_variation,
        variations_hide_no_fault,
        a_wider_fault_is_no_variation,
        edition_4_2_requires_no_polymorphism,
        the_report_names_the_change_and_the_flag
    ];
    each.into_iter().chain(others).collect()
}
