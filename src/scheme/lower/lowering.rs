//! What the two dialects' CPS transforms share: variables, constants, sites and the way to call.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::cps::{
    Args, Atom, Builder, Callee, Class, Destination, Edges, MAX_ARITY, Naming, Operands, Prim,
    Program,
};
use crate::diagnostic::Fallible;
use crate::limits::{Budget, Limited};
use crate::machine::{Host, Machine, Pin, Word};
use crate::scheme::analysis::{Analysis, BinderId, Scope, Target};
use crate::scheme::recompile::{ProcedureId, Provenance};
use crate::scheme::runtime::protocol::APPLY;
use crate::scheme::runtime::site::{Origin, Site};
use crate::scheme::runtime::tracer::{AWAIT, NAMELESS, RESUME, START};
use crate::scheme::syntax::{Datum, Dialect, Form, Id, Items, Symbol};
use crate::scheme::top_level::TopLevel;
use crate::text::Span;

/// What is to be compiled.
#[derive(Clone, Copy)]
pub struct Task {
    pub form: Id,
    pub origin: Origin,
    pub occasion: Occasion,
}

#[derive(Clone, Copy)]
pub enum Occasion {
    /// The machine is idle, so it can run a macro to expand a form.
    TopLevel,
    /// The form was made at run time, by a macro or for `eval`.
    Eval,
    /// The form is a stale procedure. The main function takes its arguments too.
    Recompile(ProcedureId),
}

/// What code is compiled against. It is also the host for a macro that is run ahead of time.
pub trait Environment: Host {
    fn top_level(&self) -> &TopLevel;
    fn top_level_mut(&mut self) -> &mut TopLevel;
}

/// One dialect's transform.
pub trait Lower<'a> {
    fn shared(&mut self) -> &mut Lowering<'a>;

    fn send(&mut self, id: Id, destination: &mut Destination) -> Fallible<()>;

    fn value(&mut self, id: Id) -> Fallible<Atom> {
        let mut destination = Destination::join();
        self.shared().await_operand();
        self.send(id, &mut destination)?;
        let value = self.shared().cps.arrive(destination);
        Ok(self.shared().resume(value))
    }

    fn values(&mut self, ids: impl IntoIterator<Item = Id>) -> Fallible<Args> {
        ids.into_iter().map(|id| self.value(id)).collect()
    }
}

pub struct Lowering<'a> {
    pub cps: Builder,
    pub analysis: &'a mut Arc<Analysis>,
    pub task: Task,
    pub machine: &'a mut Machine,
    pub host: &'a mut dyn Environment,
    pub budget: &'a Budget,
    /// Of the main function. The first is the chain of the locals around the form.
    pub params: Args,
    locals: FxHashMap<BinderId, Local>,
    /// Where a call by this name can go straight to, and how many arguments it must have.
    pub workers: FxHashMap<BinderId, (Atom, usize)>,
    /// There is one if the code has a procedure that may be compiled again.
    pub provenance: Option<Arc<Provenance>>,
    links: FxHashMap<BinderId, Link>,
    /// The names of a local and the outer ones, once a site has needed them.
    site_names: FxHashMap<BinderId, Pin>,
    quoted: FxHashMap<Id, Pin>,
    /// For a record of the calls: the names of procedures, by their places.
    procedures: FxHashMap<Span, Id>,
    /// To be released once the code is installed, and holds these constants itself.
    pins: Vec<Pin>,
}

#[derive(Clone, Copy)]
pub enum Local {
    Value(Atom),
    /// The value is the first word of this object.
    Stored(Atom),
}

/// A local's pair in the chain `(value, outer)`, through which code made at run time reaches it.
#[derive(Clone, Copy)]
enum Link {
    Made(Atom),
    /// Only the value that the pair would hold.
    PutOff(Atom),
}

/// A program, and the constants that it refers to.
pub struct Lowered {
    pub program: Program,
    pub arity: usize,
    pub pins: Vec<Pin>,
    pub provenance: Option<Arc<Provenance>>,
}

impl<'a> Lowering<'a> {
    pub fn run(
        analysis: &'a mut Arc<Analysis>,
        task: Task,
        naming: Naming,
        machine: &'a mut Machine,
        host: &'a mut dyn Environment,
        budget: &'a Budget,
        lower: fn(&mut Lowering) -> Fallible<()>,
    ) -> Fallible<Lowered> {
        let arity = match (task.occasion, analysis.form(task.form)) {
            (Occasion::Recompile(_), Form::Procedure { params, .. }) => {
                MAX_ARITY.min(1 + analysis.tree.parts(params).len())
            }
            _ => 1,
        };
        let (cps, params) = Builder::new(Operands::Unchecked, naming, arity);
        let (locals, workers, links, site_names, quoted, procedures, pins) = Default::default();
        let mut lowering = Self {
            cps,
            analysis,
            task,
            machine,
            host,
            budget,
            params,
            locals,
            workers,
            provenance: None,
            links,
            site_names,
            quoted,
            procedures,
            pins,
        };
        if let Err(error) = lower(&mut lowering) {
            lowering.pins.into_iter().for_each(|pin| _ = lowering.machine.release(pin));
            return Err(error);
        }
        let Self { cps, pins, provenance, .. } = lowering;
        Ok(Lowered { program: cps.finish(), arity, pins, provenance })
    }

    pub fn dialect(&self) -> Dialect {
        self.analysis.dialect
    }

    pub fn span(&self, id: Id) -> Span {
        self.analysis.tree.span(id)
    }

    pub fn parts(&self, list: Id) -> Items {
        self.analysis.tree.parts(list)
    }

    /// Of a name in a binding position of a well-formed form.
    pub fn binder(&self, name: Id) -> BinderId {
        self.analysis.target(name).binder().expect("the analysis has bound it")
    }

    pub fn bind(&mut self, binder: BinderId, local: Local) {
        if self.cps.keeps_names() {
            let (Local::Value(atom) | Local::Stored(atom)) = local;
            let name = self.host.top_level().symbols.spelling(self.analysis[binder].name);
            self.cps.name(atom, &name);
        }
        self.locals.insert(binder, local);
    }

    /// Lets code that is compiled at run time see and assign a variable. Gives its storage.
    /// The locals around it must have been linked.
    pub fn link(&mut self, binder: BinderId, value: Atom) -> Atom {
        let outer = self.chain(self.analysis[binder].outer);
        let pair = self.cps.prim(Prim::Pair, &[value, outer], Span::NONE);
        self.links.insert(binder, Link::Made(pair));
        pair
    }

    /// Like `link` for a value that never changes, whose pair is made only on a path that needs it.
    pub fn link_lazily(&mut self, binder: BinderId, value: Atom) {
        // Each such path makes all the pairs that are put off, so there must not be many.
        const MOST_PUT_OFF: usize = 8;
        let outer = self.analysis.names.locals(self.analysis[binder].outer).take(MOST_PUT_OFF);
        if outer.take_while(|it| matches!(self.links.get(it), Some(Link::PutOff(_)))).count()
            < MOST_PUT_OFF
        {
            self.links.insert(binder, Link::PutOff(value));
        } else {
            self.link(binder, value);
        }
    }

    pub fn chain(&mut self, scope: Scope) -> Atom {
        match scope.and_then(|binder| Some((binder, *self.links.get(&binder)?))) {
            None => self.params[0],
            Some((_, Link::Made(pair))) => pair,
            Some((binder, Link::PutOff(value))) => {
                let outer = self.chain(self.analysis[binder].outer);
                self.cps.prim(Prim::Pair, &[value, outer], Span::NONE)
            }
        }
    }

    /// A variable of this code, or of the code around it.
    pub fn local(&mut self, target: Target) -> Limited<Option<Local>> {
        let own = target.binder().and_then(|binder| self.locals.get(&binder).copied());
        let (None, Target::Local(binder)) = (own, target) else { return Ok(own) };
        let Analysis { names, .. } = &**self.analysis;
        let distance = names.depth(self.analysis.scope(self.task.form)) - names.depth(Some(binder));
        self.budget.charge(distance * Builder::BYTES_PER_NODE)?;
        let pair = (0..distance).fold(self.params[0], |pair, _| self.cps.field(pair, 1));
        Ok(Some(Local::Stored(pair)))
    }

    pub fn read(&mut self, local: Local) -> Atom {
        match local {
            Local::Value(value) => value,
            Local::Stored(object) => self.cps.prim(Prim::Load(0), &[object], Span::NONE),
        }
    }

    pub fn global(&self, name: Symbol) -> Option<Word> {
        let globals = self.host.top_level().globals.at(self.task.origin.moment);
        globals.get(name).map(|pin| self.machine.pinned(pin))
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
            match self.analysis.tree[id] {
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

    pub fn site(&mut self, scope: Scope, operands: Word) -> Limited<Atom> {
        let Origin { moment, generation } = self.task.origin;
        let (mut names, mut new) = (Word::wrapping_int(moment.0.into()), Vec::new());
        for binder in self.analysis.names.locals(scope) {
            if let Some(&known) = self.site_names.get(&binder) {
                names = self.machine.pinned(known);
                break;
            }
            new.push(binder);
        }
        for binder in new.into_iter().rev() {
            let name = self.dialect().word_of(self.analysis[binder].name);
            names = self.machine.heap.cons(name, names)?;
            let pin = self.pin(names);
            self.site_names.insert(binder, pin);
        }
        self.host.top_level_mut().globals.remember(moment);
        self.budget.charge(8 * Builder::BYTES_PER_NODE)?;
        let site = Site::new(&mut self.machine.heap, names, operands, generation)?;
        Ok(self.constant(site.0))
    }

    pub fn list(&mut self, items: &[Atom]) -> Atom {
        items
            .iter()
            .rev()
            .fold(Atom::NIL, |tail, &head| self.cps.prim(Prim::Cons, &[head, tail], Span::NONE))
    }

    /// From `MAX_ARITY` arguments on, the last that a closure gets is a list of the rest.
    fn packed(&mut self, args: &[Atom]) -> Args {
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

    fn is_traced(&self) -> bool {
        self.host.top_level().tracer.is_some()
    }

    /// Whether procedures tell the host that they start.
    pub fn is_followed(&self) -> bool {
        self.is_traced() || self.host.top_level().probes.is_some()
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
    pub fn name_procedure(&mut self, form: Id, name: Id) {
        if self.is_followed() {
            self.procedures.insert(self.span(form), name);
        }
    }

    pub fn start_procedure(&mut self, name: Option<Id>, args: &[Atom], span: Span) {
        if self.is_traced()
            || self.host.top_level().probes.as_ref().is_some_and(|it| it.include(span))
        {
            let name = name.or(self.procedures.get(&span).copied());
            let name = name.and_then(|name| self.analysis.tree.symbol(name)).unwrap_or(NAMELESS);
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
