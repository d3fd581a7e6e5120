//! The recursions that a text proves to be endless. A language says only what each form evaluates.

use smallvec::SmallVec;

use crate::diagnostic::{Code, Problem, quoted};
use crate::limits::{Budget, Limited};
use crate::text::Span;

/// A group whose members drop out one by one would otherwise take quadratic time.
const MOST_ROUNDS: usize = 8;

/// What evaluating a form is sure to do. A form that is left empty may do anything.
pub struct Step<Node> {
    /// The parts that are always evaluated, in order.
    pub always: SmallVec<[Node; 4]>,
    /// After them, one of these is. `None` is a way that evaluates nothing more.
    pub either: SmallVec<[Option<Node>; 2]>,
    /// After them, this member of the group is called with all its arguments.
    pub call: Option<usize>,
}

impl<Node> Step<Node> {
    pub fn of(always: impl IntoIterator<Item = Node>) -> Self {
        Self { always: always.into_iter().collect(), either: SmallVec::new(), call: None }
    }

    pub fn then_either(self, ways: impl IntoIterator<Item = Option<Node>>) -> Self {
        Self { either: ways.into_iter().collect(), ..self }
    }
}

pub struct Function<Node> {
    pub name: String,
    /// Where that name is bound.
    pub place: Span,
    pub body: Node,
}

/// A language's view of one group of functions that can call each other.
pub trait Flow {
    type Node: Copy;

    fn step(&self, node: Self::Node) -> Step<Self::Node>;

    fn span(&self, node: Self::Node) -> Span;

    /// Whether a call of this member passes just the parameters that it has got.
    fn passes_its_parameters(&self, member: usize, call: Self::Node) -> bool;

    /// Whether evaluating any of these might assign to anything.
    fn may_assign(&self, nodes: &[Self::Node]) -> bool;
}

/// A warning for each function that calls itself on every path, or with nothing changed.
pub fn endless_recursion<F: Flow>(
    flow: &F,
    group: &[Function<F::Node>],
    budget: &Budget,
) -> Limited<Vec<Problem>> {
    let walk = Walk { flow, budget };
    let (mut warnings, certain) = (Vec::new(), walk.certain_calls(group)?);
    for (member, (function, call)) in group.iter().zip(certain).enumerate() {
        let (name, warning) =
            (quoted(&function.name), |it| Problem::warning(Code::EndlessRecursion, it));
        if let Some((callee, call)) = call {
            let other = quoted(&group[callee].name);
            let message = match callee == member {
                true => format!("{name} calls itself on every path, so it can never return"),
                false => format!("{name} calls {other}, and every path leads to another such call"),
            };
            warnings.push(
                warning(message)
                    .at(flow.span(call), "")
                    .at(function.place, "this has no base case")
                    .help("give it a case in which it makes no recursive call"),
            );
        } else if let Some(call) = walk.unchanged_call(member, function.body, &mut Vec::new())? {
            warnings.push(
                warning(format!("{name} calls itself with the arguments that it was given"))
                    .at(flow.span(call), "a call that gets here will get here again")
                    .help("pass an argument that is nearer to the base case"),
            );
        }
    }
    Ok(warnings)
}

struct Walk<'a, F> {
    flow: &'a F,
    budget: &'a Budget,
}

/// A member of the group, and a call of it.
type Call<F> = (usize, <F as Flow>::Node);

impl<F: Flow> Walk<'_, F> {
    /// For the largest set of members in which each is sure to call one of the set: such a call.
    fn certain_calls(&self, group: &[Function<F::Node>]) -> Limited<Vec<Option<Call<F>>>> {
        let mut suspects = vec![true; group.len()];
        for _ in 0..MOST_ROUNDS {
            let calls = group.iter().map(|function| self.certain_call(function.body, &suspects));
            let calls: Vec<Option<Call<F>>> = calls.collect::<Limited<_>>()?;
            let remaining = Vec::from_iter(calls.iter().map(Option::is_some));
            if std::mem::replace(&mut suspects, remaining) == suspects {
                // One that only leads into the circle has no fault of its own.
                let next = |member: &usize| calls[*member].map(|(callee, _)| callee);
                let onwards = |member| std::iter::successors(next(&member), next).take(MOST_ROUNDS);
                let in_circle = |member: usize| {
                    calls[member].filter(|_| onwards(member).any(|it| it == member))
                };
                return Ok((0..group.len()).map(in_circle).collect());
            }
        }
        Ok(vec![None; group.len()])
    }

    fn certain_call(&self, node: F::Node, suspects: &[bool]) -> Limited<Option<Call<F>>> {
        let Step { always, either, call } = self.flow.step(node);
        let within = |part| self.budget.nested(|| self.certain_call(part, suspects));
        self.budget.tick()?;
        for part in always {
            if let Some(call) = within(part)? {
                return Ok(Some(call));
            }
        }
        let mut first = call.filter(|&callee| suspects[callee]).map(|callee| (callee, node));
        for way in either {
            let Some(call) = way.map(within).transpose()?.flatten() else { return Ok(None) };
            first.get_or_insert(call);
        }
        Ok(first)
    }

    /// `before` is all that is evaluated on the way to the node.
    fn unchanged_call(
        &self,
        member: usize,
        node: F::Node,
        before: &mut Vec<F::Node>,
    ) -> Limited<Option<F::Node>> {
        let (Step { always, either, call }, outside) = (self.flow.step(node), before.len());
        let sure = always.len();
        self.budget.tick()?;
        for (place, part) in always.into_iter().chain(either.into_iter().flatten()).enumerate() {
            if let Some(call) = self.budget.nested(|| self.unchanged_call(member, part, before))? {
                return Ok(Some(call));
            }
            before.extend((place < sure).then_some(part));
        }
        let repeats = call == Some(member)
            && self.flow.passes_its_parameters(member, node)
            && !self.flow.may_assign(before);
        before.truncate(outside);
        Ok(repeats.then_some(node))
    }
}
