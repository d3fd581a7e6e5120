//! Trying an interpreter on the smallest program, so that one that cannot work at all gets one
//! message, and not one for each test.

use std::path::PathBuf;

use anyhow::{Result, bail};
use simpl::Language;
use simpl::grade::{Refusal, Reply};

use super::discover::{Role, Subject};
use crate::cli::arguments::Settings;
use crate::cli::child::{PROGRAM, Student};
use crate::cli::flaky::Flake;

/// There is a flake if it works only at the second try.
pub fn smoke_test(
    student: &Student,
    subjects: &[Subject],
    settings: &Settings,
) -> Result<Option<Flake>> {
    let mut programs = subjects.iter().filter(|it| matches!(it.role, Role::Program(_)));
    let Some(Subject { path, .. }) = programs.next() else { return Ok(None) };
    let language = settings.language(Some(path));
    let is_mixed = programs.any(|other| settings.language(Some(&other.path)) != language);
    let program = language.sample();
    let mut name = PathBuf::from(PROGRAM);
    if language != Language::Simpl {
        name.set_extension(path.extension().unwrap_or_default());
    }
    let works = |reply: &Reply| match language {
        // It need not know all the languages of the tests.
        _ if is_mixed => true,
        Language::Simpl => reply.is("1") || (settings.pretty && reply.is("1 : int")),
        _ => reply.answer().is_some() || reply.complaint().is_none(),
    };
    let first = match student.run_as(&name, program) {
        Reply::Abandoned(reason) => bail!(reason),
        reply if works(&reply) => return Ok(None),
        reply => reply,
    };
    match student.run_as(&name, program) {
        second if works(&second) => {
            let answers = [first.to_string(), second.to_string()];
            Ok(Some(Flake { program: program.into(), answers, was_alone: true }))
        }
        _ if language == Language::Simpl => Err(student.explain(&Refusal::Mute(first))),
        _ => Err(student.blame(&format!("gives no answer to the program `{program}`"))),
    }
}
