//! Looking at a run from outside: which calls wait, and whether it has been in this state before.

use rustc_hash::FxHashMap;

use super::code::Code;
use super::pins::Pins;
use super::stack::{Link, Stack};
use super::{Objects, Pc, Word};
use crate::diagnostic::Backtrace;
use crate::text::Span;

/// A place on the stack. A callee's is greater than its caller's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Frame(usize);

#[derive(Clone, Copy)]
pub struct Visit {
    pub frame: Frame,
    /// The call that made it, or none for the outermost.
    pub called_at: Span,
    /// The innermost frame that has not returned since an earlier visit. A tail call keeps its frame.
    pub lasting: Frame,
}

pub fn backtrace(stack: &Stack, code: &Code) -> Backtrace {
    let (mut counts, mut resumes) = (FxHashMap::default(), stack.frames().skip(1).peekable());
    while let Some((_, resume)) = resumes.next() {
        let repeats = std::iter::from_fn(|| resumes.next_if(|next| next.1 == resume)).count();
        *counts.entry(code.notes[resume.0 as usize - 1].span).or_default() += 1 + repeats;
    }
    Backtrace::of(counts)
}

/// Leaves a mark on the frame that has called the host, and on all those under it.
pub fn visit(stack: &mut Stack, code: &Code) -> Visit {
    let caller = |stack: &Stack, base: usize| base - Link(stack.slots[base]).distance();
    let frame = caller(stack, stack.base);
    let mut base = frame;
    while base > 0 && stack.slots[base] & Link::VISITED == 0 {
        stack.slots[base] |= Link::VISITED;
        base = caller(stack, base);
    }
    let call = Link(stack.slots[frame]).resume().0.checked_sub(1);
    let called_at = call.map_or(Span::NONE, |pc| code.notes[pc as usize].span);
    Visit { frame: Frame(frame), called_at, lasting: Frame(base) }
}

/// All that decides what the host's caller does until it returns: its position, and whatever its
/// live registers, the code's constants and the pins reach. Objects are numbered as they are met,
/// so it does not matter where they lie.
pub fn state<'a>(
    (stack, code, pins): (&'a Stack, &'a Code, &'a Pins),
    objects: Objects<'a>,
) -> impl Iterator<Item = u64> + 'a {
    let link = Link(stack.slots[stack.base]);
    let (base, Pc(resume)) = (stack.base - link.distance(), link.resume());
    let live = code.notes[resume as usize].live.without(link.result());
    let registers = live.iter().map(move |reg| Word(stack.slots[base + usize::from(reg.0)]));
    let mut roots = registers.chain(code.constants()).chain(pins.words());
    let (mut pending, mut numbers) = (Vec::<&[u64]>::new(), FxHashMap::default());
    let mut digits = 0;
    let words = std::iter::from_fn(move || {
        let word = match pending.pop() {
            Some([first, rest @ ..]) => {
                pending.extend((!rest.is_empty()).then_some(rest));
                Word(*first)
            }
            _ => roots.next()?,
        };
        if digits > 0 || !word.is_pointer() {
            digits = if digits > 0 { digits } else { word.stride() } - 1;
            return Some(word.0);
        }
        let next = numbers.len();
        let number = *numbers.entry(word).or_insert(next);
        pending.extend((number == next).then(|| objects.words(word)));
        Some(word.moved_to(number).0)
    });
    std::iter::once(u64::from(resume)).chain(words)
}
