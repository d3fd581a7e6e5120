//! The command line: the only part of the project that touches files, the terminal or the process.

mod arguments;
mod autograder;
mod child;
mod ctrl_c;
mod files;
mod fix;
mod flaky;
mod fmt;
mod grade;
mod help;
mod json;
mod lsp;
mod output;
mod passing_line;
mod repl;
mod rewrite;
mod shell;
mod status_line;
mod test;
mod transcript;
mod visible;

use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::CommandFactory;
use simpl::{ErrorKind, Event, Format, Interrupter, Session, Source, Stage, Type};

use arguments::{Arguments, Command, Program, Settings};
use child::Stopped;
use ctrl_c::CtrlC;
use files::Files;
use output::{Output, Status, aside, refuse_if_unsupported};
use transcript::Transcript;

pub fn main() -> ExitCode {
    let status = match arguments().and_then(dispatch) {
        Ok(status) => status as u8,
        Err(error) => {
            output::complain(&error);
            error.downcast_ref().map_or(Status::WrongCall as u8, Stopped::exit_status)
        }
    };
    if status != 0 {
        shell::warn_of_single_quotes();
    }
    ExitCode::from(status)
}

fn arguments() -> Result<Arguments> {
    let mut arguments = Arguments::read().unwrap_or_else(|error| {
        shell::warn_of_single_quotes();
        error.exit()
    });
    if cfg!(windows) {
        shell::expand_patterns(&mut arguments)?;
    }
    Ok(arguments)
}

fn dispatch(Arguments { command, program, settings }: Arguments) -> Result<Status> {
    settings.validate()?;
    match command {
        Some(_) if program.is_given() => bail!("give the program after the command, not before it"),
        Some(Command::Check { program }) => check(&program, &settings),
        Some(Command::Fix { program, dry_run, guess }) => fix::run(
            &program,
            if dry_run { fix::Saving::Skipped } else { fix::Saving::Done },
            simpl::RepairOptions::new().guess(guess),
            &settings,
        ),
        Some(Command::Fmt(formatting)) => fmt::run(formatting, &settings),
        Some(Command::Lsp { .. }) => lsp::run(&settings),
        Some(Command::Completions { shell }) => completions(shell),
        Some(Command::Help { code }) => help::run(code.as_deref()),
        Some(Command::Test(testing)) => test::run(testing, &settings),
        Some(Command::Grade(grading)) => grade::run(&grading, &settings),
        Some(Command::Explain { stage, program, format }) => {
            explain(stage, &program, format.into(), &settings)
        }
        None if program.is_given() => run(&program, &settings),
        None if settings.json => {
            bail!("`--json` needs a program to run; give `-` to read one from standard input")
        }
        None => repl::run(&settings),
    }
}

fn completions(shell: clap_complete::Shell) -> Result<Status> {
    let (mut script, mut output) = (Vec::new(), Output::new(Interrupter::default()));
    clap_complete::generate(shell, &mut Arguments::command(), "simpl", &mut script);
    output.bytes(&script);
    output.finish()
}

fn open(program: &Program, settings: &Settings) -> Result<(Source, Session)> {
    let (files, language) = (Files::default(), settings.language(program.file.as_deref()));
    let options = if settings.json {
        settings.recorded_options(language)
    } else {
        settings.options(language)
    };
    Ok((files.program(program)?, files.session(options.explain_stops(true))))
}

fn run(program: &Program, settings: &Settings) -> Result<Status> {
    let (source, session) = open(program, settings)?;
    let mut output = Output::new(session.interrupter()).for_one_file();
    let (ctrl_c, mut transcript) = (CtrlC::catch(session.interrupter()), Transcript::default());
    let show = |event| match event {
        Event::Failure(error) if error.kind() == ErrorKind::Interrupted && ctrl_c.was_pressed() => {
            output.diagnose(&error);
        }
        event if settings.json => transcript.record(event),
        event => output.show(event),
    };
    let stats = status_line::during(&session.monitor(), show, |sink| session.finish(&source, sink));
    ctrl_c.obey();
    if settings.json {
        output.line(json::run(&transcript));
        output.note(if transcript.failures.is_empty() { Status::Result } else { Status::Error });
    }
    if settings.stats {
        aside(stats);
    }
    output.finish()
}

fn check(program: &Program, settings: &Settings) -> Result<Status> {
    let (source, mut session) = open(program, settings)?;
    let mut output = Output::new(session.interrupter());
    let review = session.review(&source);
    output.note(if review.outcome.is_ok() { Status::Result } else { Status::Error });
    if settings.json {
        output.line(json::check(&review));
    } else {
        match &review.outcome {
            Ok(ty) => output.line(ty.as_ref().map_or(json::NO_ERRORS, Type::as_str)),
            Err(error) => output.fail(error),
        }
        review.warnings.iter().for_each(|warning| output.draw(warning));
    }
    if settings.stats {
        aside(session.stats());
    }
    output.finish()
}

fn explain(stage: Stage, program: &Program, format: Format, settings: &Settings) -> Result<Status> {
    if settings.json {
        bail!("`explain` has no `--json`; choose a `--format`");
    }
    let (source, mut session) = open(program, settings)?;
    let mut output = Output::new(session.interrupter());
    let (text, error) = session.explain(&source, stage, format);
    refuse_if_unsupported(error.as_ref())?;
    // A warning may be the reason why the steps never end.
    let warnings =
        (stage == Stage::Steps && error.is_none()).then(|| session.review(&source).warnings);
    match (text.strip_suffix('\n'), error) {
        (None, Some(error)) => output.fail(&error),
        (text, error) => {
            if let Some(text) = text {
                output.line(text);
            }
            if let Some(error) = error {
                output.diagnose(&error);
                output.note(Status::Error);
            }
        }
    }
    warnings.iter().flatten().for_each(|warning| output.draw(warning));
    output.finish()
}
