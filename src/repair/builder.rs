//! Making edits that respect precedence, scope and effects, so that no rule has to paste text.

use std::ops::{Deref, Range};

use rustc_hash::FxHashSet;

use super::edit::Edit;
use super::tokens::Tokens;
use crate::diagnostic::{Change, quoted};
use crate::text::Span;
use crate::text::characters::{ascii_form, is_blank};

/// What the builder must know of a language.
#[derive(Clone, Copy)]
pub struct Grammar {
    /// Whether an expression would fall apart between the text before it and the text after it.
    pub needs_brackets: fn(before: &str, expression: &str, after: &str) -> bool,
    /// The expression that binds a name to a value within a body.
    pub binding: fn(name: &str, value: &str, body: &str) -> String,
}

pub struct Builder<'a> {
    pub tokens: Tokens<'a>,
    pub grammar: Grammar,
    /// Whether the user binds a name, in this text or in an earlier entry.
    pub is_bound: Box<dyn Fn(&str) -> bool + 'a>,
}

impl<'a> Deref for Builder<'a> {
    type Target = Tokens<'a>;

    fn deref(&self) -> &Tokens<'a> {
        &self.tokens
    }
}

/// A place in a template for one of the parts.
struct Hole {
    part: Range<usize>,
    is_expression: bool,
}

impl Builder<'_> {
    /// Replaces tokens by a template, in which `$1` is the first part as an expression, and `@1` is
    /// the same just as it stands. A template with a `$` is itself an expression. Expressions get
    /// the brackets that they need, and comments stay.
    ///
    /// `None` if the user has bound a word of the template, or if it would compute a part twice.
    pub fn fill(
        &self,
        whole: Range<usize>,
        template: &str,
        parts: &[Range<usize>],
    ) -> Option<Edit> {
        let (mut gaps, holes) = split(template, parts);
        let mut words = gaps.iter().flat_map(|gap| gap.split(|c| " ()!".contains(c)));
        let mut seen = FxHashSet::default();
        let is_repeated =
            |hole: &Hole| !self.is_atom(&hole.part) && !seen.insert(hole.part.clone());
        if words.any(|word| (self.is_bound)(word)) || holes.iter().any(is_repeated) {
            return None;
        }
        if template.contains('$') {
            self.bracket(&whole, &mut gaps, &holes);
        }
        let span = self.cover(whole);
        let (mut changes, mut start, mut new) = (Vec::new(), span.start, gaps.remove(0));
        for (Hole { part, .. }, gap) in holes.into_iter().zip(gaps) {
            let part = self.cover(part);
            if part.start < start {
                new += self.text.at(part);
            } else {
                changes.extend(self.gap(Span { start, end: part.start }, std::mem::take(&mut new)));
                start = part.end;
            }
            new += &gap;
        }
        changes.extend(self.gap(Span { start, end: span.end }, new));
        let edit = Edit::new(changes);
        Some(if self.text.at(span).contains('\n') { edit } else { edit.at(span) })
    }

    /// Makes a template compute a part just once, before all else, if it takes any computing.
    pub fn once(&self, template: &str, parts: &[Range<usize>], number: usize) -> String {
        if self.is_atom(&parts[number - 1]) {
            return template.into();
        }
        let name = self.fresh(&format!("v{number}"));
        let (gaps, holes) = (template.split('$'), 0..);
        let substituted = gaps.zip(holes).map(|(gap, index)| match numbered(gap) {
            _ if index == 0 => gap.to_owned(),
            (found, rest) if found == number => format!("{name}{rest}"),
            _ => format!("${gap}"),
        });
        (self.grammar.binding)(&name, &format!("${number}"), &substituted.collect::<String>())
    }

    /// A name like this one that nothing else has.
    pub fn fresh(&self, name: &str) -> String {
        let mut name = name.to_owned();
        while (self.is_bound)(&name) || self.mentions(0..self.end(), &name) {
            name.push('1');
        }
        name
    }

    fn is_atom(&self, part: &Range<usize>) -> bool {
        part.len() == 1
    }

    fn bracket(&self, whole: &Range<usize>, gaps: &mut [String], holes: &[Hole]) {
        let (needs_brackets, last) = (self.grammar.needs_brackets, holes.len());
        let before = self.word_before(whole.start);
        let (after, outline) = (self.word(whole.end), gaps.join(" x "));
        if outline.trim() != "x" && needs_brackets(before, &outline, after) {
            gaps[0].insert(0, '(');
            gaps[last].push(')');
        }
        for (at, hole) in holes.iter().enumerate().filter(|(_, hole)| hole.is_expression) {
            let before = format!("{} {}", if at == 0 { before } else { "x" }, gaps[at]);
            let after = format!("{} {}", gaps[at + 1], if at + 1 == last { after } else { "x" });
            if needs_brackets(&before, self.source(hole.part.clone()), &after) {
                gaps[at].push('(');
                gaps[at + 1].insert(0, ')');
            }
        }
    }

    /// The change to the text between two parts. Its comments and line breaks stay.
    fn gap(&self, span: Span, mut new: String) -> Option<Change> {
        let (text, old) = (self.text, self.text.at(span));
        let followers = self.index(span).max(1)..=self.index(span.just_after());
        let blanks =
            followers.map(|at| self.span(at - 1).just_after().to(self.span(at).just_before()));
        let is_notable = |&it: &Span| span.contains(it) && text.at(it).contains(|c| c != ' ');
        let notable: Vec<_> = blanks.filter(is_notable).collect();
        let kept: String = notable.iter().map(|&blank| text.at(blank)).collect();
        let is_last = notable.first().is_some_and(|blank| blank.end == span.end);
        match if is_last { new.rfind(' ') } else { new.find(' ') } {
            Some(at) if !kept.is_empty() => new.replace_range(at..=at, &kept),
            _ if !kept.trim().is_empty() => new.insert_str(0, &kept),
            _ => {}
        }
        let is_same_blank = |(a, b): &(u8, u8)| a == b && a.is_ascii_whitespace();
        let head = old.bytes().zip(new.bytes()).take_while(is_same_blank).count();
        let ends = old[head..].bytes().rev().zip(new[head..].bytes().rev());
        let tail = ends.take_while(is_same_blank).count();
        let span = Span { start: span.start + head as u32, end: span.end - tail as u32 };
        (old != new).then(|| Change::replace(span, &new[head..new.len() - tail]))
    }

    /// Takes tokens out, with the blanks that would be left over, or with their line if that is all.
    pub fn removal(&self, range: Range<usize>) -> Change {
        let (text, span) = (self.text, self.cover(range));
        let Range { start, end } = text.range(span);
        let (before, after) = (&text.content[..start], &text.content[end..]);
        let (left, right) =
            (before.trim_end_matches([' ', '\t']), after.trim_start_matches([' ', '\t']));
        let stop = |rest: &str| text.content.len() - rest.len();
        let next_line = right.strip_prefix('\n').or(right.strip_prefix("\r\n"));
        let range = match next_line {
            Some(rest) if text.starts_line(span) => left.len()..stop(rest),
            None if after.starts_with(is_blank) && left.len() < start => start..stop(right),
            _ if !after.starts_with(|c| is_in_word(c) || c == '(') && !text.starts_line(span) => {
                left.len()..end
            }
            _ if before.is_empty() => start..stop(right),
            _ => start..end,
        };
        let would_join = before.ends_with(is_in_word) && after.starts_with(is_in_word);
        Change::replace(text.span(range), if would_join { " " } else { "" })
    }

    pub fn deletion(&self, at: usize) -> Edit {
        let words = format!("this {} does not belong here", quoted(self.word(at)));
        Edit::new(vec![self.removal(at..at + 1)]).at(self.span(at)).saying(words)
    }

    /// Adds words after a token.
    pub fn insertion(&self, at: usize, words: &str) -> Edit {
        let is_apart = words.starts_with(|c: char| c.is_alphanumeric() || "=|:".contains(c));
        let touches_operand = self.is_tight(at + 1) && self.operand(at + 1).is_some();
        let [before, after] = [is_apart, touches_operand].map(|it| if it { " " } else { "" });
        Edit::replace(self.span(at).just_after(), format!("{before}{words}{after}"))
            .saying(format!("{} is missing", quoted(words)))
    }

    pub fn replacement(&self, at: usize, word: &str) -> Edit {
        let words = format!("expected {}, found {}", quoted(word), quoted(self.word(at)));
        Edit::replace(self.span(at), word).saying(words)
    }

    /// Respells a name everywhere. That is sure only if the new spelling is no other name's.
    pub fn renaming(&self, old: &str, new: &str) -> Edit {
        let places = (0..self.end()).filter(|&at| self.word(at) == old);
        let is_taken = (self.is_bound)(new) || (0..self.end()).any(|at| self.word(at) == new);
        let edit = Edit::new(places.map(|at| Change::replace(self.span(at), new)).collect());
        if is_taken {
            Edit::remark(edit.at, format!("{} is another name", quoted(new)))
        } else {
            edit
        }
    }

    /// Gives every look-alike of ASCII on the rest of a token's line its ASCII form.
    pub fn in_ascii(&self, at: usize) -> Option<Edit> {
        let (kind, ascii) = self.word(at).chars().find_map(ascii_form)?;
        let line = self.cover(at..(at..self.end()).find(|&next| self.ends_line(next))? + 1);
        let start = self.text.range(line).start;
        let changes = self.text.at(line).char_indices().filter_map(|(offset, c)| {
            let span = self.text.span(start + offset..start + offset + c.len_utf8());
            let is_code = self.span(self.index(span)).contains(span);
            ascii_form(c).filter(|_| is_code).map(|(_, ascii)| Change::replace(span, ascii))
        });
        let word = quoted(self.word(at));
        let words = format!("{word} has a {kind}, where a program needs the ASCII `{ascii}`");
        Some(Edit::new(changes.collect()).saying(words))
    }
}

pub fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The texts around the holes, and the holes.
fn split(template: &str, parts: &[Range<usize>]) -> (Vec<String>, Vec<Hole>) {
    let mut pieces = template.split(['$', '@']);
    let mut gaps = Vec::from_iter(pieces.next().map(String::from));
    let hole = |(mark, piece)| {
        let (number, rest) = numbered(piece);
        gaps.push(rest.into());
        Hole { part: parts[number - 1].clone(), is_expression: mark == "$" }
    };
    let holes = template.matches(['$', '@']).zip(pieces).map(hole).collect();
    (gaps, holes)
}

/// The number that a text starts with, and the rest.
fn numbered(text: &str) -> (usize, &str) {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    (text[..text.len() - rest.len()].parse().unwrap_or(1), rest)
}
