use std::rc::Rc;

use super::is_on;
use super::parse::Node;

#[derive(Clone)]
enum Value<'a> {
    Int(i128),
    /// A truth value, `unit`, `nil` or a predefined function.
    Word(&'a str),
    Pair(Rc<[Self; 2]>),
    Cons(Rc<[Self; 2]>),
    Cell(usize),
    /// Of a `fn`; or, in an environment, a `rec` or an argument that is evaluated at each use.
    Closure(Env<'a>, &'a Node),
    Delayed(Env<'a>, &'a Node),
}

use Value::*;

#[derive(Clone)]
struct Env<'a>(Option<Rc<(&'a str, Value<'a>, Env<'a>)>>);

impl<'a> Env<'a> {
    fn with(&self, name: &'a str, value: Value<'a>) -> Self {
        Self(Some(Rc::new((name, value, self.clone()))))
    }

    fn find(&self, name: &str) -> Option<Value<'a>> {
        let (own, value, outer) = &**self.0.as_ref()?;
        let is_own = *own == name && !(is_on("outermost-name") && outer.find(name).is_some());
        if is_own { Some(value.clone()) } else { outer.find(name) }
    }
}

#[derive(Default)]
struct Machine<'a> {
    memory: Vec<Value<'a>>,
    depth: usize,
}

pub fn program(tree: &Node) -> Option<String> {
    let env =
        ["fst", "snd", "hd", "tl"].iter().fold(Env(None), |env, name| env.with(name, Word(name)));
    let mut machine = Machine::default();
    let value = machine.eval(&env, tree)?;
    Some(machine.show(&value))
}

fn truth<'a>(holds: bool) -> Value<'a> {
    Word(if holds { "true" } else { "false" })
}

impl<'a> Machine<'a> {
    fn show(&self, value: &Value) -> String {
        match value {
            Int(n) if is_on("tilde") => n.to_string().replace('-', "~"),
            Int(n) => n.to_string(),
            Word(word @ ("true" | "false" | "unit" | "nil")) => word.to_string(),
            Pair(parts) => format!("pair@{}@{}", self.show(&parts[0]), self.show(&parts[1])),
            Cell(at) if is_on("shown-addresses") => format!("ref@{at}"),
            Cell(at) => format!("ref@{}", self.show(&self.memory[*at])),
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
                self.equal(&self.memory[*a], &self.memory[*b])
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
        self.depth += 1;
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
                let early = self.memory.len();
                let value = self.eval(env, content)?;
                self.memory.push(value.clone());
                let at = if is_on("stale-address") { early } else { self.memory.len() - 1 };
                self.memory[at] = value;
                Cell(at)
            }
            (_, [operand]) => match self.eval(env, operand)? {
                Int(n) => Int(-n),
                Cell(at) => self.memory[at].clone(),
                _ => return None,
            },
            (_, [a, b])
                if is_on(&format!("backwards-{form}")) || (is_on("backwards") && *form != ";") =>
            {
                let (b, a) = (self.eval(env, b)?, self.eval(env, a)?);
                self.combine(env, form, a, b)?
            }
            _ => {
                let (a, b) = (self.eval(env, &parts[0])?, self.eval(env, &parts[1])?);
                self.combine(env, form, a, b)?
            }
        })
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
                self.memory[at] = value.clone();
                if is_on("assignment-has-a-value") { value } else { Word("unit") }
            }
            ("apply", Closure(env, Node(_, name, body)), argument) => {
                let env = if is_on("dynamic-scope") { caller } else { &env };
                let saved = is_on("calls-copy-the-store").then(|| self.memory.clone());
                let value = self.eval(&env.with(name, argument), &body[0])?;
                saved.into_iter().flatten().enumerate().for_each(|(at, old)| self.memory[at] = old);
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
