//! The public face of a term, and the operations that scripts share with it.

use std::fmt;
use std::sync::Arc;

use super::arena::{Arena, Id};
use super::dynamic::Steps;
use super::print::print;
use super::{binding, dynamic, normalise, reduce, translate};
use crate::diagnostic::{Error, Fallible, SourceMap};
use crate::language::{Options, unsupported};
use crate::limits::{Budget, Interrupter, Length, Limited};

/// The three calculi.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Calculus {
    /// The untyped λ-calculus.
    Lambda,
    /// The combinators `S`, `K` and `I`.
    Ski,
    /// λ with natural numbers, `nil` and `cons`, checked as it runs.
    Dyn,
}

impl Calculus {
    pub(super) fn tag(self) -> &'static str {
        ["lam", "ski", "dyn"][self as usize]
    }

    pub(super) fn tagged(word: &str) -> Option<Self> {
        [Self::Lambda, Self::Ski, Self::Dyn].into_iter().find(|calculus| calculus.tag() == word)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Keep,
    Reduce,
    Normalise,
    Compile,
}

/// A term of one calculus. What it displays parses back to the same term, unless cut at 64 MiB.
#[derive(Clone)]
pub struct Term {
    pub(super) calculus: Calculus,
    pub(super) arena: Arc<Arena>,
    pub(super) root: Id,
}

impl Term {
    /// The calculus that the term belongs to.
    pub fn calculus(&self) -> Calculus {
        self.calculus
    }

    /// The names of the free variables, each once.
    pub fn free_variables(&self) -> Vec<&str> {
        binding::free_variables(&self.arena, self.root)
    }

    /// Whether the terms are of one calculus, and differ at most in their bound names.
    pub fn is_alpha_equivalent(&self, other: &Self) -> bool {
        let unlimited =
            Budget::new(Options::new().max_memory(usize::MAX).limits, Interrupter::default());
        self.equivalent(other, &unlimited).unwrap_or(false)
    }

    /// In λ and SKI, contracts all the redexes that are present. In Dyn, takes one step.
    pub fn reduce(&self, limits: &Options) -> Result<Self, Error> {
        self.perform_alone(Operation::Reduce, limits)
    }

    /// Finds the normal form, whenever there is one. In Dyn, reduces for as long as a rule applies.
    pub fn normalize(&self, limits: &Options) -> Result<Self, Error> {
        self.perform_alone(Operation::Normalise, limits)
    }

    /// Translates λ to SKI, or SKI to λ. Dyn has no translation.
    pub fn compile(&self, limits: &Options) -> Result<Self, Error> {
        self.perform_alone(Operation::Compile, limits)
    }

    fn perform_alone(&self, operation: Operation, options: &Options) -> Result<Self, Error> {
        let budget = Budget::new(options.limits, Interrupter::default());
        self.perform(operation, options, &budget)
            .map_err(|error| Error::new(error, &SourceMap::default()))
    }

    pub(super) fn equivalent(&self, other: &Self, budget: &Budget) -> Fallible<bool> {
        Ok(self.calculus == other.calculus
            && binding::alpha_equivalent(
                (&self.arena, self.root),
                (&other.arena, other.root),
                budget,
            )?)
    }

    pub(super) fn perform(
        &self,
        operation: Operation,
        options: &Options,
        budget: &Budget,
    ) -> Fallible<Self> {
        use Calculus::{Dyn, Lambda, Ski};
        let (from, root) = (&*self.arena, self.root);
        let dynamic =
            |steps| self.rewrite(budget, |arena, root| dynamic::reduce(arena, root, steps, budget));
        let (calculus, (arena, root)) = match (operation, self.calculus) {
            (Operation::Keep, _) => return Ok(self.clone()),
            (Operation::Reduce, Lambda) => {
                return self
                    .rewrite(budget, |arena, root| Ok(binding::develop(arena, root, budget)?));
            }
            (Operation::Reduce, Dyn) => return dynamic(Steps::One),
            (Operation::Normalise, Dyn) => return dynamic(Steps::All),
            (Operation::Reduce, Ski) => (Ski, reduce::develop_combinators(from, root, budget)?),
            (Operation::Normalise, Lambda) => {
                (Lambda, normalise::normalise_lambda(from, root, options, budget)?)
            }
            (Operation::Normalise, Ski) => {
                (Ski, normalise::normalise_combinators(from, root, options, budget)?)
            }
            (Operation::Compile, Lambda) => (Ski, translate::to_combinators(from, root, budget)?),
            (Operation::Compile, Ski) => (Lambda, translate::to_lambda(from, root, budget)?),
            (Operation::Compile, Dyn) => return Err(unsupported("Dyn cannot be compiled")),
        };
        Ok(Self { calculus, arena: Arc::new(arena), root })
    }

    /// One step of the sequence that `explain eval` shows, or `None` at its end.
    pub(super) fn step(&self, budget: &Budget) -> Fallible<Option<Self>> {
        let mut has_stepped = false;
        let next = self.rewrite(budget, |arena, root| {
            let steps_before = budget.steps_taken();
            let next = match self.calculus {
                Calculus::Dyn => Some(dynamic::reduce(arena, root, Steps::One, budget)?)
                    .filter(|_| budget.steps_taken() > steps_before),
                _ => reduce::normal_order_step(arena, root, budget)?,
            };
            has_stepped = next.is_some();
            Ok(next.unwrap_or(root))
        })?;
        Ok(has_stepped.then_some(next))
    }

    fn rewrite(
        &self,
        budget: &Budget,
        change: impl FnOnce(&mut Arena, Id) -> Fallible<Id>,
    ) -> Fallible<Self> {
        let mut arena = Arena::default();
        let root = arena.import(&self.arena, self.root, budget)?;
        let root = change(&mut arena, root)?;
        let root = arena.keep_only(root, budget)?;
        Ok(Self { calculus: self.calculus, arena: Arc::new(arena), root })
    }

    pub(super) fn print(&self, length: Length, budget: &Budget) -> Limited<String> {
        print(&self.arena, self.root, length, budget)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(
            self.print(Length::Shortened(Length::LIMIT), &Budget::default())
                .as_deref()
                .unwrap_or("…"),
        )
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {self}", self.calculus.tag())
    }
}
