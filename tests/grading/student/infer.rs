//! Algorithm W, with a fault at each place where a substitution is applied or passed on.

use super::parse::Node;
use super::types::Ty::Con;
use super::types::{Substitution, Ty, Unifier, Variable, arrow, plain};
use super::{is_on, slips};

/// Each name, the variables that are quantified, and its type.
#[derive(Clone, Default)]
struct Scope(Vec<(String, Vec<Variable>, Ty)>);

impl Scope {
    fn with(&self, name: &str, quantified: Vec<Variable>, ty: Ty) -> Self {
        Self([&self.0[..], &[(name.into(), quantified, ty)]].concat())
    }

    fn after(&self, found: &Substitution) -> Self {
        let entry = |(name, all, ty): &(String, Vec<_>, _)| {
            let free = found.0.iter().filter(|it| !all.contains(&it.0)).cloned();
            (name.clone(), all.clone(), Substitution(free.collect()).apply(ty))
        };
        Self(self.0.iter().map(entry).collect())
    }

    fn quantified(&self, ty: &Ty) -> Vec<Variable> {
        let is_in_scope = |variable: &Variable| {
            let holds = |(_, all, ty): &(_, Vec<_>, Ty)| {
                !all.contains(variable) && ty.variables("scope").contains(variable)
            };
            !is_on("generalised-parameters") && self.0.iter().any(holds)
        };
        ty.variables("generalisation").into_iter().filter(|it| !is_in_scope(it)).collect()
    }
}

pub fn check(tree: &Node) -> Option<()> {
    let mut unifier = Unifier::default();
    let [a, b] = [unifier.fresh(false), unifier.fresh(false)];
    let (pair, list) = (Con("*", vec![a.clone(), b.clone()]), Con("list", vec![a.clone()]));
    let mut all = vec![];
    for ty in [&a, &b].into_iter().filter(|_| !is_on("monomorphic-library")) {
        all.extend(ty.variables("library"));
    }
    let library = [("fst", &pair, &a), ("snd", &pair, &b), ("hd", &list, &a), ("tl", &list, &list)];
    let scope = library.into_iter().fold(Scope::default(), |scope, (name, from, to)| {
        scope.with(name, all.clone(), arrow(from, to))
    });
    infer(&mut unifier, &scope, tree).map(drop)
}

type Typing = Option<(Substitution, Ty)>;

fn infer(unifier: &mut Unifier, scope: &Scope, node @ Node(form, word, parts): &Node) -> Typing {
    let ty = match (*form, &parts[..]) {
        ("number", _) => plain("int"),
        ("true" | "false", _) => plain("bool"),
        ("()", _) => plain("unit"),
        ("nil", _) => Con("list", vec![unifier.fresh(false)]),
        ("name", _) => {
            let found = scope.0.iter().rfind(|it| it.0 == *word);
            if found.is_none() && is_on("unbound-names-pass") {
                return Some((Substitution::default(), unifier.fresh(false)));
            }
            let (_, all, ty) = found?;
            let keeps_equality = !is_on("instances-lose-equality");
            let renewed =
                all.iter().map(|&it| (it, unifier.fresh(it.is_equality && keeps_equality)));
            Substitution(renewed.collect()).apply_for("instantiation", ty)
        }
        ("fn" | "rec", [body]) => return binder(unifier, scope, form, word, body),
        ("let", [value, body]) => return binding(unifier, scope, word, value, body),
        _ => return operator(unifier, scope, node),
    };
    Some((Substitution::default(), ty))
}

fn binder(unifier: &mut Unifier, scope: &Scope, form: &str, name: &str, body: &Node) -> Typing {
    let own = unifier.fresh(false);
    let (inside, ty) = infer(unifier, &scope.with(name, vec![], own.clone()), body)?;
    let own =
        if slips(format_args!("{form}-leaves-its-name-stale")) { own } else { inside.apply(&own) };
    if form == "fn" {
        return Some((Substitution::chain(form, &[inside]), arrow(&own, &ty)));
    }
    let knot = if is_on("unchecked-recursion") {
        Substitution::default()
    } else {
        unifier.unify(&own, &ty)?
    };
    let ty = if slips(format_args!("rec-leaves-its-result-stale")) { ty } else { knot.apply(&ty) };
    Some((Substitution::chain(form, &[inside, knot]), ty))
}

fn binding(unifier: &mut Unifier, scope: &Scope, name: &str, value: &Node, body: &Node) -> Typing {
    let (first, ty) = infer(unifier, scope, value)?;
    let updated = scope.after(&first);
    let scope_if = |is_stale| if is_stale { scope } else { &updated };
    let is_general = !is_on("monomorphic-let") && (!is_on("value-restriction") || is_value(value));
    let around = scope_if(slips(format_args!("let-generalises-in-a-stale-scope")));
    let all = if is_general { around.quantified(&ty) } else { vec![] };
    let scope = scope_if(slips(format_args!("let-hides-0-from-1")));
    let (second, ty) = if is_on("let-captures") {
        infer(unifier, scope, &substituted(body, name, value))?
    } else {
        infer(unifier, &scope.with(name, all, ty), body)?
    };
    Some((Substitution::chain("let", &[first, second]), ty))
}

fn operator(unifier: &mut Unifier, scope: &Scope, Node(form, _, parts): &Node) -> Typing {
    let (mut found, mut types) = (Vec::<Substitution>::new(), Vec::new());
    for (late, part) in parts.iter().enumerate() {
        let known =
            (0..late).filter(|early| !slips(format_args!("{form}-hides-{early}-from-{late}")));
        let scope = known.fold(scope.clone(), |scope, early| scope.after(&found[early]));
        let (own, ty) = infer(unifier, &scope, part)?;
        for (early, ty) in types.iter_mut().enumerate() {
            if !slips(format_args!("{form}-leaves-{early}-stale-after-{late}")) {
                *ty = own.apply(ty);
            }
        }
        types.push(if is_on("substitutes-again") { own.apply(&ty) } else { ty });
        found.push(own);
    }
    let (equations, result) = rule(unifier, form, &types);
    let mut solved = Vec::<Substitution>::new();
    for (a, b) in equations {
        let is_apart = !solved.is_empty() && slips(format_args!("{form}-solves-apart"));
        let so_far = |ty| solved.iter().filter(|_| !is_apart).fold(ty, |ty, it| it.apply(&ty));
        solved.push(unifier.unify(&so_far(a), &so_far(b))?);
    }
    let is_open = !solved.is_empty() && !matches!(&result, Con(_, parts) if parts.is_empty());
    let is_stale = is_open && slips(format_args!("{form}-leaves-its-result-stale"));
    let result = solved.iter().filter(|_| !is_stale).fold(result, |ty, it| it.apply(&ty));
    found.extend(solved);
    Some((Substitution::chain(form, &found), result))
}

/// The equations of a typing rule, and the type that it concludes.
fn rule(unifier: &mut Unifier, form: &str, types: &[Ty]) -> (Vec<(Ty, Ty)>, Ty) {
    let [int, bool, unit] = ["int", "bool", "unit"].map(plain);
    let is = |at: usize, ty: &Ty| (types[at].clone(), ty.clone());
    let all = |ty: &Ty| (0..types.len()).map(|at| is(at, ty)).collect();
    let of = |name, ty: &Ty| Con(name, vec![ty.clone()]);
    let is_lax = is_on("old-edition") || is_on(&format!("lax-{form}"));
    let statement = |at| (!is_lax).then(|| is(at, &unit));
    let any = unifier.fresh(matches!(form, "=" | "<>"));
    match form {
        "pair" => (vec![], Con("*", types.into())),
        "ref" => (vec![], of("ref", &types[0])),
        "!" => (vec![is(0, &of("ref", &any))], any),
        ":=" => (vec![is(0, &of("ref", &types[1]))], unit),
        "::" => (vec![is(1, &of("list", &types[0]))], types[1].clone()),
        "=" | "<>" => (vec![is(0, &types[1]), is(0, &any)], bool),
        ";" => (statement(0).into_iter().collect(), types[1].clone()),
        "while" => ([is(0, &bool)].into_iter().chain(statement(1)).collect(), unit),
        "apply" => (vec![is(0, &arrow(&types[1], &any))], any),
        "if" if is_on("unchecked-else") => (vec![is(0, &bool)], types[1].clone()),
        "if" => (vec![is(0, &bool), is(1, &types[2])], types[1].clone()),
        "not" | "andalso" | "orelse" => (all(&bool), bool),
        "<" | "<=" | ">" | ">=" => (all(&int), bool),
        _ => (all(&int), int),
    }
}

/// It stops at a binder of the same name, but renames no other.
fn substituted(Node(form, word, parts): &Node, name: &str, value: &Node) -> Node {
    let part = |(at, part): (usize, &Node)| {
        let is_hidden = word == name && (*form != "let" || at == 1);
        if is_hidden { part.clone() } else { substituted(part, name, value) }
    };
    if *form == "name" && word == name {
        return value.clone();
    }
    Node(form, word.clone(), parts.iter().enumerate().map(part).collect())
}

fn is_value(Node(form, _, parts): &Node) -> bool {
    *form == "fn"
        || parts.is_empty()
        || (matches!(*form, "rec" | "pair" | "::") && parts.iter().all(is_value))
}
