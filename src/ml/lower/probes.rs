//! The calls to the host by which a watched run is followed.

use rustc_hash::FxHashSet;

use super::sites::Function;
use super::{Lowering, Meaning};
use crate::cps::{Atom, Callee, Prim};
use crate::limits::Limited;
use crate::ml::analysis::Target;
use crate::ml::probe::{Probe, word_of};
use crate::ml::syntax::ExprId;
use crate::text::Span;

/// How many of a function's parameters, or of the names in a test, are passed.
const MOST_VALUES: usize = 8;

impl Lowering<'_> {
    #[inline(never)]
    pub(super) fn probe_call(&mut self, body: ExprId) {
        let function = self.sites.as_mut().and_then(|sites| sites.functions.remove(&body));
        if let Some(Function { site, name, parameters }) = function {
            let named = parameters.iter().map(|&it| (self.ast.place_of(it), self.meanings[it]));
            self.probe(Probe::Call, site, name, named.take(MOST_VALUES).collect());
        }
    }

    #[inline(never)]
    pub(super) fn probe_turn(&mut self, test: ExprId, site: Span) -> Limited<()> {
        if !self.is_probed(site) {
            return Ok(());
        }
        let (ast, names, mut seen) = (self.ast, self.names, FxHashSet::default());
        let is_outer = |&id: &ExprId| match names.target(id) {
            Target::Local(binder) => !ast.span(test).contains(ast.place_of(binder)),
            Target::Global(_) => true,
            Target::Builtin(_) | Target::Unbound => false,
        };
        let read =
            ast.within(test).filter(is_outer).filter(|&id| seen.insert(ast.text.at(ast.span(id))));
        let named = read.take(MOST_VALUES).map(|id| Ok((ast.span(id), self.meaning(id)?)));
        let named = named.collect::<Limited<_>>()?;
        self.probe(Probe::Turn, site, ast.span(ast.ungrouped(test)), named);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn probe_exit(&mut self, site: Span) {
        if self.is_probed(site) {
            self.probe(Probe::Exit, site, site, Vec::new());
        }
    }

    fn is_probed(&self, site: Span) -> bool {
        self.sites.as_ref().is_some_and(|sites| sites.probes.include(site))
    }

    fn probe(&mut self, probe: Probe, site: Span, subject: Span, named: Vec<(Span, Meaning)>) {
        let mut items = vec![word_of(subject).into()];
        for (name, meaning) in named {
            if let Meaning::Value(value) | Meaning::Delayed(value) = meaning {
                items.extend([word_of(name).into(), value]);
            }
        }
        let prepend = |tail, head| self.cps.prim(Prim::Cons, &[head, tail], Span::NONE);
        let list = items.into_iter().rev().fold(Atom::NIL, prepend);
        self.cps.call(Callee::Host(probe.service()), &[list], site);
    }
}
