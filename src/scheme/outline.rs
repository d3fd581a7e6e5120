//! What an editor is told about a Scheme text.

use rustc_hash::FxHashSet;

use super::analysis::{Analysis, BinderId};
use super::syntax::reader::{Phrase, Reader, forms};
use super::syntax::{Datum, Dialect, Form, Id, Role, Symbol, Tree};
use super::top_level::TopLevel;
use crate::diagnostic::{ErrorKind, Fallible};
use crate::language::{Binding, BindingId, Outline};
use crate::limits::Budget;
use crate::text::{Span, Text};

pub fn outline(
    text: Text,
    place: Option<Span>,
    top_level: &TopLevel,
    budget: &Budget,
) -> Fallible<Outline> {
    let (dialect, globals) = (top_level.dialect, top_level.globals.present());
    let analysis = &Analysis::of(read_anyhow(text, top_level, budget)?, dialect, globals, budget)?;
    let (tree, mut outline) = (&analysis.tree, Outline::default());
    let id_of = |binder: BinderId| BindingId(binder.index());
    let unforeseen = unforeseen(analysis);
    let symbols: FxHashSet<_> = unforeseen.iter().filter_map(|&id| tree.symbol(id)).collect();
    budget.charge(tree.size() * size_of::<Binding>() / 2)?;
    for (id, _) in analysis.all_code().filter(|(_, form)| matches!(form, Form::Variable(_))) {
        let binder = analysis.target(id).binder().filter(|_| !unforeseen.contains(&id));
        outline.uses.push((tree.span(id), binder.map(id_of)));
        if place.is_some_and(|place| tree.span(id).contains(place)) {
            outline.visible = visible(analysis, id).map(id_of).collect();
        }
    }
    for id in analysis.names.binders() {
        let binder = &analysis[id];
        let place = binder.place.map_or(Span::NONE, |name| tree.span(name));
        // The brackets that were added lie beyond the text.
        let clipped = |span: Span| Span { end: span.end.min(text.whole().end), ..span };
        let redefines = dialect == Dialect::Scheme3110
            && analysis.is_definition(id)
            && globals.get(binder.name).is_some();
        outline.bindings.push(Binding {
            place,
            definition: binder.value.map(|value| clipped(place.and(tree.span(value)))),
            ty: None,
            is_function: analysis.procedure_of(id).is_some(),
            may_have_hidden_uses: redefines || symbols.contains(&binder.name),
        });
    }
    outline.predefined.extend(top_level.global_names().map(|name| (name, None)));
    outline.keywords.extend(dialect.keywords().iter().map(|it| it.known_spelling().into()));
    Ok(outline)
}

/// From the innermost, without the shadowed ones.
fn visible(analysis: &Analysis, id: Id) -> impl Iterator<Item = BinderId> {
    let start = analysis.tree.span(id).start;
    let is_earlier = move |&binder: &BinderId| {
        // MP5's `def` does not see itself.
        let is_mp5 = analysis.dialect == Dialect::Mp5;
        let last = if is_mp5 { analysis[binder].value } else { analysis[binder].place };
        analysis.is_definition(binder) && last.is_some_and(|it| analysis.tree.span(it).end <= start)
    };
    let (names, mut seen) = (&analysis.names, FxHashSet::default());
    let all = names.locals(analysis.scope(id)).chain(names.binders().rev().filter(is_earlier));
    all.filter(move |&binder| seen.insert(names[binder].name))
}

/// The symbols in text that a macro or `eval` may run anywhere, so that they could mean anything.
fn unforeseen(analysis: &Analysis) -> FxHashSet<Id> {
    let tree = &analysis.tree;
    let all = || forms(&analysis.phrases).flat_map(|form| tree.within(form));
    let mentions = |word| all().any(|id| tree.symbol(id) == Some(word));
    let top_level: FxHashSet<_> = forms(&analysis.phrases).collect();
    // It takes effect wherever it reaches the top level.
    let is_inner_definition = |id| {
        analysis.dialect == Dialect::Mp5
            && analysis.form(id).defined_name().is_some()
            && !top_level.contains(&id)
    };
    let has_macros = mentions(Symbol::DEFMACRO) || all().any(is_inner_definition);
    let mut unforeseen = FxHashSet::default();
    if !has_macros && !mentions(Symbol::EVAL) {
        return unforeseen;
    }
    let mut pending: Vec<_> = top_level.iter().map(|&form| (form, Standing::Code)).collect();
    while let Some((id, standing)) = pending.pop() {
        let standing = match (standing, analysis.code(id)) {
            (Standing::Operand, _) => standing,
            _ if is_inner_definition(id) => Standing::Operand,
            (_, Some(Form::Constant(_) | Form::Quasiquote(_))) => Standing::Quoted,
            (_, Some(Form::Call { operator, operands }))
                if has_macros && may_be_macro(analysis, operator) =>
            {
                pending.extend([(operator, Standing::Code), (operands, Standing::Operand)]);
                continue;
            }
            (_, Some(_)) => Standing::Code,
            (_, None) => standing,
        };
        match tree[id] {
            Datum::Cons(head, tail) => pending.extend([(head, standing), (tail, standing)]),
            Datum::Symbol(_) if standing != Standing::Code => _ = unforeseen.insert(id),
            _ => {}
        }
    }
    unforeseen
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Code,
    /// An `unquote` in it is code again.
    Quoted,
    /// A macro may do anything with all of it.
    Operand,
}

fn may_be_macro(analysis: &Analysis, operator: Id) -> bool {
    let is_plain = |binder| {
        let form = analysis.procedure_of(binder).map(|value| analysis.form(value));
        matches!(form, Some(Form::Procedure { role: Role::Lambda | Role::Define(_), .. }))
    };
    analysis.tree.symbol(operator).is_none()
        || !analysis.target(operator).binder().is_none_or(is_plain)
}

/// Blanks out what cannot be read, and closes what is open. Offsets do not move.
fn read_anyhow(text: Text, top_level: &TopLevel, budget: &Budget) -> Fallible<(Tree, Vec<Phrase>)> {
    const MOST_ATTEMPTS: usize = 64;
    let mut content = text.content.to_owned();
    for attempt in 1.. {
        let text = text.with_content(&content);
        let mut reader = Reader::new(text, top_level.dialect, &top_level.symbols, budget);
        let (mut phrases, mut error) = (Vec::new(), None);
        budget.scoped(|| {
            while let Some(phrase) =
                reader.phrase().map_err(|found| error = Some(found)).ok().flatten()
            {
                phrases.push(phrase);
            }
        });
        match error {
            Some(error) if error.kind() != ErrorKind::Syntax => return Err(error),
            Some(error)
                if attempt < MOST_ATTEMPTS
                    && error.is_unfinished()
                    && text.at(error.span().unwrap_or(Span::NONE)) == "(" =>
            {
                let open =
                    content.matches('(').count().saturating_sub(content.matches(')').count());
                content = format!("{content}\n{}", ")".repeat(open.max(1)));
            }
            Some(error)
                if attempt < MOST_ATTEMPTS
                    && let Some(span) = error.span() =>
            {
                let range = text.range(span);
                content.replace_range(range.clone(), &" ".repeat(range.len()));
            }
            _ => return Ok((reader.tree, phrases)),
        }
    }
    unreachable!("the last attempt returns")
}
