use std::rc::Rc;

use super::is_on;
use super::parse::Node;

#[derive(Clone)]
pub enum Value<'a> {
    Int(i128),
    /// A truth value, `unit`, `nil` or a predefined function.
    Word(&'a str),
    Pair(Rc<[Self; 2]>),
    Cons(Rc<[Self; 2]>),
    Cell(usize),
    /// Of a `fn`; or, in an environment, a `rec` or an argument that is evaluated at each use.
    Closure(Env<'a>, &'a Node),
    Delayed(Env<'a>, &'a Node),
}

#[derive(Clone, Default)]
pub struct Env<'a>(Option<Rc<(&'a str, Value<'a>, Env<'a>)>>);

impl<'a> Env<'a> {
    pub fn with(&self, name: &'a str, value: Value<'a>) -> Self {
        Self(Some(Rc::new((name, value, self.clone()))))
    }

    /// The innermost first.
    pub fn bindings(&self) -> impl Iterator<Item = (&'a str, &Value<'a>)> {
        std::iter::successors(self.0.as_deref(), |it| it.2.0.as_deref()).map(|it| (it.0, &it.1))
    }

    pub fn find(&self, name: &str) -> Option<Value<'a>> {
        let mut all = self.bindings().filter(|it| it.0 == name).map(|it| it.1.clone());
        if is_on("outermost-name") { all.last() } else { all.next() }
    }
}
