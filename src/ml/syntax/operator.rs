//! The operators, and how tightly they bind.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    Not,
    Deref,
    Ref,
    Lazy,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Sequence,
    Assign,
    OrElse,
    AndAlso,
    Equal,
    NotEqual,
    Less,
    LessEq,
    Greater,
    GreaterEq,
    Cons,
    Stream,
    Arithmetic(Arithmetic),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

/// The higher, the tighter.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Precedence(u8);

impl BinaryOp {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Sequence => ";",
            Self::Assign => ":=",
            Self::OrElse => "orelse",
            Self::AndAlso => "andalso",
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::LessEq => "<=",
            Self::Greater => ">",
            Self::GreaterEq => ">=",
            Self::Cons => "::",
            Self::Stream => ":::",
            Self::Arithmetic(operation) => ["+", "-", "*", "/", "%"][operation as usize],
        }
    }

    pub fn fixity(self) -> (Precedence, Associativity) {
        use BinaryOp::*;
        let (level, associativity) = match self {
            Sequence => (1, Associativity::Left),
            Assign => (2, Associativity::None),
            OrElse => (3, Associativity::Right),
            AndAlso => (4, Associativity::Right),
            Equal | NotEqual | Less | LessEq | Greater | GreaterEq => (5, Associativity::None),
            Cons | Stream => (6, Associativity::Right),
            Arithmetic(self::Arithmetic::Add | self::Arithmetic::Subtract) => {
                (7, Associativity::Left)
            }
            Arithmetic(_) => (8, Associativity::Left),
        };
        (Precedence(level), associativity)
    }
}

impl UnaryOp {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Negate => "~",
            Self::Not => "not",
            Self::Deref => "!",
            Self::Ref => "ref",
            Self::Lazy => "lazy",
        }
    }
}
