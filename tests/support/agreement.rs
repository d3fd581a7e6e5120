//! Two ways to run a generated program must give the same outcome.

use simpl::{
    Engine, Error, ErrorKind, Event, Language, Options, RandomProgram, Repertoire, Session, Source,
};

use super::choices::Choices;
use super::input::{roomy, split, tight};
use super::{Case, scheme};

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
fn judged_program(choices: &mut Choices, body: &[u8]) -> Option<(RandomProgram, Options, Outcome)> {
    let options = tight().lazy(choices.one_in(4)).int32(choices.one_in(6));
    let program = RandomProgram::new(body, Repertoire::Everything);
    let expected = Outcome::under(&options.clone().engine(Engine::Reference), &program.to_string());
    let is_refused = matches!(expected.result, Err((ErrorKind::Syntax | ErrorKind::Type, _)));
    assert!(!is_refused, "{expected:?}\n{program}");
    (!expected.met_a_limit()).then(|| (program, roomy(&options), expected))
}

pub fn the_machine_agrees_with_the_reference(bytes: &[u8]) -> Case {
    let (mut choices, body) = split(bytes);
    let Some((program, options, expected)) = judged_program(&mut choices, body) else {
        return Case::Skipped;
    };
    let engine = if choices.one_in(4) { Engine::Unoptimised } else { Engine::Optimised };
    let options = options.engine(engine).collect_always(choices.one_in(2));
    let text = program.to_string();
    assert_eq!(Outcome::under(&options, &text), expected, "{options:?}\n{text}");
    // A `Value` prints itself, but each engine writes its own answers.
    if choices.one_in(4) {
        let options = options.pretty(choices.one_in(2));
        let reference = options.clone().engine(Engine::Reference);
        assert_eq!(answer(options, &text), answer(reference, &text), "{text}");
    }
    Case::Checked
}

fn answer(options: Options, program: &str) -> Option<String> {
    let mut last = None;
    Session::new(options).execute(&Source::new("file", program), |event| {
        if let Event::Answer(answer) = event {
            last = Some(answer.text().to_owned());
        }
    });
    last
}

/// Also, a faulty entry in between changes nothing.
pub fn entries_agree_with_the_whole_program(bytes: &[u8]) -> Case {
    let (mut choices, body) = split(bytes);
    let Some((program, options, expected)) = judged_program(&mut choices, body) else {
        return Case::Skipped;
    };
    let mut session = Session::new(options.collect_always(choices.one_in(2)));
    let mut declarations = program.entries();
    let result = declarations.pop().unwrap();
    let entered = declarations.iter().try_for_each(|declaration| {
        if choices.one_in(4) {
            assert!(session.enter(&format!("{declaration} in unbound end")).is_err());
        }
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
    let expected = Outcome::under(&tight().engine(Engine::Reference), &text);
    if expected.result.is_err() {
        return Case::Skipped;
    }
    assert_eq!(Outcome::under(&roomy(&tight()).lazy(true), &text), expected, "{text}");
    Case::Checked
}

/// The oracle is the unoptimised REPL, which knows nothing of later phrases. In MP5 it takes the
/// last phrase through `eval`, so that its macros are expanded only when they are reached.
pub fn scheme_agrees_however_it_is_compiled(bytes: &[u8]) -> Case {
    let (mut choices, body) = split(bytes);
    let language = choices.pick(&[Language::Scheme3110, Language::Mp5]);
    let mut phrases = scheme::generate(&mut Choices::new(body), language);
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
    let mut session = Session::new(roomy(&options).collect_always(choices.one_in(2)));
    let mut actual = Vec::new();
    if language == Language::Scheme3110 && choices.one_in(2) {
        session.interact(&file, |event| actual.push(line(event)));
    } else {
        session.finish(&file, |event| actual.push(line(event)));
        if language == Language::Scheme3110 {
            // A file prints only its first error or its last value.
            let shown = expected.iter().position(Result::is_err).unwrap_or(expected.len() - 1);
            expected = vec![expected.swap_remove(shown)];
        }
    }
    assert_eq!(actual, expected, "{}", file.text());
    Case::Checked
}

fn line(event: Event) -> Result<String, (ErrorKind, String)> {
    match event {
        Event::Answer(answer) => Ok(answer.text().into()),
        Event::Failure(error) => Err(summary(error)),
        other => panic!("Scheme has no {other:?}"),
    }
}
