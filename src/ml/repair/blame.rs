//! Which expression is to blame for a conflict of types.
//!
//! Inference notices a conflict wherever its second end happens to be. The suspects are all the
//! expressions without which it would not arise, as in Lerner et al., "Searching for Type-Error
//! Messages". They are ranked by traits of their shape, place and types, never by their names.

use super::reshape::Reshaper;
use super::weights::WEIGHTS;
use crate::limits::Limited;
use crate::ml::analysis::{Analysis, Target};
use crate::ml::syntax::{Ast, BinaryOp, Expr, ExprId, Map, UnaryOp};
use crate::ml::types::{Con, Namer};
use crate::repair::{Diagnosis, Work};

/// A larger expression is no help to a reader, and is blamed only for want of another.
const LARGEST: usize = 24;
/// How many of the likeliest suspects get edits tried on them.
const RESHAPED: usize = 6;
const LONGEST_TYPE: usize = 60;

struct Suspect {
    id: ExprId,
    /// How many faults are left without it.
    remaining: usize,
    /// What the rest of the program wants of it.
    wanted: (Con, String),
    has_suspect_part: bool,
}

struct Inquest<'a, 'b, 't> {
    analysis: &'a mut Analysis<'b, 't>,
    fault: ExprId,
    parents: &'a Map<ExprId, Option<ExprId>>,
    suspects: Vec<Suspect>,
    work: &'a mut Work,
    /// The work that is left for the edits.
    reserve: usize,
}

pub fn conflict(
    analysis: &mut Analysis,
    fault: ExprId,
    diagnosis: &mut Diagnosis,
    work: &mut Work,
) -> Limited<()> {
    let parents = analysis.ast.parents();
    let mut found = analysis.ast.per_node(Con::Error);
    analysis.ast.ids().for_each(|id| found[id] = analysis.table.con(analysis.typing.types[id]));
    let reserve = work.left() / 3 * 2;
    let mut inquest =
        Inquest { analysis, fault, parents: &parents, suspects: Vec::new(), work, reserve };
    inquest.gather()?;
    let mut suspects = inquest.suspects;
    // The `ref` that a value is made with is no cause of every missing `!`.
    let is_cell = |id| matches!(analysis.ast.bare(id), Expr::Unary(UnaryOp::Ref, _));
    let fewest = suspects
        .iter()
        .filter(|it| !is_cell(it.id))
        .map(|it| it.remaining)
        .min()
        .unwrap_or(diagnosis.tolerated);
    let scene = Scene { analysis, parents: &parents, found: &found, fault, fewest };
    #[cfg(trace_blame)]
    scene.trace(&suspects);
    suspects.sort_by_cached_key(|suspect| {
        -scene.traits(suspect).iter().map(|name| weight(name)).sum::<i32>()
    });

    let mut reshaper = Reshaper::new(analysis, &parents);
    reshaper.unswallow(fault);
    let most_helpful = suspects.iter().filter(|it| it.remaining <= fewest).take(RESHAPED);
    for id in [fault]
        .into_iter()
        .chain(suspects.iter().take(RESHAPED).chain(most_helpful).map(|it| it.id))
    {
        reshaper.suspect(id);
    }
    diagnosis.candidates.extend(reshaper.found);
    diagnosis.tolerated = fewest;
    let culprit = suspects.first().map_or(fault, |suspect| suspect.id);
    diagnosis.culprits = vec![analysis.ast.span(culprit)];
    // What else stems from the same mistake is not to be reported again.
    diagnosis.culprits.extend(
        suspects.iter().find(|it| it.remaining <= fewest).map(|it| analysis.ast.span(it.id)),
    );
    diagnosis.blame = suspects.first().map(|Suspect { wanted: (con, wanted), .. }| match con {
        Con::Variable | Con::Error => {
            (diagnosis.culprits[0], "the mistake is most likely here".into())
        }
        _ => (
            diagnosis.culprits[0],
            format!("the mistake is most likely here, where `{wanted}` would fit"),
        ),
    });
    Ok(())
}

fn weight(name: &str) -> i32 {
    WEIGHTS.binary_search_by_key(&name, |&(known, _)| known).map_or(0, |at| WEIGHTS[at].1)
}

impl Inquest<'_, '_, '_> {
    /// From the fault outwards. What comes after the fault cannot have caused it.
    fn gather(&mut self) -> Limited<()> {
        let (mut inner, mut pending) = (self.fault, vec![(self.fault, None)]);
        loop {
            while let Some((id, whole)) = pending.pop() {
                if self.work.left() <= self.reserve {
                    return Ok(());
                }
                let id = self.analysis.ast.ungrouped(id);
                let known = self.suspects.len();
                if self.examine(id)? {
                    if let Some(whole) = whole {
                        let whole: &mut Suspect = &mut self.suspects[whole];
                        whole.has_suspect_part = true;
                    }
                    let index = (self.suspects.len() > known).then_some(known);
                    pending.extend(
                        self.analysis.ast[id].children().into_iter().map(|part| (part, index)),
                    );
                }
            }
            let Some(outer) = self.parents[inner] else { return Ok(()) };
            let ast = &self.analysis.ast;
            pending.extend(
                ast[outer]
                    .children()
                    .into_iter()
                    .take_while(|&part| part != inner)
                    .map(|part| (part, None)),
            );
            // A mark that starts lines before the fault would lead the reader away from it.
            let starts_near =
                ast.text.share_a_line(ast.span(outer).just_before(), ast.span(self.fault));
            if !matches!(ast[outer], Expr::Group(_)) && starts_near && size(ast, outer) <= LARGEST {
                let known = self.suspects.len();
                self.examine(outer)?;
                self.suspects[known..].iter_mut().for_each(|it| it.has_suspect_part = true);
            }
            inner = outer;
        }
    }

    /// Whether the fault goes away without an expression.
    fn examine(&mut self, id: ExprId) -> Limited<bool> {
        let typing = self.analysis.typing_without(id)?;
        let Analysis { ast, table, typing: whole, .. } = &mut *self.analysis;
        self.work.spend(ast.tokens.len() / 3 + table.visits() as usize / 4 + 1);
        let fault = ast.span(self.fault);
        let helps = typing
            .faults
            .iter()
            .all(|&other| ast.span(other).start >= fault.end || id == self.fault && other != id);
        if helps && (size(ast, id) <= LARGEST || id == self.fault) {
            let ty = typing.types[id];
            let wanted = (table.con(ty), Namer::for_messages().shortened(table, ty, LONGEST_TYPE));
            // Other faults are not explained by being taken away with it.
            let is_inside = |&&other: &&ExprId| ast.span(id).contains(ast.span(other));
            let hidden = whole.faults.iter().skip(1).filter(is_inside).count();
            self.suspects.push(Suspect {
                id,
                remaining: typing.faults.len() + hidden,
                wanted,
                has_suspect_part: false,
            });
        }
        Ok(helps)
    }
}

fn size(ast: &Ast, id: ExprId) -> usize {
    ast.within(id).filter(|&part| !matches!(ast[part], Expr::Group(_))).take(LARGEST + 1).count()
}

struct Scene<'a> {
    analysis: &'a Analysis<'a, 'a>,
    parents: &'a Map<ExprId, Option<ExprId>>,
    found: &'a Map<ExprId, Con>,
    fault: ExprId,
    fewest: usize,
}

impl Scene<'_> {
    /// What `benches/blame` reads from standard error. Only its build has this.
    #[cfg(trace_blame)]
    fn trace(&self, suspects: &[Suspect]) {
        for suspect in suspects {
            let range = self.analysis.ast.text.range(self.analysis.ast.span(suspect.id));
            eprintln!("{} {} {}", range.start, range.end, self.traits(suspect).join(","));
        }
        eprintln!();
    }

    /// The keys of `WEIGHTS`.
    fn traits(&self, suspect: &Suspect) -> Vec<String> {
        let (ast, id) = (&self.analysis.ast, suspect.id);
        let (form, role, place) = (self.form(id), self.role(id), self.place(id));
        let (found, wanted) = (self.found[id], suspect.wanted.0);
        let lines = ast.text.between(ast.span(id), ast.span(self.fault)).matches('\n').count();
        let mut traits = vec![
            format!("is {form}"),
            format!("as {role}"),
            format!("is {form} as {role}"),
            format!("{place} the fault"),
            format!("{place} the fault as {}", self.role(self.fault)),
            format!("size class {}", size(ast, id).ilog2()),
            format!("distance class {}", (lines + 1).ilog2().min(4)),
            format!("leaves {} more", suspect.remaining.saturating_sub(self.fewest).min(2)),
            format!("has {found:?}"),
            format!("needs {wanted:?}"),
        ];
        let more = [
            (found == wanted, "differs only inside"),
            (suspect.has_suspect_part, "has a suspect part"),
            (
                self.outermost_definition(id) != self.outermost_definition(self.fault),
                "in another definition",
            ),
        ];
        traits.extend(more.into_iter().filter(|(holds, _)| *holds).map(|(_, name)| name.into()));
        traits
    }

    fn form(&self, id: ExprId) -> &'static str {
        match self.analysis.ast[id] {
            Expr::Integer(_) | Expr::Boolean(_) => "literal",
            Expr::Nil => "nil",
            Expr::Unit => "unit",
            Expr::Name(_) => match self.analysis.names.target(id) {
                Target::Local(binder) => {
                    let ancestors =
                        std::iter::successors(self.parents[id], |&outer| self.parents[outer]);
                    let is_param = ancestors.take(200).any(|outer| matches!(self.analysis.ast[outer], Expr::Fn(param, _) if param == binder));
                    if is_param { "parameter" } else { "name" }
                }
                Target::Builtin(_) => "predefined",
                Target::Global(_) | Target::Unbound => "name",
            },
            Expr::Pair(..) => "pair",
            Expr::Apply(..) => "call",
            Expr::Binary(BinaryOp::Cons | BinaryOp::Stream, ..) => "cons",
            Expr::Binary(BinaryOp::Arithmetic(_), ..) => "arithmetic",
            Expr::Binary(..) | Expr::Unary(..) => "operation",
            Expr::Fn(..) | Expr::Rec(..) => "function",
            Expr::If(..) | Expr::Case(..) => "choice",
            _ => "block",
        }
    }

    fn role(&self, id: ExprId) -> &'static str {
        let (ast, mut id) = (&self.analysis.ast, id);
        while let Some(group) =
            self.parents[id].filter(|&outer| matches!(ast[outer], Expr::Group(_)))
        {
            id = group;
        }
        let Some(outer) = self.parents[id] else { return "body" };
        let children = ast[outer].children();
        match (&ast[outer], children[0] == id, children[children.len() - 1] == id) {
            (Expr::Apply(..), true, _) => "function",
            (Expr::Apply(..), ..) => "argument",
            (Expr::Binary(BinaryOp::Cons | BinaryOp::Stream, ..), true, _) => "head",
            (Expr::Binary(BinaryOp::Cons | BinaryOp::Stream, ..), ..) => "tail",
            (Expr::Binary(BinaryOp::Arithmetic(_), ..), ..) => "number",
            (Expr::Binary(..) | Expr::Unary(..), ..) => "operand",
            (Expr::Pair(..), ..) => "part",
            (Expr::If(..) | Expr::Case(..) | Expr::While(..), true, _) => "subject",
            (Expr::If(..) | Expr::Case(..), _, false) => "first branch",
            (Expr::If(..) | Expr::Case(..), ..) => "last branch",
            (Expr::Let(..), _, false) => "definition",
            _ => "body",
        }
    }

    fn place(&self, id: ExprId) -> &'static str {
        let ast = &self.analysis.ast;
        let (own, fault) = (ast.span(id), ast.span(self.fault));
        let is_beside = self.parents[self.fault].is_some_and(|outer| ast.span(outer).contains(own));
        match () {
            () if id == ast.ungrouped(self.fault) => "at",
            () if own.contains(fault) => "around",
            () if fault.contains(own) => "within",
            () if is_beside => "beside",
            () => "before",
        }
    }

    fn outermost_definition(&self, id: ExprId) -> Option<ExprId> {
        let chain = std::iter::successors(Some(id), |&inner| self.parents[inner]).take(400);
        chain
            .filter(|&inner| {
                self.parents[inner].is_some_and(
                    |outer| matches!(self.analysis.ast[outer], Expr::Let(_, body) if body != inner),
                )
            })
            .last()
    }
}
