//! The one style in which both Schemes are formatted: that of a Lisp editor.

use super::Dialect;
use crate::format::Break::{Always, Fill, Hug, Line};
use crate::format::Step::{Break, Close, Open, Space, Token};
use crate::format::{Anchor, Plan};
use crate::limits::{Budget, Limited};
use crate::text::{Span, Text};

/// A longer operator has its operands under it, and not beside it.
const LONGEST_OPERATOR: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// So many operands stay beside the keyword, and the rest are its body.
    Special(usize),
    /// The operands are aligned.
    Call,
    /// The items are aligned.
    Column,
    /// MP5's conditions and results, a pair on each line.
    Clauses,
    /// As many on a line as fit.
    Filled,
}

/// What is known of a list from looking ahead.
#[derive(Clone, Copy, Default)]
struct Shape {
    items: usize,
    has_list: bool,
    has_if: bool,
}

struct List<'a> {
    head: &'a str,
    style: Style,
    shape: Shape,
    done: usize,
}

fn is_mark(word: &str) -> bool {
    matches!(word, "'" | "`" | ",")
}

fn shapes(words: &[&str]) -> Vec<Shape> {
    let (mut shapes, mut open) = (vec![Shape::default(); words.len()], Vec::new());
    for (at, &word) in words.iter().enumerate() {
        if word == ")" {
            open.pop();
        } else if let (Some(&outer), false) = (open.last(), is_mark(word)) {
            let shape: &mut Shape = &mut shapes[outer];
            shape.items += 1;
            shape.has_list |= word == "(";
            shape.has_if |= word == "(" && words[at + 1].eq_ignore_ascii_case("if");
        }
        open.extend((word == "(").then_some(at));
    }
    shapes
}

/// The text has been read without an error, into these tokens.
pub fn formatted(
    text: Text,
    tokens: &[Span],
    dialect: Dialect,
    budget: &Budget,
) -> Limited<String> {
    let mut plan = Plan::new(text, tokens.iter().copied(), budget)?;
    let words: Vec<_> = tokens.iter().map(|&span| text.at(span)).collect();
    let (shapes, mut open) = (shapes(&words), Vec::<List>::new());
    for (at, &word) in words.iter().enumerate() {
        let before = at.checked_sub(1).map(|at| words[at]);
        match open.last_mut() {
            Some(list) if word == ")" => list.end(&mut plan),
            _ if before.is_none_or(is_mark) => {}
            Some(list) => list.next(&mut plan, before == Some(".")),
            None => plan.take(Break(Always, 0)),
        }
        match word {
            "(" => {
                let (head, shape) = (words[at + 1], shapes[at]);
                let style = style(head, shape, before, open.last(), dialect);
                open.push(List { head, style, shape, done: 0 });
                plan.take_all(&[Open(Anchor::Start), Token]);
            }
            ")" => {
                open.pop();
                plan.take_all(&[Token, Close]);
            }
            _ => plan.take(Token),
        }
    }
    plan.print(&comments(text, tokens), budget)
}

fn style(
    head: &str,
    shape: Shape,
    before: Option<&str>,
    outer: Option<&List>,
    dialect: Dialect,
) -> Style {
    let is_mp5 = dialect == Dialect::Mp5;
    match &*head.to_ascii_lowercase() {
        _ if is_mp5
            && outer.is_some_and(|outer| {
                outer.head == "cond" && outer.done == 2 && outer.shape.items == 2
            }) =>
        {
            Style::Clauses
        }
        _ if !shape.has_list && before == Some("'") => Style::Filled,
        "define" | "defmacro" if is_mp5 => Style::Special(2),
        "def" if is_mp5 => Style::Special(1),
        "define" | "lambda" | "let" | "let*" | "letrec" => Style::Special(1),
        "(" | "'" | "`" | "," => Style::Column,
        _ if head.len() > LONGEST_OPERATOR => Style::Special(0),
        _ => Style::Call,
    }
}

impl List<'_> {
    /// What goes before the next item.
    fn next(&mut self, plan: &mut Plan, follows_dot: bool) {
        let (index, Shape { items, has_list, has_if }) = (self.done, self.shape);
        self.done += 1;
        let always_if = |must| if must { Always } else { Line };
        match (self.style, index) {
            (Style::Clauses, 0) => plan.take(Open(Anchor::Start)),
            (_, 0) => {}
            (Style::Clauses, _) if index % 2 == 1 => plan.take(Break(Line, 2)),
            (Style::Clauses, _) => {
                plan.take_all(&[Close, Break(always_if(items > 2), 1), Open(Anchor::Start)])
            }
            (Style::Call, 1) => plan.take_all(&[Break(Hug, 1), Open(Anchor::Start)]),
            _ if follows_dot => plan.take(Space),
            (Style::Special(beside), _) if index <= beside => plan.take(Break(Hug, 4)),
            (Style::Special(beside), _) => {
                let is_let =
                    self.head.len() <= 6 && self.head.to_ascii_lowercase().starts_with("let");
                plan.take(Break(always_if(beside > 0 && (items > beside + 2 || is_let)), 2));
            }
            (Style::Call, _) if !has_list => plan.take(Break(Fill, 0)),
            (Style::Call, _) => {
                plan.take(Break(always_if(has_if && self.head.eq_ignore_ascii_case("if")), 0))
            }
            (Style::Column, _) => plan.take(Break(Line, 1)),
            (Style::Filled, _) => plan.take(Break(Fill, 1)),
        }
    }

    fn end(&self, plan: &mut Plan) {
        if matches!((self.style, self.done), (Style::Clauses, 1..) | (Style::Call, 2..)) {
            plan.take(Close);
        }
    }
}

/// Between the tokens there is nothing else but blanks.
fn comments(text: Text, tokens: &[Span]) -> Vec<Span> {
    let (mut comments, mut start) = (Vec::new(), 0);
    for token in
        tokens.iter().map(|&span| text.range(span)).chain([text.range(text.whole().just_after())])
    {
        for line in text.content[start..token.start].split_inclusive('\n') {
            let end = start + line.trim_end_matches(['\r', '\n']).len();
            comments.extend(line.find(';').map(|at| text.span(start + at..end)));
            start += line.len();
        }
        start = token.end;
    }
    comments
}
