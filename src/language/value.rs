//! Results as the library hands them out.

use std::fmt;
use std::sync::Arc;

use crate::limits::{Budget, Length, Limited};
use crate::machine::{Notation, Objects, Printer, Tag, Word};

/// A principal type, such as `('a -> 'b) -> 'a list -> 'b list`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Type(pub(crate) String);

impl Type {
    /// The type as ML writes it.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// A language's two ways to write a value.
#[derive(Clone)]
pub struct Notations {
    pub official: Arc<dyn Notation + Send + Sync>,
    pub readable: Arc<dyn Notation + Send + Sync>,
}

/// For a language that has only one.
impl<N: Notation + Send + Sync + 'static> From<N> for Notations {
    fn from(notation: N) -> Self {
        let notation = Arc::new(notation);
        Self { official: notation.clone(), readable: notation }
    }
}

/// A copy of a program's result, independent of its session.
///
/// It displays as the language's specification prints it.
///
/// ```
/// let value = simpl::run("(1 :: 2 :: nil, ref true)")?;
/// assert_eq!(value.to_string(), "pair@list@2@ref@true");
/// assert_eq!(value.pretty(), "([1, 2], ref true) : int list * bool ref");
///
/// let (list, cell) = value.as_pair().unwrap();
/// assert_eq!(list.as_list().unwrap()[1].as_int(), Some(2));
/// assert_eq!(cell.referent().unwrap().as_bool(), Some(true));
/// # Ok::<(), simpl::Error>(())
/// ```
#[derive(Clone)]
pub struct Value {
    store: Arc<Store>,
    word: Word,
    ty: Option<Type>,
}

struct Store {
    words: Vec<u64>,
    notations: Notations,
}

impl Value {
    pub(crate) fn export(
        objects: Objects,
        word: Word,
        notations: Notations,
        ty: Option<Type>,
        budget: &Budget,
    ) -> Limited<Self> {
        let (words, word) = budget.scoped(|| objects.export(objects.resolved(word), budget))?;
        Ok(Self { store: Arc::new(Store { words, notations }), word, ty })
    }

    fn objects(&self) -> Objects<'_> {
        Objects(&self.store.words)
    }

    fn part(&self, word: Word) -> Self {
        Self { store: self.store.clone(), word: self.objects().resolved(word), ty: None }
    }

    fn halves(&self, tag: Tag) -> Option<(Self, Self)> {
        let (first, second) = self.word.is(tag).then(|| self.objects().halves(self.word))?;
        Some((self.part(first), self.part(second)))
    }

    /// The integer, if this is one and it fits. A larger one can be read from the displayed form.
    pub fn as_int(&self) -> Option<i64> {
        self.objects().integer(self.word)?.try_into().ok()
    }

    /// The boolean, if this is one.
    pub fn as_bool(&self) -> Option<bool> {
        [false, true].into_iter().find(|&value| self.word == Word::bool(value))
    }

    /// Whether this is SimPL's `()`.
    pub fn is_unit(&self) -> bool {
        self.word == Word::UNIT
    }

    /// The items, if this is a list that ends in the empty list.
    pub fn as_list(&self) -> Option<Vec<Self>> {
        let mut items = Vec::with_capacity(self.objects().length(self.word)?);
        let mut rest = self.clone();
        while let Some((head, tail)) = rest.as_cons() {
            items.push(head);
            rest = tail;
        }
        (rest.word == Word::NIL).then_some(items)
    }

    /// The head and the tail, if this is a list that has them or a Scheme cons cell.
    pub fn as_cons(&self) -> Option<(Self, Self)> {
        self.halves(Tag::Cons)
    }

    /// The two parts, if this is a SimPL pair.
    pub fn as_pair(&self) -> Option<(Self, Self)> {
        self.halves(Tag::Pair)
    }

    /// The content, if this is a reference.
    pub fn referent(&self) -> Option<Self> {
        self.word.is(Tag::Cell).then(|| self.part(self.objects().field(self.word, 0)))
    }

    /// The type, for the whole result of a SimPL program. Its parts carry none.
    pub fn ty(&self) -> Option<&Type> {
        self.ty.as_ref()
    }

    /// The readable form, followed by the type if there is one. It is cut after 64 MiB.
    pub fn pretty(&self) -> String {
        let text = self.print(&*self.store.notations.readable);
        if let Some(ty) = &self.ty { format!("{text} : {ty}") } else { text }
    }

    fn print(&self, notation: &dyn Notation) -> String {
        let length = Length::Shortened(Length::LIMIT);
        let text = Printer::print(self.objects(), self.word, notation, length, &Budget::default());
        text.unwrap_or_else(|_| "…".into())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.print(&*self.store.notations.official))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.pretty())
    }
}
