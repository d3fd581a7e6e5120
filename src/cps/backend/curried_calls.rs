//! `f a b` with an unknown `f` passes both arguments at once, if `f` turns out to take them so.
//!
//! Such an `f` does nothing with `a` alone, so nobody can tell that `b` came first. Any other is
//! called with `a` before `b` is evaluated, unless `b` has no effect and sees none.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::cps::ir::{Args, Cont, Exit, Label, Params, Stmt, VarMap};
use crate::cps::{Atom, Callee, Class, FunId, Prim, Program, Test, Var};
use crate::machine::Word;
use crate::text::Span;

pub const MOST_AT_ONCE: usize = 4;
/// In place of an argument that has been passed already.
const PASSED: Atom = Atom::Const(Word::MISSING);

/// A call with one argument.
#[derive(Clone, Copy)]
struct Site {
    at: Label,
    callee: Var,
    argument: Atom,
    then: Option<Label>,
    span: Span,
}

struct Rewriter<'a> {
    program: &'a mut Program,
    conts: Vec<Cont>,
    /// For each continuation, the old one that it must follow.
    anchors: Vec<Label>,
}

pub fn merge(
    program: &mut Program,
    id: FunId,
    uses: &VarMap<u32>,
    functions: &VarMap<Option<FunId>>,
) {
    let conts = &program[id].conts;
    // The optimiser has uncurried the known functions, unless the program is too large for it.
    let may_be_curried = |callee| {
        functions[callee].is_none_or(|known| program.returned_function(known, uses).is_some())
    };
    let site = |(at, cont): (Label, &Cont)| match cont.exit {
        Exit::Call { callee: Callee::Value(Atom::Var(callee)), ref args, then, span }
            if args.len() == 1 && may_be_curried(callee) =>
        {
            Some(Site { at, callee, argument: args[0], then, span })
        }
        _ => None,
    };
    let sites: Vec<_> = Label::all(conts.len()).zip(conts).filter_map(site).collect();
    if sites.len() < 2 {
        return;
    }
    let mut unclaimed: FxHashMap<_, _> =
        sites.iter().filter(|it| uses[it.callee] == 1).map(|&it| (it.callee, it)).collect();
    let conts = std::mem::take(&mut program[id].conts);
    let mut this = Rewriter { program, anchors: Label::all(conts.len()).collect(), conts };
    for first in sites {
        if uses[first.callee] == 1 && unclaimed.remove(&first.callee).is_none() {
            continue;
        }
        let next = |site: &Site| unclaimed.get(&this.conts[site.then?.index()].params[0]).copied();
        let chain: SmallVec<[_; MOST_AT_ONCE]> =
            std::iter::successors(Some(first), next).take(MOST_AT_ONCE).collect();
        chain.iter().for_each(|site| _ = unclaimed.remove(&site.callee));
        if chain.len() < 2 {
            continue;
        }
        if chain.windows(2).all(|pair| this.can_hoist(pair[0], pair[1])) {
            this.with_arguments_first(&chain);
        } else {
            this.with_arguments_between(&chain);
        }
    }
    let conts = this.in_order();
    program[id].conts = conts;
}

impl Rewriter<'_> {
    fn can_hoist(&self, earlier: Site, later: Site) -> bool {
        let is_movable = |stmt: &Stmt| match *stmt {
            Stmt::Let { prim, ref args, .. } => {
                self.program.is_pure(prim, args) && !matches!(prim, Prim::Load(_))
            }
            _ => true,
        };
        earlier.then == Some(later.at) && self.conts[later.at.index()].body.iter().all(is_movable)
    }

    /// New continuations come right after their site, the latest first.
    fn add(&mut self, site: Site, params: Params, exit: Exit) -> Label {
        self.conts.push(Cont { exit, ..Cont::new(params) });
        self.anchors.push(site.at);
        Label(self.conts.len() as u32 - 1)
    }

    fn branch(&mut self, site: Site, test: Test, args: [Atom; 2], exits: [Exit; 2]) -> Exit {
        let [yes, no] = exits.map(|exit| self.add(site, Params::new(), exit));
        Exit::Branch { test, args, yes, no }
    }

    /// The result goes to `site.then`, followed by `more`.
    fn call(&mut self, site: Site, args: &[Atom], more: &[Atom]) -> Exit {
        let then = site.then.map(|then| {
            let result = self.program.fresh();
            self.add(
                site,
                smallvec![result],
                Exit::jump(then, [result.into()].iter().chain(more).copied().collect()),
            )
        });
        let kind = if args.len() == 1 { Callee::Value } else { Callee::Curried };
        Exit::Call { callee: kind(site.callee.into()), args: args.into(), then, span: site.span }
    }

    fn if_takes(&mut self, site: Site, count: usize, exits: [Exit; 2]) -> Exit {
        self.branch(
            site,
            Test::Is(Class::Takes(count as u8)),
            [site.callee.into(), Atom::UNIT],
            exits,
        )
    }

    /// Each callee gets as many as it takes.
    fn with_arguments_first(&mut self, chain: &[Site]) {
        let args: Args = chain.iter().map(|site| site.argument).collect();
        for (start, &site) in chain.iter().enumerate() {
            let mut exit = self.call(site, &args[start..=start], &[]);
            for (end, last) in chain.iter().enumerate().skip(start + 1) {
                let together = self.call(
                    Site { then: last.then, span: last.span, ..site },
                    &args[start..=end],
                    &[],
                );
                exit = self.if_takes(site, end - start + 1, [together, exit]);
            }
            self.conts[site.at.index()].exit = exit;
            let body = std::mem::take(&mut self.conts[site.at.index()].body);
            self.conts[chain[0].at.index()].body.extend(body);
        }
    }

    /// The arguments wait for the last, or else each is passed in its turn.
    fn with_arguments_between(&mut self, chain: &[Site]) {
        let mut waiting = Args::new();
        for (index, &site) in chain.iter().enumerate() {
            let [together, apart] = match site.then.filter(|_| index + 1 < chain.len()) {
                Some(then) => {
                    let held = self.program.fresh();
                    self.conts[then.index()].params.push(held);
                    waiting.push(held.into());
                    [
                        Exit::jump(then, smallvec![site.callee.into(), site.argument]),
                        self.call(site, &[site.argument], &[PASSED]),
                    ]
                }
                None => [
                    self.call(site, &[&waiting[..], &[site.argument]].concat(), &[]),
                    self.call(site, &[site.argument], &[]),
                ],
            };
            self.conts[site.at.index()].exit = match index {
                0 => self.if_takes(site, chain.len(), [together, apart]),
                _ => self.branch(site, Test::Same, [waiting[0], PASSED], [apart, together]),
            };
        }
    }

    fn in_order(self) -> Vec<Cont> {
        let mut conts: Vec<_> = Label::all(self.conts.len()).zip(self.conts).collect();
        conts.sort_by_key(|&(label, _)| {
            let anchor = self.anchors[label.index()];
            (anchor, anchor != label, std::cmp::Reverse(label))
        });
        let mut places = vec![Label::ENTRY; conts.len()];
        Label::all(conts.len())
            .zip(&conts)
            .for_each(|(place, (label, _))| places[label.index()] = place);
        conts.iter_mut().for_each(|(_, cont)| cont.exit.relabel(|label| places[label.index()]));
        conts.into_iter().map(|(_, cont)| cont).collect()
    }
}
