//! The stable name of each kind of diagnostic.

macro_rules! codes {
    ($($code:ident = $name:literal,)*) => {
        /// The stable name of a kind of diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code { $(#[doc = concat!("`", $name, "`")] $code,)* }

        impl Code {
            /// Every code.
            pub const ALL: &[Self] = &[$(Self::$code),*];

            /// The name that diagnostics show.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$code => $name),* }
            }
        }
    };
}

codes! {
    UnexpectedToken = "unexpected-token",
    Unclosed = "unclosed",
    StrayCharacter = "stray-character",
    ForeignSyntax = "foreign-syntax",
    LargeLiteral = "large-literal",
    ChainedOperators = "chained-operators",
    ExtensionOff = "extension-off",
    MalformedForm = "malformed-form",
    BoundTwice = "bound-twice",
    UnboundName = "unbound-name",
    TypeMismatch = "type-mismatch",
    NotAFunction = "not-a-function",
    InfiniteType = "infinite-type",
    NoEquality = "no-equality",
    NotPolymorphic = "not-polymorphic",
    ArgumentCount = "argument-count",
    WrongValue = "wrong-value",
    DivisionByZero = "division-by-zero",
    EmptyList = "empty-list",
    NeedsItself = "needs-itself",
    FailedAssertion = "failed-assertion",
    CannotLoad = "cannot-load",
    LimitReached = "limit-reached",
    Unsupported = "unsupported",
}
