//! Grading one interpreter: in a shared Java process if that can be trusted, or else in fresh ones.

use std::sync::{Mutex, PoisonError};
use std::thread;

use simpl::grade::{Failure, Grader, Interpreter, Patience, Refusal, Reply, Report};

use super::report::ignored_argument;
use crate::cli::arguments::{Grading, Settings};
use crate::cli::child::{SharedJvm, Student};
use crate::cli::output::aside;
use crate::cli::passing_line::PassingLine;
use crate::cli::visible::visible;

pub struct Marks {
    pub report: Report,
    /// The answer that every program got, if there is one.
    pub only_answer: Option<String>,
}

pub struct Ungraded {
    pub error: anyhow::Error,
    /// For a row of a table.
    pub in_brief: String,
}

impl From<anyhow::Error> for Ungraded {
    fn from(error: anyhow::Error) -> Self {
        Self { in_brief: format!("{error:#}"), error }
    }
}

/// It shows the progress, and notes whether the answers ever differ.
struct Watched<'a> {
    interpreter: &'a dyn Interpreter,
    bar: PassingLine,
    /// The first two that differ.
    answers: Mutex<Vec<Option<String>>>,
}

impl Watched<'_> {
    fn noted(&self, reply: Reply) -> Reply {
        let answer = reply.answer().map(|_| reply.to_string());
        let mut answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        if answers.len() < 2 && !answers.contains(&answer) {
            answers.push(answer);
        }
        reply
    }
}

impl Interpreter for Watched<'_> {
    fn run(&self, program: &str, patience: Patience) -> Reply {
        self.noted(self.interpreter.run(program, patience))
    }

    fn run_afresh(&self, program: &str, patience: Patience) -> Reply {
        self.noted(self.interpreter.run_afresh(program, patience))
    }

    fn progress(&self, done: usize, planned: usize) {
        self.bar.show_progress(done, planned);
    }
}

pub fn mark(student: &Student, grading: &Grading, settings: &Settings) -> Result<Marks, Ungraded> {
    let Grading { seed, count, allow, fresh, reporting, .. } = grading;
    let grader = Grader::new().seed(*seed).count(*count as usize).edition(settings.edition());
    let grader = allow.iter().copied().fold(grader.jobs(reporting.jobs()), Grader::allow);
    let quick =
        if *fresh { None } else { in_a_shared_jvm(student, &grader, reporting.jobs().get()) };
    let (outcome, only_answer) = quick.unwrap_or_else(|| grade(student, &grader));
    student.check_signals().map_err(anyhow::Error::from)?;
    match (outcome, only_answer) {
        (Ok(report), only_answer) => Ok(Marks { report, only_answer }),
        (Err(Refusal::Mute(_)), Some(answer)) => {
            let in_brief = ignored_argument(&answer);
            let error = student.blame(&format!("should print 1 for the program `1`. {in_brief}"));
            Err(Ungraded { error, in_brief })
        }
        (Err(ref refusal @ Refusal::Mute(ref reply)), None) => {
            let complaint =
                reply.complaint().map(|line| format!(": {line:.200}")).unwrap_or_default();
            let in_brief = format!("the program `1` gives {reply}{complaint}");
            Err(Ungraded { error: student.explain(refusal), in_brief })
        }
        (Err(refusal), _) => Err(student.explain(&refusal).into()),
    }
}

type Graded = (Result<Report, Refusal>, Option<String>);

fn grade(interpreter: &dyn Interpreter, grader: &Grader) -> Graded {
    let watched = Watched { interpreter, bar: PassingLine::default(), answers: Mutex::default() };
    let outcome = grader.grade_interpreter(&watched);
    if matches!(&outcome, Err(Refusal::Mute(reply)) if reply.answer().is_some()) {
        // Only one program has run, and a lexer that is broken would refuse any number.
        for other in ["true", "1 / 0"] {
            watched.run(other, Patience::Full);
        }
    }
    let answers = watched.answers.into_inner().unwrap_or_else(PoisonError::into_inner);
    (outcome, <[_; 1]>::try_from(answers).ok().and_then(|[answer]| answer))
}

/// `None` if the command is not for that, or on any doubt that the report would be the same.
fn in_a_shared_jvm(student: &Student, grader: &Grader, jobs: usize) -> Option<Graded> {
    let jvm = SharedJvm::new(student).filter(|_| student.run("1", Patience::Full).is("1"))?;
    let graded = if jvm.works() { confirmed_grading(&jvm, grader, jobs) } else { None };
    if graded.is_none() && student.check_signals().is_ok() {
        aside(format_args!(
            "note: `{}` may answer otherwise in a shared Java, so each program gets a fresh one",
            visible(&student.name())
        ));
    }
    graded
}

fn confirmed_grading(jvm: &SharedJvm, grader: &Grader, jobs: usize) -> Option<Graded> {
    let (outcome, only_answer) = grade(jvm, grader);
    let mut report = outcome.ok().filter(|report| report.flaky.is_empty())?;
    let shown = Mutex::new(report.failures.iter_mut());
    let next = || shown.lock().ok()?.next();
    let check = || std::iter::from_fn(next).all(|failure| repeats_afresh(jvm, failure));
    let all_repeat = thread::scope(|scope| {
        let checks: Vec<_> = (0..jobs).map(|_| scope.spawn(check)).collect();
        checks.into_iter().all(|check| check.join().unwrap_or(false))
    });
    all_repeat.then_some((Ok(report), only_answer))
}

/// Keeps the fresh reply, whose stack trace does not show the runner.
fn repeats_afresh(jvm: &SharedJvm, failure: &mut Failure) -> bool {
    let fresh = jvm.fresh_reply(&failure.program);
    let shared = std::mem::replace(&mut failure.actual, fresh);
    shared.to_string() == failure.actual.to_string()
}
