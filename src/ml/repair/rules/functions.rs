//! The head of a function, with whatever keyword, parameters, types and arrow.

use std::ops::Range;

use super::bindings::is_bound_elsewhere;
use super::pairs::unpacking;
use crate::diagnostic::Change;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::{Expr, ExprId, Kind};
use crate::repair::Edit;

const DEFINITION: &str = "a function is defined with `let f = fn x => body in … end`";

pub static RULES: &[Rule] = &[
    Rule::translation("function-head", "a function is written `fn x => body`")
        .finds(NearError(|site, at| match Head::at(site, at) {
            Some(head) => head.translated(site),
            None => site.is(at, &["def"]).then(|| Edit::remark(site.cover(at..site.error.max(at) + 1), DEFINITION)),
        }))
        .examples(&[
            "fun x -> x ⟹ fn x => x",
            r"\(f : int -> int) x -> f x ⟹ fn f => fn x => f x",
            "let fun f n = f n in f end ⟹ let rec f = fn n => f n in f end",
            "let succ n = succ (succ n) in succ 1 end ⟹ let succ = fn n => succ (succ n) in succ 1 end",
            "(fn (a, b) => a) (1, 2) ⟹ (fn p => let a = fst p in let b = snd p in a end end) (1, 2)",
            "fn fst => fn (a, b) => a",
            "def f(x):¶  return x + 1¶f(1)",
        ]),
    Rule::translation("comma-parameters", "a function has one parameter: `fn x => fn y => body`")
        .finds(NearError(|site, at| Head::at(site, at)?.curried(site)))
        .examples(&[
            "(fn a, b => a + b) 1 2 ⟹ (fn a => fn b => a + b) 1 2",
            "(fn (a, b) => a + b) 1 2 ⤳ (fn a => fn b => a + b) 1 2",
        ]),
    Rule::translation("arrow", "the arrow is written `=>`")
        .rewrites(&[("->", "=>")])
        .examples(&["case nil of nil -> 1 | h :: t => h ⟹ case nil of nil => 1 | h :: t => h"]),
    Rule::translation("return", "a function's result is simply its body's value")
        .finds(NearError(last_return))
        .examples(&["fn x => return x + 1 ⟹ fn x => x + 1", "fn n => (if n < 0 then return 0 else 1) + 10"]),
    Rule::long_shot("surplus-parameter", "the function has a parameter too many")
        .finds(AtSuspect(surplus_parameter))
        .examples(&["succ ((fn a => fn b => b) 1) (* ==> 2 *) ⤳ succ ((fn b => b) 1) (* ==> 2 *)"]),
];

struct Head<'a> {
    tokens: Range<usize>,
    /// What comes before the parameters in SimPL.
    opening: String,
    /// Each is a name, or the names in a tuple.
    parameters: Vec<Vec<&'a str>>,
    words: Option<&'static str>,
}

impl<'a> Head<'a> {
    fn at(site: &Site<'a>, keyword: usize) -> Option<Self> {
        let (after_let, mut start) = (site.word_before(keyword) == "let", keyword + 1);
        let is_definition = site.word(keyword) == "let"
            || site.kind(keyword) == Kind::And
            || site.is(keyword, &["fun", "def"])
                && !after_let
                && site.word(site.reach(start, &["=", "=>", "->"])) == "=";
        if is_definition {
            start += (start..).take_while(|&at| site.is(at, &["rec", "fun", "val", "fn"])).count();
        } else if after_let
            || !site.is(keyword, &["fn", "fun", "function", "func", "lambda", "\\", "λ", "rec"])
        {
            return None;
        }
        let own = (is_definition || site.word(keyword) == "rec").then(|| site.word(start));
        let (parameters, arrow) = parameters(site, start + usize::from(own.is_some()))?;
        let names =
            Vec::from_iter(parameters.concat().into_iter().chain(own).filter(|&it| it != "_"));
        (1..names.len()).all(|at| !names[..at].contains(&names[at])).then_some(())?;
        let says = |words| (keyword..start).any(|at| site.is(at, words));
        let opening = match own {
            None => String::new(),
            Some(_) if site.kind(start) != Kind::Name => return None,
            Some(own) if !is_definition => format!("rec {own} => "),
            Some(own) if site.kind(keyword) == Kind::And => format!("and {own} = "),
            Some(own) => {
                // In OCaml, a plain `let` calls the earlier function of the name, if there is one.
                let is_recursive = says(&["rec"])
                    || site.mentions(arrow..site.reach(arrow, &[";;"]), own)
                        && (says(&["fun", "def"]) || !is_bound_elsewhere(site, start));
                match (is_recursive, site.analysis.inputs.options.strict) {
                    (false, _) => format!("let {own} = "),
                    (true, false) => format!("let rec {own} = "),
                    (true, true) => format!("let {own} = rec {own} => "),
                }
            }
        };
        let words = match &parameters[..] {
            _ if site.mentions(start..arrow, ":") => Some("types are inferred, never written"),
            _ if is_definition => Some(DEFINITION),
            [_, _, ..] => Some("a function has one parameter: `fn x => fn y => body`"),
            [only] if only.len() > 1 => {
                Some("a parameter is a name; take a pair apart with `fst` and `snd`")
            }
            [only] if only == &["_"] => {
                Some("a parameter is a name; for one that is not needed, write `_`")
            }
            _ => None,
        };
        Some(Self { tokens: keyword..arrow + 1, opening, parameters, words })
    }

    fn translated(&self, site: &Site) -> Option<Edit> {
        // A name from outside that the body does not use may have slipped in before the arrow.
        let (last, body) = (self.tokens.end - 2, self.tokens.end..site.reach(self.tokens.end, &[]));
        let is_astray = site.is_name(last)
            && site.word(last) != "_"
            && is_bound_elsewhere(site, last)
            && !site.mentions(body, site.word(last));
        let edit = self
            .written(site, &self.parameters)?
            .sure_if(!is_astray || !site.is(self.tokens.start, &["let", "fn"]));
        Some(if let Some(words) = self.words { edit.saying(words) } else { edit })
    }

    /// Python's `lambda a, b:` takes two arguments. In parentheses, they are a pair in any ML.
    fn curried(&self, site: &Site) -> Option<Edit> {
        let names = Vec::from_iter(self.parameters.concat().into_iter().map(|name| vec![name]));
        let is_tuple = site.mentions(self.tokens.clone(), "(");
        let edit = self.written(site, &names).filter(|_| names != self.parameters)?;
        Some(edit.sure_if(!is_tuple).costing(if is_tuple { Edit::MARGIN } else { -1 }))
    }

    fn written(&self, site: &Site, parameters: &[Vec<&str>]) -> Option<Edit> {
        let (mut head, mut ends) = (self.opening.clone(), String::new());
        for names in parameters {
            let (name, lets, closers) = unpacking(site, names)?;
            head += &format!("fn {name} =>{lets} ");
            ends += &closers;
        }
        let (span, body) = (site.cover(self.tokens.clone()), self.tokens.end);
        let head = if site.is_tight(body) { &head } else { head.trim_end() };
        let ending = Change::after(site.span(site.reach(body, &[";;"]) - 1), &ends);
        let edit = Edit::replace(span, head).and((!ends.is_empty()).then_some(ending));
        (head.trim() != site.text.at(span)).then_some(edit)
    }
}

/// At least one parameter, and the arrow after them.
fn parameters<'a>(site: &Site<'a>, start: usize) -> Option<(Vec<Vec<&'a str>>, usize)> {
    const LONGEST: usize = 40;
    let (mut all, mut depth) = (Vec::<Vec<&str>>::new(), 0_usize);
    // The depth of brackets at which a type began.
    let mut in_type = None;
    for at in start..site.end().min(start + LONGEST) {
        let may_be_type = depth > 0 || site.is(at + 1, &["int", "bool", "unit", "'"]);
        match site.word(at) {
            ":" if may_be_type => in_type = in_type.or(Some(depth)),
            "->" if may_be_type && in_type.is_some() => {}
            "=>" | "->" | "=" | "." | ":" if depth == 0 => {
                return (!all.is_empty()).then_some((all, at));
            }
            // Tuples within tuples would lose their shape.
            "(" if in_type.is_none() && (depth > 0 || site.word(at - 1) == ",") => return None,
            "(" => depth += 1,
            ")" => {
                depth = depth.checked_sub(1)?;
                in_type = in_type.filter(|&began| began <= depth);
            }
            "," => in_type = None,
            _ if in_type.is_some() => {}
            "()" => all.push(vec!["_"]),
            _ if site.kind(at) != Kind::Name => return None,
            name if site.word(at - 1) == "," => all.last_mut()?.push(name),
            name => all.push(vec![name]),
        }
    }
    None
}

/// It can go only where its operand would be the function's result anyway.
fn last_return(site: &Site, at: usize) -> Option<Edit> {
    let (ast, span) = (site.ast, site.span(at));
    let mut inner = site.is(at, &["return"]).then(|| site.node_at(at..at + 1))??;
    for outer in site.ancestors(inner) {
        let is_first = ast[outer].children()[0] == inner;
        let is_last = match ast[outer] {
            Expr::Fn(..) => break,
            Expr::Group(_) => true,
            Expr::Let(_, body) => body == inner,
            Expr::If(..) | Expr::Case(..) => !is_first,
            Expr::Binary(.., operator) if ast.text.at(operator) == ";" => !is_first,
            _ => ast.span(outer).start == span.start,
        };
        if !is_last {
            return Some(Edit::remark(
                span,
                "SimPL cannot leave a function early; choose its result with `if`",
            ));
        }
        inner = outer;
    }
    Some(Edit::new(vec![site.removal(at..at + 1)]).at(span))
}

fn surplus_parameter(site: &Site, id: ExprId) -> Vec<Edit> {
    let Expr::Fn(parameter, body) = site.ast[id] else { return Vec::new() };
    let edit = site.rewrite(id, "$1", &[body]).filter(|_| site.is_unused(parameter));
    Vec::from_iter(edit.map(Edit::lossy))
}
