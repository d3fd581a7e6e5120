//! What an editor is told about a SimPL text.

use super::analysis::{Analysis, Target};
use super::builtin::Builtin;
use super::oracle::type_of;
use super::syntax::{Binder, Expr, ExprId, is_soft_keyword, keywords};
use super::types::{Con, Namer, Ty};
use crate::language::{Binding, BindingId, Outline};
use crate::limits::Limited;
use crate::text::Span;

const LONGEST_TYPE: usize = 200;

pub fn outline(analysis: &mut Analysis, place: Option<Span>) -> Limited<Outline> {
    let Analysis { ast, names, inputs, .. } = &*analysis;
    let mut values = ast.per_binder(None);
    for id in ast.ids() {
        if let Expr::Let(declaration, _) = &ast[id] {
            declaration.bindings().iter().for_each(|&(binder, value)| values[binder] = Some(value));
        }
    }
    let id_of = |binder: Binder| BindingId(binder.index());
    let used = |id| match (&ast[id], names.target(id)) {
        (Expr::Name(_), Target::Local(binder)) => Some((ast.span(id), Some(id_of(binder)))),
        (Expr::Name(_), _) => Some((ast.span(id), None)),
        _ => None,
    };
    let mut outline = Outline { uses: ast.ids().filter_map(used).collect(), ..Outline::default() };
    if let Some(place) = place {
        // A node comes after its children, so the first is the smallest.
        let id = ast.ids().find(|&id| ast.span(id).contains(place));
        outline.visible.extend(id.into_iter().flat_map(|id| names.visible(ast, id)).map(id_of));
        let is_on = |word: &&str| !inputs.options.strict || !is_extension(word);
        outline
            .predefined
            .extend(Builtin::names().filter(is_on).map(|name| (name.into(), type_of(name))));
        outline.keywords.extend(keywords().filter(is_on).map(String::from));
        let binder = ast.binders().find(|&binder| ast.place_of(binder).contains(place));
        let enclosing = ast
            .binders()
            .filter_map(|binder| values[binder])
            .filter(|&value| ast.span(value).contains(place));
        let whole = enclosing
            .min_by_key(|&value| ast.span(value).end - ast.span(value).start)
            .unwrap_or(ast.root);
        outline.focus = match binder {
            Some(binder) if values[binder].is_some() => {
                Some(ast.place_of(binder)).zip(scheme(analysis, binder))
            }
            Some(binder) => Some(ast.place_of(binder)).zip(part(
                analysis,
                analysis.typing.schemes[binder].ty,
                whole,
            )),
            None => id.and_then(|id| {
                Some(analysis.ast.span(id)).zip(part(analysis, analysis.typing.types[id], whole))
            }),
        };
    }
    for binder in analysis.ast.binders() {
        analysis.inputs.budget.charge(size_of::<Binding>() + LONGEST_TYPE)?;
        let (place, value) = (analysis.ast.place_of(binder), values[binder]);
        outline.bindings.push(Binding {
            place,
            definition: value.map(|value| place.and(analysis.ast.span(value))),
            ty: scheme(analysis, binder),
            is_function: analysis.table.con(analysis.typing.schemes[binder].ty) == Con::Arrow,
            may_have_hidden_uses: false,
        });
    }
    Ok(outline)
}

fn is_extension(word: &str) -> bool {
    Builtin::named(word).map_or(is_soft_keyword(word), Builtin::is_extension)
}

fn scheme(Analysis { typing, table, .. }: &mut Analysis, binder: Binder) -> Option<String> {
    let scheme = &typing.schemes[binder];
    let mut namer =
        if scheme.variables.is_some() { Namer::for_results() } else { Namer::for_messages() };
    (table.con(scheme.ty) != Con::Error).then(|| namer.shortened(table, scheme.ty, LONGEST_TYPE))
}

/// With the letters that the definition around it has, so that two parts can be compared.
fn part(Analysis { typing, table, .. }: &mut Analysis, ty: Ty, whole: ExprId) -> Option<String> {
    let mut namer = Namer::for_messages();
    if table.con(ty) == Con::Error {
        return None;
    }
    namer.shortened(table, typing.types[whole], LONGEST_TYPE);
    Some(namer.shortened(table, ty, LONGEST_TYPE))
}
