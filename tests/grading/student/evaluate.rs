use std::rc::Rc;

use super::parse::Node;
use super::store::Store;
use super::value::Value::*;
use super::value::{Env, Value};
use super::{is_on, slips};

#[derive(Default)]
struct Machine<'a> {
    store: Store<'a>,
    depth: usize,
    steps: usize,
}

pub fn program(tree: &Node) -> Option<String> {
    let env = ["fst", "snd", "hd", "tl"]
        .iter()
        .fold(Env::default(), |env, name| env.with(name, Word(name)));
    let mut machine = Machine::default();
    let value = machine.eval(&env, tree)?;
    Some(machine.show(&value, 0))
}

fn truth<'a>(holds: bool) -> Value<'a> {
    Word(if holds { "true" } else { "false" })
}

impl<'a> Machine<'a> {
    fn show(&self, value: &Value, depth: usize) -> String {
        let show = |part| self.show(part, depth + 1);
        match value {
            // A faulty store may have a cycle.
            _ if depth > 8 => "…".into(),
            Int(n) if is_on("tilde") => n.to_string().replace('-', "~"),
            Int(n) => n.to_string(),
            Word(word @ ("true" | "false" | "unit" | "nil")) => word.to_string(),
            Pair(parts) => format!("pair@{}@{}", show(&parts[0]), show(&parts[1])),
            Cell(at) if is_on("shown-addresses") => format!("ref@{at}"),
            Cell(at) => format!("ref@{}", show(&self.store.cells[*at])),
            Cons(_) => {
                let tails = std::iter::successors(Some(value), |list| {
                    if let Cons(parts) = list { Some(&parts[1]) } else { None }
                });
                format!("list@{}", tails.count() - 1)
            }
            _ => "fun".into(),
        }
    }

    fn equal(&self, a: &Value, b: &Value) -> bool {
        match (a, b) {
            (Int(a), Int(b)) => a == b && !(is_on("boxed-integers") && *a > 127),
            (Word(a), Word(b)) => a == b,
            (Cell(a), Cell(b)) if is_on("equal-contents") => {
                self.equal(&self.store.cells[*a], &self.store.cells[*b])
            }
            (Cell(a), Cell(b)) => a == b,
            (Cons(a), Cons(b)) if is_on("equal-heads") => self.equal(&a[0], &b[0]),
            (Pair(a), Pair(b)) if is_on("identical-pairs") => Rc::ptr_eq(a, b),
            (Pair(a), Pair(b)) | (Cons(a), Cons(b)) => {
                self.equal(&a[0], &b[0]) && self.equal(&a[1], &b[1])
            }
            _ => false,
        }
    }

    fn holds(&mut self, env: &Env<'a>, node: &'a Node) -> Option<bool> {
        Some(matches!(self.eval(env, node)?, Word("true")))
    }

    fn eval(&mut self, env: &Env<'a>, node: &'a Node) -> Option<Value<'a>> {
        (self.depth, self.steps) = (self.depth + 1, self.steps + 1);
        // A fault may make a loop endless, and nothing can stop a function that is graded.
        if self.steps > 1_000_000 {
            return None;
        }
        let value =
            (self.depth < if is_on("shallow") { 64 } else { 400 }).then(|| self.step(env, node))?;
        self.depth -= 1;
        value
    }

    fn step(&mut self, env: &Env<'a>, node: &'a Node) -> Option<Value<'a>> {
        let Node(form, word, parts) = node;
        Some(match (*form, &parts[..]) {
            ("number", _) if is_on("octal") && word.starts_with('0') => {
                Int(i128::from_str_radix(word, 8).ok()?)
            }
            ("number", _) => Int(word.parse().ok()?),
            ("()", _) => Word("unit"),
            ("name", _) => match env.find(word)? {
                Delayed(_, node @ Node("rec", ..)) if is_on("dynamic-recursion") => {
                    self.eval(env, node)?
                }
                Delayed(env, node) => self.eval(&env, node)?,
                value => value,
            },
            (_, []) => Word(form),
            ("fn", _) => Closure(env.clone(), node),
            ("rec", [body]) => self.eval(&env.with(word, Delayed(env.clone(), node)), body)?,
            ("let", [value, body]) => {
                let value = if is_on("let-by-name") {
                    Delayed(env.clone(), value)
                } else {
                    self.eval(env, value)?
                };
                self.eval(&env.with(word, value), body)?
            }
            ("if", [test, yes, no]) => {
                let branch = if self.holds(env, test)? { yes } else { no };
                self.eval(env, branch)?
            }
            ("while", [test, body]) => {
                while self.holds(env, test)? && self.eval(env, body).map(|_| !is_on("one-turn"))? {}
                Word("unit")
            }
            ("andalso" | "orelse", [a, b]) => {
                let (first, decisive) = (self.holds(env, a)?, *form == "orelse");
                let is_needed = first != decisive || is_on(&format!("eager-{form}"));
                truth(if is_needed && self.holds(env, b)? == decisive { decisive } else { first })
            }
            ("not", [operand]) => truth(!self.holds(env, operand)?),
            ("ref", [content]) => {
                let early = self.store.cells.len();
                let value = self.eval(env, content)?;
                let fresh = self.store.allocate(env, value.clone());
                let at = if is_on("stale-address") { early } else { fresh };
                self.store.cells[at] = value;
                Cell(at)
            }
            (_, [operand]) => match self.eval(env, operand)? {
                Int(n) => Int(-n),
                Cell(at) => self.store.cells[at].clone(),
                _ => return None,
            },
            ("apply", _) if let Some(value) = self.call_itself(env, node) => value?,
            (_, [a, b])
                if slips(format_args!("{form}-goes-backwards"))
                    || (is_on("backwards") && *form != ";") =>
            {
                let (b, a) = (self.eval(env, b)?, self.eval(env, a)?);
                self.combine(env, form, a, b)?
            }
            _ => {
                let a = self.eval(env, &parts[0])?;
                self.store.waiting.push((form, a.clone()));
                let b = self.eval(env, &parts[1])?;
                self.store.waiting.pop();
                self.combine(env, form, a, b)?
            }
        })
    }

    /// A recursive call with two arguments binds both at once, as a loop for tail calls would.
    fn call_itself(&mut self, env: &Env<'a>, call: &'a Node) -> Option<Option<Value<'a>>> {
        let [Node("apply", _, inner), b] = &call.2[..] else { return None };
        let [Node("name", name, _), a] = &inner[..] else { return None };
        let own @ Delayed(..) = env.find(name).filter(|_| is_on("uncurried"))? else { return None };
        let Delayed(home, Node("rec", _, outer)) = &own else { return None };
        let [Node("fn", x, inner)] = &outer[..] else { return None };
        let [Node("fn", y, body)] = &inner[..] else { return None };
        let mut run = || {
            let first = self.eval(env, a)?;
            let is_early = slips(format_args!("tail-call-overwrites-a-parameter"));
            let second =
                self.eval(&if is_early { env.with(x, first.clone()) } else { env.clone() }, b)?;
            let mut bindings = [(x, first), (y, second)];
            if slips(format_args!("tail-call-keeps-the-first-of-two-names")) {
                bindings.reverse();
            }
            let home =
                if slips(format_args!("tail-call-stays-in-the-caller")) { env } else { home };
            let env = home.with(name, own.clone());
            self.eval(
                &bindings.into_iter().fold(env, |env, (name, it)| env.with(name, it)),
                &body[0],
            )
        };
        Some(run())
    }

    fn combine(
        &mut self,
        caller: &Env<'a>,
        form: &str,
        a: Value<'a>,
        b: Value<'a>,
    ) -> Option<Value<'a>> {
        Some(match (form, a, b) {
            (";", _, b) => b,
            ("pair", a, b) => Pair(Rc::new([a, b])),
            ("::", a, b) => Cons(Rc::new([a, b])),
            ("=" | "<>", a, b) => truth(self.equal(&a, &b) == (form == "=")),
            (":=", Cell(at), value) => {
                self.store.cells[at] = value.clone();
                if is_on("assignment-has-a-value") { value } else { Word("unit") }
            }
            ("apply", Closure(env, Node(_, name, body)), argument) => {
                let env = if is_on("dynamic-scope") { caller } else { &env };
                let saved = is_on("calls-copy-the-store").then(|| self.store.cells.clone());
                self.store.callers.push(caller.clone());
                let value = self.eval(&env.with(name, argument), &body[0])?;
                self.store.callers.pop();
                saved
                    .into_iter()
                    .flatten()
                    .enumerate()
                    .for_each(|(at, old)| self.store.cells[at] = old);
                value
            }
            ("apply", Word("fst"), Pair(parts)) | ("apply", Word("hd"), Cons(parts)) => {
                parts[0].clone()
            }
            ("apply", Word("snd"), Pair(parts)) | ("apply", Word("tl"), Cons(parts)) => {
                parts[1].clone()
            }
            ("apply", Word("tl"), nil) if is_on("tail-of-nil") => nil,
            (_, Int(a), Int(b)) => arithmetic(form, a, b)?,
            _ => return None,
        })
    }
}

fn arithmetic<'a>(operator: &str, a: i128, b: i128) -> Option<Value<'a>> {
    let exact = match operator {
        "<" => return Some(truth(a < b)),
        "<=" => return Some(truth(a <= b)),
        ">" => return Some(truth(a > b)),
        ">=" => return Some(truth(a > b || (a == b && !is_on("strict-at-least")))),
        "+" => a + b,
        "-" => a - b,
        // No fixed program shows this one.
        "*" if is_on("rare-product") && a.min(b) > 4 && a.max(b) < 13 => a * b + 1,
        "*" => a * b,
        "%" if b == 0 && is_on("remainder-by-zero") => panic!("ArithmeticException"),
        "/" if is_on("floor-division") && b != 0 => (a as f64 / b as f64).floor() as i128,
        "%" if is_on("positive-remainder") => a.checked_rem_euclid(b)?,
        "/" => a.checked_div(b)?,
        _ => a.checked_rem(b)?,
    };
    Some(Int(if is_on("int32") { i128::from(exact as i32) } else { exact }))
}
