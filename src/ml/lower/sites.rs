//! The functions that get probes in a watched run, and their names.

use rustc_hash::FxHashMap;

use crate::ml::syntax::{Ast, Binder, Expr, ExprId};
use crate::runaway::Probes;
use crate::text::Span;

pub struct Sites<'a> {
    pub probes: &'a Probes,
    /// By their innermost bodies, as a curried function is called only with its last argument.
    pub functions: FxHashMap<ExprId, Function>,
}

pub struct Function {
    pub site: Span,
    /// Its whole text, if it has no name.
    pub name: Span,
    pub parameters: Vec<Binder>,
}

impl<'a> Sites<'a> {
    pub fn of(ast: &Ast, probes: &'a Probes) -> Self {
        let (mut names, mut functions) = (ast.per_node(None), FxHashMap::default());
        let mut is_inner = ast.per_node(false);
        for id in ast.ids().rev() {
            let (site, name) = (ast.span(id), names[id]);
            match ast[id] {
                Expr::Let(ref declaration, _) => {
                    for &(binder, value) in declaration.bindings() {
                        names[ast.ungrouped(value)] = Some(ast.place_of(binder));
                    }
                }
                Expr::Rec(own, body) => {
                    let name = name.unwrap_or(ast.place_of(own));
                    names[ast.ungrouped(body)] = Some(name);
                    if ast.is_repeated(body) {
                        functions.insert(body, Function { site, name, parameters: Vec::new() });
                    }
                }
                Expr::Fn(_, body) => {
                    is_inner[ast.ungrouped(body)] = true;
                    if !is_inner[id] {
                        let (parameters, body) = ast.parameters(id);
                        functions.insert(
                            body,
                            Function { site, name: name.unwrap_or(site), parameters },
                        );
                    }
                }
                _ => {}
            }
        }
        functions.retain(|_, function| probes.include(function.site));
        Self { probes, functions }
    }
}
