//! Recording an inference as a typing derivation.

use super::constraints::Constraints;
use super::program::Resolved;
use super::rules::typing_rule;
use crate::explain::{Derivation, StepId};
use crate::ml::syntax::{Ast, Binder, ExprId, Map};
use crate::ml::types::{Namer, Scheme, Table, Ty};

/// How many of the innermost assumptions a judgement shows.
const SHOWN_ASSUMPTIONS: usize = 3;
const LONGEST_TYPE: usize = 80;

/// Types are written only at the end, when unification has told all that it will about them.
#[derive(Default)]
pub struct Trace {
    /// If they are wanted too.
    pub constraints: Option<Box<Constraints>>,
    derivation: Derivation,
    judgements: Vec<Judgement>,
}

struct Judgement {
    step: StepId,
    subject: ExprId,
    ty: Option<Ty>,
}

#[derive(Clone, Copy)]
pub struct JudgementId(u32);

impl Trace {
    pub fn with_constraints() -> Self {
        Self { constraints: Some(Box::default()), ..Self::default() }
    }

    /// If the derivation is too large, a trace for the inference to be repeated with.
    pub fn folded(&self) -> Option<Self> {
        self.derivation.folded().map(|derivation| Self { derivation, ..Self::default() })
    }

    #[cold]
    pub(super) fn enter(&mut self, ast: &Ast, subject: ExprId) -> Option<JudgementId> {
        let step =
            self.derivation.enter(typing_rule(&ast[subject]), ast.span(subject), ast.text)?;
        self.judgements.push(Judgement { step, subject, ty: None });
        Some(JudgementId(self.judgements.len() as u32 - 1))
    }

    pub(super) fn conclude(&mut self, judgement: Option<JudgementId>, ty: Ty) {
        if let Some(judgement) = judgement {
            self.judgements[judgement.0 as usize].ty = Some(ty);
        }
        self.derivation.conclude();
    }

    pub fn finish(
        mut self,
        Resolved { ast, names, .. }: Resolved,
        schemes: &Map<Binder, Scheme>,
        table: &mut Table,
    ) -> Derivation {
        let mut namer = Namer::for_messages();
        let mut show = |ty| namer.shortened(table, ty, LONGEST_TYPE);
        for Judgement { step, subject, ty } in self.judgements {
            let assumptions: Vec<_> =
                names.visible(ast, subject).take(SHOWN_ASSUMPTIONS + 1).collect();
            let after = format!(": {}", ty.map_or("?".into(), &mut show));
            let hidden = (assumptions.len() > SHOWN_ASSUMPTIONS).then(|| "…".to_owned());
            let shown = assumptions.iter().take(SHOWN_ASSUMPTIONS).rev().map(|&binder| {
                let (name, scheme) = (ast.spelling_of(binder), &schemes[binder]);
                let quantified =
                    scheme.variables.iter().flat_map(|variables| &variables.quantified);
                let quantifiers: String =
                    quantified.take(6).map(|&variable| format!("∀{}. ", show(variable))).collect();
                format!("{name} : {quantifiers}{}", show(scheme.ty))
            });
            let context: Vec<_> = hidden.into_iter().chain(shown).collect();
            self.derivation.set_judgement(step, format!("{} ⊢", context.join(", ")), after);
        }
        self.derivation
    }
}
