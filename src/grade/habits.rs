//! The variations that one interpreter has, and how to examine it so that they disturb nothing.

use super::case::{Answer, Case, Miss, Outcome};
use super::interpreter::Reply;
use super::oracle::Oracle;
use super::variation::Variation;

/// A variation that the interpreter has.
pub struct Habit {
    pub variation: Variation,
    pub is_allowed: bool,
    /// The probes that show it. There are at least two.
    pub shown_by: Vec<Miss>,
}

pub struct Habits<'a> {
    pub oracle: &'a Oracle,
    allowed: &'a [Variation],
    pub found: Vec<Habit>,
}

/// Whether the reply to a program helps to recognise a variation.
pub fn is_telling(oracle: &Oracle, case: &Case) -> bool {
    Variation::ALL.iter().any(|&it| case.program == it.control() || is_probe(oracle, it, case))
}

fn is_probe(oracle: &Oracle, variation: Variation, case: &Case) -> bool {
    variation.rules().contains(&case.rule) && variation.disturbs(oracle, case)
}

/// The probes that show a variation, if the interpreter has it.
fn evidence(oracle: &Oracle, variation: Variation, told: &[(&Case, Reply)]) -> Option<Vec<Miss>> {
    let (control, reply) = told.iter().find(|(case, _)| case.program == variation.control())?;
    if !control.is_met_by(reply) {
        return None;
    }
    let shows = |Miss { case, reply }: &Miss| {
        let answers = variation.answers(oracle, case);
        !case.is_met_by(reply) && answers.iter().any(|answer| answer.describes(reply))
    };
    let (shown, others): (Vec<_>, Vec<_>) = (told.iter())
        .filter(|(case, _)| is_probe(oracle, variation, case))
        .map(|(case, reply)| Miss { case: Case::clone(case), reply: reply.clone() })
        .partition(shows);
    // Some other fault may explain a few of a rule's probes, but not most of them.
    let is_habitual = |&rule: &&str| {
        let count = |probes: &[Miss]| probes.iter().filter(|it| it.case.rule == rule).count();
        count(&shown) >= 2 && count(&shown) > count(&others)
    };
    variation.rules().iter().any(is_habitual).then_some(shown)
}

impl<'a> Habits<'a> {
    /// From the replies to the telling programs.
    pub fn recognise(
        oracle: &'a Oracle,
        allowed: &'a [Variation],
        told: &[(&Case, Reply)],
    ) -> Self {
        let habit = |&variation: &Variation| {
            let shown_by = evidence(oracle, variation, told)?;
            Some(Habit { variation, is_allowed: allowed.contains(&variation), shown_by })
        };
        Self { oracle, allowed, found: Variation::ALL.iter().filter_map(habit).collect() }
    }

    fn habit(&self, variation: Variation) -> Option<&Habit> {
        self.found.iter().find(|habit| habit.variation == variation)
    }

    /// Those that are found or allowed, or that the edition permits.
    fn expected(&self) -> impl Iterator<Item = Variation> {
        let within = Variation::within(self.oracle.edition());
        Variation::ALL.iter().copied().filter(move |variation| {
            self.habit(*variation).is_some()
                || self.allowed.contains(variation)
                || within.contains(variation)
        })
    }

    /// Lets a variation's answer earn the mark, unless this is a probe of one that is not allowed.
    pub fn excuse(&self, mut case: Case) -> Case {
        for variation in self.expected() {
            if self.allowed.contains(&variation) || !variation.rules().contains(&case.rule) {
                let mut answers = variation.answers(self.oracle, &case);
                answers.retain(|answer| self.is_in_character(variation, answer));
                case.tolerated.extend(answers);
            }
        }
        case
    }

    /// A parser that throws may still accept a wrong text, which then fails in some other way.
    fn is_in_character(&self, variation: Variation, answer: &Answer) -> bool {
        let mut shown = self.habit(variation).into_iter().flat_map(|habit| &habit.shown_by);
        variation != Variation::SyntaxException
            || *answer == Answer::Any(Outcome::Other)
            || shown.any(|miss| answer.describes(&miss.reply))
    }

    /// A new case whose answer no expected variation changes. No syntax error can be that.
    pub fn undisturbed(&self, program: &str) -> Option<Case> {
        let case = self.oracle.settled(program)?;
        if case.outcome == Outcome::SyntaxError {
            return Some(self.excuse(case));
        }
        self.expected().all(|variation| !variation.disturbs(self.oracle, &case)).then_some(case)
    }

    /// Whether a failure is reported as a variation.
    pub fn accounts_for(&self, case: &Case) -> bool {
        let mut misses = self.found.iter().flat_map(|habit| &habit.shown_by);
        misses.any(|miss| miss.case.program == case.program)
    }
}
