//! What must hold whatever the bytes. Each function panics on a counterexample.

use simpl::calculus::{Calculus, Term};
use simpl::{
    Colour, Edition, Engine, Error, ErrorKind, Event, Format, Language, Options, RandomProgram,
    Repertoire, Session, Source, Stage,
};

use super::choices::Choices;
use super::{scheme, terms};

/// A case that meets a limit shows nothing, so the tests count the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Checked,
    Skipped,
}

/// The limits on an oracle. What is compared with it gets more.
fn tight() -> Options {
    Options::new().max_steps(20_000).max_memory(16 << 20)
}

fn roomy(options: &Options) -> Options {
    options.clone().max_steps(2_000_000).max_memory(256 << 20)
}

#[derive(Debug, PartialEq)]
struct Outcome {
    printed: String,
    result: Result<String, (ErrorKind, String)>,
}

impl Outcome {
    fn of(session: &mut Session, program: &str) -> Self {
        let result = session.run(program);
        let result = result.map(|value| with_plain_variables(&value.pretty()));
        Self { printed: session.take_output(), result: result.map_err(summary) }
    }

    fn under(options: &Options, program: &str) -> Self {
        Self::of(&mut Session::new(options.clone()), program)
    }

    fn met_a_limit(&self) -> bool {
        matches!(self.result, Err((ErrorKind::Limit(_), _)))
    }
}

/// Earlier entries generalise what a whole program with effects leaves weak, and use up letters.
fn with_plain_variables(text: &str) -> String {
    let (mut pieces, mut seen) = (text.split('\''), Vec::new());
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let piece = piece.trim_start_matches('_');
        let (name, rest) = piece.split_at(piece.find([' ', ')']).unwrap_or(piece.len()));
        seen.push(name);
        let first = seen.iter().position(|other| *other == name).filter(|_| !name.is_empty());
        plain += &format!("'{}{rest}", first.map_or(String::new(), |at| at.to_string()));
    }
    plain
}

fn summary(error: Error) -> (ErrorKind, String) {
    (error.kind(), error.message().into())
}

/// A generated SimPL program, the options that it is to run under, and what the reference says.
fn judged_program(bytes: &[u8]) -> Option<(RandomProgram, Options, Outcome)> {
    let (first, rest) = bytes.split_at_checked(2)?;
    let mut choices = Choices::new(first);
    let options = tight().lazy(choices.one_in(5)).int32(choices.one_in(6));
    let program = RandomProgram::new(rest, Repertoire::Everything);
    let expected = Outcome::under(&options.clone().engine(Engine::Reference), &program.to_string());
    let is_refused = matches!(expected.result, Err((ErrorKind::Syntax | ErrorKind::Type, _)));
    assert!(!is_refused, "{expected:?}\n{program}");
    (!expected.met_a_limit()).then(|| (program, roomy(&options), expected))
}

pub fn the_machine_agrees_with_the_reference(bytes: &[u8]) -> Case {
    let Some((program, options, expected)) = judged_program(bytes) else { return Case::Skipped };
    let text = program.to_string();
    for engine in [Engine::Optimised, Engine::Unoptimised] {
        for always in [false, true] {
            let options = options.clone().engine(engine).collect_always(always);
            assert_eq!(Outcome::under(&options, &text), expected, "{options:?}\n{text}");
        }
    }
    // A `Value` prints itself, but each engine writes its own answers.
    for pretty in [false, true] {
        let answer = |engine| {
            let mut last = None;
            Session::new(options.clone().pretty(pretty).engine(engine)).execute(
                &Source::new("file", &text),
                |event| {
                    if let Event::Answer(answer) = event {
                        last = Some(answer.text().to_owned());
                    }
                },
            );
            last
        };
        assert_eq!(answer(Engine::Unoptimised), answer(Engine::Reference), "{text}");
    }
    Case::Checked
}

/// Also, faulty entries in between change nothing.
pub fn entries_agree_with_the_whole_program(bytes: &[u8]) -> Case {
    let Some((program, options, expected)) = judged_program(bytes) else { return Case::Skipped };
    let mut session = Session::new(options.collect_always(true));
    let mut declarations = program.entries();
    let result = declarations.pop().unwrap();
    let entered = declarations.iter().try_for_each(|declaration| {
        assert!(session.enter(&format!("{declaration} in 1 + true end")).is_err());
        session.enter(declaration).map(drop)
    });
    let actual = match entered {
        Ok(()) => Outcome::of(&mut session, &result),
        Err(error) => Outcome { printed: session.take_output(), result: Err(summary(error)) },
    };
    assert_eq!(actual, expected, "{program}");
    Case::Checked
}

pub fn lazy_agrees_with_strict(bytes: &[u8]) -> Case {
    let text = RandomProgram::new(bytes, Repertoire::Pure).to_string();
    let expected = Outcome::under(&tight(), &text);
    if expected.result.is_err() {
        return Case::Skipped;
    }
    assert_eq!(Outcome::under(&roomy(&tight()).lazy(true), &text), expected, "{text}");
    Case::Checked
}

/// The oracle is the unoptimised REPL, which knows nothing of later phrases. In MP5 it takes the
/// last phrase through `eval`, so that its macros are expanded only when they are reached.
pub fn scheme_agrees_however_it_is_compiled(bytes: &[u8]) -> Case {
    let mut choices = Choices::new(bytes);
    let language = choices.pick(&[Language::Scheme3110, Language::Mp5]);
    let mut phrases = scheme::generate(&mut choices, language);
    let (options, file) = (tight().language(language), Source::new("file", &phrases.join("\n")));
    if let (Language::Mp5, Some(last)) = (language, phrases.last_mut()) {
        *last = format!("(eval '{last})");
    }
    let mut expected = Vec::new();
    Session::new(options.clone().engine(Engine::Unoptimised))
        .interact(&Source::new("entries", &phrases.join("\n")), |event| expected.push(line(event)));
    if expected.iter().any(|line| matches!(line, Err((ErrorKind::Limit(_), _)))) {
        return Case::Skipped;
    }
    if language == Language::Scheme3110 {
        let mut entered = Vec::new();
        Session::new(roomy(&options).collect_always(true))
            .interact(&file, |event| entered.push(line(event)));
        assert_eq!(entered, expected, "{}", file.text());
        // A file prints only its first error or its last value.
        let shown = expected.iter().position(Result::is_err).unwrap_or(expected.len() - 1);
        expected = vec![expected.swap_remove(shown)];
    }
    for always in [false, true] {
        let mut actual = Vec::new();
        Session::new(roomy(&options).collect_always(always))
            .finish(&file, |event| actual.push(line(event)));
        assert_eq!(actual, expected, "{}", file.text());
    }
    Case::Checked
}

fn line(event: Event) -> Result<String, (ErrorKind, String)> {
    match event {
        Event::Answer(answer) => Ok(answer.text().into()),
        Event::Failure(error) => Err(summary(error)),
        other => panic!("Scheme has no {other:?}"),
    }
}

pub fn a_printed_term_parses_back(bytes: &[u8]) -> Case {
    let mut choices = Choices::new(bytes);
    let calculus = choices.pick(&[Calculus::Lambda, Calculus::Ski, Calculus::Dyn]);
    let written = terms::generate(&mut choices, calculus);
    // Only reduction makes terms whose names could be captured.
    let derived = [written.reduce(&tight()), written.normalize(&tight())];
    for term in derived.into_iter().flatten().chain([written]) {
        let parsed = Term::parse(calculus, &term.to_string()).unwrap();
        assert!(parsed.is_alpha_equivalent(&term), "{term:?} came back as {parsed:?}");
    }
    Case::Checked
}

pub fn normalize_agrees_with_repeated_reduce(bytes: &[u8]) -> Case {
    let mut choices = Choices::new(bytes);
    let calculus = choices.pick(&[Calculus::Lambda, Calculus::Ski, Calculus::Dyn]);
    let start = terms::generate(&mut choices, calculus);
    let (mut term, normal) = (start.clone(), start.normalize(&tight()).map_err(|e| e.kind()));
    for _ in 0..20 {
        match (term.reduce(&tight()).map_err(|error| error.kind()), &normal) {
            (Err(ErrorKind::Limit(_)), _) | (_, Err(ErrorKind::Limit(_))) => break,
            (Ok(next), _) if !next.is_alpha_equivalent(&term) => term = next,
            (Ok(_), Ok(normal)) => {
                assert!(normal.is_alpha_equivalent(&term), "{start:?}: {normal:?} or {term:?}");
                return Case::Checked;
            }
            (end, _) => {
                assert_eq!(end.err(), normal.err(), "{start:?}");
                return Case::Checked;
            }
        }
    }
    Case::Skipped
}

pub fn the_way_through_ski_keeps_the_normal_form(bytes: &[u8]) -> Case {
    let term = terms::generate(&mut Choices::new(bytes), Calculus::Lambda);
    let (Ok(expected), limits) = (term.normalize(&tight()), roomy(&tight())) else {
        return Case::Skipped;
    };
    let back = term.compile(&limits).and_then(|ski| ski.compile(&limits)).unwrap();
    let actual = back.normalize(&limits).unwrap();
    assert!(actual.is_alpha_equivalent(&expected), "{term:?}: {actual:?} or {expected:?}");
    Case::Checked
}

/// Any bytes, as a file and to every stage of `explain`, give a result or a clear error.
pub fn any_file_ends_cleanly(language: Language, bytes: &[u8]) -> Case {
    // The length picks the options, so that the bytes stay a plain program.
    let mut choices = std::iter::successors(Some(bytes.len()), |length| Some(length / 2));
    let mut one_in = |odds| choices.next().is_some_and(|length| length % odds == 0);
    let options = small(language)
        .lazy(one_in(5))
        .strict(one_in(7))
        .int32(one_in(3))
        .collect_always(one_in(4))
        .edition(if one_in(3) { Edition::V4_2 } else { Edition::V5_0 });
    let source = Source::from_bytes("file", bytes);
    Session::new(options.clone()).finish(&source, inspect);
    let stages = [Stage::Ast, Stage::Types, Stage::Eval, Stage::Cps, Stage::Code];
    let format = [Format::Text, Format::Html, Format::Latex][bytes.len() % 3];
    let repair = Session::new(options.clone().warnings(true)).repair(&source);
    let warnings = repair.review.warnings.iter();
    repair.mended.iter().chain(warnings).for_each(|each| drop(each.render(Colour::Never)));
    repair.review.outcome.err().into_iter().map(Event::Failure).for_each(inspect);
    let (_, error) = Session::new(options).explain(&source, stages[bytes.len() % 5], format);
    error.into_iter().map(Event::Failure).for_each(inspect);
    Case::Checked
}

/// The first byte picks the language, and each line after it is typed into one session.
pub fn any_entries_end_cleanly(bytes: &[u8]) -> Case {
    let Some((&first, lines)) = bytes.split_first() else { return Case::Skipped };
    let languages = [Language::Simpl, Language::Scheme3110, Language::Mp5, Language::Calculus];
    let options = small(languages[usize::from(first % 4)]);
    let mut session = Session::new(options.collect_always(first & 4 != 0).lazy(first & 8 != 0));
    for line in lines.split(|&byte| byte == b'\n') {
        // `#restart` runs without an event.
        let (before, mut has_run) = (bindings(&mut session), line.contains(&b'#'));
        session.interact(&Source::from_bytes("entry", line), |event| {
            has_run |= !matches!(&event, Event::Failure(error)
                if matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Type));
            inspect(event);
        });
        assert!(has_run || bindings(&mut session) == before, "a refused entry left a trace");
    }
    Case::Checked
}

pub fn small(language: Language) -> Options {
    Options::new().language(language).max_steps(300).max_memory(4 << 20).shorten(4096)
}

/// The names in scope, with the types of the short ones: those are the fuzzer's own.
fn bindings(session: &mut Session) -> Vec<(Option<simpl::Type>, String)> {
    let names = session.names().into_iter();
    names
        .map(|name| ((name.len() < 2).then(|| session.check(&name).ok()).flatten(), name))
        .collect()
}

fn inspect(event: Event) {
    let (Event::Failure(error) | Event::Remark(error)) = event else { return };
    let text = error.render(Colour::Never);
    assert!(!text.chars().any(|c| c.is_control() && c != '\n'), "{text:?}");
    assert!(!error.message().is_empty());
    let is_located = error.origin().zip(error.span());
    match is_located {
        Some((source, span)) => assert!(source.text().get(span).is_some(), "{text}"),
        None => assert!(!matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Type), "{text}"),
    }
}
