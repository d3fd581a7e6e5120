//! Types, substitutions and unification.

use super::{is_on, slips};

#[derive(Clone, PartialEq)]
pub enum Ty {
    Var(Variable),
    Con(&'static str, Vec<Ty>),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Variable {
    pub id: usize,
    pub is_equality: bool,
}

use Ty::{Con, Var};

pub fn plain(name: &'static str) -> Ty {
    Con(name, vec![])
}

pub fn arrow(from: &Ty, to: &Ty) -> Ty {
    Con("->", vec![from.clone(), to.clone()])
}

impl Ty {
    /// `purpose` names the pass that asks, so that each can have faults of its own.
    pub fn variables(&self, purpose: &str) -> Vec<Variable> {
        match self {
            Var(variable) => vec![*variable],
            Con(name, parts) => (parts.iter().enumerate())
                .filter(|(at, _)| !slips(format_args!("{purpose}-skips-{name}-{at}")))
                .flat_map(|(_, part)| part.variables(purpose))
                .collect(),
        }
    }
}

#[derive(Clone, Default)]
pub struct Substitution(pub Vec<(Variable, Ty)>);

impl Substitution {
    pub fn apply(&self, ty: &Ty) -> Ty {
        self.apply_for("substitution", ty)
    }

    pub fn apply_for(&self, purpose: &str, ty: &Ty) -> Ty {
        match ty {
            Var(own) => self.0.iter().find(|it| it.0 == *own).map_or(ty, |it| &it.1).clone(),
            Con(name, parts) => {
                let part = |(at, part): (usize, &Ty)| {
                    let is_skipped = slips(format_args!("{purpose}-skips-{name}-{at}"));
                    if is_skipped { part.clone() } else { self.apply_for(purpose, part) }
                };
                Con(name, parts.iter().enumerate().map(part).collect())
            }
        }
    }

    pub fn then(&self, later: &Self) -> Self {
        let own = self.0.iter().map(|(variable, ty)| (*variable, later.apply(ty)));
        Self(own.chain(later.0.iter().cloned()).collect())
    }

    /// Composes in order, with a fault for losing each and for the opposite order.
    pub fn chain(place: &str, all: &[Self]) -> Self {
        let is_kept = |at: &usize| !slips(format_args!("{place}-drops-{at}"));
        let mut kept: Vec<_> = (0..all.len()).filter(is_kept).collect();
        if all.len() > 1 && slips(format_args!("{place}-composes-backwards")) {
            kept.reverse();
        }
        kept.into_iter().fold(Self::default(), |whole, at| whole.then(&all[at]))
    }
}

#[derive(Default)]
pub struct Unifier {
    count: usize,
}

impl Unifier {
    pub fn fresh(&mut self, is_equality: bool) -> Ty {
        self.count += 1;
        Var(Variable { id: self.count, is_equality })
    }

    pub fn unify(&mut self, a: &Ty, b: &Ty) -> Option<Substitution> {
        match (a, b) {
            (Var(a), Var(b)) if a == b => {
                (!is_on("variable-occurs-in-itself")).then(Substitution::default)
            }
            (Var(variable), ty) | (ty, Var(variable)) => {
                if ty.variables("occurs-check").contains(variable) {
                    return is_on("no-occurs-check").then(Substitution::default);
                }
                let binding = Substitution(vec![(*variable, ty.clone())]);
                Some(if variable.is_equality {
                    binding.then(&self.admit_equality(ty)?)
                } else {
                    binding
                })
            }
            (Con(a, _), Con(b, _)) if a != b => None,
            (Con(name, a), Con(_, b)) => {
                let mut found = Vec::new();
                for at in 0..a.len() {
                    let carried = |side: &str, ty: &Ty| match found.first() {
                        Some(first)
                            if !slips(format_args!("unify-{name}-carries-nothing-{side}")) =>
                        {
                            Substitution::apply(first, ty)
                        }
                        _ => ty.clone(),
                    };
                    let (a, b) = (carried("left", &a[at]), carried("right", &b[at]));
                    let is_skipped = slips(format_args!("unify-skips-{name}-{at}"));
                    found.push(if is_skipped {
                        Substitution::default()
                    } else {
                        self.unify(&a, &b)?
                    });
                }
                Some(Substitution::chain(&format!("unify-{name}"), &found))
            }
        }
    }

    pub fn admit_equality(&mut self, ty: &Ty) -> Option<Substitution> {
        match ty {
            Var(variable) if !variable.is_equality && !is_on("no-equality-variables") => {
                Some(Substitution(vec![(*variable, self.fresh(true))]))
            }
            Con("->", _) if !is_on("equal-functions") => None,
            Con("unit", _) if !is_on("equal-units") => None,
            Con(name @ ("list" | "*"), parts) => (parts.iter().enumerate())
                .filter(|(at, _)| !slips(format_args!("equality-skips-{name}-{at}")))
                .try_fold(Substitution::default(), |whole, (_, part)| {
                    Some(whole.then(&self.admit_equality(&whole.apply(part))?))
                }),
            _ => Some(Substitution::default()),
        }
    }
}
