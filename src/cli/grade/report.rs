//! A grading's report, for people and for programs.

use serde_json::{Value, json};
use simpl::Edition;
use simpl::grade::{Failure, Reply, Report, Tally, Variation};

use crate::cli::autograder::{Outcome, TestCase};
use crate::cli::flaky::{self, Flake};
use crate::cli::shell;

pub struct Writer<'a> {
    pub report: &'a Report,
    pub edition: Edition,
    pub seed: u64,
    /// The answer that every program got, if there is one.
    pub only_answer: Option<&'a str>,
}

impl Writer<'_> {
    pub fn text(&self) -> Vec<String> {
        let Report { failures, rules, features, .. } = self.report;
        let mut lines = vec!["Required, by rule".into()];
        lines.extend(table(rules));
        lines.extend([String::new(), "Optional, for no marks".into()]);
        lines.extend(table(features));
        let causes = failures.iter().filter(|failure| failure.required);
        for failure in causes.clone() {
            lines.push(String::new());
            lines.extend(self.details(failure));
        }
        let (sum, causes) = (self.report.required(), causes.count());
        let mut score = format!(
            "Score: {} of {} required programs ({}%)",
            sum.passed,
            sum.total(),
            percentage(&sum)
        );
        if causes > 0 {
            score += &format!(", with {} to mend", counted(causes, "fault"));
        }
        let notes = self.notes();
        if !notes.is_empty() {
            lines.push(String::new());
            lines.extend(notes);
        }
        lines.extend([String::new(), score]);
        lines
    }

    pub fn notes(&self) -> Vec<String> {
        let waived = |it: &Variation| format!("Allowed by `--allow {it}`: {}.", it.summary());
        let mut notes = flaky::notes(&self.flaky());
        notes.extend(self.only_answer.map(ignored_argument));
        notes.extend(self.report.waived.iter().map(waived));
        let skipped = self.report.required().skipped;
        notes.extend((skipped > 0).then(|| format!(
            "Left out of the total: {} like those that hung, which did not get the whole time limit. So the percentage may be too high.",
            counted(skipped, "program")
        )));
        notes
    }

    fn flaky(&self) -> Vec<Flake> {
        let flake = |it: &simpl::grade::Flake| Flake {
            program: it.program.clone(),
            answers: [it.first.to_string(), it.second.to_string()],
            was_alone: it.was_alone,
        };
        self.report.flaky.iter().map(flake).collect()
    }

    fn details(&self, failure: &Failure) -> Vec<String> {
        let title = if failure.required { "FAIL" } else { "OPTIONAL" };
        let mut lines =
            vec![format!("{title} {} ({})", failure.topic, counted(failure.programs, "program"))];
        let labels = ["program:"].into_iter().chain(std::iter::repeat(""));
        let mut rows: Vec<_> = labels.zip(failure.program.lines().map(String::from)).collect();
        rows.extend([
            ("expected:", failure.expected.clone()),
            ("actual:", failure.actual.to_string()),
        ]);
        rows.extend(
            failure.actual.complaint().map(|line| ("stderr:", line.chars().take(200).collect())),
        );
        rows.extend([("rules:", failure.rules.join(", ")), ("why:", self.explanation(failure))]);
        if let Some(variation) = failure.variation {
            rows.push(("to mend:", variation.remedy(self.edition).into()));
            rows.push(("to waive:", format!("--allow {variation}")));
        }
        lines.extend(rows.iter().map(|(label, text)| format!("  {label:10}{text}")));
        lines
    }

    /// The call that derives the right answer, on one line.
    fn explanation(&self, failure: &Failure) -> String {
        let stage = failure.stage.name();
        let edition = if self.edition == Edition::V4_2 { " --edition 4.2" } else { "" };
        let lazy = if failure.by_need { " --lazy" } else { "" };
        let program = shell::quoted(&failure.program.trim().replace(['\n', '\t'], " "));
        format!("simpl explain {stage}{edition}{lazy} -e {program}")
    }

    pub fn json(&self) -> Value {
        let failure = |failure: &Failure| {
            json!({
                "required": failure.required, "program": failure.program, "expected": failure.expected,
                "actual": failure.actual.to_string(), "rules": failure.rules, "topic": failure.topic,
                "programs": failure.programs, "explain": self.explanation(failure),
                "stderr": failure.actual.complaint(), "stderr_text": errors(&failure.actual),
                "variation": failure.variation.map(Variation::name),
                "remedy": failure.variation.map(|it| it.remedy(self.edition)),
            })
        };
        let Report { failures, rules, features, .. } = self.report;
        let mut object = counts(&self.report.required());
        object["score"] = percentage(&self.report.required()).into();
        object["optional"] = counts(&self.report.optional());
        object["rules"] = rules.iter().chain(features).map(|it| (it.rule, counts(it))).collect();
        object["failures"] = failures.iter().map(failure).collect();
        object["seed"] = self.seed.into();
        object["flaky"] = flaky::json(&self.flaky());
        object["waived"] = self.report.waived.iter().map(|it| it.name()).collect();
        object["notes"] = self.notes().into();
        object["error"] = Value::Null;
        object
    }

    pub fn test_cases(&self) -> Vec<TestCase> {
        let Report { failures, rules, features, .. } = self.report;
        let case = |tally: &Tally, short: Outcome| {
            let mut details =
                vec![format!("{} of {} passed", tally.passed, counted(tally.total(), "program"))];
            let own: Vec<_> = failures.iter().filter(|it| it.rules.contains(&tally.rule)).collect();
            // Its programs may fail by a fault that is shown under another rule.
            let shown = if own.is_empty() {
                failures.iter().filter(|it| it.required).take(3).collect()
            } else {
                own
            };
            details.extend(
                shown.into_iter().filter(|_| !tally.is_full()).flat_map(|it| self.details(it)),
            );
            let weight = usize::from(short == Outcome::Failed);
            TestCase {
                name: format!("{}{}", tally.rule, if weight == 0 { " (optional)" } else { "" }),
                earned: weight * tally.passed,
                possible: weight * tally.total(),
                outcome: if tally.is_full() { Outcome::Passed } else { short },
                details,
            }
        };
        let required = rules.iter().map(|tally| case(tally, Outcome::Failed));
        required.chain(features.iter().map(|tally| case(tally, Outcome::Excused))).collect()
    }
}

/// The one test of a grading run that could not be made.
pub fn ungraded(reason: &[String]) -> TestCase {
    let name = "the interpreter can be graded".into();
    TestCase { name, earned: 0, possible: 1, outcome: Outcome::Failed, details: reason.into() }
}

pub fn ungraded_json(reason: &[String], seed: u64) -> Value {
    json!({
        "passed": 0, "failed": 1, "skipped": 0, "total": 1, "score": 0, "seed": seed,
        "optional": counts(&Tally::default()), "rules": {}, "failures": [], "flaky": [], "waived": [], "notes": [],
        "error": reason.join("\n"),
    })
}

pub fn ignored_argument(answer: &str) -> String {
    format!("Every program got the answer `{answer}`, so `main` may be ignoring its argument.")
}

fn errors(reply: &Reply) -> &str {
    if let Reply::Ended { errors, .. } = reply { errors } else { "" }
}

fn counts(tally: &Tally) -> Value {
    json!({ "passed": tally.passed, "failed": tally.failed, "skipped": tally.skipped, "total": tally.total() })
}

/// Rounded down, so that only a full score is 100.
pub fn percentage(tally: &Tally) -> usize {
    100 * tally.passed / tally.total().max(1)
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn table(tallies: &[Tally]) -> impl Iterator<Item = String> {
    const COLUMNS: usize = 3;
    let rows = tallies.len().div_ceil(COLUMNS);
    let cell = |tally: &Tally| {
        let (sign, share) = (
            if tally.is_full() { ' ' } else { '✗' },
            format!("{}/{}", tally.passed, tally.total()),
        );
        format!("{sign} {:15}{share:>6}   ", tally.rule)
    };
    (0..rows).map(move |row| {
        tallies[row..].iter().step_by(rows).map(cell).collect::<String>().trim_end().into()
    })
}
