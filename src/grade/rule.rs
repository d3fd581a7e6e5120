//! The kinds of rule that programs are graded under.

/// In the order of the specification, and then the grader's own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RuleKind {
    Lexical,
    Syntax,
    Typing,
    Evaluation,
    Predefined,
    ResultLine,
    Generated,
    Optional,
}

impl RuleKind {
    /// `None` for a feature of a program that is no rule.
    pub fn of(name: &str) -> Option<Self> {
        Some(match name.split_once('-')?.0 {
            "L" => Self::Lexical,
            "S" => Self::Syntax,
            "T" => Self::Typing,
            "E" => Self::Evaluation,
            "P" => Self::Predefined,
            "R" => Self::ResultLine,
            "G" => Self::Generated,
            "O" => Self::Optional,
            _ => return None,
        })
    }
}

pub fn is_of_the_text(rule: &str) -> bool {
    matches!(RuleKind::of(rule), Some(RuleKind::Lexical | RuleKind::Syntax))
}
