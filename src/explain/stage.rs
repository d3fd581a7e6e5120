//! The list of the views.

/// A stage of a program's way to its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// SimPL's syntax tree.
    Ast,
    /// SimPL's typing derivation.
    Types,
    /// SimPL's big-step derivation, or the reduction steps of a calculus script.
    Eval,
    /// The continuation-passing form, as transformed and as optimised.
    Cps,
    /// The machine's instructions.
    Code,
    /// A SimPL program in continuation-passing style, as a SimPL program.
    CpsSource,
    /// The equations of SimPL's type inference, and their unification.
    Constraints,
    /// The calls that a SimPL or Scheme program makes, and the depth of its stack.
    Calls,
    /// A SimPL program rewritten one step at a time, until it is a value or is stuck.
    Steps,
}

impl Stage {
    /// Every stage.
    pub const ALL: &[Self] = &[
        Self::Ast,
        Self::Types,
        Self::Steps,
        Self::Eval,
        Self::Constraints,
        Self::Calls,
        Self::CpsSource,
        Self::Cps,
        Self::Code,
    ];

    /// Its name in one word, such as `cps-source`.
    pub fn name(self) -> &'static str {
        self.facts().0
    }

    /// What it shows, in a line for a menu.
    pub fn summary(self) -> &'static str {
        self.facts().1
    }

    fn facts(self) -> (&'static str, &'static str) {
        match self {
            Self::Ast => ("ast", "The syntax tree"),
            Self::Types => ("types", "The typing derivation"),
            Self::Steps => ("steps", "The run as algebra, one rewrite at a time"),
            Self::Eval => {
                ("eval", "The big-step derivation, or a calculus script's reduction steps")
            }
            Self::Constraints => {
                ("constraints", "The equations of type inference, and their unification")
            }
            Self::Calls => {
                ("calls", "The calls with their arguments and results, and the depth of the stack")
            }
            Self::CpsSource => {
                ("cps-source", "The program in continuation-passing style, as a program")
            }
            Self::Cps => ("cps", "The continuation-passing form, as transformed and as optimised"),
            Self::Code => ("code", "The machine's instructions"),
        }
    }
}
