//! The last continuation. Where the result holds a function, the answer's type could contain itself.

use crate::ml::analysis::Analysis;
use crate::ml::types::{Con, Table, Ty};

pub enum Ending {
    Identity,
    /// This expression of `v` prints as the result `v` does, but has none of its functions.
    StandIn(String),
    /// The result goes through a reference, since SimPL cannot always walk a list of functions.
    Stored,
}

impl Ending {
    /// `None` if the result holds no function.
    pub fn remedy(analysis: &mut Analysis) -> Option<Self> {
        match stand_in(analysis.table, analysis.typing.result, "v", 8) {
            Some(same) if same == "v" => None,
            Some(other) => Some(Self::StandIn(other)),
            None => Some(Self::Stored),
        }
    }
}

fn stand_in(table: &mut Table, ty: Ty, value: &str, depth: usize) -> Option<String> {
    let node = table.look(ty).1;
    let selectors = match node.con {
        Con::Arrow => return Some("(fn x => x)".into()),
        Con::Lazy => return Some("(lazy ())".into()),
        Con::Stream => return Some("(rec s => () ::: s)".into()),
        Con::Pair => [format!("(fst {value})"), format!("(snd {value})")],
        Con::Ref => [format!("(!{value})"), String::new()],
        _ => ["x", "x"].map(String::from),
    };
    let parts = node.parts().iter().zip(&selectors);
    let parts: Vec<_> = parts
        .map(|(&part, selector)| stand_in(table, part, selector, depth.checked_sub(1)?))
        .collect::<Option<_>>()?;
    match (node.con, &parts[..]) {
        _ if selectors.starts_with(&parts) => Some(value.into()),
        (Con::Pair, [first, second]) => Some(format!("({first}, {second})")),
        (Con::Ref, [content]) => Some(format!("(ref {content})")),
        (Con::Sum, [left, right]) => {
            Some(format!("(case {value} of inl x => inl {left} | inr x => inr {right})"))
        }
        _ => None,
    }
}
