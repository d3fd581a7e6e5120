//! The transform itself, in one pass and so without administrative redexes.
//!
//! To get a call's value, it opens a frame such as `f x (fn v1 => …)` and goes on with `v1`. The
//! frames are closed around whatever comes last.

use super::ending::Ending;
use super::facts::{Facts, Meaning, knots, primitive};
use super::names::Names;
use super::term::{Level, Term, Terms};
use crate::limits::Limited;
use crate::ml::analysis::{Analysis, Target};
use crate::ml::builtin::Builtin;
use crate::ml::syntax::{
    Arithmetic, Associativity, Ast, BinaryOp, Binder, Declaration, Expr, ExprId, Pattern, UnaryOp,
};

/// What is to be done with an expression's value.
#[derive(Clone, Copy)]
enum Next {
    /// It goes to this continuation.
    Pass(Term),
    /// It is the program's answer.
    Answer,
    /// The transform goes on with it, under this name if it needs one.
    Use(Option<Binder>),
}

/// A form that waits for its part at `hole`.
struct Frame {
    level: Level,
    pattern: &'static str,
    parts: Vec<Term>,
    hole: usize,
}

struct Transform<'a> {
    analysis: &'a Analysis<'a, 'a>,
    ast: &'a Ast<'a>,
    facts: &'a Facts,
    names: Names<'a>,
    terms: Terms,
    frames: Vec<Frame>,
    /// Each function's own continuation.
    k: Term,
}

pub fn program<'a>(
    analysis: &'a Analysis<'a, 'a>,
    facts: &'a Facts,
    ending: &Ending,
) -> Limited<String> {
    let (ast, budget) = (&analysis.ast, analysis.inputs.budget);
    let (mut names, mut terms) = (Names::new(ast), Terms::default());
    if facts.encodes_delays || !matches!(ending, Ending::Identity) {
        names.unhide_predefined();
    }
    let [k, finish, result] = ["k", "finish", "result"].map(|word| names.unused(word));
    let next =
        if let Ending::Identity = ending { Next::Answer } else { Next::Pass(terms.word(&finish)) };
    let k = terms.word(k);
    let mut this = Transform { analysis, ast, facts, names, terms, frames: Vec::new(), k };
    let whole = this.closed(ast.root, next)?;
    let mut text = this.terms.text(whole, budget)?;
    if facts.encodes_delays {
        let helpers = ["delay", "stream", "rest", "take"];
        let named = |text: String, helper: &&str| {
            text.replace(&format!("${helper}"), &this.names.unused(helper))
        };
        text = helpers.iter().fold(include_str!("delays.txt").into(), named)
            + &text
            + &" end".repeat(helpers.len());
    }
    let reason =
        "(* An answer that held the program's own functions would have an endless type. *)";
    Ok(match ending {
        Ending::Identity => text,
        Ending::StandIn(value) => format!("{reason}\nlet {finish} = fn v => {value} in {text} end"),
        Ending::Stored => format!(
            "{reason}\nlet {result} = ref nil in let {finish} = fn v => {result} := v :: nil in ({text}); hd (!{result}) end end"
        ),
    })
}

impl Transform<'_> {
    fn name(&mut self, binder: Binder) -> Term {
        self.terms.word(self.names.of(binder))
    }

    fn fresh(&mut self, stem: &str) -> Term {
        self.terms.word(self.names.numbered(stem))
    }

    fn helper(&mut self, name: &str, arguments: &[Term]) -> Term {
        self.terms.call(&self.names.unused(name), arguments)
    }

    fn open(&mut self, level: Level, pattern: &'static str, before: &[Term], after: &[Term]) {
        self.frames.push(Frame {
            level,
            pattern,
            parts: [before, after].concat(),
            hole: before.len(),
        });
    }

    fn bind(&mut self, name: Term, value: Term) {
        self.open(Level::Open, "let # = # in # end", &[name, value], &[]);
    }

    fn statement(&mut self, effect: Term) {
        if !effect.is_movable {
            let effect = self.terms.bracketed_unless(effect.level != Level::Open, effect);
            self.open(Level::Open, "#; #", &[effect], &[]);
        }
    }

    /// Closes the frames that `build` opens.
    fn block(&mut self, build: impl FnOnce(&mut Self) -> Limited<Term>) -> Limited<Term> {
        let outer = self.frames.len();
        let last = build(self)?;
        Ok(self.frames.drain(outer..).rev().fold(
            last,
            |inner, Frame { level, pattern, mut parts, hole }| {
                parts.insert(hole, inner);
                self.terms.form(level, pattern, &parts)
            },
        ))
    }

    fn closed(&mut self, id: ExprId, next: Next) -> Limited<Term> {
        self.block(|this| this.convert(id, next))
    }

    fn value(&mut self, id: ExprId) -> Limited<Term> {
        self.convert(id, Next::Use(None))
    }

    /// A function that takes a continuation, and evaluates the expression.
    fn computation(&mut self, id: ExprId) -> Limited<Term> {
        self.closed(id, Next::Pass(self.k)).map(|body| self.terms.function(self.k, body))
    }

    /// An effect must not be put off past a later operand's call.
    fn operands(&mut self, ids: &[ExprId]) -> Limited<Vec<Term>> {
        let mut values = Vec::new();
        for (index, &id) in ids.iter().enumerate() {
            let mut value = self.value(id)?;
            if !value.is_movable
                && ids[index + 1..].iter().any(|&later| self.facts.is_serious[later])
            {
                let name = self.fresh("v");
                self.bind(name, std::mem::replace(&mut value, name));
            }
            values.push(value);
        }
        Ok(values)
    }

    fn deliver(&mut self, value: Term, next: Next) -> Term {
        if let Next::Pass(k) = next { self.terms.apply(k, value) } else { value }
    }

    fn parameter(&mut self, name: Option<Binder>) -> Term {
        name.map(|binder| self.name(binder)).unwrap_or_else(|| self.fresh("v"))
    }

    /// Gives a computation its continuation.
    fn run(&mut self, computation: Term, next: Next) -> Term {
        let k = match next {
            Next::Pass(k) => k,
            Next::Answer => {
                let answer = self.terms.word("v");
                self.terms.function(answer, answer)
            }
            Next::Use(name) => {
                let is_bare = matches!(computation.level, Level::Call | Level::Atom);
                let parts =
                    [self.terms.bracketed_unless(is_bare, computation), self.parameter(name)];
                self.open(Level::Call, "# (fn # => #)", &parts, &[]);
                return parts[1];
            }
        };
        self.terms.apply(computation, k)
    }

    fn convert(&mut self, id: ExprId, next: Next) -> Limited<Term> {
        const BYTES_PER_NODE: usize = 400;
        let budget = self.analysis.inputs.budget;
        budget.charge(BYTES_PER_NODE)?;
        budget.nested(|| match self.ast[id] {
            Expr::Group(inner) => self.convert(inner, next),
            Expr::Let(..) | Expr::Binary(BinaryOp::Sequence, ..)
                if matches!(next, Next::Use(_)) && !self.facts.is_serious[id] =>
            {
                self.closed(id, Next::Answer)
            }
            Expr::Let(ref declaration, body) => {
                self.declare(id, declaration, next)?;
                self.convert(body, next)
            }
            Expr::Binary(BinaryOp::Sequence, first, second, _) => {
                self.value(first).map(|effect| self.statement(effect))?;
                self.convert(second, next)
            }
            Expr::If(..) | Expr::Case(..) => self.choice(id, next),
            Expr::Binary(BinaryOp::AndAlso | BinaryOp::OrElse, _, right, _)
                if self.facts.is_serious[right] =>
            {
                self.choice(id, next)
            }
            Expr::While(condition, body) => self.repetition(condition, body, next),
            Expr::Name(_) => Ok(self.mention(id, next)),
            Expr::Rec(own, body) => self.recursion(id, own, body, next),
            Expr::Apply(..) => self.application(id, next),
            Expr::Unary(UnaryOp::Lazy, _) | Expr::Binary(BinaryOp::Stream, ..)
                if self.facts.encodes_delays =>
            {
                self.delayed(id, next)
            }
            _ => self.operation(id).map(|value| self.deliver(value, next)),
        })
    }

    #[inline(never)]
    fn operation(&mut self, id: ExprId) -> Limited<Term> {
        if let Expr::Fn(parameter, body) = self.ast[id] {
            let (parameter, body) = (self.name(parameter), self.computation(body)?);
            return Ok(self.terms.function(parameter, body));
        }
        let (parts, terms) = (self.operands(&self.ast[id].children())?, &mut self.terms);
        Ok(match self.ast[id] {
            Expr::Pair(..) => terms.harmless(Level::Atom, "(#, #)", &parts),
            Expr::Unary(op, _) => {
                let parts = [terms.word(op.spelling()), terms.operand(parts[0])];
                match op {
                    UnaryOp::Negate | UnaryOp::Not => terms.harmless(Level::Prefix, "# #", &parts),
                    _ => terms.form(Level::Prefix, "# #", &parts),
                }
            }
            Expr::Binary(op, ..) => {
                let level = Level::of(op);
                let [left, right] =
                    [(parts[0], Associativity::Left), (parts[1], Associativity::Right)].map(
                        |(part, side)| {
                            terms.bracketed_unless(
                                part.level > level
                                    || (part.level == level && op.fixity().1 == side),
                                part,
                            )
                        },
                    );
                let parts = [left, terms.word(op.spelling()), right];
                match op {
                    BinaryOp::Assign
                    | BinaryOp::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder) => {
                        terms.form(level, "# # #", &parts)
                    }
                    _ => terms.harmless(level, "# # #", &parts),
                }
            }
            _ => terms.word(self.ast.text.at(self.ast.span(id))),
        })
    }

    #[inline(never)]
    fn mention(&mut self, id: ExprId, next: Next) -> Term {
        match self.analysis.names.target(id) {
            Target::Local(binder) => self.variable(binder, next),
            Target::Builtin(builtin) => {
                let names = if builtin == Builtin::Stake { &["n", "s"][..] } else { &["x"] };
                let parameters: Vec<_> = names.iter().map(|&name| self.terms.word(name)).collect();
                let mut wrapped = self.predefined(builtin, &parameters, Next::Pass(self.k));
                for (index, &parameter) in parameters.iter().enumerate().rev() {
                    let body = self.terms.function(self.k, wrapped);
                    let function = self.terms.function(parameter, body);
                    wrapped =
                        self.deliver(function, if index == 0 { next } else { Next::Pass(self.k) });
                }
                wrapped
            }
            Target::Global(_) | Target::Unbound => unreachable!("the program is closed"),
        }
    }

    fn variable(&mut self, binder: Binder, next: Next) -> Term {
        let name = self.name(binder);
        match self.facts.meanings[binder] {
            Meaning::Value => self.deliver(name, next),
            Meaning::Computation => self.run(name, next),
            Meaning::Knot => {
                let forced = self.terms.form(Level::Call, "force (hd (!#))", &[name]);
                self.run(forced, next)
            }
        }
    }

    fn predefined(&mut self, builtin: Builtin, arguments: &[Term], next: Next) -> Term {
        let mut call = self.terms.call(builtin.name(), arguments);
        let computation = match builtin {
            Builtin::Force if self.facts.encodes_delays => call,
            Builtin::Stl if self.facts.encodes_delays => self.helper("rest", arguments),
            Builtin::Stake if self.facts.encodes_delays => self.helper("take", arguments),
            _ => {
                if builtin == Builtin::Shd && self.facts.encodes_delays {
                    call = self.terms.call("fst", &[call]);
                }
                let is_harmless = !matches!(
                    builtin,
                    Builtin::Hd
                        | Builtin::Tl
                        | Builtin::Print
                        | Builtin::Force
                        | Builtin::Stl
                        | Builtin::Stake
                );
                call.is_movable = is_harmless && arguments.iter().all(|it| it.is_movable);
                return self.deliver(call, next);
            }
        };
        self.run(computation, next)
    }

    #[inline(never)]
    fn application(&mut self, id: ExprId, next: Next) -> Limited<Term> {
        if let Some((builtin, arguments)) = primitive(self.analysis, id) {
            return self.operands(&arguments).map(|values| self.predefined(builtin, &values, next));
        }
        let parts = self.operands(&self.ast[id].children())?;
        let call = self.terms.apply(parts[0], parts[1]);
        Ok(self.run(call, next))
    }

    #[inline(never)]
    fn delayed(&mut self, id: ExprId, next: Next) -> Limited<Term> {
        let computation = match self.ast[id].children()[..] {
            [head, tail] => {
                let parts = [self.value(head)?, self.computation(tail)?];
                self.helper("stream", &parts)
            }
            ref content => self.computation(content[0]).map(|it| self.helper("delay", &[it]))?,
        };
        Ok(self.run(computation, next))
    }

    /// Serious branches share a join point, so that what follows them is written once.
    #[inline(never)]
    fn choice(&mut self, id: ExprId, next: Next) -> Limited<Term> {
        let parts = self.ast[id].children();
        let subject = self.value(parts[0])?;
        let (join, onward) = match next {
            Next::Use(_) if parts[1..].iter().all(|&arm| !self.facts.is_serious[arm]) => {
                (None, Next::Answer)
            }
            Next::Use(name) => {
                let join = self.fresh("join");
                (Some((join, name)), Next::Pass(join))
            }
            _ => (None, next),
        };
        let mut arms: Vec<_> =
            parts[1..].iter().map(|&arm| self.closed(arm, onward)).collect::<Limited<_>>()?;
        if let Expr::Binary(op, ..) = self.ast[id] {
            let decided = self.terms.word((op == BinaryOp::OrElse).to_string());
            arms.insert(usize::from(op == BinaryOp::AndAlso), self.deliver(decided, onward));
        }
        let first = self.terms.bracketed_unless(arms[0].level != Level::Open, arms[0]);
        let choice = if let Expr::Case(_, cases) = &self.ast[id] {
            let [one, other] = cases.map(|case| self.pattern(case.pattern));
            self.terms.form(
                Level::Open,
                "case # of # => # | # => #",
                &[subject, one, first, other, arms[1]],
            )
        } else {
            self.terms.form(Level::Open, "if # then # else #", &[subject, arms[0], arms[1]])
        };
        let Some((join, name)) = join else { return Ok(choice) };
        let value = self.parameter(name);
        self.open(Level::Open, "let # = fn # => # in # end", &[join, value], &[choice]);
        Ok(value)
    }

    fn pattern(&mut self, pattern: Pattern) -> Term {
        let names: Vec<_> = pattern.binders().into_iter().map(|binder| self.name(binder)).collect();
        let form = match pattern {
            Pattern::Nil => "nil",
            Pattern::Cons(..) => "# :: #",
            Pattern::Left(_) => "inl #",
            Pattern::Right(_) => "inr #",
        };
        self.terms.form(Level::Open, form, &names)
    }

    /// What follows the loop goes in its `else`.
    #[inline(never)]
    fn repetition(&mut self, condition: ExprId, body: ExprId, next: Next) -> Limited<Term> {
        let (name, unit) = (self.fresh("loop"), self.terms.word("()"));
        let (parameter, again) =
            (self.terms.word(self.names.unused("u")), self.terms.apply(name, unit));
        self.open(
            Level::Open,
            "let # = rec # => fn # => # in # end",
            &[name, name, parameter],
            &[again],
        );
        let condition = self.value(condition)?;
        let turn = self.block(|this| {
            this.value(body).map(|effect| this.statement(effect))?;
            Ok(again)
        })?;
        self.open(Level::Open, "if # then # else #", &[condition, turn], &[]);
        Ok(self.deliver(unit, next))
    }

    #[inline(never)]
    fn recursion(&mut self, id: ExprId, own: Binder, body: ExprId, next: Next) -> Limited<Term> {
        let meaning = self.facts.meanings[own];
        if meaning == Meaning::Knot {
            self.names.widen(own);
            self.group(id, &[])?;
            return Ok(self.variable(own, next));
        }
        let body =
            if meaning == Meaning::Value { self.value(body)? } else { self.computation(body)? };
        let name = self.name(own);
        let recursion = self.terms.harmless(Level::Open, "rec # => #", &[name, body]);
        Ok(if meaning == Meaning::Value {
            self.deliver(recursion, next)
        } else {
            self.run(recursion, next)
        })
    }

    #[inline(never)]
    fn declare(&mut self, id: ExprId, declaration: &Declaration, next: Next) -> Limited<()> {
        if matches!(next, Next::Use(_)) {
            declaration.bindings().iter().for_each(|&(binder, _)| self.names.widen(binder));
        }
        let &Declaration::Plain([(binder, definition)]) = declaration else {
            return self.group(id, declaration.bindings());
        };
        let name = self.name(binder);
        if self.facts.meanings[binder] == Meaning::Computation {
            let parts = [name, self.computation(definition)?];
            let pattern = "let # = (* computed at each use, to stay polymorphic *) # in # end";
            self.open(Level::Open, pattern, &parts, &[]);
            // It may fail, whether or not it is used.
            self.run(name, Next::Use(None));
            return Ok(());
        }
        let value = self.convert(definition, Next::Use(Some(binder)))?;
        if !(self.facts.is_serious[definition] && self.terms.is_word(value, self.names.of(binder)))
        {
            self.bind(name, value);
        }
        Ok(())
    }

    /// Each knot is an empty reference at first, so that the functions can mention it.
    fn group(&mut self, id: ExprId, bindings: &[(Binder, ExprId)]) -> Limited<()> {
        let knots: Vec<_> = knots(self.ast, id).filter(|_| self.facts.encodes_delays).collect();
        for &(binder, _) in &knots {
            let parts = [self.name(binder), self.terms.word("ref nil")];
            self.bind(parts[0], parts[1]);
        }
        let mut heading = None;
        for &(binder, value) in
            bindings.iter().filter(|&&(binder, _)| self.facts.meanings[binder] == Meaning::Value)
        {
            let parts = [self.name(binder), self.value(value)?];
            heading = Some(match heading {
                None => self.terms.form(Level::Open, "let rec # = #", &parts),
                Some(earlier) => {
                    self.terms.form(Level::Open, "# and # = #", &[earlier, parts[0], parts[1]])
                }
            });
        }
        heading
            .into_iter()
            .for_each(|heading| self.open(Level::Open, "# in # end", &[heading], &[]));
        for &(binder, value) in &knots {
            let delayed = self.computation(value).map(|it| self.helper("delay", &[it]))?;
            let parts = [self.name(binder), self.run(delayed, Next::Use(None))];
            self.open(Level::Open, "# := # :: nil; #", &parts, &[]);
        }
        knots
            .iter()
            .filter(|_| !bindings.is_empty())
            .for_each(|&(binder, _)| _ = self.variable(binder, Next::Use(None)));
        Ok(())
    }
}
