//! Making a failing program small, with as few runs as will do.

use super::case::{Case, Miss, Outcome, is_hang};
use super::habits::Habits;
use super::interpreter::Reply;
use super::report::Refusal;
use super::runs::Runs;
use crate::ml::generate::{Form, Tree, atom};
use crate::ml::oracle::{UNBOUND, is_typed};
use crate::ml::syntax::{BinaryOp, UnaryOp};

pub struct Shrinker<'a> {
    pub habits: &'a Habits<'a>,
    pub runs: &'a Runs<'a>,
    /// How many more runs may be made. A hang counts as several.
    pub allowance: usize,
}

const COST_OF_HANG: usize = 10;

impl Shrinker<'_> {
    pub fn shrink(&mut self, mut miss: Miss) -> Result<Miss, Refusal> {
        let Some(mut tree) = miss.case.tree.clone() else { return Ok(miss) };
        // The fault may lie in comments or in missing brackets, which the tree does not keep.
        if tree.to_string() != miss.case.program {
            let Some(plain) = self.first_failing([tree.clone()], &miss, usize::MAX)? else {
                return Ok(miss);
            };
            miss = plain;
        }
        // From the root down, so that large cuts come first, and round again until nothing gives.
        let (mut place, mut idle) = (0, 0);
        while idle < tree.size() && self.allowance > 0 {
            place %= tree.size();
            let candidates =
                smaller(&tree, place).into_iter().map(|new| tree.with_node(place, new));
            match self.first_failing(candidates, &miss, miss.case.tokens)? {
                Some(less @ Miss { case: Case { tree: Some(_), .. }, .. }) => {
                    tree = less.case.tree.clone().unwrap_or(tree);
                    (miss, idle) = (less, 0);
                }
                _ => (place, idle) = (place + 1, idle + 1),
            }
        }
        Ok(miss)
    }

    /// The shortest that has fewer tokens than `bound`, and gets the same kind of wrong answer, so
    /// as not to slide from one fault to another.
    fn first_failing(
        &mut self,
        trees: impl IntoIterator<Item = Tree>,
        miss: &Miss,
        bound: usize,
    ) -> Result<Option<Miss>, Refusal> {
        const MOST_AT_A_NODE: usize = 5;
        let settled =
            trees.into_iter().filter_map(|tree| self.habits.undisturbed(&tree.to_string()));
        // To cut away a binder makes another kind of type error.
        let is_open = |case: &Case| case.features.contains(UNBOUND);
        let mut cases: Vec<_> = settled
            .filter(|case| is_open(case) == is_open(&miss.case))
            .filter(|case| case.outcome == miss.case.outcome && case.tokens < bound)
            .collect();
        cases.sort_by(|a, b| (a.tokens, &a.program).cmp(&(b.tokens, &b.program)));
        cases.dedup_by(|a, b| a.program == b.program);
        // The most hopeful and the most modest.
        if cases.len() > MOST_AT_A_NODE {
            cases.drain(1..=cases.len() - MOST_AT_A_NODE);
        }
        let fails = |case: &Case, reply: &Reply| {
            !case.is_met_by(reply) && Outcome::of(reply) == Outcome::of(&miss.reply)
        };
        let replies = self.runs.until(&Vec::from_iter(&cases), fails)?;
        let cost = |reply| if is_hang(reply) { COST_OF_HANG } else { 1 };
        self.allowance = self.allowance.saturating_sub(replies.iter().map(cost).sum());
        let found = cases.into_iter().zip(replies).find(|(case, reply)| fails(case, reply));
        let Case { rule, topic, .. } = miss.case;
        Ok(found.map(|(case, reply)| Miss { case: Case { rule, topic, ..case }, reply }))
    }
}

/// What might stand in the place of a node. The oracle drops whatever has the wrong type.
fn smaller(tree: &Tree, place: usize) -> Vec<Tree> {
    let Some(node) = tree.nodes().nth(place).filter(|node| !node.parts.is_empty()) else {
        return Vec::new();
    };
    let parts = node.parts.iter();
    let mut found: Vec<_> =
        parts.clone().chain(parts.flat_map(|part| &part.parts)).cloned().collect();
    match (&node.form, &node.parts[..]) {
        (Form::Let(name), [value, body]) => found.push(substituted(body, name, value)),
        (Form::Apply, [Tree { form: Form::Fn(name), parts }, value]) => {
            found.push(substituted(&parts[0], name, value));
        }
        _ => {}
    }
    if place > 0 {
        found.extend(simplest_that_fits(tree, place));
    }
    found
}

/// The first one or two constants with which the whole has a type, or else any.
fn simplest_that_fits(tree: &Tree, place: usize) -> Vec<Tree> {
    let constants = ["1", "0", "true", "false", "()", "nil"].map(atom);
    let compounds = [
        atom(1).prefixed(UnaryOp::Negate),
        atom(1).prefixed(UnaryOp::Ref),
        atom(1).infix(BinaryOp::Cons, atom("nil")),
        Form::Fn("x".into()).of([atom("x")]),
        Form::Fn("x".into()).of([atom(1)]),
    ];
    let fits = |new: &Tree| is_typed(&tree.with_node(place, new.clone()).to_string());
    let fitting: Vec<_> = constants.into_iter().chain(compounds).filter(fits).take(2).collect();
    if fitting.is_empty() || !fits(tree.nodes().nth(place).unwrap_or(tree)) {
        vec![atom(1), atom(true)]
    } else {
        fitting
    }
}

/// It may capture a name. That only makes another program, which is judged like any other.
fn substituted(tree: &Tree, name: &str, value: &Tree) -> Tree {
    let parts = tree.parts.iter().enumerate().map(|(index, part)| match &tree.form {
        Form::Fn(own) | Form::Rec(own) if own == name => part.clone(),
        Form::Let(own) if own == name && index > 0 => part.clone(),
        _ => substituted(part, name, value),
    });
    if tree.is_atom(name) { value.clone() } else { tree.form.clone().of(parts.collect::<Vec<_>>()) }
}
