//! Recording an inference as a typing derivation.

use super::constraints::Constraints;
use super::program::Resolved;
use crate::explain::{Derivation, StepId};
use crate::ml::syntax::{Ast, BinaryOp, Binder, Declaration, Expr, ExprId, Map, Pattern, UnaryOp};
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

pub fn typing_rule(expr: &Expr) -> &'static str {
    match expr {
        Expr::Integer(_) => "T-INT",
        Expr::Boolean(true) => "T-TRUE",
        Expr::Boolean(false) => "T-FALSE",
        Expr::Nil => "T-NIL",
        Expr::Unit => "T-UNIT",
        Expr::Name(_) => "T-NAME",
        Expr::Group(_) => "T-GROUP",
        Expr::Pair(..) => "T-PAIR",
        Expr::Unary(UnaryOp::Negate, _) => "T-NEG",
        Expr::Unary(UnaryOp::Not, _) => "T-NOT",
        Expr::Unary(UnaryOp::Deref, _) => "T-DEREF",
        Expr::Unary(UnaryOp::Ref, _) => "T-REF",
        Expr::Unary(UnaryOp::Lazy, _) => "T-LAZY",
        Expr::Binary(op, ..) => match op {
            BinaryOp::Sequence => "T-SEQ",
            BinaryOp::Assign => "T-ASSIGN",
            BinaryOp::OrElse => "T-ORELSE",
            BinaryOp::AndAlso => "T-ANDALSO",
            BinaryOp::Equal | BinaryOp::NotEqual => "T-EQ",
            BinaryOp::Less | BinaryOp::LessEq | BinaryOp::Greater | BinaryOp::GreaterEq => "T-REL",
            BinaryOp::Cons => "T-CONS",
            BinaryOp::Stream => "T-STREAM",
            BinaryOp::Arithmetic(_) => "T-ARITH",
        },
        Expr::Apply(..) => "T-APP",
        Expr::Fn(..) => "T-FN",
        Expr::Rec(..) => "T-REC",
        Expr::Let(Declaration::Plain(_), _) => "T-LET",
        Expr::Let(Declaration::Recursive(_), _) => "T-LETREC",
        Expr::Error(_) | Expr::Hole => "",
        Expr::If(..) => "T-COND",
        Expr::While(..) => "T-LOOP",
        Expr::Case(_, arms) => match arms[0].pattern {
            Pattern::Nil | Pattern::Cons(..) => "T-CASELIST",
            Pattern::Left(_) | Pattern::Right(_) => "T-CASESUM",
        },
    }
}
