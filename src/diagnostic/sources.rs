//! From spans back to their texts.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::limits::{Limit, Limited, Stop, show_bytes};
use crate::text::{Source, Span, Text};

/// Every text that a session has seen: a function may fail long after the entry that defined it.
/// A clone is the same map, so that another thread can tell where a run is.
#[derive(Clone, Default)]
pub struct SourceMap(Arc<Mutex<Vec<Placed>>>);

struct Placed {
    /// Where the spans of `part` begin.
    base: u32,
    part: Range<usize>,
    source: Source,
}

impl SourceMap {
    fn sources(&self) -> MutexGuard<'_, Vec<Placed>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn add<'a>(&mut self, source: &'a Source) -> Limited<Text<'a>> {
        let too_long = |what: &str, limit: usize| {
            let message =
                format!("{what} longer than the source size limit of {}", show_bytes(limit));
            Err(Stop::limit(Limit::SourceSize, message))
        };
        let mut sources = self.sources();
        let base = sources.last().map_or(1, |last| last.base + last.part.len() as u32 + 1);
        let part = source.runnable().ok_or_else(Stop::refused)?;
        if part.len() > Source::MAX_BYTES {
            return too_long(&format!("{} is", source.name()), Source::MAX_BYTES);
        }
        if base > 1 << 31 {
            return too_long("this session's texts together are", 1 << 31);
        }
        sources.push(Placed { base, part: part.clone(), source: source.clone() });
        Ok(Text::new(&source.text()[part], base))
    }

    pub fn len(&self) -> usize {
        self.sources().len()
    }

    /// Forgets the later texts, of which nothing may be left in the session.
    pub fn truncate(&mut self, len: usize) {
        self.sources().truncate(len);
    }

    pub fn locate(&self, span: Span) -> Option<(Source, Range<usize>)> {
        let sources = self.sources();
        let after = sources.partition_point(|placed| placed.base <= span.start);
        let Placed { base, part, source } = sources.get(after.checked_sub(1)?)?;
        let offset = |at: u32| part.start + (at - base) as usize;
        let range = offset(span.start)..offset(span.end);
        source.text().get(range.clone()).map(|_| (source.clone(), range))
    }
}
