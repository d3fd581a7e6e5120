//! Finding where a REPL entry ends.

use super::syntax::{Grammar, Kind, Token, lexer, parse};
use crate::diagnostic::Problem;
use crate::language::Entry;
use crate::limits::Budget;
use crate::text::Text;

/// An entry ends with the first line that completes it, unless the next line can only continue it.
///
/// Counting brackets rules out most lines, so a long entry is not parsed again at each of them.
pub fn next_entry(text: Text, grammar: Grammar, budget: &Budget) -> Entry {
    let verdict = |length: usize| {
        let parsed =
            budget.scoped(|| parse(text.split_at(length).0, grammar, budget).map(|it| it.1));
        let error = parsed.map_err(Problem::from).and_then(|problems| problems.verdict()).err()?;
        Some(if error.is_unfinished() { Entry::Unfinished } else { broken(text, &error, grammar) })
    };
    let mut tokens = lexer::tokens(text);
    let Some(mut previous) = tokens.next().filter(|first| first.kind != Kind::EndOfText) else {
        return Entry::Blank;
    };
    let mut open = 0_isize;
    let mut next_check = 4096;
    for next in tokens.take_while(|token| token.kind != Kind::EndOfText) {
        match previous.kind {
            Kind::Open | Kind::In | Kind::If | Kind::While => open += 1,
            Kind::Close | Kind::End | Kind::Else | Kind::Do => open -= 1,
            _ => {}
        }
        let could_end =
            open <= 0 && previous.kind.ends_operand() && !continues(next, text, grammar);
        // Now and then look for an error, or one bad bracket would make us read all the input.
        if (could_end || text.range(previous.span).end > next_check)
            && let Some(length) = line_break(text, previous, next)
        {
            next_check = 2 * length;
            match verdict(length) {
                None if could_end => return Entry::Complete(length),
                None | Some(Entry::Unfinished) => {}
                Some(failed) => return failed,
            }
        }
        previous = next;
    }
    verdict(text.content.len()).unwrap_or(Entry::Extensible)
}

/// An entry with a syntax error goes on until its forms are closed, so that no part of it runs.
fn broken(text: Text, error: &Problem, grammar: Grammar) -> Entry {
    let fault = error.span().unwrap_or(text.span(0..0));
    let (mut tokens, mut forms) = (lexer::tokens(text), OpenForms::default());
    let Some(mut previous) = tokens.next() else { return Entry::Blank };
    for next in tokens {
        if let Some(line) = text.command_line_at(text.range(next.span).start) {
            return Entry::Complete(line);
        }
        forms.pass(previous.kind, text.at(previous.span));
        let is_closing = previous.kind.ends_operand()
            || previous.span == fault
            || (previous.kind == Kind::Foreign && text.at(previous.span) != "->");
        if previous.span.start < fault.start || !is_closing || !forms.are_closed() {
            previous = next;
            continue;
        }
        if next.kind == Kind::EndOfText && previous.kind != Kind::UnclosedComment {
            return Entry::Extensible;
        }
        let goes_on =
            continues(next, text, grammar) || matches!(next.kind, Kind::Then | Kind::Else);
        if let Some(length) = line_break(text, previous, next).filter(|_| !goes_on) {
            return Entry::Complete(length);
        }
        previous = next;
    }
    Entry::Unfinished
}

/// The token that each open form waits for, the innermost last.
#[derive(Default)]
struct OpenForms(Vec<Kind>);

impl OpenForms {
    /// How many forms one token may close by closing the form around them.
    const REACH: usize = 64;

    fn pass(&mut self, kind: Kind, spelling: &str) {
        let kind = match spelling {
            "[" | "{" | "（" => Kind::Open,
            "]" | "}" | "）" => Kind::Close,
            _ => kind,
        };
        let closed = self.0.iter().rev().take(Self::REACH).position(|&wanted| wanted == kind);
        self.0.truncate(self.0.len() - closed.map_or(0, |inner| inner + 1));
        self.0.extend(match kind {
            Kind::Open => Some(Kind::Close),
            Kind::In => Some(Kind::End),
            Kind::If => Some(Kind::Else),
            Kind::While => Some(Kind::Do),
            _ => None,
        });
    }

    fn are_closed(&self) -> bool {
        self.0.is_empty()
    }
}

/// Whether a line that starts with this token can only continue the line before it.
fn continues(token: Token, text: Text, grammar: Grammar) -> bool {
    let is_and = text.at(token.span) == "and" && !(grammar.is_global)("and");
    is_and || matches!(token.kind, Kind::Infix(_) | Kind::In | Kind::Bar)
}

/// Where to cut between two tokens that stand on different lines: never inside a comment.
fn line_break(text: Text, previous: Token, next: Token) -> Option<usize> {
    let gap = text.range(previous.span).end..text.range(next.span).start;
    let between = text.content.get(gap.clone())?;
    let newline = between.find('\n')?;
    Some(if between[..newline].contains("(*") { gap.end } else { gap.start + newline + 1 })
}
