//! The binders of a text, and what each name means at the place that the resolver has reached.

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use crate::scheme::syntax::{Id, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BinderId(u32);

/// The locals that can be seen at some place, by the innermost.
pub type Scope = Option<BinderId>;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Target {
    Local(BinderId),
    /// A global that this text defines.
    Definition(BinderId),
    /// Any other global, which may be unbound.
    #[default]
    Outside,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Usage {
    #[default]
    Passed,
    Called,
    Assigned,
}

#[derive(Clone)]
pub struct Binder {
    pub name: Symbol,
    /// `None` for a local of the code that called `eval`.
    pub place: Option<Id>,
    /// `None` for a parameter.
    pub value: Option<Id>,
    /// What the name meant before.
    pub shadows: Target,
    pub outer: Scope,
    /// How many locals there are with this one.
    depth: usize,
    pub is_passed: bool,
    pub is_assigned: bool,
}

#[derive(Clone, Default)]
pub struct Names {
    binders: Vec<Binder>,
    definitions: FxHashMap<Symbol, BinderId>,
    scope: Scope,
    locals: FxHashMap<Symbol, BinderId>,
}

impl Target {
    pub fn binder(self) -> Option<BinderId> {
        if let Self::Local(binder) | Self::Definition(binder) = self { Some(binder) } else { None }
    }

    pub fn local(self) -> Option<BinderId> {
        if let Self::Local(binder) = self { Some(binder) } else { None }
    }
}

impl BinderId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Names {
    pub fn binders(&self) -> impl DoubleEndedIterator<Item = BinderId> + use<> {
        (0..self.binders.len() as u32).map(BinderId)
    }

    /// From the innermost, the shadowed ones too.
    pub fn locals(&self, scope: Scope) -> impl Iterator<Item = BinderId> {
        std::iter::successors(scope, |&binder| self[binder].outer)
    }

    pub fn depth(&self, scope: Scope) -> usize {
        scope.map_or(0, |binder| self[binder].depth)
    }

    pub(super) fn scope(&self) -> Scope {
        self.scope
    }

    pub(super) fn look_up(&self, name: Symbol) -> Target {
        let local = self.locals.get(&name).copied().map(Target::Local);
        local
            .or_else(|| self.definitions.get(&name).copied().map(Target::Definition))
            .unwrap_or_default()
    }

    pub(super) fn bind(&mut self, name: Symbol, place: Option<Id>, value: Option<Id>) -> BinderId {
        let binder = BinderId(self.binders.len() as u32);
        self.binders.push(Binder {
            name,
            place,
            value,
            shadows: self.look_up(name),
            outer: self.scope,
            depth: self.depth(self.scope) + 1,
            is_passed: false,
            is_assigned: false,
        });
        self.enter(binder);
        binder
    }

    /// Makes the latest local of a top-level form a global, for the rest of the text.
    pub(super) fn define(&mut self, binder: BinderId) {
        self.definitions.insert(self[binder].name, binder);
        self.move_to(None);
    }

    /// Takes time by the distance between the two scopes, so a whole walk of the text is linear.
    pub(super) fn move_to(&mut self, mut scope: Scope) {
        let mut to_enter = Vec::new();
        while self.scope != scope {
            match (self.scope, scope) {
                (Some(left), _) if self[left].depth >= self.depth(scope) => self.leave(left),
                (_, wanted) => {
                    to_enter.extend(wanted);
                    scope = wanted.and_then(|binder| self[binder].outer);
                }
            }
        }
        to_enter.into_iter().rev().for_each(|binder| self.enter(binder));
    }

    fn enter(&mut self, binder: BinderId) {
        self.locals.insert(self[binder].name, binder);
        self.scope = Some(binder);
    }

    fn leave(&mut self, binder: BinderId) {
        let Binder { name, shadows, outer, .. } = self[binder];
        match shadows.local() {
            Some(shadowed) => self.locals.insert(name, shadowed),
            None => self.locals.remove(&name),
        };
        self.scope = outer;
    }
}

impl Index<BinderId> for Names {
    type Output = Binder;

    fn index(&self, binder: BinderId) -> &Binder {
        &self.binders[binder.index()]
    }
}

impl IndexMut<BinderId> for Names {
    fn index_mut(&mut self, binder: BinderId) -> &mut Binder {
        &mut self.binders[binder.index()]
    }
}
