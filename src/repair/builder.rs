//! Making edits that respect precedence, scope and effects, so that no rule has to paste text.

use std::mem::take;
use std::ops::{Deref, Range};

use rustc_hash::FxHashSet;

use super::edit::{Edit, Found};
use super::pattern::Match;
use super::tokens::Tokens;
use crate::diagnostic::{Change, quoted};
use crate::text::Span;
use crate::text::characters::{ascii_form, is_blank};

pub struct Builder<'a> {
    pub tokens: Tokens<'a>,
    /// Whether an expression would fall apart between the text before it and the text after it.
    pub needs_brackets: fn(before: &str, expression: &str, after: &str) -> bool,
    /// The expression that binds `NAME` to `VALUE` within `BODY`.
    pub binding: &'static str,
    /// Whether the user binds a name, in this text or in an earlier entry.
    pub is_bound: Box<dyn Fn(&str) -> bool + 'a>,
    /// The first token of the error.
    pub error: usize,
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

impl<'a> Builder<'a> {
    /// For a language with no precedence and no names.
    pub fn new(tokens: Tokens<'a>, error: Span) -> Self {
        let (error, is_bound) = (tokens.index(error), Box::new(|_: &str| false));
        Self { tokens, needs_brackets: |_, _, _| false, binding: "", is_bound, error }
    }

    /// The error's first token.
    pub fn here(&self) -> Span {
        self.span(self.error)
    }

    /// Replaces a match by a template, in which `$1` is the first part as an expression, and `@1` is
    /// the same just as it stands. A stretch between `«` and `»` is written for each round, whose
    /// parts are `$a` and `$b`. A template with a `$` is itself an expression. Expressions get the
    /// brackets that they need, and comments stay.
    ///
    /// `None` if the user has bound a word of the template, or if a part is missing or would be
    /// computed twice.
    pub fn write(&self, found: &Match, template: &str) -> Option<Edit> {
        let (mut gaps, holes) = split(template, found);
        let mut words = gaps.iter().flat_map(|gap| gap.split(|c| " ()!".contains(c)));
        let mut seen = FxHashSet::default();
        let is_unfit = |Hole { part, .. }: &Hole| {
            part.is_empty() || part.len() > 1 && !seen.insert(part.clone())
        };
        if words.any(|word| (self.is_bound)(word)) || holes.iter().any(is_unfit) {
            return None;
        }
        if template.contains('$') {
            self.bracket(&found.whole, &mut gaps, &holes);
        }
        let span = self.cover(found.whole.clone());
        let (mut changes, mut start, mut new) = (Vec::new(), span.start, gaps.remove(0));
        for (Hole { part, .. }, gap) in holes.into_iter().zip(gaps) {
            let part = self.cover(part);
            if part.start < start {
                new += self.text.at(part);
            } else {
                changes.extend(self.respacing(Span { start, end: part.start }, take(&mut new)));
                start = part.end;
            }
            new += &gap;
        }
        changes.extend(self.respacing(Span { start, end: span.end }, new));
        let edit = (!changes.is_empty()).then(|| Edit::new(changes))?;
        Some(if self.text.at(span).contains('\n') { edit } else { edit.at(span) })
    }

    /// Makes a template compute a part just once, before all else, if it takes any computing.
    pub fn once(&self, template: &str, found: &Match, number: usize) -> String {
        let (name, hole) = (self.fresh(&format!("v{number}")), format!("${number}"));
        let form = self.binding.replace("NAME", &name).replace("VALUE", &hole);
        let bound = form.replace("BODY", &template.replace(&hole, &name));
        if found.parts[number - 1].len() == 1 { template.into() } else { bound }
    }

    /// A name like this one that nothing else has.
    pub fn fresh(&self, name: &str) -> String {
        let mut name = name.to_owned();
        while (self.is_bound)(&name) || self.mentions(0..self.end(), &name) {
            name.push('1');
        }
        name
    }

    fn bracket(&self, whole: &Range<usize>, gaps: &mut [String], holes: &[Hole]) {
        let (needs_brackets, last) = (self.needs_brackets, holes.len());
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
    fn respacing(&self, span: Span, mut new: String) -> Option<Change> {
        let (text, old) = (self.text, self.text.at(span));
        let blanks =
            (self.index(span).max(1)..=self.within(span).end).map(|at| self.gap_before(at));
        let is_notable = |&it: &Span| span.contains(it) && text.at(it).contains(|c| c != ' ');
        let notable: Vec<_> = blanks.filter(is_notable).collect();
        let kept: String = notable.iter().map(|&blank| text.at(blank)).collect();
        let is_last = notable.first().is_some_and(|it| it.end == span.end && it.start > span.start);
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

    /// Takes a token out, with the blanks that would be left over, or with its line if that is all.
    pub fn removal(&self, at: usize) -> Change {
        let (text, span) = (self.text, self.span(at));
        let Range { start, end } = text.range(span);
        let (before, after) = (&text.content[..start], &text.content[end..]);
        let (left, right) =
            (before.trim_end_matches([' ', '\t']), after.trim_start_matches([' ', '\t']));
        let stop = |rest: &str| text.content.len() - rest.len();
        let next_line = right.strip_prefix('\n').or(right.strip_prefix("\r\n"));
        let range = match next_line {
            Some(rest) if text.starts_line(span) => left.len()..stop(rest),
            None if after.starts_with(is_blank) && (left.len() < start || left.ends_with('(')) => {
                start..stop(right)
            }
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
        Edit::new([self.removal(at)]).at(self.span(at)).saying(words)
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

    pub fn swap(&self, [a, b]: [Span; 2]) -> Edit {
        Edit::replace(a, self.text.at(b)).and([Change::replace(b, self.text.at(a))])
    }

    /// Respells a name everywhere. That is sure only if the new spelling is no other name's.
    pub fn renaming(&self, old: &str, new: &str) -> Edit {
        if (self.is_bound)(new) || !self.places(new).is_empty() {
            return Edit::remark(self.here(), format!("{} is another name", quoted(new)));
        }
        Edit::new(self.places(old).iter().map(|&at| Change::replace(self.span(at), new)))
    }

    /// Gives every look-alike of ASCII on the rest of the error's line its ASCII form.
    pub fn in_ascii(&self) -> Found {
        let at = self.error;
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
        Some(vec![Edit::new(changes).saying(words)])
    }
}

pub fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The texts around the holes, and the holes.
fn split(template: &str, found: &Match) -> (Vec<String>, Vec<Hole>) {
    let (mut gaps, mut holes, once) = (vec![String::new()], Vec::new(), [Vec::new()]);
    for (index, stretch) in template.split(['«', '»']).enumerate() {
        for round in if index % 2 == 1 { &found.rounds[..] } else { &once } {
            let mut pieces = stretch.split(['$', '@']);
            gaps[holes.len()].extend(pieces.next());
            for (mark, piece) in stretch.matches(['$', '@']).zip(pieces) {
                let part = match piece.as_bytes()[0] {
                    letter @ b'a'.. => &round[usize::from(letter - b'a')],
                    digit => &found.parts[usize::from(digit - b'1')],
                };
                holes.push(Hole { part: part.clone(), is_expression: mark == "$" });
                gaps.push(piece[1..].into());
            }
        }
    }
    (gaps.iter().map(|gap| gap.replace(" )", ")")).collect(), holes)
}
