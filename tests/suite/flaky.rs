//! Grading an interpreter whose answers vary.

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use simpl::grade::{Grader, Interpreter, Patience, Reply, Report};

fn answer(program: &str) -> String {
    simpl::run(program).map_or_else(|error| error.verdict().into(), |value| value.to_string())
}

/// It has one real fault.
fn with_tilde(program: &str) -> String {
    answer(program).replace('-', "~")
}

fn grade(jobs: usize, interpreter: impl Fn(&str) -> String + Sync) -> Report {
    Grader::new().count(0).jobs(NonZeroUsize::new(jobs).unwrap()).grade(interpreter).unwrap()
}

#[track_caller]
fn assert_has_the_marks_of_the_real_fault(report: &Report) {
    let steady = grade(4, with_tilde);
    assert!(steady.flaky.is_empty() && !steady.is_pass());
    assert_eq!((&report.failures, &report.rules), (&steady.failures, &steady.rules));
}

#[test]
fn a_shared_scratch_file_costs_no_marks() {
    let scratch = Mutex::new(String::new());
    let report = grade(4, |program| {
        *scratch.lock().unwrap() = program.into();
        std::thread::sleep(Duration::from_millis(2));
        let text = scratch.lock().unwrap().clone();
        with_tilde(&text)
    });
    assert_has_the_marks_of_the_real_fault(&report);
    assert!(!report.flaky.is_empty() && report.flaky.iter().all(|flake| !flake.was_alone));
}

#[test]
fn a_failure_that_comes_and_goes_is_blamed_on_no_rule() {
    let runs = AtomicUsize::new(0);
    // Some spells of failure are longer than one repeat.
    let report = grade(1, |program| match runs.fetch_add(1, Ordering::Relaxed) % 23 {
        5..=7 | 15 => "runtime error".into(),
        _ => answer(program),
    });
    assert!(report.is_pass() && report.failures.iter().all(|failure| !failure.required));
    assert!(!report.flaky.is_empty() && report.flaky.iter().all(|flake| flake.was_alone));
}

/// It hangs on one kind of program, and is slow but right on another.
struct Slow;

impl Interpreter for Slow {
    fn run(&self, program: &str, patience: Patience) -> Reply {
        if program.contains("(*)") || (program.contains("while") && patience == Patience::Brief) {
            return Reply::TimedOut;
        }
        Reply::Ended { output: answer(program), errors: String::new() }
    }
}

#[test]
fn only_the_whole_time_limit_takes_a_mark() {
    let report = Grader::new().count(0).grade_interpreter(&Slow).unwrap();
    let short = report.rules.iter().filter(|tally| tally.failed > 0).map(|tally| tally.rule);
    assert_eq!(Vec::from_iter(short), ["L-COMMENT"]);
    assert!(report.flaky.is_empty());
}
