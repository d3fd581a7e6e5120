//! The one style in which SimPL is formatted. Each form lists its tokens, parts and breaks.

use super::{Associativity, Ast, BinaryOp, Declaration, Expr, ExprId, Pattern, UnaryOp};
use crate::format::Anchor::{self, Outer, Start};
use crate::format::Break::{self, Always, Fill, Hug, Line};
use crate::format::{Plan, Step};
use crate::limits::{Budget, Limited};
use crate::text::Span;

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Anywhere,
    InBrackets,
    /// It goes on from the line of what it belongs to, and indents from there.
    Hugged,
    /// A function in brackets, which indents from the bracket.
    Bracketed,
    /// In brackets, as a call's last argument.
    Callback,
    /// The body of such a function. A chain of callbacks does not march to the right.
    AfterCallback,
    NextCallback,
}

use Place::*;

#[derive(Clone, Copy)]
enum Item {
    Step(Step),
    Part(ExprId, Place),
}

struct Layout<'a> {
    ast: &'a Ast<'a>,
    items: Vec<Item>,
}

impl Ast<'_> {
    /// The tree must have no error.
    pub fn formatted(&self, budget: &Budget) -> Limited<String> {
        let tokens = self.tokens[..self.tokens.len() - 1].iter().map(|token| token.span);
        let mut plan = Plan::new(self.text, tokens, budget)?;
        let mut layout = Layout { ast: self, items: vec![Item::Part(self.root, Anywhere)] };
        while let Some(item) = layout.items.pop() {
            budget.tick()?;
            match item {
                Item::Step(step) => plan.take(step),
                Item::Part(id, place) => {
                    let start = layout.items.len();
                    layout.form(id, place);
                    layout.items[start..].reverse();
                }
            }
        }
        plan.print(&self.comments, budget)
    }
}

impl Layout<'_> {
    fn step(&mut self, step: Step) -> &mut Self {
        self.items.push(Item::Step(step));
        self
    }

    fn token(&mut self) -> &mut Self {
        self.step(Step::Token)
    }

    fn space(&mut self) -> &mut Self {
        self.step(Step::Space)
    }

    /// Tokens with a space between each two.
    fn words(&mut self, count: usize) -> &mut Self {
        (1..count).fold(self.token(), |this, _| this.space().token())
    }

    fn breaks(&mut self, when: Break, indent: u8) -> &mut Self {
        self.step(Step::Break(when, indent))
    }

    fn open(&mut self, anchor: Anchor) -> &mut Self {
        self.step(Step::Open(anchor))
    }

    fn close(&mut self) -> &mut Self {
        self.step(Step::Close)
    }

    fn placed(&mut self, id: ExprId, place: Place) -> &mut Self {
        self.items.push(Item::Part(id, place));
        self
    }

    fn part(&mut self, id: ExprId) -> &mut Self {
        self.placed(id, Anywhere)
    }

    fn is_function(&self, id: ExprId) -> bool {
        matches!(self.ast.bare(id), Expr::Fn(..) | Expr::Rec(..))
    }

    /// What follows `=` or `:=`.
    fn value(&mut self, id: ExprId) -> &mut Self {
        if self.is_function(id) {
            self.breaks(Hug, 2).placed(id, Hugged)
        } else {
            self.breaks(Line, 2).part(id)
        }
    }

    fn form(&mut self, id: ExprId, place: Place) {
        let anchor = if matches!(place, Hugged | Bracketed | Callback | NextCallback) {
            Outer
        } else {
            Start
        };
        match self.ast[id] {
            Expr::Group(inner) => {
                let within = match place {
                    _ if !self.is_function(inner) => InBrackets,
                    Callback | NextCallback => place,
                    Hugged => Hugged,
                    _ => Bracketed,
                };
                self.open(anchor).token().placed(inner, within).token().close()
            }
            Expr::Pair(first, second) => self
                .open(Start)
                .token()
                .part(first)
                .token()
                .breaks(Line, 1)
                .part(second)
                .token()
                .close(),
            Expr::Unary(UnaryOp::Negate | UnaryOp::Deref, operand) => self.token().part(operand),
            Expr::Unary(_, operand) => self.token().space().part(operand),
            Expr::Binary(BinaryOp::Sequence, ..) => self.statements(id, place),
            Expr::Binary(BinaryOp::Assign, cell, content, _) => {
                self.open(Start).part(cell).space().token().value(content).close()
            }
            Expr::Binary(op, ..) => self.chain(id, op),
            Expr::Apply(..) => self.call(id, place),
            Expr::Fn(..) | Expr::Rec(..) => self.open(anchor).function(id, place).close(),
            Expr::Let(..) => self.bindings(id),
            Expr::If(..) => self.choice(id),
            Expr::While(condition, body) => self
                .open(Start)
                .token()
                .space()
                .part(condition)
                .space()
                .token()
                .breaks(Line, 2)
                .part(body)
                .close(),
            Expr::Case(subject, ref arms) => {
                self.open(Start).token().space().part(subject).space().token().breaks(Always, 2);
                for (index, arm) in arms.iter().enumerate() {
                    if index > 0 {
                        self.breaks(Always, 0).token().space();
                    }
                    let words = match arm.pattern {
                        Pattern::Nil => 2,
                        Pattern::Left(_) | Pattern::Right(_) => 3,
                        Pattern::Cons(..) => 4,
                    };
                    self.open(Start).words(words).breaks(Line, 2).part(arm.body).close();
                }
                self.close()
            }
            _ => self.token(),
        };
    }

    /// Each has its own line, which shows the form that has swallowed them, unless brackets do.
    fn statements(&mut self, id: ExprId, place: Place) -> &mut Self {
        let statements = self.ast.statements(id);
        self.open(Start).part(statements[0]);
        for &statement in &statements[1..] {
            self.token().breaks(if place == InBrackets { Line } else { Always }, 0).part(statement);
        }
        self.close()
    }

    /// Operators of one precedence. A line is broken before one, unless a comment follows it. That
    /// is about the operand on its left, and so they stay together.
    fn chain(&mut self, id: ExprId, op: BinaryOp) -> &mut Self {
        let (mut operands, mut operators, mut rest) = (Vec::new(), Vec::new(), id);
        let leans_left = op.fixity().1 != Associativity::Right;
        while let Expr::Binary(other, left, right, operator) = self.ast[rest]
            && other.fixity() == op.fixity()
        {
            operands.push(if leans_left { right } else { left });
            operators.push(operator);
            rest = if leans_left { left } else { right };
        }
        operands.push(rest);
        if leans_left {
            operands.reverse();
            operators.reverse();
        }
        self.open(Start).part(operands[0]);
        for (operator, &operand) in operators.into_iter().zip(&operands[1..]) {
            if self.has_comment_beside(operator) {
                self.breaks(Hug, 0).token().breaks(Fill, 0).part(operand);
            } else {
                self.breaks(Fill, 0).token().space().part(operand);
            }
        }
        self.close()
    }

    fn has_comment_beside(&self, token: Span) -> bool {
        let Ast { comments, text, .. } = self.ast;
        let next = comments.get(comments.partition_point(|comment| comment.start < token.end));
        let is_apart = |c: char| c == '\n' || c.is_ascii_graphic();
        next.is_some_and(|&comment| !text.between(token, comment).contains(is_apart))
    }

    fn call(&mut self, id: ExprId, place: Place) -> &mut Self {
        let (function, arguments) = self.ast.call(id);
        self.open(Start).part(function);
        for (index, &argument) in arguments.iter().enumerate() {
            if index + 1 == arguments.len() && self.is_function(argument) {
                self.breaks(Hug, 2)
                    .placed(argument, if place == AfterCallback { NextCallback } else { Callback });
            } else {
                self.breaks(Fill, 2).part(argument);
            }
        }
        self.close()
    }

    fn function(&mut self, mut id: ExprId, place: Place) -> &mut Self {
        let first = id;
        while let Expr::Fn(_, body) | Expr::Rec(_, body) = self.ast[id] {
            if id != first {
                self.breaks(Fill, 4);
            }
            self.words(3);
            id = body;
        }
        let within =
            if matches!(place, Callback | NextCallback) { AfterCallback } else { Anywhere };
        let is_routine = place == Hugged
            && matches!(self.ast[id], Expr::If(..) | Expr::Let(..) | Expr::While(..));
        self.breaks(
            if is_routine { Always } else { Line },
            if place == NextCallback { 0 } else { 2 },
        )
        .placed(id, within)
    }

    /// A chain of `let`s stays in one column, and its `end`s share lines.
    fn bindings(&mut self, mut id: ExprId) -> &mut Self {
        let mut count = 0;
        self.open(Start);
        while let Expr::Let(ref declaration, body) = self.ast[id] {
            if count > 0 {
                self.breaks(Always, 0);
            }
            self.open(Start).token().space();
            for (index, &(_, value)) in declaration.bindings().iter().enumerate() {
                if index > 0 {
                    self.breaks(Always, 0);
                }
                let words = if matches!(declaration, Declaration::Plain(_)) { 2 } else { 3 };
                self.open(Outer).words(words).value(value).close();
            }
            self.breaks(Line, 0).token().close();
            (id, count) = (body, count + 1);
        }
        self.breaks(Line, 2).part(id).breaks(Line, 0).token();
        (1..count).fold(self, |this, _| this.breaks(Fill, 0).token()).close()
    }

    fn choice(&mut self, mut id: ExprId) -> &mut Self {
        let is_chain =
            matches!(self.ast[id], Expr::If(.., no) if matches!(self.ast[no], Expr::If(..)));
        self.open(Start).open(Start);
        while let Expr::If(condition, yes, no) = self.ast[id] {
            self.token().space().part(condition).space().token().breaks(Line, 2).part(yes).close();
            self.breaks(if is_chain { Always } else { Line }, 0).open(Start).token().space();
            id = no;
        }
        self.breaks(Line, 2).part(id).close().close()
    }
}
