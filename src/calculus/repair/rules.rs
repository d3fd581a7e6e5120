//! The calculi's repair rules. `docs/rules.md` is made from these lists.

use std::ops::Range;

use crate::calculus::parser::COMMAND_WORDS;
use crate::diagnostic::{Change, Code};
use crate::repair::{self, Builder, Class, Edit, Typo};

pub const TAGS: [&str; 3] = ["lam", "ski", "dyn"];

pub type Rule = repair::Rule<fn(&Site) -> Vec<Edit>>;

pub struct Site<'a> {
    pub text: &'a Builder<'a>,
    pub error: usize,
    /// The error's command, without its `;`.
    pub command: Range<usize>,
}

impl Site<'_> {
    /// Among many brackets, a guess at the one that is wrong would seldom be right.
    fn has_few_brackets(&self) -> bool {
        self.command.clone().filter(|&at| self.text.class(at) == Class::Open).count() <= 5
    }

    pub fn near(&self) -> Range<usize> {
        const REACH: usize = 48;
        self.command.start.max(self.error.saturating_sub(REACH))
            ..(self.error + 1).min(self.text.end())
    }
}

pub static FOR_ERRORS: &[Rule] = &[
    Rule::translation("ascii", "a script is written in ASCII")
        .coded(Code::StrayCharacter)
        .finds(|site| Vec::from_iter(site.text.in_ascii(site.error)))
        .examples(&["lam （x）; ⟹ lam (x);"]),
    Rule::translation("val", "a name is bound with `val x = …`")
        .rewrites(&[("let¦def¦define $name =", "val @1 ="), ("val $name :=", "val @1 =")])
        .finds(|&Site { text, error, ref command }| {
            let is_binding = error == command.start && text.word(error + 1) == "=";
            Vec::from_iter(
                is_binding.then(|| Edit::replace(text.span(error).just_before(), "val ")),
            )
        })
        .examples(&["let k = ski K; ⟹ val k = ski K;"]),
    Rule::translation("command-word", "the words are `normalize` and `lam`")
        .rewrites(&[("normalise¦eval¦evaluate", "normalize"), ("lambda", "lam")])
        .examples(&["normalise lam x; ⟹ normalize lam x;"]),
    Rule::guess("square-brackets", "terms are grouped with `(` and `)`")
        .coded(Code::ForeignSyntax)
        .rewrites(&[("[ $any ]", "(@1)"), ("{ $any }", "(@1)")])
        .examples(&["lam f [g x]; ⤳ lam f (g x);"]),
    Rule::translation("abstraction", r"a function is written `\x.body`")
        .finds(|site| site.near().filter_map(|at| abstraction(site.text, at)).collect())
        .examples(&[r"lam λx y.x; ⟹ lam \x.\y.x;"]),
    Rule::translation("tag", "a term starts with its calculus: `lam`, `ski` or `dyn`")
        .coded(Code::UnexpectedToken)
        .finds(tag)
        .examples(&[
            "val k = ski K;¶normalize k a b; ⟹ val k = ski K;¶normalize ski k a b;",
            r"lam \n.n + 1; ⟹ dyn \n.n + 1;",
        ]),
    Rule::measured("misspelt-command", "a command is misspelt")
        .coded(Code::UnexpectedToken)
        .finds(|&Site { text, error, .. }| {
            let respelt = |word| {
                Some(
                    Typo::between(text.word(error), word)?
                        .judge(text.replacement(error, word), true),
                )
            };
            COMMAND_WORDS.into_iter().filter_map(respelt).collect()
        })
        .examples(&["redcue lam x; ⟹ reduce lam x;"]),
    Rule::measured("missing-mark", "a `;`, `.`, `=` or `,` is missing")
        .coded(Code::UnexpectedToken)
        .finds(|&Site { text, error, ref command }| {
            let marks = [";", ".", "=", ","].into_iter().filter(|_| error > command.start);
            marks
                .map(|mark| {
                    text.insertion(error - 1, mark)
                        .sure_if(mark != "." && (mark != ";" || text.ends_line(error - 1)))
                })
                .collect()
        })
        .examples(&["val k = ski K¶ski k; ⟹ val k = ski K;¶ski k;"]),
    Rule::guess("unclosed-bracket", "a `)` is missing")
        .coded(Code::Unclosed)
        .finds(unclosed)
        .examples(&["lam f (g (h x); ⤳ lam f (g (h x));"]),
    Rule::guess("surplus-mark", "a `)` or a `;` is one too many")
        .coded(Code::UnexpectedToken)
        .finds(|site @ &Site { text, error, .. }| {
            let is_like_it =
                |&at: &usize| text.is(error, &[")", ";"]) && text.word(at) == text.word(error);
            site.near()
                .rev()
                .filter(is_like_it)
                .map(|at| text.deletion(at).only_if(site.has_few_brackets()))
                .collect()
        })
        .examples(&["ski S (K S) K); ⤳ ski S (K S) K;"]),
];

pub static FOR_WARNINGS: &[Rule] = &[Rule::guess(
    "joined-names",
    "names that are applied to each other need a space between them",
)
.finds(|&Site { text, error, .. }| {
    let word = text.word(error);
    let spaced = Vec::from_iter(word.chars().map(String::from)).join(" ");
    vec![Edit::replace(text.span(error), spaced)]
})
.examples(&["ski SKK; ⤳ ski S K K;", r"lam \f.\x.f(fx); ⤳ lam \f.\x.f(f x);"])];

/// The head of a function, with whatever sign, parameters and arrow.
fn abstraction(text: &Builder, sign: usize) -> Option<Edit> {
    text.is(sign, &["\\", "λ", "lambda", "fn", "fun", "/", "^", "L"]).then_some(())?;
    let arrow = (sign + 1..text.end()).find(|&at| !text.is_name(at) && text.word(at) != ",")?;
    let end = ["=>", "->", ".", ":", "→"].iter().find_map(|it| text.spells(arrow, it))?;
    let names = (sign + 1..arrow).filter(|&at| text.is_name(at));
    let head: String = names.map(|at| format!("\\{}.", text.word(at))).collect();
    let span = text.cover(sign..end);
    (sign + 2..arrow)
        .all(|at| !text.is_name(at) || (sign + 1..at).all(|it| text.word(it) != text.word(at)))
        .then_some(())?;
    let edit =
        (!head.is_empty() && head != text.source(sign..end)).then(|| Edit::replace(span, head))?;
    Some(if arrow > sign + 2 {
        edit.saying(r"a function has one parameter: `\x.\y.body`")
    } else {
        edit
    })
}

/// A term means the same in each calculus that can read it, so the plainest is chosen.
fn tag(&Site { text, error, ref command }: &Site) -> Vec<Edit> {
    let old = (command.start..error).find(|&at| text.is(at, &TAGS));
    let has_a_tag = (error..command.end).any(|at| text.is(at, &TAGS));
    let has_combinator = command.clone().any(|at| text.is(at, &["S", "K", "I"]));
    let has_lambda = text.mentions(command.clone(), "\\");
    if has_a_tag || old.is_some() && has_combinator && has_lambda {
        return Vec::new();
    }
    let edit = |tag: &str| match old {
        Some(old) => {
            let words = format!("this term is one of `{tag}`, not of `{}`", text.word(old));
            text.replacement(old, tag).saying(words).sure_if(text.is(error, &["\\", "+"]))
        }
        // A name that occurs nowhere before may be meant for the calculus itself.
        None => Edit::new(vec![Change::before(text.span(error), format!("{tag} "))]).sure_if(
            !text.is_name(error)
                || text.mentions(0..command.start, text.word(error))
                    && !text.is(error + 1, &["\\"]),
        ),
    };
    let order = if has_combinator { ["ski", "lam", "dyn"] } else { TAGS };
    (0..).zip(order).map(|(place, tag)| edit(tag).costing(Edit::MARGIN * place)).collect()
}

fn unclosed(site @ &Site { text, error, ref command }: &Site) -> Vec<Edit> {
    let count = |class| command.clone().filter(|&at| text.class(at) == class).count();
    let missing = ")".repeat(count(Class::Open).saturating_sub(count(Class::Close)).max(1));
    let ends_operand =
        |&at: &usize| at < error && !matches!(text.class(at), Class::Other | Class::Open);
    site.near()
        .rev()
        .filter(ends_operand)
        .map(|at| text.insertion(at, &missing).only_if(site.has_few_brackets()))
        .collect()
}
