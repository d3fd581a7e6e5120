//! Every planted fault is caught and shown once, and no fair interpreter loses a mark.

use std::num::NonZeroUsize;
use std::sync::Mutex;

use libtest_mimic::Trial;
use simpl::grade::{Failure, Grader, Report};

use crate::{named, required_failures, run, student, trial};

/// Each fault, and a rule that its report must name.
const FAULTS: &str = "
    flat-comments L-COMMENT       one-line-comments L-COMMENT    open-comments L-COMMENT
    no-primes L-                  large-literals L-INT           octal L-INT
    left-cons S-ASSOCIATIVITY     right-minus S-ASSOCIATIVITY    chained-comparisons S-ASSOCIATIVITY
    loose-remainder S-PRECEDENCE  one-logical-level S-PRECEDENCE
    ignored-rest S-FORM           no-types T-                    monomorphic-library T-NAME
    no-equality-variables T-EQ    equal-functions T-EQ           equal-units T-EQ
    no-occurs-check T-            variable-occurs-in-itself T-   unify-skips-ref-0 T-REF
    unify-skips-*-1 T-PAIR        generalised-parameters T-LET   value-restriction T-LET
    monomorphic-let T-LET         unchecked-recursion T-REC      unchecked-else T-COND
    old-edition T-SEQ             outermost-name E-              dynamic-scope E-FN
    dynamic-recursion E-NAME1     let-by-name E-LET              tilde E-NEG
    shown-addresses R-LINE        boxed-integers E-EQ            equal-contents E-
    equal-heads E-                identical-pairs E-             one-turn E-LOOP1
    eager-andalso E-ANDALSO2      eager-orelse E-ORELSE1         stale-address E-REF
    backwards E-                  apply-goes-backwards E-APP     ::-goes-backwards E-CONS
    :=-goes-backwards E-ASSIGN    %-goes-backwards E-MOD         assignment-has-a-value E-ASSIGN
    calls-copy-the-store E-ASSIGN tail-of-nil P-TL               strict-at-least E-GREATEREQ1
    remainder-by-zero E-MOD       floor-division E-DIV           positive-remainder E-MOD
    rare-product E-MUL            let-captures T-LET             instances-lose-equality T-EQ
    +-drops-0 T-ARITH             pair-hides-0-from-1 T-PAIR     if-drops-2 T-COND
    unify-*-carries-nothing-left T-PAIR                          let-hides-0-from-1 T-LET
    collector,collector-misses-closure E-REF                     collector,collector-misses-operand-of-pair E-REF
    collector,eager,collector-misses-operand-of-:= E-ASSIGN
    uncurried,tail-call-keeps-the-first-of-two-names E-APP";

const FAIR: [&str; 7] = [
    "",
    "int32",
    "shallow",
    "course-parser",
    "short-else",
    "collector uncurried",
    "chatty int32 shallow course-parser",
];

pub fn grade(grader: Grader, switches: &str) -> Report {
    let switches = switches.replace(',', " ");
    grader.jobs(NonZeroUsize::MIN).grade(|program| student::answer(&switches, program)).unwrap()
}

pub fn required(report: &Report) -> Vec<&Failure> {
    report.failures.iter().filter(|failure| failure.required).collect()
}

fn is_caught(fault: &str, rule: &str) {
    // Nothing in the symptoms of these shows that they have one cause.
    let most = match fault {
        "variable-occurs-in-itself" | "outermost-name" => 3,
        "let-by-name" | "unify-skips-ref-0" | "unify-skips-*-1" => 2,
        _ => 1,
    };
    let report = grade(Grader::new().count(if fault == "rare-product" { 400 } else { 20 }), fault);
    let failures = required(&report);
    let names_rule = |failure: &&Failure| failure.rules.iter().any(|it| it.starts_with(rule));
    assert!(failures.iter().any(names_rule) && failures.len() <= most, "{failures:#?}");
    let shown: usize = failures.iter().map(|failure| failure.programs).sum();
    assert_eq!(shown, report.required().failed);
    for failure in failures {
        assert!(failure.program.split_whitespace().count() < 45, "{failure}");
        assert!(!failure.actual.is(&failure.expected), "{failure}");
    }
}

fn is_fair(switches: &str) {
    let report = run(&["grade", "--json", "--seed", &switches.len().to_string()], switches, 0);
    assert!(required_failures(&report).is_empty() && report.contains("O-STREAMS"), "{report}");
}

/// The interpreter has a place for a fault wherever it passes on a substitution, walks a type, marks
/// a root or orders two operands.
fn a_fault_at_any_place_fails_a_fixed_program() {
    const BASE: &str = "collector uncurried";
    const FIRST_OPTIONAL: &str = "2147483647 + 1";
    let seen = Mutex::new(Vec::new());
    let report = Grader::new().count(0).jobs(NonZeroUsize::MIN).grade(|program| {
        seen.lock().unwrap().push(program.to_owned());
        student::answer("", program)
    });
    let mut programs = seen.into_inner().unwrap();
    programs.truncate(programs.iter().position(|program| program == FIRST_OPTIONAL).unwrap());
    let mut answers = Vec::new();
    let places =
        student::places(|| answers.extend(programs.iter().map(|it| student::answer(BASE, it))));
    assert!(report.unwrap().is_pass() && places.len() > 250, "{}", places.len());
    let is_caught = |place: &String| {
        let switches = format!("{BASE} {place}");
        let mut all = programs.iter().zip(&answers);
        let differs =
            |(program, answer): (&String, &String)| student::answer(&switches, program) != *answer;
        // The programs for a collector are the last, and take the longest.
        if place.starts_with("collector") { all.rev().any(differs) } else { all.any(differs) }
    };
    // Two demands for one plain type give the same answer, however they are solved.
    let operators = "+ - * / % < <= > >= andalso orelse".split(' ');
    let harmless: Vec<_> = operators.map(|it| format!("{it}-solves-apart")).collect();
    let missed: Vec<_> =
        places.iter().filter(|it| !harmless.contains(it) && !is_caught(it)).collect();
    assert!(missed.is_empty(), "{missed:?}");
}

/// An outer rule that applies a substitution once more makes up for these, unless `let` comes first.
fn a_fault_that_other_rules_make_up_for_is_caught() {
    let stale = ["::", "if", "!"].map(|form| format!("{form}-leaves-its-result-stale"));
    let backwards = ["unify-*", "unify-->", "+"].map(|place| format!("{place}-composes-backwards"));
    for fault in stale.iter().chain(&backwards) {
        let report = grade(Grader::new().count(0), &format!("substitutes-again {fault}"));
        assert!(!report.is_pass(), "{fault}");
    }
}

fn faults_of_the_type_checker_do_not_hide_each_other() {
    let faults = [
        "no-occurs-check",
        "unify-*-carries-nothing-left",
        "<-drops-1",
        "let-captures",
        "unbound-names-pass",
        "no-equality-variables",
    ];
    let report = grade(Grader::new().count(20), &faults.join(" "));
    for fault in faults {
        let shows = |it: &&Failure| student::answer(fault, &it.program) != it.expected;
        assert_eq!(required(&report).into_iter().filter(shows).count(), 1, "{fault}: {report:#?}");
    }
}

fn with_a_wrong_answer_to(is_hit: impl Fn(&str) -> bool + Sync, wrong: &str) -> Report {
    let answer =
        |it: &str| if is_hit(it) { wrong.into() } else { student::answer("flat-comments", it) };
    Grader::new().count(40).grade(answer).unwrap()
}

fn a_cause_that_stays_long_is_shown() {
    let report = with_a_wrong_answer_to(|program| program.len() > 300, "unit");
    let lengths: Vec<_> = required(&report).iter().map(|failure| failure.program.len()).collect();
    assert!(lengths[0] < 30 && lengths[1] > 300, "{lengths:?}");
}

/// Only a program about the order of evaluation has this, and it shrinks to a product.
fn a_topic_goes_when_shrinking_cuts_it_away() {
    let report = with_a_wrong_answer_to(|program| program.contains("; 1) * "), "77");
    let product = required(&report)[1];
    assert!(!product.program.contains(":=") && product.topic == "a wrong value", "{product:?}");
}

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::from(named![
        a_fault_at_any_place_fails_a_fixed_program,
        faults_of_the_type_checker_do_not_hide_each_other,
        a_fault_that_other_rules_make_up_for_is_caught,
        a_cause_that_stays_long_is_shown,
        a_topic_goes_when_shrinking_cuts_it_away
    ]);
    let faults: Vec<_> = FAULTS.split_whitespace().collect();
    let caught = |&[fault, rule]: &[&'static str; 2]| {
        trial(format!("caught: {fault}"), move || is_caught(fault, rule))
    };
    trials.extend(faults.as_chunks().0.iter().map(caught));
    trials
        .extend(FAIR.map(|switches| trial(format!("fair: {switches}"), move || is_fair(switches))));
    trials
}
