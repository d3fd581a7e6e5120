//! What is wrong with a Scheme text, as far as that shows without running it.
//!
//! A form that fails only if it is reached gives a warning, unless it is sure to be reached.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cps::MAX_ARITY;
use crate::diagnostic::{Code, Problem, Severity, Sink, quoted};
use crate::language::Scope;
use crate::limits::{Budget, Limited};
use crate::machine::{Machine, Tag};
use crate::scheme::datum::{Datum, Id, Tree};
use crate::scheme::mp5::syntax::{self as mp5, Role};
use crate::scheme::reader::{Reader, forms};
use crate::scheme::record::MACRO;
use crate::scheme::scheme3110::syntax as scheme3110;
use crate::scheme::top_level::TopLevel;
use crate::scheme::{Dialect, Symbol};
use crate::text::Text;

/// What earlier entries have left.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub top_level: &'a TopLevel,
    pub machine: &'a Machine,
}

#[derive(Default)]
pub struct Survey {
    /// If not, the one problem is the reader's.
    pub is_read: bool,
    pub problems: Vec<Problem>,
    /// Every name that the text binds, in whatever scope.
    pub bound: FxHashSet<Symbol>,
    /// Things that work, but that nobody would write.
    pub penalty: usize,
    pub has_special_form: bool,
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

impl Survey {
    pub fn of(text: Text, known: Known, budget: &Budget) -> Self {
        let mut reader =
            Reader::new(text, known.top_level.dialect, &known.top_level.symbols, budget);
        let phrases = match std::iter::from_fn(|| reader.phrase().transpose())
            .collect::<Result<Vec<_>, _>>()
        {
            Ok(phrases) => phrases,
            Err(error) => {
                return Self { problems: vec![error.or_at(text.span(0..0))], ..Self::default() };
            }
        };
        let tree = &reader.tree;
        let is_mp5 = known.top_level.dialect == Dialect::Mp5;
        let forms: Vec<_> = forms(&phrases)
            .take_while(|&form| !is_mp5 || text.at(tree.span(form)) != "quit")
            .collect();
        let survey = Self { is_read: true, ..Self::default() };
        let (scope, changeable) = (Scope::new(), changeable(tree, &forms));
        let mut surveyor = Surveyor {
            tree,
            known,
            budget,
            survey,
            scope,
            changeable,
            may_be_defined: FxHashSet::default(),
            has_macros: known.top_level.has_macros,
        };
        let outcome = forms.into_iter().try_for_each(|form| surveyor.phrase(form));
        let mut survey = surveyor.survey;
        survey.problems.sort_by_key(|problem| problem.span().map(|span| span.start));
        outcome.map_or_else(
            |stop| Self {
                problems: vec![Problem::from(stop).or_at(text.span(0..0))],
                ..Self::default()
            },
            |()| survey,
        )
    }
}

/// The names that a `set!` or a second definition may give another meaning.
fn changeable(tree: &Tree, forms: &[Id]) -> FxHashSet<Symbol> {
    let mut counts = FxHashMap::<Symbol, usize>::default();
    for id in forms.iter().flat_map(|&form| tree.within(form)) {
        if let (Some(keyword @ (Symbol::SET | Symbol::DEFINE)), &Datum::Cons(_, operands)) =
            (tree.head(id), &tree[id])
            && let Some(name) = tree.head(operands)
        {
            *counts.entry(name).or_default() += if keyword == Symbol::SET { 2 } else { 1 };
        }
    }
    counts.into_iter().filter(|&(_, count)| count > 1).map(|(name, _)| name).collect()
}

struct Surveyor<'a> {
    tree: &'a Tree,
    known: Known<'a>,
    budget: &'a Budget,
    survey: Survey,
    scope: Scope<Symbol, Meaning>,
    changeable: FxHashSet<Symbol>,
    /// Symbols of MP5 that some macro or `eval` may have made a definition of.
    may_be_defined: FxHashSet<Symbol>,
    has_macros: bool,
}

impl Surveyor<'_> {
    fn phrase(&mut self, form: Id) -> Limited<()> {
        let (tree, symbols) = (self.tree, &self.known.top_level.symbols);
        if self.known.top_level.dialect == Dialect::Scheme3110 {
            let Ok(scheme3110::Form::Define(name, value)) =
                scheme3110::classify(tree, form, symbols)
            else {
                return self.visit(form, Reach::Certain);
            };
            self.survey.has_special_form = true;
            self.bind(name, self.meaning_of_value(value));
            return self.visit(value, Reach::Certain);
        }
        self.visit(form, Reach::Certain)?;
        match mp5::classify(tree, form) {
            mp5::Form::Def(name, value) => self.bind(name, self.meaning_of_value(value)),
            mp5::Form::Procedure(Role::Define(name), params, _) => {
                self.bind(name, Meaning::Procedure { arity: params.len() })
            }
            mp5::Form::Procedure(Role::Macro(name), ..) => self.bind(name, Meaning::Macro),
            _ => {}
        }
        Ok(())
    }

    fn bind(&mut self, name: Symbol, meaning: Meaning) {
        self.has_macros |= meaning == Meaning::Macro;
        self.survey.bound.insert(name);
        self.scope.bind(name, meaning);
    }

    fn meaning_of_value(&self, value: Id) -> Meaning {
        match (self.tree.head(value), self.tree.items(value).as_deref()) {
            (Some(Symbol::LAMBDA), Some(&[_, params, ..]))
                if let Some(params) = self.tree.items(params) =>
            {
                Meaning::Procedure { arity: params.len() }
            }
            _ => self
                .tree
                .symbol(value)
                .and_then(|name| self.meaning(name))
                .unwrap_or(Meaning::Unknown),
        }
    }

    fn meaning(&self, name: Symbol) -> Option<Meaning> {
        let Known { top_level, machine } = self.known;
        let meaning = self.scope.get(name).copied().or_else(|| {
            let (objects, word) = (
                machine.objects(),
                machine.pinned(top_level.globals.get(name, top_level.globals.now())?),
            );
            let word = if top_level.dialect == Dialect::Scheme3110 {
                objects.field(word, 0)
            } else {
                word
            };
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
        });
        let may_change =
            top_level.dialect == Dialect::Scheme3110 && self.changeable.contains(&name);
        meaning.map(|meaning| if may_change { Meaning::Unknown } else { meaning })
    }

    fn report(&mut self, reach: Reach, problem: impl FnOnce() -> Problem) {
        if self.survey.problems.len() < 2 * Sink::CAPACITY {
            let severity =
                if reach == Reach::Certain { Severity::Error } else { Severity::Warning };
            self.survey.problems.push(problem().with_severity(severity));
        }
    }

    fn all(&mut self, ids: impl IntoIterator<Item = Id>, reach: Reach) -> Limited<()> {
        ids.into_iter().try_for_each(|id| self.visit(id, reach))
    }

    fn visit(&mut self, id: Id, reach: Reach) -> Limited<()> {
        self.budget.tick()?;
        let depth = self.scope.depth();
        self.budget.nested(|| match self.known.top_level.dialect {
            Dialect::Scheme3110 => self.scheme3110(id, reach),
            Dialect::Mp5 => self.mp5(id, reach),
        })?;
        self.scope.leave(depth);
        Ok(())
    }

    fn scheme3110(&mut self, id: Id, reach: Reach) -> Limited<()> {
        use scheme3110::Form;
        let form = match scheme3110::classify(self.tree, id, &self.known.top_level.symbols) {
            Ok(Form::Define(..)) => Err(scheme3110::misplaced_definition(self.tree, id)),
            form => form,
        };
        self.survey.has_special_form |=
            matches!(form, Ok(Form::Lambda(..) | Form::Let(..) | Form::If(_)));
        match form {
            Err(error) => {
                // Its uses are not mistakes of their own.
                let mut symbols = self.tree.within(id).filter_map(|part| self.tree.symbol(part));
                if let (Some(Symbol::DEFINE), Some(name)) = (symbols.next(), symbols.next()) {
                    self.may_be_defined.insert(name);
                }
                self.report(Reach::Certain, || error);
            }
            Ok(Form::Constant(_) | Form::Define(..)) => {}
            Ok(Form::Variable(name)) => self.variable(name, id, reach),
            Ok(Form::If([condition, yes, no])) => {
                self.visit(condition, reach)?;
                self.all([yes, no], Reach::Possible)?;
            }
            Ok(Form::Lambda(params, body)) => {
                params.into_iter().for_each(|name| self.bind(name, Meaning::Unknown));
                self.body(&body, Reach::Possible)?;
            }
            Ok(Form::Set(_, name, value)) => self.all([name, value], reach)?,
            Ok(Form::Let(keyword, bindings, body)) => {
                let meanings: Vec<_> = bindings
                    .iter()
                    .map(|&(name, value)| (name, self.meaning_of_value(value)))
                    .collect();
                if keyword == Symbol::LETREC {
                    meanings.iter().for_each(|&(name, meaning)| self.bind(name, meaning));
                }
                for &(name, value) in &bindings {
                    self.visit(value, reach)?;
                    if keyword == Symbol::LET_STAR {
                        self.bind(name, self.meaning_of_value(value));
                    }
                }
                if keyword == Symbol::LET {
                    meanings.iter().for_each(|&(name, meaning)| self.bind(name, meaning));
                }
                self.body(&body, reach)?;
            }
            Ok(Form::Call(operator, operands)) => self.call(id, operator, &operands, reach)?,
        }
        Ok(())
    }

    fn body(&mut self, body: &[Id], reach: Reach) -> Limited<()> {
        self.survey.penalty += body
            .iter()
            .rev()
            .skip(1)
            .filter(|&&id| self.tree.head(id) != Some(Symbol::SET))
            .count();
        self.all(body.iter().copied(), reach)
    }

    fn mp5(&mut self, id: Id, reach: Reach) -> Limited<()> {
        use mp5::Form;
        let (tree, form) = (self.tree, mp5::classify(self.tree, id));
        self.survey.has_special_form |= matches!(
            form,
            Form::Def(..) | Form::Procedure(..) | Form::Cond(_) | Form::Quasiquote(_)
        );
        let malformed = |message: &str| {
            Problem::runtime(message).coded(Code::MalformedForm).at(tree.span(id), "")
        };
        match form {
            Form::Constant(datum) | Form::Quasiquote(datum)
                if matches!(tree[datum], Datum::Cons(..)) =>
            {
                self.data(datum)
            }
            Form::Constant(_) | Form::Quasiquote(_) | Form::Unquote(_) => {}
            // An exception is a value, so even this may never come to light.
            Form::Variable(name) => self.variable(name, id, Reach::Possible),
            Form::Def(name, value) => {
                self.survey.bound.insert(name);
                self.may_be_defined
                    .extend(Some(name).filter(|_| self.tree.head(value) != Some(Symbol::LAMBDA)));
                self.visit(value, reach)?;
            }
            Form::Procedure(role, params, body) => {
                match role {
                    Role::Define(name) => {
                        self.bind(name, Meaning::Procedure { arity: params.len() })
                    }
                    Role::Macro(name) => self.bind(name, Meaning::Macro),
                    Role::Lambda => {}
                }
                let Some(names) =
                    params.iter().map(|&param| tree.symbol(param)).collect::<Option<Vec<_>>>()
                else {
                    self.report(reach, || malformed("a parameter must be a name"));
                    return Ok(());
                };
                names.into_iter().for_each(|name| self.bind(name, Meaning::Unknown));
                self.visit(body, Reach::Possible)?;
            }
            Form::Cond(parts) => {
                self.survey.penalty += parts.len() % 2;
                self.all(parts, Reach::Possible)?;
            }
            Form::Let(bindings, body) => {
                let pair = |&binding: &Id| match tree.items(binding).as_deref() {
                    Some(&[name, value]) => Some((tree.symbol(name)?, value)),
                    _ => None,
                };
                let Some(pairs) = bindings.iter().map(pair).collect::<Option<Vec<_>>>() else {
                    self.report(reach, || malformed("a binding has the form `(name expression)`"));
                    return Ok(());
                };
                self.all(pairs.iter().map(|&(_, value)| value), reach)?;
                let meanings: Vec<_> = pairs
                    .iter()
                    .map(|&(name, value)| (name, self.meaning_of_value(value)))
                    .collect();
                meanings.into_iter().for_each(|(name, meaning)| self.bind(name, meaning));
                self.visit(body, reach)?;
            }
            Form::Cons(car, cdr) => self.all([car, cdr], reach)?,
            Form::Eval(operand) => self.visit(operand, reach)?,
            Form::Application(operator, operands) => match tree
                .symbol(operator)
                .filter(|&it| self.meaning(it).is_none())
                .and_then(mp5::shape)
            {
                Some(shape) => {
                    self.data(operands);
                    let name = self
                        .known
                        .top_level
                        .symbols
                        .spelling(tree.symbol(operator).unwrap_or(Symbol::NIL));
                    self.report(reach, || {
                        malformed(&format!(
                            "this `{name}` is malformed, and so is taken for a call"
                        ))
                        .help(format!("its form is `({name} {shape})`"))
                    });
                }
                None => {
                    self.call(id, operator, &tree.items(operands).unwrap_or_default(), reach)?
                }
            },
        }
        Ok(())
    }

    /// Text that is not code here, but may become code.
    fn data(&mut self, id: Id) {
        self.may_be_defined.extend(
            self.tree
                .within(id)
                .filter_map(|part| self.tree.symbol(part))
                .filter(|&it| it != Symbol::T && it != Symbol::NIL),
        );
    }

    fn variable(&mut self, name: Symbol, id: Id, reach: Reach) {
        if self.meaning(name).is_some() || self.may_be_defined.contains(&name) {
            return;
        }
        let (top_level, span) = (self.known.top_level, self.tree.span(id));
        self.report(reach, || {
            let problem = Problem::runtime(format!(
                "{} is not bound",
                quoted(&top_level.symbols.spelling(name))
            ));
            let problem = problem.coded(Code::UnboundName).at(span, "");
            match top_level.dialect {
                Dialect::Mp5 => {
                    problem.note("its value is an exception, which counts as true in a condition")
                }
                Dialect::Scheme3110 => problem,
            }
        });
    }

    fn call(&mut self, id: Id, operator: Id, operands: &[Id], reach: Reach) -> Limited<()> {
        let (tree, is_mp5) = (self.tree, self.known.top_level.dialect == Dialect::Mp5);
        let (meaning, given, span) =
            (tree.symbol(operator).map(|name| self.meaning(name)), operands.len(), tree.span(id));
        // MP5 lets both of these pass.
        let applicability = if is_mp5 { Reach::Possible } else { reach };
        match meaning {
            Some(Some(known @ (Meaning::Macro | Meaning::Unknown)))
                if known == Meaning::Macro || self.has_macros =>
            {
                operands.iter().for_each(|&operand| self.data(operand));
                return Ok(());
            }
            // What is meant by the operands of an unknown form is anybody's guess.
            Some(None) => return self.visit(operator, reach),
            Some(Some(Meaning::Procedure { arity })) if arity != given => {
                self.report(applicability, || {
                    let plural = if arity == 1 { "" } else { "s" };
                    let message = format!(
                        "this procedure takes {arity} argument{plural}, but is given {given}"
                    );
                    Problem::runtime(message).coded(Code::ArgumentCount).at(span, "")
                })
            }
            Some(Some(Meaning::Operator)) => self.survey.penalty += usize::from(given < 2),
            None if matches!(tree[operator], Datum::Literal(_) | Datum::Big(_)) => {
                self.report(applicability, || {
                    Problem::runtime("this list is a call, but does not start with a procedure")
                        .coded(Code::NotAFunction)
                        .at(span, "")
                });
                return Ok(());
            }
            _ => {}
        }
        self.all([operator].into_iter().chain(operands.iter().copied()), reach)
    }
}
