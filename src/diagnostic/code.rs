//! The stable name of each kind of diagnostic.

macro_rules! codes {
    ($($code:ident = $name:literal,)*) => {
        /// The stable name of a kind of diagnostic.
        ///
        /// ```
        /// let code = simpl::check("1 + true").unwrap_err().diagnostics()[0].code();
        /// assert_eq!(code.as_str(), "type-mismatch");
        /// assert!(code.explanation().contains("Mended"));
        /// ```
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
    SwallowedStatement = "swallowed-statement",
    DiscardedValue = "discarded-value",
    UnusedName = "unused-name",
    MisleadingSpaces = "misleading-spaces",
    CourseParser = "course-parser",
    LimitReached = "limit-reached",
    Unsupported = "unsupported",
    EndlessRecursion = "endless-recursion",
    EndlessLoop = "endless-loop",
}

impl Code {
    /// A few lines about this kind of diagnostic, with a wrong program and its repaired form.
    pub fn explanation(self) -> &'static str {
        let pages = include_str!("../../docs/codes.md").split("\n## ");
        let mut titled = pages.filter_map(|page| page.split_once('\n'));
        titled.find(|(title, _)| title.trim() == self.as_str()).map_or("", |(_, page)| page.trim())
    }
}

impl std::fmt::Display for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(self.as_str())
    }
}
