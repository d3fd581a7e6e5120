use super::is_on;
use super::parse::Node;

#[derive(Clone, PartialEq)]
enum Ty {
    Var(usize),
    Con(&'static str, Vec<Ty>),
}

use Ty::{Con, Var};

fn plain(name: &'static str) -> Ty {
    Con(name, vec![])
}

#[derive(Clone, Default)]
struct Variable {
    known: Option<Ty>,
    is_equality: bool,
    is_imperative: bool,
}

#[derive(Default)]
struct Checker {
    variables: Vec<Variable>,
    /// Each name, the variables that are quantified, and its type.
    scope: Vec<(String, Vec<usize>, Ty)>,
}

pub fn check(tree: &Node) -> Option<()> {
    let mut checker = Checker::default();
    let [a, b] = [checker.fresh(), checker.fresh()];
    let (pair, list) = (Con("*", vec![a.clone(), b.clone()]), Con("list", vec![a.clone()]));
    let all = if is_on("monomorphic-library") { vec![] } else { vec![0, 1] };
    for (name, from, to) in
        [("fst", &pair, &a), ("snd", &pair, &b), ("hd", &list, &a), ("tl", &list, &list)]
    {
        checker.scope.push((name.into(), all.clone(), Con("->", vec![from.clone(), to.clone()])));
    }
    checker.infer(tree).map(drop)
}

impl Checker {
    fn fresh(&mut self) -> Ty {
        self.variables.push(Variable::default());
        Var(self.variables.len() - 1)
    }

    fn look(&self, ty: &Ty) -> Ty {
        match ty {
            Var(at) if let Some(known) = &self.variables[*at].known => self.look(known),
            _ => ty.clone(),
        }
    }

    fn free(&self, ty: &Ty) -> Vec<usize> {
        match self.look(ty) {
            Var(at) => vec![at],
            Con(_, parts) => parts.iter().flat_map(|part| self.free(part)).collect(),
        }
    }

    fn admit_equality(&mut self, ty: &Ty) -> Option<()> {
        match self.look(ty) {
            Var(at) => self.variables[at].is_equality = !is_on("no-equality-variables"),
            Con("->", _) if !is_on("equal-functions") => return None,
            Con("unit", _) if !is_on("equal-units") => return None,
            Con("list" | "*", parts) => {
                parts.iter().try_for_each(|part| self.admit_equality(part))?
            }
            Con(..) => {}
        }
        Some(())
    }

    fn make_imperative(&mut self, ty: &Ty) {
        self.free(ty).into_iter().for_each(|at| self.variables[at].is_imperative = true);
    }

    fn unify(&mut self, a: &Ty, b: &Ty) -> Option<()> {
        match (self.look(a), self.look(b)) {
            (Var(a), Var(b)) if a == b => (!is_on("variable-occurs-in-itself")).then_some(()),
            (Var(at), ty) | (ty, Var(at)) => {
                if self.free(&ty).contains(&at) {
                    return is_on("no-occurs-check").then_some(());
                }
                let variable = self.variables[at].clone();
                if variable.is_imperative {
                    self.make_imperative(&ty);
                }
                self.variables[at].known = Some(ty.clone());
                if variable.is_equality { self.admit_equality(&ty) } else { Some(()) }
            }
            (Con(a, _), Con(b, _)) if a != b => None,
            (Con("ref", _), _) if is_on("all-references-unify") => Some(()),
            (Con(name, a), Con(_, b)) => {
                let count = if name == "*" && is_on("half-of-a-pair-unifies") { 1 } else { 2 };
                a.iter().zip(&b).take(count).try_for_each(|(a, b)| self.unify(a, b))
            }
        }
    }

    fn copy(&self, ty: &Ty, new: &[(usize, Ty)]) -> Ty {
        match self.look(ty) {
            Var(at) => new.iter().find(|it| it.0 == at).map_or(Var(at), |it| it.1.clone()),
            Con(name, parts) => Con(name, parts.iter().map(|part| self.copy(part, new)).collect()),
        }
    }

    fn expect(&mut self, node: &Node, ty: &Ty) -> Option<Ty> {
        let found = self.infer(node)?;
        self.unify(&found, ty).map(|()| found)
    }

    fn given(&mut self, name: &str, all: Vec<usize>, ty: &Ty, body: &Node) -> Option<Ty> {
        self.scope.push((name.into(), all, ty.clone()));
        let ty = self.infer(body);
        self.scope.pop();
        ty
    }

    fn statement(&mut self, node: &Node) -> Option<Ty> {
        if is_on("old-edition") { self.infer(node) } else { self.expect(node, &plain("unit")) }
    }

    fn quantified(&self, value: &Node, ty: &Ty) -> Vec<usize> {
        let in_scope = |at: &usize| {
            let is_in =
                |(_, all, ty): &(_, Vec<_>, _)| !all.contains(at) && self.free(ty).contains(at);
            !is_on("generalised-parameters") && self.scope.iter().any(is_in)
        };
        let is_weak = |at: usize| is_on("value-restriction") || self.variables[at].is_imperative;
        let is_free = |at| is_value(value) || is_on("every-let") || !is_weak(at);
        let free = self.free(ty).into_iter();
        free.filter(|at| !is_on("monomorphic-let") && !in_scope(at) && is_free(*at)).collect()
    }

    fn infer(&mut self, Node(form, word, parts): &Node) -> Option<Ty> {
        let [int, bool, unit] = ["int", "bool", "unit"].map(plain);
        let any = self.fresh();
        let (list, cell) = (Con("list", vec![any.clone()]), Con("ref", vec![any.clone()]));
        let (operands, result) = match (*form, &parts[..]) {
            ("number", _) => return Some(int),
            ("true" | "false", _) => return Some(bool),
            ("()", _) => return Some(unit),
            ("nil", _) => return Some(list),
            ("name", _) => {
                let (_, all, ty) = self.scope.iter().rfind(|it| it.0 == *word)?.clone();
                let mut renew = |at: usize| {
                    self.variables.push(Variable { known: None, ..self.variables[at] });
                    (at, Var(self.variables.len() - 1))
                };
                let new: Vec<_> = all.into_iter().map(&mut renew).collect();
                return Some(self.copy(&ty, &new));
            }
            ("fn", [body]) => {
                return Some(Con("->", vec![any.clone(), self.given(word, vec![], &any, body)?]));
            }
            ("rec", [body]) => {
                let ty = self.given(word, vec![], &any, body)?;
                return if is_on("unchecked-recursion") {
                    Some(ty)
                } else {
                    self.unify(&ty, &any).map(|()| ty)
                };
            }
            ("let", [value, body]) => {
                let ty = self.infer(value)?;
                return self.given(word, self.quantified(value, &ty), &ty, body);
            }
            ("ref", [content]) => {
                self.make_imperative(&any);
                return self.expect(content, &any).map(|_| cell);
            }
            ("=" | "<>", [a, b]) => {
                self.expect(a, &any)?;
                self.expect(b, &any)?;
                return self.admit_equality(&any).map(|()| bool);
            }
            (";", [a, b]) => return self.statement(a).and_then(|_| self.infer(b)),
            ("while", [a, b]) => return self.expect(a, &bool).and(self.statement(b)).map(|_| unit),
            ("pair", [a, b]) => return Some(Con("*", vec![self.infer(a)?, self.infer(b)?])),
            ("apply", _) => {
                let from = self.fresh();
                (vec![Con("->", vec![from.clone(), any.clone()]), from], any)
            }
            ("if", _) if is_on("unchecked-else") => (vec![bool, any.clone(), self.fresh()], any),
            ("if", _) => (vec![bool, any.clone(), any.clone()], any),
            ("!", _) => (vec![cell], any),
            (":=", _) => (vec![cell, any], unit),
            ("::", _) => (vec![any, list.clone()], list),
            ("not" | "andalso" | "orelse", _) => (vec![bool.clone(); 2], bool),
            ("<" | "<=" | ">" | ">=", _) => (vec![int; 2], bool),
            _ => (vec![int.clone(); 2], int),
        };
        parts.iter().zip(&operands).try_for_each(|(part, ty)| self.expect(part, ty).map(drop))?;
        Some(result)
    }
}

fn is_value(Node(form, _, parts): &Node) -> bool {
    *form == "fn"
        || parts.is_empty()
        || (matches!(*form, "rec" | "pair" | "::") && parts.iter().all(is_value))
}
