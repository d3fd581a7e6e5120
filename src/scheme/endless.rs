//! What each form of the Schemes is sure to evaluate, for the search for endless recursions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Analysis, BinderId, Target};
use super::syntax::reader::forms;
use super::syntax::{Datum, Dialect, Form, Id, Order, Role, Symbol, bindings};
use super::top_level::TopLevel;
use super::warnings::changeable;
use crate::diagnostic::{Problem, Sink};
use crate::limits::{Budget, Limited};
use crate::runaway::{Flow, Function, Step, endless_recursion};
use crate::text::Span;

/// How much code is looked at to see that what comes before one call assigns nothing.
const MOST_FORMS: usize = 2000;

pub fn warnings(analysis: &Analysis, top_level: &TopLevel, budget: &Budget) -> Vec<Problem> {
    let has_set = |datum| analysis.tree.symbols_within(datum).any(|it| it == Symbol::SET);
    let quotes_assignment = |(_, form)| matches!(form, Form::Constant(datum) if has_set(datum));
    // `eval` could then be made to assign to any name.
    if analysis.dialect == Dialect::Scheme3110 && analysis.all_code().any(quotes_assignment) {
        return Vec::new();
    }
    let defined = forms(&analysis.phrases).filter_map(|form| analysis.defined_name(form)).collect();
    let changeable = changeable(analysis);
    let recursions = Recursions { analysis, top_level, budget, changeable, defined };
    // In MP5, a definition inside another form may be only the data of a macro.
    let candidates: Vec<_> = match analysis.dialect {
        Dialect::Mp5 => forms(&analysis.phrases).collect(),
        Dialect::Scheme3110 => analysis.all_code().map(|(id, _)| id).collect(),
    };
    // A limit is reported by the run that follows.
    let found = candidates.into_iter().flat_map(|id| recursions.warnings(id).unwrap_or_default());
    found.take(Sink::CAPACITY).collect()
}

struct Recursions<'a> {
    analysis: &'a Analysis,
    top_level: &'a TopLevel,
    budget: &'a Budget,
    changeable: FxHashSet<Symbol>,
    /// A procedure sees a later definition of a predefined name.
    defined: FxHashSet<Symbol>,
}

struct Group<'a> {
    of: &'a Recursions<'a>,
    members: FxHashMap<BinderId, usize>,
    parameters: Vec<Id>,
}

impl Recursions<'_> {
    /// The warnings for the procedures that a form binds in their own bodies.
    fn warnings(&self, id: Id) -> Limited<Vec<Problem>> {
        let (analysis, tree) = (self.analysis, &self.analysis.tree);
        let named = match analysis.form(id) {
            Form::Procedure { role: Role::Define(name), .. } => vec![(name, id)],
            Form::Define { name, value } => vec![(name, value)],
            Form::Let { order: Order::Recursive, bindings: list, .. } => bindings(tree, list),
            _ => return Ok(Vec::new()),
        };
        let mut group = Group { of: self, members: FxHashMap::default(), parameters: Vec::new() };
        let mut functions = Vec::new();
        for (name, value) in named {
            if let (Form::Procedure { params, .. }, None) =
                (analysis.form(value), analysis.flaw(value))
                && let Some((binder, symbol)) =
                    analysis.target(name).binder().zip(tree.symbol(name))
                && !self.changeable.contains(&symbol)
            {
                group.members.insert(binder, functions.len());
                group.parameters.push(params);
                let (name, place) =
                    (self.top_level.symbols.spelling(symbol).to_string(), tree.span(name));
                functions.push(Function { name, place, body: Node::Body(value) });
            }
        }
        endless_recursion(&group, &functions, self.budget)
    }

    fn is_unbound(&self, operator: Id) -> bool {
        let is_unknown = |name| self.top_level.globals.present().get(name).is_none();
        self.analysis.target(operator) == Target::Outside
            && self.analysis.tree.symbol(operator).is_some_and(is_unknown)
    }

    /// A predefined procedure that only computes.
    fn is_primitive(&self, operator: Id) -> bool {
        self.analysis.tree.symbol(operator).is_some_and(|name| {
            self.analysis.target(operator) == Target::Outside
                && !self.is_unbound(operator)
                && !self.top_level.is_defined_by_user(name)
                && !self.changeable.contains(&name)
                && !self.defined.contains(&name)
                && name != Symbol::EVAL
        })
    }

    /// The procedure that an operator is sure to be.
    fn procedure(&self, operator: Id) -> Option<Id> {
        let analysis = self.analysis;
        let binder = analysis.target(operator).binder()?;
        let is_macro =
            |&it: &Id| matches!(analysis.form(it), Form::Procedure { role: Role::Macro(_), .. });
        analysis
            .procedure_of(binder)
            .filter(|it| !is_macro(it) && !self.changeable.contains(&analysis[binder].name))
    }
}

#[derive(Clone, Copy)]
enum Node {
    Form(Id),
    /// The body of this procedure.
    Body(Id),
    /// The clauses of a `cond` from some test on.
    Clauses(Id),
}

impl Group<'_> {
    fn form(&self, id: Id) -> Step<Node> {
        let (analysis, tree) = (self.of.analysis, &self.of.analysis.tree);
        let all = |ids: &[Id]| Step::of(ids.iter().copied().map(Node::Form));
        match analysis.form(id) {
            _ if analysis.flaw(id).is_some() => all(&[]),
            Form::If([test, yes, no]) => {
                all(&[test]).then_either([yes, no].map(|it| Some(Node::Form(it))))
            }
            Form::Cond { clauses } => self.clauses(clauses),
            Form::Cons(first, second) => all(&[first, second]),
            Form::Set { value, .. } | Form::Eval(value) => all(&[value]),
            Form::Let { bindings: list, body, .. } => {
                let values = bindings(tree, list).into_iter().map(|(_, value)| value);
                Step::of(values.chain(tree.parts(body)).map(Node::Form))
            }
            Form::Call { operator, operands } => {
                let operands = tree.parts(operands);
                let member =
                    analysis.target(operator).binder().and_then(|it| self.members.get(&it));
                let call = member
                    .copied()
                    .filter(|&it| tree.length(self.parameters[it]) == Some(operands.len()));
                // An unbound name may be meant as a special form. In MP5, anything unknown may be
                // a macro, or a value that ignores its operands.
                let is_strict = analysis.dialect == Dialect::Scheme3110
                    && !self.of.is_unbound(operator)
                    || call.is_some()
                    || self.of.is_primitive(operator)
                    || self.of.procedure(operator).is_some();
                let operands = operands.into_iter().filter(|_| is_strict);
                Step { call, ..Step::of([operator].into_iter().chain(operands).map(Node::Form)) }
            }
            _ => all(&[]),
        }
    }

    fn clauses(&self, clauses: Id) -> Step<Node> {
        let (analysis, tree) = (self.of.analysis, &self.of.analysis.tree);
        let first = |list| if let Datum::Cons(item, _) = tree[list] { Some(item) } else { None };
        let Some((test, value)) = first(clauses).zip(first(tree.rest(clauses))) else {
            return Step::of([]);
        };
        match analysis.form(test) {
            Form::Constant(datum) if tree.symbol(datum) == Some(Symbol::T) => {
                Step::of([Node::Form(value)])
            }
            _ => {
                let ways = [Node::Form(value), Node::Clauses(tree.rest(tree.rest(clauses)))];
                Step::of([Node::Form(test)]).then_either(ways.map(Some))
            }
        }
    }
}

impl Node {
    fn id(self) -> Id {
        let (Self::Form(id) | Self::Body(id) | Self::Clauses(id)) = self;
        id
    }
}

impl Flow for Group<'_> {
    type Node = Node;

    fn step(&self, node: Node) -> Step<Node> {
        match (node, self.of.analysis.form(node.id())) {
            (Node::Body(_), Form::Procedure { body, .. }) => {
                Step::of(self.of.analysis.tree.parts(body).into_iter().map(Node::Form))
            }
            (Node::Clauses(clauses), _) => self.clauses(clauses),
            _ => self.form(node.id()),
        }
    }

    fn span(&self, node: Node) -> Span {
        self.of.analysis.tree.span(node.id())
    }

    fn passes_its_parameters(&self, member: usize, call: Node) -> bool {
        let (analysis, tree) = (self.of.analysis, &self.of.analysis.tree);
        let mut pairs =
            tree.parts(self.parameters[member]).into_iter().zip(tree.parts(tree.rest(call.id())));
        pairs.all(|(parameter, operand)| {
            tree.symbol(operand).is_some() && analysis.target(operand) == analysis.target(parameter)
        })
    }

    fn may_assign(&self, nodes: &[Node]) -> bool {
        let analysis = self.of.analysis;
        if analysis.dialect == Dialect::Mp5 {
            return false;
        }
        let (mut pending, mut followed) =
            (Vec::from_iter(nodes.iter().map(|it| it.id())), FxHashSet::default());
        let mut seen = 0;
        while let Some(id) = pending.pop() {
            for (_, form) in analysis.code_within(id) {
                seen += 1;
                match form {
                    _ if seen > MOST_FORMS => return true,
                    Form::Set { .. } => return true,
                    Form::Call { operator, .. } if !self.of.is_primitive(operator) => {
                        let Some(procedure) = self.of.procedure(operator) else { return true };
                        pending.extend(followed.insert(procedure).then_some(procedure));
                    }
                    _ => {}
                }
            }
        }
        false
    }
}
