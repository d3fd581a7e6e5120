//! The predefined names.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Fst,
    Snd,
    Hd,
    Tl,
    IsZero,
    Pred,
    Succ,
    Shd,
    Stl,
    Stake,
    Force,
    Inl,
    Inr,
    Print,
}

const NAMES: [(&str, Builtin); 14] = [
    ("fst", Builtin::Fst),
    ("snd", Builtin::Snd),
    ("hd", Builtin::Hd),
    ("tl", Builtin::Tl),
    ("iszero", Builtin::IsZero),
    ("pred", Builtin::Pred),
    ("succ", Builtin::Succ),
    ("shd", Builtin::Shd),
    ("stl", Builtin::Stl),
    ("stake", Builtin::Stake),
    ("force", Builtin::Force),
    ("inl", Builtin::Inl),
    ("inr", Builtin::Inr),
    ("print", Builtin::Print),
];

impl Builtin {
    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|(spelling, _)| *spelling == name).map(|(_, builtin)| *builtin)
    }

    pub fn names<'a>() -> impl Iterator<Item = &'a str> {
        NAMES.iter().map(|(name, _)| *name)
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].0
    }

    pub fn is_extension(self) -> bool {
        self as usize > Self::Succ as usize
    }
}
