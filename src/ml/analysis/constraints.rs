//! Recording an inference as constraints and their unification.
//!
//! The table solves in place, and forgets how an equation was first written. So this keeps each
//! type as it was made, and the substitution apart from them.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::rules::typing_rule;
use crate::explain::{Report, Row, Section, one_line};
use crate::ml::syntax::{Ast, Binder, ExprId};
use crate::ml::types::{Clash, Con, Generalised, Move, Namer, Node, Shape, Table, Ty, write};
use crate::text::Span;

const MOST_ROWS: usize = 300;
const LONGEST_TYPE: usize = 80;
/// How many of the substitution's latest entries a step shows, and of a scheme's variables.
const SHOWN: usize = 6;

#[derive(Default)]
pub struct Constraints {
    types: Rows,
    equations: Rows,
    steps: Rows,
    /// Each type as it was made, and a variable's number.
    made: FxHashMap<Ty, (Node, usize)>,
    variables: usize,
    substitution: IndexMap<Ty, Ty, FxBuildHasher>,
    /// The expressions whose rules are under way.
    open: Vec<ExprId>,
    /// The latest equation, for when it fails beyond the cut.
    latest: Row,
    failure: Option<String>,
}

#[derive(Default)]
struct Rows {
    kept: Vec<Row>,
    cut: usize,
}

impl Rows {
    /// Counts a row, and says whether it is to be written.
    fn admits(&mut self) -> bool {
        self.cut += usize::from(self.kept.len() >= MOST_ROWS);
        self.cut == 0
    }

    /// Makes room for a row that has been counted, and that must be shown.
    fn resume(&mut self) {
        self.kept.extend((self.cut > 1).then(|| Row::gap(self.cut - 1)));
        self.cut = 0;
    }

    fn section(mut self, title: &'static str, key: &'static str) -> Section {
        self.kept.extend((self.cut > 0).then(|| Row::gap(self.cut)));
        Section { title, key, rows: self.kept }
    }
}

impl Constraints {
    #[cold]
    pub(super) fn recorder<'a>(&'a mut self, ast: &'a Ast<'a>, table: &mut Table) -> Recorder<'a> {
        // Nothing has been unified since these were made, unless they are from earlier entries.
        for ty in table.since(self.made.len()) {
            let (root, node) = table.look(ty);
            self.variables += usize::from(node.con == Con::Variable);
            self.made.insert(ty, (node, self.variables));
            if node.con == Con::Variable && root != ty {
                self.substitution.insert(ty, root);
            }
        }
        Recorder { all: self, ast }
    }

    /// `outcome` is the program's type, or the expression at fault.
    pub fn report(self, ast: &Ast, table: &mut Table, outcome: Result<Ty, ExprId>) -> Report {
        let conclusion = match (outcome, self.failure) {
            (Ok(ty), _) => format!(
                "principal type: {}",
                Namer::for_results().shortened(table, ty, 25 * LONGEST_TYPE)
            ),
            (_, Some(failure)) => format!("no type: {failure}"),
            (Err(name), None) => {
                format!("no type: `{}` is not bound", one_line(ast.text.at(ast.span(name))))
            }
        };
        let sections = vec![
            self.types.section("types", "Each part gets a type. What is not known yet is a new variable: a1, a2 and so on."),
            self.equations.section("equations", "The rules add these to q."),
            self.steps.section(
                "unification",
                "Each step (S, q) -> (S', q') takes the next equation of q, with the substitution S applied to it.",
            ),
        ];
        Report { sections, conclusion, ..Report::default() }
    }

    fn resolved(&mut self, start: Ty) -> Ty {
        let end = std::iter::successors(Some(start), |ty| self.substitution.get(ty).copied())
            .last()
            .unwrap_or(start);
        let mut ty = start;
        // Shortening the chain keeps a long program's record linear.
        while let Some(next) = self.substitution.get_mut(&ty) {
            ty = std::mem::replace(next, end);
        }
        end
    }

    fn shape(&self, ty: Ty) -> Shape {
        match self.made[&ty] {
            (node, number) if node.con == Con::Variable => Shape::Variable(format!("a{number}")),
            (node, _) => Shape::Built(node),
        }
    }

    fn as_made(&self, ty: Ty) -> String {
        write(ty, LONGEST_TYPE, |ty| self.shape(ty))
    }

    fn as_solved(&mut self, ty: Ty) -> String {
        write(ty, LONGEST_TYPE, |ty| {
            let ty = self.resolved(ty);
            self.shape(ty)
        })
    }

    fn solved_equation(&mut self, sides: [Ty; 2]) -> String {
        sides.map(|side| self.as_solved(side)).join(" = ")
    }

    fn substitution_text(&mut self) -> String {
        let hidden = self.substitution.len().saturating_sub(SHOWN);
        let variables: Vec<_> = self.substitution[hidden..].keys().copied().collect();
        let entries = variables
            .into_iter()
            .map(|it| format!("{} = {}", self.as_made(it), self.as_solved(it)));
        let entries: Vec<_> = (hidden > 0).then(|| "…".into()).into_iter().chain(entries).collect();
        format!("S = [{}]", entries.join(", "))
    }
}

pub struct Recorder<'a> {
    all: &'a mut Constraints,
    ast: &'a Ast<'a>,
}

impl Recorder<'_> {
    fn row(&self, span: Span, cells: impl Into<Vec<String>>) -> Row {
        Row::about(self.ast.text.range(span), cells)
    }

    fn quote(&self, span: Span) -> String {
        one_line(self.ast.text.at(span))
    }

    fn give(&mut self, span: Span, ty: Ty, remark: &str) {
        if self.all.types.admits() {
            let row =
                self.row(span, [self.quote(span), format!(": {}{remark}", self.all.as_made(ty))]);
            self.all.types.kept.push(row);
        }
    }

    pub fn enter(&mut self, id: ExprId) {
        self.all.open.push(id);
    }

    pub fn conclude(&mut self, ty: Ty) {
        if let Some(id) = self.all.open.pop().filter(|&id| self.ast.ungrouped(id) == id) {
            self.give(self.ast.span(id), ty, "");
        }
    }

    pub fn assume(&mut self, binder: Binder, ty: Ty) {
        self.give(self.ast.place_of(binder), ty, ", assumed where it is bound");
    }

    fn add(&mut self, equation: String) {
        let (id, rows) =
            (self.all.open.last().copied().unwrap_or(self.ast.root), &self.all.equations);
        let (span, rule) = (self.ast.span(id), typing_rule(&self.ast[id]));
        let number = format!("({})", rows.kept.len() + rows.cut + 1);
        self.all.latest = self.row(span, [number, equation, format!("C{rule}"), self.quote(span)]);
        if self.all.equations.admits() {
            self.all.equations.kept.push(self.all.latest.clone());
        }
    }

    pub fn state(&mut self, sides: [Ty; 2]) {
        self.add(sides.map(|side| self.all.as_made(side)).join(" = "));
    }

    pub fn state_equality(&mut self, ty: Ty) {
        self.add(format!("{} is an equality type", self.all.as_made(ty)));
    }

    pub fn refuse_equality(&mut self, ty: Ty, clash: &Clash) {
        let demand = format!("{} is an equality type", self.all.as_solved(ty));
        self.fail(demand, clash);
    }

    /// If there is a clash, it is in the last move.
    pub fn solve(&mut self, moves: &[([Ty; 2], Move)], clash: Option<&Clash>) {
        let (done, failed) = moves.split_at(moves.len() - usize::from(clash.is_some()));
        for (index, &(sides, action)) in done.iter().enumerate() {
            let equation = self.all.steps.admits().then(|| self.all.solved_equation(sides));
            if let Move::Bind(variable, ty) = action {
                let (variable, ty) = (self.all.resolved(variable), self.all.resolved(ty));
                self.all.substitution.insert(variable, ty);
            }
            if let Some(equation) = equation {
                let number =
                    if index == 0 { self.all.latest.cells[0].clone() } else { String::new() };
                let cells = [vec![number, equation], self.effect(sides, action)].concat();
                self.all.steps.kept.push(Row { cells, ..self.all.latest.clone() });
            }
        }
        if let (&[(sides, _)], Some(clash)) = (failed, clash) {
            let equation = self.all.solved_equation(sides);
            self.fail(equation, clash);
        }
    }

    fn effect(&mut self, sides: [Ty; 2], action: Move) -> Vec<String> {
        match action {
            Move::Drop => vec!["drop it".into()],
            Move::Split => {
                let [left, right] = sides.map(|side| {
                    let side = self.all.resolved(side);
                    self.all.made[&side].0
                });
                let parts = left.parts().iter().zip(right.parts());
                let parts: Vec<_> =
                    parts.map(|(&a, &b)| self.all.solved_equation([a, b])).collect();
                vec![format!("split it into {{{}}}", parts.join(", "))]
            }
            Move::Bind(..) => {
                let (&variable, &ty) =
                    self.all.substitution.last().expect("it has just been bound");
                vec![
                    format!("[{} = {}] ∘ S", self.all.as_made(variable), self.all.as_solved(ty)),
                    self.all.substitution_text(),
                ]
            }
        }
    }

    fn fail(&mut self, equation: String, clash: &Clash) {
        let reason = match *clash {
            Clash::Circular => "the variable occurs in the other side".into(),
            Clash::NoEquality(part) => {
                format!("values of type {} cannot be compared", self.all.as_solved(part))
            }
            Clash::Different(..) | Clash::Limit(_) => "no rule applies".into(),
        };
        let Constraints { equations, steps, latest, failure, .. } = self.all;
        if equations.cut > 0 {
            equations.resume();
            equations.kept.push(latest.clone());
        }
        if !steps.admits() {
            steps.resume();
        }
        let number = latest.cells[0].clone();
        *failure = Some(format!("equation {number} fails at `{equation}`, as {reason}"));
        steps.kept.push(Row {
            cells: vec![number, equation, reason],
            fails: true,
            ..latest.clone()
        });
    }

    fn aside(&mut self, span: Span, action: &str, ty: impl FnOnce(&mut Constraints) -> String) {
        if self.all.steps.admits() {
            let judgement = format!("{} : {}", self.quote(span), ty(self.all));
            let row = self.row(span, [String::new(), judgement, action.into()]);
            self.all.steps.kept.push(row);
        }
    }

    pub fn instantiate(&mut self, name: ExprId, ty: Ty) {
        let is_ground = |part: &Ty| matches!(self.all.made[part].0.con, Con::Int | Con::Bool);
        let node = self.all.made[&ty].0;
        if node.con == Con::Variable || !node.parts().iter().all(is_ground) {
            self.aside(self.ast.span(name), "instantiate, with new variables", |all| {
                all.as_solved(ty)
            });
        }
    }

    pub fn generalise(&mut self, binder: Span, ty: Ty, met: &Generalised) {
        let action = match (&met.quantified[..], &met.weak[..]) {
            _ if binder == Span::NONE => return,
            (_, [_, ..]) => "generalise, but not what a reference may hold",
            ([], _) => "generalise: no variable is its own",
            _ => "generalise",
        };
        self.aside(binder, action, |all| {
            let bound =
                met.quantified.iter().take(SHOWN).map(|&it| format!("∀{}. ", all.as_solved(it)));
            bound.collect::<String>() + &all.as_solved(ty)
        });
    }
}
