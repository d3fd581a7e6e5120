//! A tree of rules, recorded as they are entered and concluded.
//!
//! If it is too large, the first recording only finds its shape. The work is then done again, to
//! record the steps that [`folding`] has chosen.

use std::ops::Range;

use super::folding::{self, Choice, Chosen, MOST_SHOWN};
use super::one_line;
use crate::text::{Span, Text};

#[derive(Default)]
pub struct Derivation {
    /// Each comes before its premises.
    pub(super) steps: Vec<Step>,
    /// For every rule that was entered, shown or not: how many its tree has. 0 until it ends.
    sizes: Vec<u32>,
    /// The rules under way, the innermost last.
    open: Vec<usize>,
    /// Those of them that are shown.
    shown: Vec<(usize, StepId)>,
    chosen: Option<Chosen>,
    /// The work was given up, so the rule under way has not failed.
    is_unfinished: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct StepId(pub(super) usize);

/// One use of a rule, whose conclusion reads `before subject after`.
pub(super) struct Step {
    pub rule: &'static str,
    pub before: String,
    pub subject: String,
    pub after: String,
    pub range: Range<usize>,
    pub premises: Vec<StepId>,
    /// Whether premises are left out.
    pub is_cut: bool,
}

const GAP: &str = "…";

impl Derivation {
    /// Starts the next premise of the rule under way. Gives its step if it is shown.
    pub fn enter(&mut self, rule: &'static str, span: Span, text: Text) -> Option<StepId> {
        let (number, id) = (self.sizes.len(), StepId(self.steps.len()));
        self.sizes.push(0);
        self.open.push(number);
        let choice = match &self.chosen {
            Some(chosen) => chosen.get(&number).copied(),
            None => (number < MOST_SHOWN).then_some(Choice::Shown),
        };
        if let Some(&(_, parent)) = self.shown.last() {
            let parent = &mut self.steps[parent.0];
            parent.is_cut |= choice.is_none() && parent.rule != GAP;
            parent.premises.extend(choice.map(|_| id));
        }
        let (rule, subject) = match choice? {
            Choice::Shown => (rule, one_line(text.at(span))),
            Choice::Gap(depth) => (GAP, format!("{depth} rules, each a premise of the last")),
        };
        self.shown.push((number, id));
        self.steps.push(Step {
            rule,
            before: String::new(),
            subject,
            after: String::new(),
            range: text.range(span),
            premises: Vec::new(),
            is_cut: false,
        });
        (rule != GAP).then_some(id)
    }

    /// Ends the rule under way. One that never ends is where the derivation fails.
    pub fn conclude(&mut self) {
        if let Some(number) = self.open.pop() {
            self.sizes[number] = (self.sizes.len() - number) as u32;
            self.shown.pop_if(|(shown, _)| *shown == number);
        }
    }

    pub fn give_up(&mut self) {
        self.is_unfinished = true;
    }

    /// If this is too large, an empty one for the same work to be recorded in.
    pub fn folded(&self) -> Option<Self> {
        let total = self.sizes.len();
        let size = |number: usize| match self.sizes[number] {
            0 => total - number,
            size => size as usize,
        };
        let failing = if self.is_unfinished { &[][..] } else { &self.open };
        (total > MOST_SHOWN)
            .then(|| Self { chosen: Some(folding::choose(size, failing)), ..Self::default() })
    }

    pub fn set_rule(&mut self, step: StepId, rule: &'static str) {
        self.steps[step.0].rule = rule;
    }

    pub fn set_judgement(&mut self, step: StepId, before: String, after: String) {
        (self.steps[step.0].before, self.steps[step.0].after) = (before, after);
    }

    pub(super) fn fails_at(&self, step: StepId) -> bool {
        !self.is_unfinished
            && self.open.last().is_some_and(|&number| self.shown.last() == Some(&(number, step)))
    }

    pub(super) fn notice(&self) -> Option<String> {
        let (shown, total) = (self.steps.len(), self.sizes.len());
        let whose = if self.is_unfinished { "its first" } else { "its" };
        (shown < total).then(|| format!("The derivation is cut to {shown} of {whose} {total} rules. Dots stand for the others."))
    }
}

impl Step {
    pub fn conclusion(&self) -> String {
        format!("{} {} {}", self.before, self.subject, self.after).trim().to_owned()
    }
}
