//! `simpl fix`.

use anyhow::{Result, bail};
use simpl::{Diagnostic, RepairOptions, Source};

use super::arguments::{Program, Settings};
use super::files::Files;
use super::json;
use super::output::{Output, Status, aside, difference};
use super::rewrite::{self, SkipReason};
use super::test::StatedResult;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Saving {
    Done,
    Skipped,
}

pub fn run(
    program: &Program,
    saving: Saving,
    options: RepairOptions,
    settings: &Settings,
) -> Result<Status> {
    let (source, bytes) = Files::default().program_with_bytes(program)?;
    let file = program.path();
    let target = file.filter(|_| saving == Saving::Done);
    if let Some(file) = target
        && let Some(reason) = SkipReason::of(file, &bytes, &[], settings)
    {
        bail!(reason.message(file));
    }
    let mut session =
        Files::default().session(settings.options(settings.language(program.file.as_deref())));
    let mut output = Output::new(session.interrupter());
    let stated = StatedResult::find(file, &source, settings);
    let gives_it = |text: &Source| stated.as_ref().is_some_and(|it| it.is_given_by(text));
    let options = if stated.is_some() { options.stated_result(&gives_it) } else { options };
    let repair = session.repair_with(&source, &options);
    let text = repair.source.text();
    if let Some(file) = target.filter(|_| !repair.mended.is_empty()) {
        rewrite::text(file, &bytes, text)?;
    }
    output.note(if repair.review.outcome.is_ok() { Status::Result } else { Status::Error });
    if settings.json {
        output.line(json::fix(&repair));
        return output.finish();
    }
    if file.is_some() || saving == Saving::Skipped {
        output.bytes(difference(&source, text).as_bytes());
    } else if program.text.is_some() {
        output.line(text);
    } else {
        let contents =
            if repair.mended.is_empty() { Some(bytes) } else { Source::encode_like(&bytes, text) };
        output.bytes(contents.as_deref().unwrap_or(text.as_bytes()));
    }
    for mistake in &repair.mended {
        let verb = match (saving, mistake.is_sure()) {
            (Saving::Done, true) => "mended",
            (Saving::Done, false) => "guessed at",
            (Saving::Skipped, true) => "would mend",
            (Saving::Skipped, false) => "would guess at",
        };
        let advice = mistake.advice().filter(|_| !mistake.is_sure());
        let advice = advice.map_or(String::new(), |advice| format!("\n  {advice}"));
        aside(format_args!("{verb} {mistake}{advice}"));
    }
    if let Err(error) = &repair.review.outcome {
        output.diagnose(error);
    }
    repair.review.warnings.iter().for_each(|warning| output.draw(warning));
    if repair.review.outcome.is_ok() && repair.review.warnings.iter().any(Diagnostic::is_sure) {
        aside("the program runs as it is, so only `simpl fix --guess` makes these edits");
    }
    output.finish()
}
