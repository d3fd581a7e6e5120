//! A program in continuation-passing style, as a SimPL program.
//!
//! Every function's type gains the type of the whole program's answer, and a `let` of a call becomes
//! a `fn`, which is not polymorphic. Either can leave the plain form without a type. So the form is
//! checked, and remedies are tried only if they are needed.

mod ending;
mod facts;
mod names;
mod term;
mod transform;

use crate::diagnostic::Fallible;
use crate::language::{Stats, unsupported};
use crate::limits::Limited;
use crate::ml::analysis::{Analysis, Inputs, Purpose, Request, Target};
use crate::ml::types::Table;
use crate::text::Text;
use ending::Ending;
use facts::{Facts, Polymorphism};

const UNTYPED: &str = "(* This form has no ML type. A `let` gave a call's result several types, which a continuation's
   parameter cannot have, and the call may have effects, so it cannot be repeated at each use. *)\n";

pub fn program(analysis: &mut Analysis) -> Fallible<String> {
    if analysis.inputs.options.is_lazy() {
        return Err(unsupported("the CPS source is for evaluation by value, not by need"));
    }
    if analysis.ast.ids().any(|id| matches!(analysis.names.target(id), Target::Global(_))) {
        return Err(unsupported("the CPS source cannot use the names of earlier entries"));
    }
    let endings: Vec<_> = [Ending::Identity].into_iter().chain(Ending::remedy(analysis)).collect();
    let budget = analysis.inputs.budget;
    for polymorphism in [Polymorphism::Lost, Polymorphism::Repeated] {
        let facts = Facts::of(analysis, polymorphism);
        for ending in &endings {
            let attempt =
                || formatted(&transform::program(analysis, &facts, ending)?, analysis.inputs);
            if let (text, Typed::Yes) = budget.scoped(attempt)? {
                return Ok(text);
            }
        }
    }
    let facts = Facts::of(analysis, Polymorphism::Lost);
    let plain = transform::program(analysis, &facts, &Ending::Identity)?;
    Ok(formatted(&(UNTYPED.to_owned() + &plain), analysis.inputs)?.0)
}

enum Typed {
    Yes,
    No,
}

fn formatted(text: &str, inputs: Inputs) -> Limited<(String, Typed)> {
    let (request, mut table) = (Request { purpose: Purpose::Count, excused: &[] }, Table::new());
    let analysis = Analysis::for_request(
        request,
        Text::detached(text),
        &mut table,
        inputs,
        &mut Stats::default(),
    )?;
    // Only a text that has been cut at the source size limit cannot be read.
    if !analysis.is_parsed() {
        return Ok((text.into(), Typed::No));
    }
    Ok((
        analysis.ast.formatted(inputs.budget)?,
        if analysis.is_sound() { Typed::Yes } else { Typed::No },
    ))
}
