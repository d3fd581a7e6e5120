//! What the code of a watched run tells the host. Each probe passes one list, in which each value
//! follows the place of its name. The first item is the place of a function's name, or of a test.

use crate::diagnostic::SourceMap;
use crate::explain::one_line;
use crate::language::Context;
use crate::limits::{Length, Limited};
use crate::machine::{Machine, Notation, Objects, Printer, Service, Tag, Word};
use crate::runaway::Sight;
use crate::text::{Source, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Probe {
    Call = 100,
    Turn,
    Exit,
}

const LENGTH_BITS: u32 = Source::MAX_BYTES.ilog2() + 1;

pub fn word_of(span: Span) -> Word {
    Word::wrapping_int(i64::from(span.start) << LENGTH_BITS | i64::from(span.end - span.start))
}

fn text_at(place: Word, sources: &SourceMap) -> String {
    let packed = place.as_int().unwrap_or(0);
    let (start, length) = ((packed >> LENGTH_BITS) as u32, packed as u32 % (1 << LENGTH_BITS));
    let found = sources.locate(Span { start, end: start + length });
    found.map_or(String::new(), |(source, range)| one_line(&source.text()[range]))
}

impl Probe {
    pub fn service(self) -> Service {
        Service(self as u8)
    }

    pub fn of(service: Service) -> Option<Self> {
        [Self::Call, Self::Turn, Self::Exit].into_iter().find(|probe| probe.service() == service)
    }

    #[cold]
    pub fn serve(
        self,
        machine: &mut Machine,
        (site, list): (Span, Word),
        notation: &dyn Notation,
        Context { watch, sources, budget, .. }: &mut Context,
    ) -> Limited<()> {
        let Some(watch) = watch else { return Ok(()) };
        let describe = |objects: Objects, list| {
            let items = Vec::from_iter(objects.items(list));
            let named =
                items[1..].chunks(2).map(|it| (text_at(it[0], sources), objects.resolved(it[1])));
            let show =
                |value| Printer::print(objects, value, notation, Length::Shortened(40), budget);
            self.sight(text_at(items[0], sources), named, objects, show)
        };
        match self {
            Self::Call => watch.call(machine, (site, list), &describe, budget),
            Self::Turn => watch.turn(machine, (site, list), &describe, budget),
            Self::Exit => {
                watch.leave(machine, site);
                Ok(())
            }
        }
    }

    fn sight(
        self,
        subject: String,
        named: impl Iterator<Item = (String, Word)>,
        objects: Objects,
        show: impl Fn(Word) -> Limited<String>,
    ) -> Limited<Sight> {
        if self == Self::Turn {
            let read = |(name, value): (String, Word)| match value.is(Tag::Cell) {
                true => Ok((format!("!{name}"), show(objects.field(value, 0))?)),
                false => Ok((name, show(value)?)),
            };
            let reads = named.filter(|(_, value)| !value.is(Tag::Closure)).map(read);
            return Ok(Sight::Turn { test: subject, reads: reads.collect::<Limited<_>>()? });
        }
        let bracketed = |text: String| match text.contains(' ') && !text.starts_with(['(', '[']) {
            true => format!("({text})"),
            false => text,
        };
        let function = bracketed(subject);
        let mut call = function.clone();
        for (name, value) in named {
            // Every function prints alike, so its parameter's name says more.
            call += &format!(
                " {}",
                if value.is(Tag::Closure) { name } else { bracketed(show(value)?) }
            );
        }
        Ok(Sight::Call { function, call })
    }
}
