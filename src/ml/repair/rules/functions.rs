//! The head of a function, with whatever keyword, parameters, types and arrow.

use super::prelude::*;

const KEYWORDS: &str = "let¦and¦def¦fn¦fun¦function¦func¦lambda¦\\¦λ¦rec";
const ARROW: &str = "a function is written `fn x => body`";
const ONE: &str = "a function has one parameter: `fn x => fn y => body`";
const PAIR: &str = "a parameter is a name; take a pair apart with `fst` and `snd`";
const NONE: &str = "a parameter is a name; for one that is not needed, write `_`";
const DEFINITION: &str = "a function is defined with `let f = fn x => body in … end`";

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("function-head", ARROW).finds(Near(KEYWORDS, |site, it| translated_head(site, it.whole.start)))
        .examples(&[
            "fun x -> x ⟹ fn x => x", r"\(f : int -> int) x -> f x ⟹ fn f => fn x => f x",
            "let fun f n = f n in f end ⟹ let rec f = fn n => f n in f end",
            "let succ n = succ (succ n) in succ 1 end ⟹ let succ = fn n => succ (succ n) in succ 1 end",
            "(fn (a, b) => a) (1, 2) ⟹ (fn p => let a = fst p in let b = snd p in a end end) (1, 2)",
            "let g = succ in fn y g => g y end ⤳ let g = succ in fn y => fn g => g y end",
            "fn fst => fn (a, b) => a", "def f(x):¶  return x + 1¶f(1)",
        ]),
    Rule::translation("comma-parameters", ONE)
        .finds(Near(KEYWORDS, |site, it| Head::at(site, it.whole.start)?.curried(site)))
        .examples(&[
            "(fn a, b => a + b) 1 2 ⟹ (fn a => fn b => a + b) 1 2",
            "(fn (a, b) => a + b) 1 2 ⤳ (fn a => fn b => a + b) 1 2", "fn fst => (fn (a, b) => a) (1, 2)",
        ]),
    Rule::translation("arrow", "the arrow is written `=>`").rewrites(&[("->", "=>")])
        .examples(&["case nil of nil -> 1 | h :: t => h ⟹ case nil of nil => 1 | h :: t => h"]),
    Rule::translation("return", "a function's result is simply its body's value").finds(Near("return", last_return))
        .examples(&["fn x => return x + 1 ⟹ fn x => x + 1", "fn n => (if n < 0 then return 0 else 1) + 10"]),
];

pub fn translated_head(site: &Site, keyword: usize) -> Option<Edit> {
    let Some(head) = Head::at(site, keyword) else {
        let remark = Edit::remark(site.span(keyword).and(site.here()), DEFINITION);
        return (site.word(keyword) == "def").then_some(remark);
    };
    // A name from outside may have slipped in before the arrow, if the body does not use it, or if
    // it is that of a definition.
    let (last, body) = (head.tokens.end - 2, head.tokens.end..site.reach(head.tokens.end, &[]));
    let (ast, name) = (&site.ast, site.word(last));
    let is_outer = site.is_name(last) && name != "_" && site.is_bound_elsewhere(last);
    let defines = |it| ast.spelling_of(it) == name && ast.value_of(it).is_some();
    let is_defined =
        site.word(keyword) == "fn" && head.parameters.len() > 1 && ast.binders().any(defines);
    let is_astray = is_defined || is_outer && !site.mentions(body, name);
    let edit = head.written(site, &head.parameters)?.saying(head.words);
    Some(edit.sure_if(!is_astray || !site.is(keyword, &["let", "fn"])))
}

/// Whether a recursion could end. If not, its author may have meant another function of the name.
pub fn can_stop(site: &Site, mut body: Range<usize>) -> bool {
    const CHOICES: &str = "if¦case¦match¦?¦andalso¦orelse¦&&¦||¦while¦:::¦lazy";
    body.any(|at| site.matching(at, CHOICES).is_some())
}

struct Head<'a> {
    tokens: Range<usize>,
    /// What comes before the parameters in SimPL.
    opening: String,
    /// Each is a name, or the names in a tuple.
    parameters: Vec<Vec<&'a str>>,
    words: &'static str,
}

impl<'a> Head<'a> {
    fn at(site: &Site<'a>, keyword: usize) -> Option<Self> {
        let (word, mut start) = (site.word(keyword), keyword + 1);
        let has_equals = || site.word(site.reach(start, &["=", "=>", "->"])) == "=";
        let is_let = matches!(site.kind(keyword), Kind::Let | Kind::And);
        let is_definition = is_let || matches!(word, "fun" | "def") && has_equals();
        require(is_definition || !matches!(word, "def" | "and"))?;
        require(site.word_before(keyword) != "let")?;
        let is_modifier = |&at: &_| is_definition && site.is(at, &["rec", "fun", "val", "fn"]);
        start += (start..).take_while(is_modifier).count();
        let own = (is_definition || word == "rec").then(|| site.word(start));
        let (parameters, arrow) = parameters(site, start + usize::from(own.is_some()))?;
        require(!parameters.is_empty())?;
        let mut seen = rustc_hash::FxHashSet::default();
        require(parameters.iter().flatten().chain(&own).all(|&it| it == "_" || seen.insert(it)))?;
        let says = |words| (keyword..start).any(|at| site.is(at, words));
        let opening = match own {
            None => String::new(),
            Some(_) if site.kind(start) != Kind::Name => return None,
            Some(own) if !is_definition => format!("rec {own} => "),
            Some(own) if site.kind(keyword) == Kind::And => format!("and {own} = "),
            Some(own) => {
                // In OCaml, a plain `let` calls the earlier function of the name, if there is one.
                let body = arrow..site.reach(arrow, &[";;"]);
                let is_implied = || !site.is_bound_elsewhere(start) && can_stop(site, body.clone());
                let is_recursive = says(&["rec"])
                    || site.mentions(body.clone(), own) && (says(&["fun", "def"]) || is_implied());
                match (is_recursive, site.analysis.inputs.options.strict) {
                    (false, _) => format!("let {own} = "),
                    (true, false) => format!("let rec {own} = "),
                    (true, true) => format!("let {own} = rec {own} => "),
                }
            }
        };
        let words = match &parameters[..] {
            _ if site.mentions(start..arrow, ":") => "types are inferred, never written",
            _ if is_definition => DEFINITION,
            [only] if only.len() > 1 => PAIR,
            [only] if only == &["_"] => NONE,
            [_] => ARROW,
            _ => ONE,
        };
        Some(Self { tokens: keyword..arrow + 1, opening, parameters, words })
    }

    /// Python's `lambda a, b:` takes two arguments. In parentheses, they are a pair in any ML, and
    /// this is only the rival of taking that apart.
    fn curried(&self, site: &Site) -> Option<Edit> {
        let names = Vec::from_iter(self.parameters.concat().into_iter().map(|name| vec![name]));
        let is_tuple = site.mentions(self.tokens.clone(), "(");
        require(
            names != self.parameters
                && (!is_tuple || self.written(site, &self.parameters).is_some()),
        )?;
        let edit = self.written(site, &names)?.sure_if(!is_tuple);
        Some(edit.costing(if is_tuple { Edit::MARGIN } else { -1 }))
    }

    fn written(&self, site: &Site, parameters: &[Vec<&str>]) -> Option<Edit> {
        let (mut head, mut ends) = (self.opening.clone(), String::new());
        for names in parameters {
            let (name, lets, closers) = super::pairs::unpacking(site, names)?;
            head += &format!("fn {name} =>{lets} ");
            ends += &closers;
        }
        let (span, body) = (site.cover(self.tokens.clone()), self.tokens.end);
        let head = if site.is_tight(body) { &head } else { head.trim_end() };
        let ending = Change::after(site.last_from(body), &ends);
        let edit = Edit::replace(span, head).and((!ends.is_empty()).then_some(ending));
        (head.trim() != site.text.at(span)).then_some(edit)
    }
}

/// The parameters, and the arrow after them.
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
            "=>" | "->" | "=" | "." | ":" if depth == 0 => return Some((all, at)),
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
fn last_return(site: &Site, Match { whole, .. }: &Match) -> Option<Edit> {
    let (ast, span, mut inner) = (&site.ast, site.span(whole.start), site.node_at(whole.clone())?);
    for outer in ast.ancestors(inner) {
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
            let words = "SimPL cannot leave a function early; choose its result with `if`";
            return site.analysis.is_parsed().then(|| Edit::remark(span, words));
        }
        inner = outer;
    }
    Some(Edit::new([site.removal(whole.start)]).at(span))
}
