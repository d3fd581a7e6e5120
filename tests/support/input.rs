//! How a property reads its bytes: a header of choices, and then a text or a generator's bytes.

use simpl::{Edition, Engine, Language, Options};

use super::choices::Choices;

/// Its length is fixed, so that no change to the text changes an option. `fuzz/run` writes one too.
const HEADER: usize = 16;

pub fn split(bytes: &[u8]) -> (Choices<'_>, &[u8]) {
    let (header, body) = bytes.split_at(HEADER.min(bytes.len()));
    (Choices::new(header), body)
}

pub fn any_language(choices: &mut Choices) -> Language {
    choices.pick(Language::ALL)
}

/// For a property of a text that may be anything.
pub struct Input<'a> {
    pub language: Language,
    pub options: Options,
    /// What is left of the header.
    pub choices: Choices<'a>,
    pub body: &'a [u8],
}

impl<'a> Input<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let (mut choices, body) = split(bytes);
        let language = any_language(&mut choices);
        Self { language, options: any_options(&mut choices).language(language), choices, body }
    }
}

/// Each option has a byte of its own, and the digit `0` leaves it as it is by default.
fn any_options(choices: &mut Choices) -> Options {
    Options::new()
        .max_steps(300)
        .max_memory(2 << 20)
        .shorten(4096)
        .lazy(choices.one_in(4))
        .strict(choices.one_in(6))
        .int32(choices.one_in(4))
        .edition(choices.pick(&[Edition::V5_0, Edition::V4_2]))
        .engine(choices.pick(&[Engine::Optimised, Engine::Unoptimised, Engine::Reference]))
        .pretty(choices.one_in(2))
        .warnings(choices.one_in(2))
        .collect_always(choices.one_in(4))
        .explain_stops(true)
}

/// The limits on an oracle.
pub fn tight() -> Options {
    Options::new().max_steps(2_000).max_memory(2 << 20)
}

/// The limits on what is compared with an oracle.
pub fn roomy(options: &Options) -> Options {
    options.clone().max_steps(2_000_000).max_memory(256 << 20)
}
