//! What `simpl explain` shows, in any language and any format.

mod html;
mod latex;
mod text;

use std::ops::Range;

use crate::text::characters::{is_blank, printable};
use crate::text::{Source, Span, Text};

/// A stage of a program's way to its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// SimPL's syntax tree.
    Ast,
    /// SimPL's typing derivation.
    Types,
    /// SimPL's big-step derivation, or the reduction steps of a calculus script.
    Eval,
    /// The continuation-passing form, as transformed and as optimised.
    Cps,
    /// The machine's instructions.
    Code,
}

/// How an explanation is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Indented text.
    #[default]
    Text,
    /// One self-contained page.
    Html,
    /// A document that uses the `bussproofs` package.
    Latex,
}

pub enum Explanation {
    Listing(String),
    Derivation(Derivation),
}

impl Explanation {
    pub fn render(&self, format: Format, source: &Source) -> String {
        match (self, format) {
            (Self::Listing(listing), Format::Text) => listing.clone(),
            (Self::Listing(listing), Format::Html) => html::listing(listing, source),
            (Self::Listing(listing), Format::Latex) => latex::listing(listing),
            (Self::Derivation(derivation), Format::Text) => text::derivation(derivation),
            (Self::Derivation(derivation), Format::Html) => html::derivation(derivation, source),
            (Self::Derivation(derivation), Format::Latex) => latex::derivation(derivation),
        }
    }
}

/// A tree of rules, recorded as they are entered and concluded.
#[derive(Default)]
pub struct Derivation {
    /// Each comes before its premises.
    steps: Vec<Step>,
    /// The steps under way, the innermost last.
    open: Vec<StepId>,
    is_cut: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct StepId(usize);

/// One use of a rule, whose conclusion reads `before subject after`.
struct Step {
    rule: &'static str,
    before: String,
    subject: String,
    after: String,
    range: Range<usize>,
    premises: Vec<StepId>,
    /// Whether premises are missing because the derivation grew too large.
    is_cut: bool,
}

impl Derivation {
    pub const MAX_STEPS: usize = 500;

    /// Starts a step as the next premise of the one under way, unless the derivation is full.
    pub fn enter(&mut self, rule: &'static str, span: Span, text: Text) -> Option<StepId> {
        let id = StepId(self.steps.len());
        let parent = self.open.last().map(|parent| &mut self.steps[parent.0]);
        if id.0 == Self::MAX_STEPS {
            self.is_cut = true;
            parent?.is_cut = true;
            return None;
        }
        if let Some(parent) = parent {
            parent.premises.push(id);
        }
        self.open.push(id);
        self.steps.push(Step {
            rule,
            before: String::new(),
            subject: one_line(text.at(span)),
            after: String::new(),
            range: text.range(span),
            premises: Vec::new(),
            is_cut: false,
        });
        Some(id)
    }

    /// Ends the step under way. One that never ends is where the derivation fails.
    pub fn conclude(&mut self) {
        self.open.pop();
    }

    pub fn set_rule(&mut self, step: StepId, rule: &'static str) {
        self.steps[step.0].rule = rule;
    }

    pub fn set_judgement(&mut self, step: StepId, before: String, after: String) {
        (self.steps[step.0].before, self.steps[step.0].after) = (before, after);
    }

    fn fails_at(&self, step: StepId) -> bool {
        self.open.last() == Some(&step) && !self.steps[step.0].is_cut
    }

    fn notice(&self) -> Option<String> {
        self.is_cut
            .then(|| format!("The derivation is cut after its first {} rules.", Self::MAX_STEPS))
    }
}

impl Step {
    fn conclusion(&self) -> String {
        format!("{} {} {}", self.before, self.subject, self.after).trim().to_owned()
    }
}

/// An expression's text on one line, with its middle left out if it is long.
fn one_line(text: &str) -> String {
    const HEAD: usize = 36;
    const TAIL: usize = 18;
    let words = || text.split(is_blank).filter(|word| !word.is_empty());
    let spaced =
        || words().flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1).map(printable);
    if spaced().nth(HEAD + TAIL + 3).is_none() {
        return spaced().collect();
    }
    let backwards = words().rev().flat_map(|word| word.chars().rev().chain([' ']));
    let tail: Vec<_> = backwards.map(printable).take(TAIL).collect();
    let (head, tail): (String, String) =
        (spaced().take(HEAD).collect(), tail.into_iter().rev().collect());
    format!("{} … {}", head.trim(), tail.trim())
}
