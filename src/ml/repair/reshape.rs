//! Small changes to an expression that might give it the type that it needs.

use super::foreign::curried;
use crate::diagnostic::Change;
use crate::ml::analysis::{Analysis, Target};
use crate::ml::layout::open_parts;
use crate::ml::syntax::{Arithmetic, Ast, BinaryOp, Expr, ExprId, Map, UnaryOp};
use crate::repair::{Candidate, EditKind};
use crate::text::Span;

pub struct Reshaper<'a> {
    analysis: &'a Analysis<'a, 'a>,
    ast: &'a Ast<'a>,
    parents: &'a Map<ExprId, Option<ExprId>>,
    pub found: Vec<Candidate>,
}

impl<'a> Reshaper<'a> {
    pub fn new(analysis: &'a Analysis<'a, 'a>, parents: &'a Map<ExprId, Option<ExprId>>) -> Self {
        Self { analysis, ast: &analysis.ast, parents, found: Vec::new() }
    }

    /// The changes to a suspect, and to the expression that it is part of.
    pub fn suspect(&mut self, id: ExprId) {
        self.own(id);
        let outer = self.ancestors(id).find(|&outer| !matches!(self.ast[outer], Expr::Group(_)));
        for id in [id].into_iter().chain(outer) {
            self.operator(id);
            self.call(id);
            self.regroup(id);
        }
    }

    /// Ends a form at a `;` that it has swallowed.
    pub fn unswallow(&mut self, fault: ExprId) {
        // The last statements that could end a form, as far as they have been met on the way out.
        let (mut ends, mut inner) = (Vec::new(), fault);
        for form in self.ancestors(fault).take(32) {
            if let Expr::Binary(BinaryOp::Sequence, ..) = self.ast[inner]
                && !matches!(self.ast[form], Expr::Binary(BinaryOp::Sequence, ..))
            {
                ends.extend(self.ast.statements(inner).into_iter().rev().skip(1).take(8));
            }
            if self.span(form).end != self.span(inner).end {
                ends.clear();
            }
            for &last in ends.iter().filter(|_| open_parts(&self.ast[form]).last() == Some(&inner))
            {
                let reason = match self.ast[form] {
                    Expr::If(..) => "`else` reaches over `;` unless parentheses end it",
                    Expr::While(..) => "`do` reaches over `;` unless parentheses end it",
                    _ => "`=>` reaches over `;` unless parentheses end it",
                };
                let changes = Change::around(self.span(form).to(self.span(last)), "(", ")");
                self.add(EditKind::Guess, self.span(fault), reason, changes);
            }
            inner = form;
        }
    }

    fn span(&self, id: ExprId) -> Span {
        self.ast.span(id)
    }

    fn text(&self, id: ExprId) -> &'a str {
        self.ast.text.at(self.span(id))
    }

    fn ancestors(&self, id: ExprId) -> impl Iterator<Item = ExprId> + use<'a> {
        let parents = self.parents;
        std::iter::successors(parents[id], move |&outer| parents[outer])
    }

    fn add(&mut self, kind: EditKind, at: Span, reason: &'static str, changes: Vec<Change>) {
        self.found.push(Candidate::new(kind, changes).at(at).because(reason));
    }

    fn is_atom(&self, id: ExprId) -> bool {
        self.ast[id].children().is_empty()
            || matches!(
                self.ast[id],
                Expr::Group(_) | Expr::Pair(..) | Expr::Unary(UnaryOp::Deref, _)
            )
    }

    /// Puts a prefix operator before an expression.
    fn prefixed(&self, id: ExprId, prefix: &str) -> Vec<Change> {
        match self.is_atom(id) {
            true => vec![Change::before(self.span(id), prefix)],
            false => Change::around(self.span(id), format!("{prefix}("), ")"),
        }
    }

    fn own(&mut self, id: ExprId) {
        let (ast, span) = (self.ast, self.span(id));
        let parent = self
            .ancestors(id)
            .map(|parent| &ast[parent])
            .find(|parent| !matches!(parent, Expr::Group(_)));
        if matches!(ast[id], Expr::Name(_) | Expr::Apply(..)) {
            self.add(EditKind::Guess, span, "`!` reads a reference", self.prefixed(id, "!"));
            let changes = Change::around(span, "(", " ())");
            let changes = if matches!(parent, Some(Expr::Apply(..) | Expr::Unary(..))) {
                changes
            } else {
                vec![Change::after(span, " ()")]
            };
            if self.takes_nothing(id) {
                self.add(
                    EditKind::Guess,
                    span,
                    "a function runs only when it is given an argument",
                    changes,
                );
            }
            if ast.ids().any(|id| matches!(ast[id], Expr::Unary(UnaryOp::Lazy, _))) {
                self.add(
                    EditKind::Guess,
                    span,
                    "`force` gives the value of a `lazy`",
                    if self.is_atom(id) {
                        Change::around(span, "(force ", ")")
                    } else {
                        Change::around(span, "(force (", "))")
                    },
                );
            }
        }
        if matches!(parent, Some(Expr::Let(_, body)) if ast.ungrouped(*body) != id) {
            self.add(
                EditKind::Guess,
                span,
                "only a reference can change",
                self.prefixed(
                    self.parents[id].filter(|&it| matches!(ast[it], Expr::Group(_))).unwrap_or(id),
                    "ref ",
                ),
            );
        }
        match ast[id] {
            Expr::Unit => self.add(
                EditKind::Guess,
                span,
                "the empty list is not `()`",
                vec![Change::replace(span, "nil")],
            ),
            Expr::Nil => self.add(
                EditKind::Guess,
                span,
                "the value for nothing is not `nil`",
                vec![Change::replace(span, "()")],
            ),
            Expr::Integer(number @ (0 | 1)) => {
                self.add(
                    EditKind::Hint,
                    span,
                    "a number is not a truth value",
                    vec![Change::replace(span, (number == 1).to_string())],
                );
            }
            Expr::Name(_) if let Target::Builtin(builtin) = self.analysis.names.target(id) => {
                let kin = [["hd", "fst", "shd"], ["tl", "snd", "stl"]]
                    .into_iter()
                    .find(|kin| kin.contains(&builtin.name()));
                for other in kin.into_iter().flatten().filter(|&other| other != builtin.name()) {
                    self.add(
                        EditKind::Guess,
                        span,
                        "lists, pairs and streams each have their own functions",
                        vec![Change::replace(span, other)],
                    );
                }
            }
            _ => {}
        }
        if !matches!(
            ast[id],
            Expr::Let(..)
                | Expr::If(..)
                | Expr::Case(..)
                | Expr::Fn(..)
                | Expr::Rec(..)
                | Expr::Nil
        ) {
            let is_last =
                matches!(parent, Some(&Expr::Binary(BinaryOp::Cons, _, tail, _)) if tail == id);
            match is_last {
                true => self.add(
                    EditKind::Guess,
                    span,
                    "a list ends with `nil`",
                    vec![Change::after(span, " :: nil")],
                ),
                false => self.add(
                    EditKind::Hint,
                    span,
                    "a list is needed",
                    Change::around(span, "(", " :: nil)"),
                ),
            }
        }
    }

    /// Whether this names a function that does not use its parameter.
    fn takes_nothing(&self, id: ExprId) -> bool {
        let (ast, names) = (self.ast, &self.analysis.names);
        let Some(Expr::Fn(param, body)) = self.definition(id).map(|value| ast.bare(value)) else {
            return false;
        };
        ast.within(*body).all(|inner| names.target(inner) != Target::Local(*param))
    }

    /// The expression that a name was bound to.
    fn definition(&self, id: ExprId) -> Option<ExprId> {
        let Target::Local(binder) = self.analysis.names.target(id) else { return None };
        self.ancestors(id).find_map(|outer| match self.ast[outer] {
            Expr::Rec(own, body) if own == binder => Some(body),
            Expr::Let(ref declaration, _) => {
                declaration.bindings().iter().find(|(it, _)| *it == binder).map(|&(_, value)| value)
            }
            _ => None,
        })
    }

    fn operator(&mut self, id: ExprId) {
        let (ast, span) = (self.ast, self.span(id));
        let mark = |operand| Span { start: span.start, end: ast.span(operand).start };
        match ast[id] {
            Expr::Unary(UnaryOp::Deref, operand) => {
                // After `!`, a truth value is more likely to be negated than read.
                self.found.push(
                    Candidate::guess(vec![Change::replace(mark(operand), "")])
                        .at(span)
                        .because("only a reference is read with `!`")
                        .costing(1),
                );
                self.add(
                    EditKind::Guess,
                    span,
                    "`!` reads a reference, and `not` negates",
                    vec![Change::replace(mark(operand), "not ")],
                );
            }
            Expr::Unary(UnaryOp::Negate, operand) => {
                self.add(
                    EditKind::Guess,
                    span,
                    "`~` is for numbers",
                    vec![Change::replace(mark(operand), "not ")],
                );
            }
            Expr::Unary(UnaryOp::Ref, operand)
                if self.parents[id]
                    .is_some_and(|it| matches!(ast[it], Expr::Binary(BinaryOp::Assign, ..))) =>
            {
                self.add(
                    EditKind::Guess,
                    span,
                    "`:=` takes the new content itself",
                    vec![Change::replace(mark(operand), "")],
                );
            }
            Expr::Binary(BinaryOp::Equal, left, _, operator) => {
                let mut changes = vec![Change::replace(operator, ":=")];
                if let Expr::Unary(UnaryOp::Deref, cell) = ast[left] {
                    changes.push(Change::replace(mark(cell), ""));
                }
                self.add(EditKind::Guess, span, "`=` compares, and `:=` assigns", changes);
            }
            Expr::Binary(BinaryOp::Assign, cell, _, operator) => {
                let changes =
                    [self.prefixed(cell, "!"), vec![Change::replace(operator, "=")]].concat();
                self.add(EditKind::Guess, span, "`:=` assigns, and `=` compares", changes);
                // Outside a condition, a missing `ref` is likelier.
                let comparison = Candidate::guess(vec![Change::replace(operator, "=")]);
                self.found
                    .push(comparison.at(span).because("`:=` assigns, and `=` compares").costing(1));
            }
            Expr::Binary(BinaryOp::Cons, head, tail, operator) => {
                // After a call, what was wanted is more likely the item at the end.
                let is_call = matches!(ast.bare(head), Expr::Apply(..))
                    && self.definition(ast.call(ast.ungrouped(head)).0).is_some();
                self.swap(
                    if is_call { EditKind::Hint } else { EditKind::Guess },
                    span,
                    [head, tail],
                    "`::` takes an item, and then a list",
                );
                self.add(
                    EditKind::Guess,
                    span,
                    "a stream is built with `:::`",
                    vec![Change::replace(operator, ":::")],
                );
            }
            Expr::Binary(BinaryOp::Stream, .., operator) => {
                self.add(
                    EditKind::Guess,
                    span,
                    "a list is built with `::`",
                    vec![Change::replace(operator, "::")],
                );
            }
            Expr::Binary(BinaryOp::Arithmetic(Arithmetic::Subtract), left, _, operator) => {
                let next = ast.tokens
                    [ast.tokens.partition_point(|token| token.span.start < operator.end)]
                .span;
                if self.span(left).end < operator.start && operator.end == next.start {
                    self.add(
                        EditKind::Guess,
                        span,
                        "a negative argument is written with `~`",
                        vec![Change::replace(operator, "~")],
                    );
                }
            }
            _ => {}
        }
    }

    fn swap(&mut self, kind: EditKind, at: Span, [a, b]: [ExprId; 2], reason: &'static str) {
        let changes = vec![
            Change::replace(self.span(a), self.text(b)),
            Change::replace(self.span(b), self.text(a)),
        ];
        self.add(kind, at, reason, changes);
    }

    fn call(&mut self, id: ExprId) {
        let ast = self.ast;
        let is_applied = |inner: ExprId| {
            self.parents[inner].filter(
                |&outer| matches!(ast[outer], Expr::Apply(function, _) if function == inner),
            )
        };
        let whole =
            std::iter::successors(Some(id), |&inner| is_applied(inner)).last().unwrap_or(id);
        let ((function, arguments), span) = (ast.call(whole), self.span(whole));
        if arguments.is_empty() || arguments.len() > 6 {
            return;
        }
        for (at, &argument) in arguments.iter().enumerate() {
            let (before, place) =
                (if at == 0 { function } else { arguments[at - 1] }, self.span(argument));
            let is_tight = self.span(before).end == place.start;
            let parts = match *ast.bare(argument) {
                Expr::Pair(first, second) => vec![first, second],
                Expr::Apply(..) if argument != ast.ungrouped(argument) => {
                    let (first, others) = ast.call(ast.ungrouped(argument));
                    [vec![first], others].concat()
                }
                _ => Vec::new(),
            };
            if !parts.is_empty() {
                let parts: Vec<_> =
                    parts.iter().map(|&part| (self.span(part), self.is_atom(part))).collect();
                self.add(
                    EditKind::Guess,
                    span,
                    "this function takes its arguments one by one",
                    curried(is_tight, place, &parts),
                );
            }
            if let Expr::Pair(first, second) = ast[argument] {
                self.swap(
                    EditKind::Guess,
                    span,
                    [first, second],
                    "the parts go the other way round",
                );
            }
            if at > 0 {
                let changes = vec![
                    Change::before(self.span(before), "("),
                    Change::after(self.span(before), ","),
                    Change::after(place, ")"),
                ];
                self.add(EditKind::Guess, span, "this function takes a pair", changes);
            }
            for &earlier in &arguments[..at] {
                self.swap(
                    EditKind::Guess,
                    span,
                    [earlier, argument],
                    "the arguments go the other way round",
                );
            }
            if ast.text.starts_line(place) {
                self.add(
                    EditKind::Guess,
                    self.span(before),
                    "`;` goes between statements",
                    vec![Change::after(self.span(before), ";")],
                );
            }
            if is_tight && matches!(ast[before], Expr::Integer(_) | Expr::Group(_)) {
                self.add(
                    EditKind::Guess,
                    span,
                    "a product needs its `*`",
                    vec![Change::before(place, " * ")],
                );
            }
            if arguments.len() > 1 {
                let changes = vec![Change::replace(self.span(before).just_after().to(place), "")];
                self.add(EditKind::Hint, span, "there is an argument too many", changes);
            }
        }
        self.missing_argument(function, &arguments, span);
    }

    /// A recursive call that leaves out one of the function's own parameters.
    fn missing_argument(&mut self, function: ExprId, arguments: &[ExprId], span: Span) {
        let ast = self.ast;
        let Some(definition) = self.definition(function).filter(|&it| self.span(it).contains(span))
        else {
            return;
        };
        let inner = |id: ExprId| {
            if let Expr::Fn(param, body) = *ast.bare(id) { Some((param, body)) } else { None }
        };
        let params: Vec<_> =
            std::iter::successors(inner(definition), |&(_, body)| inner(body)).take(8).collect();
        if params.len() != arguments.len() + 1 {
            return;
        }
        for (&(param, _), &before) in params.iter().zip([&function].into_iter().chain(arguments)) {
            let changes =
                vec![Change::after(self.span(before), format!(" {}", ast.spelling_of(param)))];
            self.add(EditKind::Hint, span, "an argument is missing", changes);
        }
    }

    /// Parentheses around any stretch of the operators and calls that an expression is part of.
    fn regroup(&mut self, id: ExprId) {
        const REACH: usize = 4;
        let ast = self.ast;
        let is_flat = |id: ExprId| {
            matches!(ast[id], Expr::Apply(..) | Expr::Unary(..))
                || matches!(ast[id], Expr::Binary(op, ..) if op != BinaryOp::Sequence)
        };
        let whole = self
            .ancestors(id)
            .take(2 * REACH)
            .take_while(|&outer| is_flat(outer))
            .last()
            .unwrap_or(id);
        let (mut pending, mut starts, mut ends, mut nodes) =
            (vec![whole], Vec::new(), Vec::new(), Vec::new());
        while let Some(part) = pending.pop().filter(|_| nodes.len() < 200) {
            nodes.push(self.span(part));
            starts.push(self.span(part).start);
            match is_flat(part) {
                true => pending.extend(ast[part].children().into_iter().rev()),
                false => ends.push(self.span(part).end),
            }
        }
        starts.dedup();
        for &start in &starts {
            for &end in ends.iter().filter(|&&end| end > start).take(REACH + 1) {
                let stretch = Span { start, end };
                if stretch.touches(self.span(id)) && !nodes.contains(&stretch) {
                    // The mistake is in the smallest expression that holds all of the stretch.
                    let at = nodes
                        .iter()
                        .rev()
                        .find(|node| node.contains(stretch))
                        .copied()
                        .unwrap_or(stretch);
                    self.add(
                        EditKind::Guess,
                        at,
                        "parentheses are missing",
                        Change::around(stretch, "(", ")"),
                    );
                }
            }
        }
    }
}
