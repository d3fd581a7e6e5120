//! Scheme programs in both dialects. Most forms get operands of the kind that they need, so that a
//! program gets somewhere before it fails.

use simpl::Language;

use super::choices::Choices;

/// Definitions and expressions, and then one more expression.
pub fn generate(choices: &mut Choices, language: Language) -> Vec<String> {
    let mut generator = Generator { choices, language, scope: Vec::new() };
    let mut phrases = Vec::new();
    if language == Language::Mp5 {
        phrases.push("(defmacro if (c a b) `(cond (,c ,a 't ,b)))".into());
        phrases.push("(defmacro twice (e) `(let ((once ,e)) (+ once ,e)))".into());
    }
    for _ in 0..generator.choices.below(8) {
        // It may assign, and in a REPL it has procedures compiled before a later entry is known.
        if generator.choices.one_in(3) {
            phrases.push(generator.expr(Kind::Int, 3));
            continue;
        }
        let (name, kind) = generator.name();
        let keyword = if language == Language::Mp5 { "def" } else { "define" };
        phrases.push(format!("({keyword} {name} {})", generator.expr(kind, 4)));
        generator.scope.push((name, kind));
    }
    phrases.push(format!(
        "(cons {} {})",
        generator.expr(Kind::Int, 5),
        generator.expr(Kind::List, 4)
    ));
    phrases
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Int,
    /// Of integers.
    List,
    /// From an integer to an integer.
    Unary,
    Binary,
    /// Applies its first argument to its second, where variables are in scope for `eval` to find.
    Caller,
}

struct Generator<'a, 'b> {
    choices: &'a mut Choices<'b>,
    language: Language,
    scope: Vec<(String, Kind)>,
}

impl Generator<'_, '_> {
    /// There are few names, so that they often shadow and redefine each other.
    fn name(&mut self) -> (String, Kind) {
        let kinds = [
            ("n", Kind::Int),
            ("l", Kind::List),
            ("f", Kind::Unary),
            ("g", Kind::Binary),
            ("h", Kind::Caller),
        ];
        let (prefix, kind) = self.choices.pick(&kinds);
        (format!("{prefix}{}", self.choices.below(3)), kind)
    }

    fn variable(&mut self, kind: Kind) -> Option<String> {
        let fitting: Vec<_> = self.scope.iter().filter(|(_, its)| *its == kind).collect();
        self.choices.pick_if_any(&fitting).map(|(name, _)| name.clone())
    }

    fn under(&mut self, names: &[(&str, Kind)], kind: Kind, depth: usize) -> String {
        let outer = self.scope.len();
        self.scope.extend(names.iter().map(|&(name, kind)| (name.into(), kind)));
        let body = self.expr(kind, depth);
        self.scope.truncate(outer);
        body
    }

    fn expr(&mut self, kind: Kind, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            let known = self.variable(kind).filter(|_| !self.choices.one_in(4));
            return known.unwrap_or_else(|| self.construct(kind, 0));
        };
        let is_mp5 = self.language == Language::Mp5;
        match self.choices.below(16) {
            0..=7 => self.construct(kind, depth),
            8 => self.expr(kind, 0),
            9 | 10 => {
                let condition = self.condition(depth);
                format!("(if {condition} {} {})", self.expr(kind, depth), self.expr(kind, depth))
            }
            11 | 12 => {
                let keyword = if is_mp5 { "let" } else { self.choices.pick(&["let", "let*"]) };
                let (name, its) = self.name();
                let value = self.expr(its, depth);
                format!(
                    "({keyword} (({name} {value})) {})",
                    self.under(&[(&name, its)], kind, depth)
                )
            }
            13 if is_mp5 || self.choices.one_in(2) => format!("(eval '{})", self.expr(kind, depth)),
            14 if !is_mp5 && let Some(name) = self.variable(kind) => {
                format!("(let ((done (set! {name} {}))) {name})", self.expr(kind, depth))
            }
            15 if !is_mp5 && kind == Kind::Int && self.choices.one_in(2) => {
                let (callee, name) = (self.expr(Kind::Caller, depth), self.choices.below(3));
                format!("({callee} eval 'n{name})")
            }
            15 if self.choices.one_in(12) => self.choices.pick(&["'a", "'()", "car", "x"]).into(),
            _ => self.recursion(kind, depth),
        }
    }

    fn recursion(&mut self, kind: Kind, depth: usize) -> String {
        let (base, count) = (self.under(&[("i", Kind::Int)], kind, 0), self.choices.below(5));
        let name = format!("r{depth}");
        let step = self.under(&[(&name, kind), (&name, kind)], kind, depth);
        if self.language == Language::Mp5 {
            let step = format!("(let (({name} (go go (- i 1)))) {step})");
            format!("(let ((go (lambda (go i) (if (< i 1) {base} {step})))) (go go {count}))")
        } else {
            let step = format!("(let (({name} (go (+ i 1)))) {step})");
            format!("(letrec ((go (lambda (i) (if (equal? i {count}) {base} {step})))) (go 0))")
        }
    }

    fn condition(&mut self, depth: usize) -> String {
        let (test, kind) = match self.language {
            Language::Mp5 => self.choices.pick(&[
                ("<", Kind::Int),
                (">=", Kind::Int),
                ("!=", Kind::Int),
                ("eq?", Kind::List),
                ("and", Kind::List),
                ("or", Kind::List),
            ]),
            _ => ("equal?", self.choices.pick(&[Kind::Int, Kind::List])),
        };
        format!("({test} {} {})", self.expr(kind, depth), self.expr(kind, depth))
    }

    fn construct(&mut self, kind: Kind, depth: usize) -> String {
        let is_mp5 = self.language == Language::Mp5;
        let choice = if depth == 0 { 0 } else { self.choices.below(6) };
        let mut part = |kind| self.expr(kind, depth);
        match (kind, choice) {
            (Kind::Int, 0) => {
                self.choices.pick(&["0", "1", "2", "7", "4611686018427387903"]).into()
            }
            (Kind::Int, 1) => format!("(car {})", part(Kind::List)),
            (Kind::Int, 2) => format!("({} {})", part(Kind::Unary), part(kind)),
            (Kind::Int, 3) if is_mp5 => format!("(twice {})", part(kind)),
            (Kind::Int, _) => format!("({} {} {})", part(Kind::Binary), part(kind), part(kind)),
            (Kind::List, 0) => "'(3 1 2)".into(),
            (Kind::List, 1) => format!("(cdr {})", part(kind)),
            (Kind::List, 2) if is_mp5 => format!("`(1 ,{})", part(Kind::Int)),
            (Kind::List, _) => format!("(cons {} {})", part(Kind::Int), part(kind)),
            (Kind::Unary, _) => {
                format!("(lambda (n0) {})", self.under(&[("n0", Kind::Int)], Kind::Int, depth))
            }
            (Kind::Caller, _) => "(lambda (p q) (p q))".into(),
            (Kind::Binary, 0..=3) => self.choices.pick(&["+", "*"]).into(),
            (Kind::Binary, _) => {
                let params = [("n1", Kind::Int), ("n2", Kind::Int)];
                format!("(lambda (n1 n2) {})", self.under(&params, Kind::Int, depth))
            }
        }
    }
}
