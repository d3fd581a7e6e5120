//! What the two dialects' CPS transforms share: variables, constants, sites and the way to call.

use rustc_hash::FxHashMap;

use super::calls::{AWAIT, NAMELESS, RESUME, START};
use super::datum::{Datum, Id, Items, Tree};
use super::globals::Moment;
use super::site::{Site, Surroundings};
use super::top_level::TopLevel;
use super::{Dialect, Symbol};
use crate::cps::{
    Args, Atom, Builder, Callee, Class, Destination, Edges, MAX_ARITY, Naming, Operands, Prim,
    Program,
};
use crate::diagnostic::Fallible;
use crate::language::Scope;
use crate::limits::{Budget, Limited};
use crate::machine::{Host, Machine, Pin, Service, Word};
use crate::text::Span;

/// Applies any value to a list of arguments.
pub const APPLY: Service = Service(0);

/// Whether the machine is in the middle of a run, so that a macro cannot be run to expand a form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Time {
    BetweenRuns,
    WhileRunning,
}

/// What code is compiled against. It is also the host for a macro that is run ahead of time.
pub trait Environment: Host {
    fn top_level(&self) -> &TopLevel;
    /// Notes that more code may be compiled later, against the globals of this moment.
    fn remember(&mut self, moment: Moment);
}

pub struct Lowering<'a> {
    pub cps: Builder,
    pub tree: &'a mut Tree,
    pub machine: &'a mut Machine,
    pub host: &'a mut dyn Environment,
    pub budget: &'a Budget,
    pub surroundings: Surroundings,
    /// The chain of the surrounding locals.
    surrounding: Atom,
    scope: Scope<Symbol, Local>,
    /// The chain of the visible locals, the outermost first. Its first link is the caller's chain.
    chain: Vec<Link>,
    quoted: FxHashMap<Id, Pin>,
    /// For a record of the calls: the names of procedures, by their places.
    procedures: FxHashMap<Span, Symbol>,
    /// To be released once the code is installed, and holds these constants itself.
    pins: Vec<Pin>,
}

#[derive(Clone, Copy)]
pub enum Local {
    Value(Atom),
    /// The value is the first word of this object.
    Stored(Atom),
    /// MP5's name for a function inside its own body. A call with just the right number of
    /// arguments can go straight to the worker.
    Own {
        value: Atom,
        worker: Atom,
        arity: usize,
    },
}

#[derive(Clone, Copy)]
struct Link {
    name: Symbol,
    node: Node,
    /// The names of this link and the outer ones, once a site has needed them.
    names: Option<Pin>,
}

#[derive(Clone, Copy)]
enum Node {
    Made(Atom),
    /// Only the value that the pair would hold.
    PutOff(Atom),
}

/// How much was in scope at some point.
#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

/// A program, and the constants that it refers to.
pub struct Lowered {
    pub program: Program,
    pub pins: Vec<Pin>,
}

impl<'a> Lowering<'a> {
    /// Lowers into a main function whose one parameter is the chain of the surrounding locals.
    pub fn run(
        tree: &'a mut Tree,
        surroundings: Surroundings,
        naming: Naming,
        machine: &'a mut Machine,
        host: &'a mut dyn Environment,
        budget: &'a Budget,
        lower: impl FnOnce(&mut Self) -> Fallible<()>,
    ) -> Fallible<Lowered> {
        let (cps, params) = Builder::new(Operands::Unchecked, naming, 1);
        let names = machine.pin(surroundings.names);
        let chain =
            vec![Link { name: Symbol::NIL, node: Node::Made(params[0]), names: Some(names) }];
        let (scope, quoted) = (Scope::new(), FxHashMap::default());
        let mut lowering = Self {
            cps,
            tree,
            machine,
            host,
            budget,
            surroundings,
            surrounding: params[0],
            scope,
            chain,
            quoted,
            procedures: FxHashMap::default(),
            pins: vec![names],
        };
        if let Err(error) = lower(&mut lowering) {
            lowering.pins.into_iter().for_each(|pin| _ = lowering.machine.release(pin));
            return Err(error);
        }
        Ok(Lowered { program: lowering.cps.finish(), pins: lowering.pins })
    }

    pub fn dialect(&self) -> Dialect {
        self.host.top_level().dialect
    }

    pub fn mark(&self) -> Mark {
        Mark(self.scope.depth(), self.chain.len())
    }

    pub fn leave(&mut self, Mark(scope, chain): Mark) {
        self.scope.leave(scope);
        self.chain.truncate(chain);
    }

    pub fn bind(&mut self, name: Symbol, local: Local) {
        if let Local::Value(atom) | Local::Stored(atom) = local
            && self.cps.keeps_names()
        {
            self.cps.name(atom, &self.host.top_level().symbols.spelling(name));
        }
        self.scope.bind(name, local);
    }

    /// Lets code that is compiled at run time see and assign a variable. Gives its storage.
    pub fn link(&mut self, name: Symbol, value: Atom) -> Atom {
        let outer = self.environment();
        let node = self.cps.prim(Prim::Pair, &[value, outer], Span::NONE);
        self.chain.push(Link { name, node: Node::Made(node), names: None });
        node
    }

    /// Like `link` for a value that never changes, whose pair is made only on a path that needs it.
    pub fn link_lazily(&mut self, name: Symbol, value: Atom) {
        // Each such path makes all the pairs that are put off, so there must not be many.
        const MOST_PUT_OFF: usize = 8;
        if self.chain.iter().rev().take(MOST_PUT_OFF).any(|link| matches!(link.node, Node::Made(_)))
        {
            self.chain.push(Link { name, node: Node::PutOff(value), names: None });
        } else {
            self.link(name, value);
        }
    }

    pub fn environment(&mut self) -> Atom {
        let made = self
            .chain
            .iter()
            .rposition(|link| matches!(link.node, Node::Made(_)))
            .unwrap_or_default();
        self.chain[made..].iter().fold(Atom::NIL, |outer, link| match link.node {
            Node::Made(node) => node,
            Node::PutOff(value) => self.cps.prim(Prim::Pair, &[value, outer], Span::NONE),
        })
    }

    /// A variable of this code, or of the code that it was compiled for.
    pub fn local(&mut self, name: Symbol) -> Limited<Option<Local>> {
        if let Some(&local) = self.scope.get(name) {
            return Ok(Some(local));
        }
        let Some(distance) = self.surroundings.locals.iter().position(|&outer| outer == name)
        else {
            return Ok(None);
        };
        self.budget.charge(distance * Builder::BYTES_PER_NODE)?;
        Ok(Some(Local::Stored(
            (0..distance).fold(self.surrounding, |node, _| self.cps.field(node, 1)),
        )))
    }

    pub fn read(&mut self, local: Local) -> Atom {
        match local {
            Local::Value(value) | Local::Own { value, .. } => value,
            Local::Stored(object) => self.cps.prim(Prim::Load(0), &[object], Span::NONE),
        }
    }

    pub fn global(&self, name: Symbol) -> Option<Word> {
        self.host
            .top_level()
            .globals
            .get(name, self.surroundings.moment)
            .map(|pin| self.machine.pinned(pin))
    }

    fn pin(&mut self, word: Word) -> Pin {
        let pin = self.machine.pin(word);
        self.pins.push(pin);
        pin
    }

    pub fn constant(&mut self, word: Word) -> Atom {
        if !word.is_pointer() {
            return word.into();
        }
        let pin = self.pin(word);
        self.cps.prim(Prim::Constant(pin), &[], Span::NONE)
    }

    /// The result is remembered, or nested calls would each build their operands anew.
    pub fn quote(&mut self, id: Id) -> Limited<Word> {
        let word = self.build(id)?;
        if word.is_pointer() {
            let pin = self.pin(word);
            self.quoted.insert(id, pin);
        }
        Ok(word)
    }

    pub fn quotation(&mut self, id: Id) -> Limited<Atom> {
        self.quote(id).map(|word| self.constant(word))
    }

    fn build(&mut self, mut id: Id) -> Limited<Word> {
        let mut heads = Items::new();
        let last = loop {
            if let Some(&pin) = self.quoted.get(&id) {
                break self.machine.pinned(pin);
            }
            match self.tree[id] {
                Datum::Literal(word) => break word,
                Datum::Big(ref integer) => break self.machine.heap.integer(integer)?,
                Datum::Symbol(symbol) => break self.dialect().word_of(symbol),
                Datum::Empty => break Word::NIL,
                Datum::Cons(head, tail) => {
                    heads.push(head);
                    id = tail;
                }
            }
        };
        heads.into_iter().rev().try_fold(last, |tail, head| {
            self.budget.charge(2 * size_of::<Word>())?;
            let head = self.budget.nested(|| self.build(head))?;
            self.machine.heap.cons(head, tail)
        })
    }

    pub fn site(&mut self, operands: Word) -> Limited<Atom> {
        let known = self.chain.iter().rposition(|link| link.names.is_some()).unwrap_or_default();
        let mut names = self.chain[known].names.map_or(Word::NIL, |pin| self.machine.pinned(pin));
        for at in known + 1..self.chain.len() {
            names = self.machine.heap.cons(self.dialect().word_of(self.chain[at].name), names)?;
            self.chain[at].names = Some(self.pin(names));
        }
        self.host.remember(self.surroundings.moment);
        self.budget.charge(8 * Builder::BYTES_PER_NODE)?;
        let site =
            Site::new(&mut self.machine.heap, names, operands, self.surroundings.generation)?;
        Ok(self.constant(site.0))
    }

    pub fn list(&mut self, items: &[Atom]) -> Atom {
        items
            .iter()
            .rev()
            .fold(Atom::NIL, |tail, &head| self.cps.prim(Prim::Cons, &[head, tail], Span::NONE))
    }

    /// From `MAX_ARITY` arguments on, the last that a closure gets is a list of the rest.
    pub fn packed(&mut self, args: &[Atom]) -> Args {
        if args.len() < MAX_ARITY {
            return args.into();
        }
        let (direct, rest) = args.split_at(MAX_ARITY - 1);
        direct.iter().copied().chain([self.list(rest)]).collect()
    }

    /// Tests the classes in order, so the likeliest should come first.
    pub fn is_any(&mut self, value: Atom, classes: &[Class]) -> (Edges, Edges) {
        let (mut any, mut none) = self.cps.test(classes[0], value);
        for &class in &classes[1..] {
            self.cps.resume(none);
            let (yes, no) = self.cps.test(class, value);
            any.extend(yes);
            none = no;
        }
        (any, none)
    }

    /// Calls what is known to be a closure that takes just these arguments.
    pub fn call_fitting(
        &mut self,
        closure: Atom,
        args: &[Atom],
        span: Span,
        destination: &mut Destination,
    ) {
        let packed = self.packed(args);
        self.cps.call_into(Callee::Value(closure), &packed, span, destination);
    }

    /// Calls a closure that takes just these arguments, and goes on where the callee is no such thing.
    pub fn call_if_fitting(
        &mut self,
        callee: Atom,
        args: &[Atom],
        span: Span,
        destination: &mut Destination,
    ) {
        let (fits, other) = self.cps.test(Class::Arity(args.len().min(MAX_ARITY) as u8), callee);
        self.cps.resume(fits);
        self.call_fitting(callee, args, span, destination);
        self.cps.resume(other);
    }

    pub fn apply_in_host(
        &mut self,
        callee: Atom,
        args: &[Atom],
        more: &[Atom],
        span: Span,
        destination: &mut Destination,
    ) {
        let args: Args =
            [callee, self.list(args)].into_iter().chain(more.iter().copied()).collect();
        self.cps.call_into(Callee::Host(APPLY), &args, span, destination);
    }

    pub fn is_traced(&self) -> bool {
        self.host.top_level().tracer.is_some()
    }

    /// Starts an operand, which [`Lowering::resume`] ends.
    pub fn await_operand(&mut self) {
        if self.is_traced() {
            self.cps.call(Callee::Host(AWAIT), &[], Span::NONE);
        }
    }

    pub fn resume(&mut self, value: Atom) -> Atom {
        if self.is_traced() {
            self.cps.call(Callee::Host(RESUME), &[value], Span::NONE);
        }
        value
    }

    /// Notes the name that a form is bound to, in case it is a procedure.
    pub fn christen(&mut self, form: Id, name: Symbol) {
        if self.is_traced() {
            self.procedures.insert(self.tree.span(form), name);
        }
    }

    pub fn start_procedure(&mut self, name: Option<Symbol>, args: &[Atom], span: Span) {
        if self.is_traced() {
            let name = name.or(self.procedures.get(&span).copied()).unwrap_or(NAMELESS);
            let call = self.list(&[&[self.dialect().word_of(name).into()], args].concat());
            self.cps.call(Callee::Host(START), &[call], span);
        }
    }

    /// Makes a recursive call for one node of the tree.
    pub fn descend<T>(budget: &Budget, lower: impl FnOnce() -> Fallible<T>) -> Fallible<T> {
        budget.charge(2 * Builder::BYTES_PER_NODE)?;
        budget.nested(lower)
    }
}
