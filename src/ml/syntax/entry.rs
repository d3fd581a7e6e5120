//! Finding where a REPL entry ends.

use super::token::Kind;
use super::{Grammar, lexer, parse};
use crate::frontend::Entry;
use crate::source::{Budget, Text};

/// An entry ends with the first line that completes it, unless the next line can only continue it.
///
/// Counting brackets rules out most lines, so a long entry is not parsed again at each of them.
pub fn next_entry(text: Text, grammar: Grammar, budget: &Budget) -> Entry {
    let verdict = |length: usize| {
        let entry = text.split_at(length).0;
        budget
            .scoped(|| parse(entry, grammar, budget).err())
            .map(|error| Entry::failed(&error, text))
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
        let gap = text.range(previous.span).end..text.range(next.span).start;
        let is_and = text.at(next.span) == "and" && !(grammar.is_global)("and");
        let starts_anew = !is_and && !matches!(next.kind, Kind::Infix(_) | Kind::In | Kind::Bar);
        let could_end = open <= 0 && previous.kind.ends_operand() && starts_anew;
        // Now and then look for an error, or one bad bracket would make us read all the input.
        if (could_end || gap.start > next_check)
            && let Some(length) = line_break(text, gap)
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

/// Where to cut between two tokens that stand on different lines: never inside a comment.
fn line_break(text: Text, gap: std::ops::Range<usize>) -> Option<usize> {
    let between = &text.content[gap.clone()];
    let newline = between.find('\n')?;
    Some(if between[..newline].contains("(*") { gap.end } else { gap.start + newline + 1 })
}
