//! Random programs, for the fuzzer and the grader.

mod choices;
mod near_misses;
mod tree;
mod typed;
mod types;

use std::fmt;
use std::sync::LazyLock;

use super::oracle::parse_tree;
pub use choices::Choices;
pub use near_misses::{altered, broken, untyped};
use tree::Head;
pub use tree::{Form, Tree, atom};
use typed::Generator;
pub use typed::Repertoire;

/// A well-typed SimPL program, drawn from bytes such as a fuzzer's. It may fail at run time.
///
/// A later release may draw another program from the same bytes.
///
/// ```
/// use simpl::{RandomProgram, Repertoire};
///
/// let program = RandomProgram::new(b"any bytes at all", Repertoire::Specification);
/// assert!(simpl::check(&program.to_string()).is_ok());
/// ```
#[derive(Clone, Debug)]
pub struct RandomProgram {
    /// Each is a `let` without its body.
    declarations: Vec<Tree>,
    result: Tree,
}

/// Polymorphic functions that any program may call.
static LIBRARY: LazyLock<Vec<(&str, Tree)>> = LazyLock::new(|| {
    let texts = [
        ("map", "rec m => fn f => fn l => if l = nil then nil else f (hd l) :: m f (tl l)"),
        ("fold", "rec g => fn f => fn a => fn l => if l = nil then a else g f (f a (hd l)) (tl l)"),
        ("compose", "fn f => fn g => fn x => f (g x)"),
        ("upto", "rec u => fn n => if n < 1 then nil else n :: u (n - 1)"),
        ("fix", "rec fix => fn f => fn x => f (fix f) x"),
        ("id", "fn x => x"),
    ];
    texts.into_iter().filter_map(|(name, text)| Some((name, parse_tree(text)?))).collect()
});

impl RandomProgram {
    /// Each choice takes a byte or so. Once they run out, the simplest option is taken.
    pub fn new(bytes: &[u8], repertoire: Repertoire) -> Self {
        Self::of_depth(&mut Choices::new(bytes), repertoire, 5)
    }

    pub(crate) fn of_depth(choices: &mut Choices, repertoire: Repertoire, depth: usize) -> Self {
        let (own, result) = Generator::new(choices, repertoire).program(depth);
        let is_used = |name: &str| {
            own.iter().chain([&result]).flat_map(Tree::nodes).any(|node| node.is_atom(name))
        };
        let used = LIBRARY.iter().filter(|(name, _)| is_used(name));
        let mut declarations: Vec<_> =
            used.map(|(name, value)| Form::Let((*name).into()).of([value.clone()])).collect();
        declarations.extend(own);
        Self { declarations, result }
    }

    /// The same program as a REPL's entries: declarations, and then one expression.
    pub fn entries(&self) -> Vec<String> {
        let declarations = self.declarations.iter().map(|it| Head(&it.form, &it.parts).to_string());
        declarations.chain([self.result.to_string()]).collect()
    }

    pub(crate) fn into_tree(self) -> Tree {
        self.declarations.into_iter().rfold(self.result, |body, mut declaration| {
            declaration.parts.push(body);
            declaration
        })
    }
}

impl fmt::Display for RandomProgram {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}{}", self.entries().join(" in\n"), " end".repeat(self.declarations.len()))
    }
}
