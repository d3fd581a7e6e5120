//! What is wrong with a Scheme text, as far as that shows without running it.
//!
//! A form that fails only if it is reached gives a warning, unless it is sure to be reached.

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{Analysis, BinderId};
use super::hints;
use super::runtime::protocol::wrong_count;
use super::runtime::record::MACRO;
use super::syntax::reader::forms;
use super::syntax::{Datum, Dialect, Flaw, Form, Id, Order, Role, Symbol, bindings};
use super::top_level::TopLevel;
use crate::cps::MAX_ARITY;
use crate::diagnostic::{Code, Problem, Severity, Sink, quoted};
use crate::limits::{Budget, Limited};
use crate::machine::{Machine, Tag};
use crate::text::{Span, Text};

/// What earlier entries have left.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub top_level: &'a TopLevel,
    pub machine: &'a Machine,
}

#[derive(Default)]
pub struct Findings {
    /// If not, the one problem is the reader's.
    pub is_read: bool,
    pub problems: Vec<Problem>,
    /// Every name that the text's well-formed code binds, in whatever scope.
    pub bound: FxHashSet<Symbol>,
    /// What works, but is such as nobody would write.
    pub oddities: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Unknown,
    Procedure {
        arity: usize,
    },
    /// A built-in that takes any number of arguments, but is seldom given only one.
    Operator,
    Macro,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Certain,
    Possible,
}

impl Findings {
    pub fn of(
        text: Text,
        analysis: Result<&Analysis, &Problem>,
        known: Known,
        budget: &Budget,
    ) -> Self {
        let found = analysis.map_err(Problem::clone).and_then(|analysis| {
            let mut walk = Walk {
                analysis,
                known,
                budget,
                findings: Self { is_read: true, ..Self::default() },
                meanings: FxHashMap::default(),
                changeable: changeable(analysis),
                may_be_defined: FxHashSet::default(),
                has_macros: known.top_level.has_macros,
            };
            forms(&analysis.phrases)
                .take_while(|&form| !analysis.dialect.quits_at(text.at(analysis.tree.span(form))))
                .try_for_each(|form| walk.visit(form, Reach::Certain))?;
            walk.findings.problems.sort_by_key(|problem| problem.span().map(|span| span.start));
            Ok(walk.findings)
        });
        let unread = |error: Problem| vec![error.or_at(text.span(0..0))];
        found.unwrap_or_else(|error| Self { problems: unread(error), ..Self::default() })
    }
}

/// The names that a `set!` or a second definition may give another meaning, in code or in data.
pub fn changeable(Analysis { tree, phrases, dialect, .. }: &Analysis) -> FxHashSet<Symbol> {
    let mut defined = FxHashSet::default();
    let changed = |id| {
        let (keyword, name) = (tree.head(id)?, tree.head(tree.rest(id))?);
        (keyword == Symbol::SET || keyword == Symbol::DEFINE && !defined.insert(name))
            .then_some(name)
    };
    let forms = forms(phrases).filter(|_| *dialect == Dialect::Scheme3110);
    forms.flat_map(|form| tree.within(form)).filter_map(changed).collect()
}

struct Walk<'a> {
    analysis: &'a Analysis,
    known: Known<'a>,
    budget: &'a Budget,
    findings: Findings,
    /// A binder in a malformed form gets none.
    meanings: FxHashMap<BinderId, Meaning>,
    changeable: FxHashSet<Symbol>,
    /// Symbols that some macro, `eval` or malformed form may have made a definition of.
    may_be_defined: FxHashSet<Symbol>,
    has_macros: bool,
}

impl Walk<'_> {
    fn is_mp5(&self) -> bool {
        self.analysis.dialect == Dialect::Mp5
    }

    fn bind(&mut self, name: Id, meaning: Meaning) {
        self.has_macros |= meaning == Meaning::Macro;
        self.findings.bound.extend(self.analysis.tree.symbol(name));
        self.meanings.extend(self.analysis.target(name).binder().map(|binder| (binder, meaning)));
    }

    fn meaning_of_value(&self, value: Id) -> Meaning {
        match self.analysis.form(value) {
            Form::Procedure { role: Role::Lambda, params, .. } => {
                let arity = self.analysis.tree.length(params);
                arity.map_or(Meaning::Unknown, |arity| Meaning::Procedure { arity })
            }
            _ => self.meaning(value).unwrap_or(Meaning::Unknown),
        }
    }

    /// `None` unless it is a name that is bound.
    fn meaning(&self, id: Id) -> Option<Meaning> {
        let (analysis, name) = (self.analysis, self.analysis.tree.symbol(id)?);
        let shadowed = |&binder: &BinderId| analysis[binder].shadows.binder();
        let meaning = std::iter::successors(analysis.target(id).binder(), shadowed)
            .find_map(|binder| self.meanings.get(&binder).copied())
            .or_else(|| self.meaning_in_session(name))?;
        Some(if self.changeable.contains(&name) { Meaning::Unknown } else { meaning })
    }

    fn meaning_in_session(&self, name: Symbol) -> Option<Meaning> {
        let Known { top_level, machine } = self.known;
        let (objects, word) =
            (machine.objects(), machine.pinned(top_level.globals.present().get(name)?));
        let word = if self.is_mp5() { word } else { objects.field(word, 0) };
        Some(match &*top_level.symbols.spelling(name) {
            _ if objects.kind(word) == Some(MACRO) => Meaning::Macro,
            _ if word.is(Tag::Closure) && objects.header(word).arity() < MAX_ARITY => {
                Meaning::Procedure { arity: objects.header(word).arity() }
            }
            _ if word.as_builtin().is_none() => Meaning::Unknown,
            "car" | "cdr" | "not" | "eval" => Meaning::Procedure { arity: 1 },
            "cons" | "equal?" => Meaning::Procedure { arity: 2 },
            _ => Meaning::Operator,
        })
    }

    fn report(&mut self, reach: Reach, problem: impl FnOnce() -> Problem) {
        if self.findings.problems.len() < 2 * Sink::CAPACITY {
            let severity =
                if reach == Reach::Certain { Severity::Error } else { Severity::Warning };
            self.findings.problems.push(problem().with_severity(severity));
        }
    }

    fn all(&mut self, ids: impl IntoIterator<Item = Id>, reach: Reach) -> Limited<()> {
        ids.into_iter().try_for_each(|id| self.visit(id, reach))
    }

    fn visit(&mut self, id: Id, reach: Reach) -> Limited<()> {
        self.budget.tick()?;
        match self.analysis.flaw(id) {
            Some(flaw) => self.malformed(id, flaw, reach),
            None => self.budget.nested(|| self.form(id, reach))?,
        }
        Ok(())
    }

    fn form(&mut self, id: Id, reach: Reach) -> Limited<()> {
        let tree = &self.analysis.tree;
        match self.analysis.form(id) {
            Form::Constant(datum) | Form::Quasiquote(datum) => {
                if self.is_mp5() && matches!(tree[datum], Datum::Cons(..)) {
                    self.data(datum);
                }
            }
            Form::Unquote(_) | Form::Shapeless { .. } => {}
            Form::Variable(name) => self.variable(name, id, reach),
            Form::If([condition, yes, no]) => {
                self.visit(condition, reach)?;
                self.all([yes, no], Reach::Possible)?;
            }
            Form::Cond { clauses } => {
                let is_odd = tree.parts(clauses).len() % 2 == 1;
                self.findings.oddities.extend(is_odd.then(|| tree.span(id)));
                self.all(tree.parts(clauses), Reach::Possible)?;
            }
            Form::Cons(first, second) | Form::Set { name: first, value: second } => {
                self.all([first, second], reach)?
            }
            Form::Eval(operand) => self.visit(operand, reach)?,
            Form::Define { name, value } if self.is_mp5() => {
                let is_lambda = tree.head(value) == Some(Symbol::LAMBDA);
                self.may_be_defined.extend(tree.symbol(name).filter(|_| !is_lambda));
                self.visit(value, reach)?;
                self.bind(name, self.meaning_of_value(value));
            }
            Form::Define { name, value } => {
                self.bind(name, self.meaning_of_value(value));
                self.visit(value, reach)?;
            }
            Form::Procedure { role, params, body } => {
                self.bind_itself(role, params);
                tree.parts(params).into_iter().for_each(|name| self.bind(name, Meaning::Unknown));
                self.body(body, Reach::Possible)?;
            }
            Form::Let { order, bindings: list, body } => {
                self.bindings(order, &bindings(tree, list), reach)?;
                self.body(body, reach)?;
            }
            Form::Call { operator, operands } => self.call(id, operator, operands, reach)?,
        }
        Ok(())
    }

    fn bind_itself(&mut self, role: Role, params: Id) {
        let arity = self.analysis.tree.parts(params).len();
        match role {
            Role::Define(name) => self.bind(name, Meaning::Procedure { arity }),
            Role::Macro(name) => self.bind(name, Meaning::Macro),
            Role::Lambda => {}
        }
    }

    fn bindings(&mut self, order: Order, bindings: &[(Id, Id)], reach: Reach) -> Limited<()> {
        for &(name, value) in bindings.iter().filter(|_| order == Order::Recursive) {
            self.bind(name, self.meaning_of_value(value));
        }
        bindings.iter().try_for_each(|&(name, value)| {
            self.visit(value, reach).map(|()| self.bind(name, self.meaning_of_value(value)))
        })
    }

    fn body(&mut self, body: Id, reach: Reach) -> Limited<()> {
        let (tree, body) = (&self.analysis.tree, self.analysis.tree.parts(body));
        let is_idle = |&&id: &&Id| tree.head(id) != Some(Symbol::SET);
        let idle = body.iter().rev().skip(1).filter(is_idle);
        self.findings.oddities.extend(idle.map(|&id| tree.span(id)));
        self.all(body, reach)
    }

    /// The uses of what it was meant to define are not mistakes of their own.
    #[inline(never)]
    fn malformed(&mut self, id: Id, flaw: Flaw, reach: Reach) {
        let (Analysis { tree, dialect, .. }, top_level) = (self.analysis, self.known.top_level);
        let mut symbols = tree.symbols_within(id);
        match (flaw, self.analysis.form(id)) {
            (Flaw::Shape(_), _) if self.is_mp5() => self.data(tree.rest(id)),
            (Flaw::BadParameter, Form::Procedure { role, params, .. }) => {
                self.bind_itself(role, params)
            }
            _ if symbols.next() == Some(Symbol::DEFINE) => {
                self.may_be_defined.extend(symbols.next())
            }
            _ => {}
        }
        let reach = if self.is_mp5() { reach } else { Reach::Certain };
        self.report(reach, || flaw.problem(tree, id, *dialect, &top_level.symbols));
    }

    /// Text that is not code here, but may become code.
    fn data(&mut self, id: Id) {
        let symbols = self.analysis.tree.symbols_within(id);
        self.may_be_defined.extend(symbols.filter(|&it| it != Symbol::T && it != Symbol::NIL));
    }

    /// In MP5 an exception is a value, so a fault may never come to light.
    fn failure_at(&self, reach: Reach) -> Reach {
        if self.is_mp5() { Reach::Possible } else { reach }
    }

    #[inline(never)]
    fn variable(&mut self, name: Symbol, id: Id, reach: Reach) {
        if self.meaning(id).is_some() || self.may_be_defined.contains(&name) {
            return;
        }
        let (top_level, span) = (self.known.top_level, self.analysis.tree.span(id));
        self.report(self.failure_at(reach), || {
            let name = top_level.symbols.spelling(name);
            let problem = Problem::runtime(format!("{} is not bound", quoted(&name)));
            let problem = problem
                .coded(Code::UnboundName)
                .at(span, "")
                .help_if(hints::for_unbound(&name, top_level.dialect));
            match top_level.dialect {
                Dialect::Mp5 => {
                    problem.note("its value is an exception, which counts as true in a condition")
                }
                Dialect::Scheme3110 => problem,
            }
        });
    }

    /// `(x + 1)`, where nothing else suggests that `x` takes a procedure.
    fn looks_infix(&self, first: Id, others: Id) -> bool {
        let (analysis, tree) = (self.analysis, &self.analysis.tree);
        let others = tree.parts(others);
        let is_sign = |name| "+-*=<=>=".contains(&*self.known.top_level.symbols.spelling(name));
        let is_datum = |value| matches!(analysis.form(value), Form::Constant(_));
        let binder = analysis.target(first).binder().map(|binder| &analysis[binder]);
        let is_operation = |pair: &[Id]| {
            matches!(*pair, [operator, _] if self.meaning(operator) == Some(Meaning::Operator)
                && tree.symbol(operator).is_some_and(is_sign))
        };
        !others.is_empty()
            && others.chunks(2).all(is_operation)
            && binder.is_some_and(|it| it.value.is_none_or(is_datum))
    }

    fn call(&mut self, id: Id, operator: Id, operands: Id, reach: Reach) -> Limited<()> {
        let tree = &self.analysis.tree;
        let (given, span) = (tree.parts(operands).len(), tree.span(id));
        match (&tree[operator], self.meaning(operator)) {
            (_, Some(Meaning::Unknown)) if self.looks_infix(operator, operands) => {
                self.report(Reach::Possible, || {
                    let message = "this calls its first item, and passes it the operator";
                    Problem::runtime(message).coded(Code::NotAFunction).at(span, "")
                })
            }
            (_, Some(known @ (Meaning::Macro | Meaning::Unknown)))
                if known == Meaning::Macro || self.has_macros =>
            {
                self.data(operands);
                return Ok(());
            }
            // What is meant by the operands of an unknown form is anybody's guess.
            (Datum::Symbol(_), None) => return self.visit(operator, reach),
            (_, Some(Meaning::Procedure { arity })) if arity != given => {
                self.report(self.failure_at(reach), || {
                    Problem::runtime(wrong_count("this procedure", arity, given))
                        .coded(Code::ArgumentCount)
                        .at(span, "")
                })
            }
            (&Datum::Symbol(name), Some(Meaning::Operator))
                if given == 1 && &*self.known.top_level.symbols.spelling(name) == "-" =>
            {
                self.report(Reach::Possible, || {
                    let message = "with one operand, `-` gives it unchanged";
                    Problem::runtime(message).coded(Code::ArgumentCount).at(span, "")
                })
            }
            (_, Some(Meaning::Operator)) if given < 2 => self.findings.oddities.push(span),
            (Datum::Literal(_) | Datum::Big(_), _) => {
                self.report(self.failure_at(reach), || {
                    Problem::runtime("this list is a call, but does not start with a procedure")
                        .coded(Code::NotAFunction)
                        .at(span, "")
                });
                return Ok(());
            }
            _ => {}
        }
        self.all([operator].into_iter().chain(tree.parts(operands)), reach)
    }
}
