//! Where a correct program probably does not do what it seems to. A false warning is worse than a
//! missed one, so each needs some sign of what was meant.

use super::analysis::{Analysis, Target};
use super::endless;
use super::layout::{Swallowing, swallowings};
use super::syntax::{Ast, BinaryOp, Binder, Declaration, Expr, ExprId, Map, UnaryOp};
use super::types::Con;
use crate::diagnostic::{Change, Code, Fix, Problem, Sink, quoted};
use crate::language::Edition;
use crate::text::Span;

pub fn warnings(analysis: &mut Analysis) -> Vec<Problem> {
    let (mut sink, options) = (Sink::default(), analysis.inputs.options);
    for swallowing in swallowings(&analysis.ast) {
        if analysis.ast.text.at(swallowing.keyword) != "then" {
            sink.report(|| swallowed(&analysis.ast, &swallowing));
        }
    }
    let mut is_used = analysis.ast.per_binder(false);
    for id in analysis.ast.ids() {
        match analysis.ast[id] {
            Expr::Name(_) if let Target::Local(binder) = analysis.names.target(id) => {
                is_used[binder] = true
            }
            Expr::Binary(BinaryOp::Sequence, dropped, ..) | Expr::While(_, dropped)
                if options.edition == Edition::V4_2 =>
            {
                discarded(analysis, dropped, &mut sink);
            }
            Expr::Binary(BinaryOp::Arithmetic(_), left, right, operator) => {
                misleading_spaces(analysis, [left, right], operator, &mut sink);
            }
            _ => {}
        }
        if options.strict {
            course_parser(&analysis.ast, id, &mut sink);
        }
    }
    unused(analysis, &is_used, &mut sink);
    endless::warn(analysis, &mut sink);
    let mut warnings = sink.problems().to_vec();
    warnings.sort_by_key(Problem::span);
    warnings
}

fn swallowed(ast: &Ast, &Swallowing { form, keyword, last, swallowed }: &Swallowing) -> Problem {
    let owner = match ast[form] {
        Expr::If(..) => "the `else` branch",
        Expr::While(..) => "the loop",
        Expr::Case(..) => "the last arm",
        _ => "the function",
    };
    let changes = Change::around(ast.span(form).to(ast.span(last)), "(", ")");
    Problem::warning(
        Code::SwallowedStatement,
        format!("this is part of {owner}, though it is not indented so"),
    )
    .at(ast.span(swallowed), "")
    .at(keyword, format!("{} reaches over `;`", quoted(ast.text.at(keyword))))
    .with_fix(Fix::guess("", format!("end {owner} sooner with parentheses"), changes))
}

fn discarded(analysis: &mut Analysis, mut id: ExprId, sink: &mut Sink) {
    let ast = &analysis.ast;
    while let Expr::Group(last) | Expr::Binary(BinaryOp::Sequence, _, last, _) = ast[id] {
        id = last;
    }
    let (con, span) = (analysis.table.con(analysis.typing.types[id]), ast.span(id));
    let warning = |message| Problem::warning(Code::DiscardedValue, message).at(span, "");
    match ast[id] {
        Expr::Binary(BinaryOp::Equal, left, _, operator) => sink.report(|| {
            let warning = warning("this comparison is made and then dropped");
            let Expr::Unary(UnaryOp::Deref, cell) = ast[left] else {
                return warning.help("to assign, write `:=`");
            };
            let mark = Span { start: ast.span(left).start, end: ast.span(cell).start };
            warning.with_fix(Fix::guess(
                "`=` compares",
                "assign with `:=`",
                vec![Change::replace(mark, ""), Change::replace(operator, ":=")],
            ))
        }),
        _ if con == Con::Arrow => sink.report(|| {
            warning("this function is dropped without being called").help("is an argument missing?")
        }),
        Expr::Binary(BinaryOp::Assign | BinaryOp::AndAlso | BinaryOp::OrElse, ..) => {}
        Expr::Binary(..) | Expr::Pair(..) | Expr::Unary(..) => {
            sink.report(|| {
                warning("this value is computed and then dropped")
                    .help("it changes nothing; to keep it, bind it or assign it")
            });
        }
        _ => {}
    }
}

/// `f n-1` looks like `f (n-1)`.
fn misleading_spaces(
    analysis: &mut Analysis,
    [mut left, right]: [ExprId; 2],
    operator: Span,
    sink: &mut Sink,
) {
    let ast = &analysis.ast;
    if ast.span(left).end != operator.start || operator.end != ast.span(right).start {
        return;
    }
    while let Expr::Binary(_, _, last, _) = ast[left] {
        left = last;
    }
    let Expr::Apply(_, argument) = ast[left] else { return };
    let is_plain =
        |id| matches!(ast[id], Expr::Name(_) | Expr::Integer(_) | Expr::Unary(UnaryOp::Deref, _));
    if !is_plain(argument)
        || !is_plain(right)
        || analysis.table.con(analysis.typing.types[argument]) != Con::Int
    {
        return;
    }
    let (call, tight) = (ast.span(left), ast.span(argument).to(ast.span(right)));
    sink.report(|| {
        let reading = format!(
            "({}) {} {}",
            ast.text.at(call),
            ast.text.at(operator),
            ast.text.at(ast.span(right))
        );
        Problem::warning(
            Code::MisleadingSpaces,
            format!("{} means {}", quoted(ast.text.at(call.to(tight))), quoted(&reading)),
        )
        .at(call.to(tight), "a call binds tighter than any operator")
        .with_fix(Fix::guess(
            "",
            "pass all of it in parentheses",
            Change::around(tight, "(", ")"),
        ))
    });
}

fn course_parser(ast: &Ast, id: ExprId, sink: &mut Sink) {
    let Expr::Binary(op, _, right, operator) = ast[id] else { return };
    if matches!(op, BinaryOp::Sequence) || !matches!(ast[right], Expr::Apply(..)) {
        return;
    }
    sink.report(|| {
        Problem::warning(Code::CourseParser, "the course's parser would read this call differently")
            .at(ast.span(right), "")
            .at(operator, "it would apply this operator first, against the specification")
            .with_fix(Fix::guess(
                "with parentheses both agree",
                "add them",
                Change::around(ast.span(right), "(", ")"),
            ))
    });
}

fn unused(analysis: &Analysis, is_used: &Map<Binder, bool>, sink: &mut Sink) {
    /// How many unused names are looked into, and how far into the scope of each.
    const MOST_NAMES: usize = 200;
    const REACH: usize = 200;
    let Analysis { ast, names, .. } = analysis;
    let scopes = ast.ids().filter_map(|id| match ast[id] {
        Expr::Fn(binder, body) => Some((binder, None, body)),
        Expr::Let(Declaration::Plain([(binder, value)]), body) => Some((binder, Some(value), body)),
        _ => None,
    });
    let is_idle = |&(binder, _, body): &(Binder, _, ExprId)| {
        !is_used[binder]
            && !ast.spelling_of(binder).starts_with('_')
            && ast.span(body).start < ast.span(body).end
    };
    for (binder, value, body) in scopes.filter(is_idle).take(MOST_NAMES) {
        let (name, place) = (ast.spelling_of(binder), ast.place_of(binder));
        let warning = || {
            Problem::warning(Code::UnusedName, format!("{} is never used", quoted(name)))
                .at(place, "")
        };
        let outer_uses = |id| {
            let uses = ast.within(id).take(REACH).filter_map(|id| match names.target(id) {
                Target::Local(other) => Some((id, other)),
                _ => None,
            });
            uses.filter(|&(_, other)| ast.place_of(other).start < place.start)
        };
        let is_function =
            value.is_some_and(|value| matches!(ast.bare(value), Expr::Fn(..) | Expr::Rec(..)));
        let hider = hider(ast, binder, value.is_some(), body);
        let updated = value
            .and_then(|value| outer_uses(value).find(|&(_, other)| ast.spelling_of(other) == name));
        let misspelt = outer_uses(body)
            .find(|&(_, other)| !is_function && is_slip(name, ast.spelling_of(other)));
        if let Some(hider) = hider {
            sink.report(|| {
                warning()
                    .at(ast.place_of(hider), "this hides it")
                    .help("if that is meant, start its name with `_`")
            });
        } else if let Some((_, outer)) = updated {
            let help = "`let` makes a new name for its own body, and changes nothing; to change a reference, write `:=`";
            sink.report(|| warning().at(ast.place_of(outer), "this stays as it is").help(help));
        } else if let Some((usage, _)) = misspelt {
            sink.report(|| {
                warning()
                    .at(ast.span(usage), "this outer name is spelt almost the same")
                    .help("if that is meant, start its name with `_`")
            });
        }
    }
}

/// A binder of the same name among the parameters, or the `let`s, that follow at once.
fn hider(ast: &Ast, binder: Binder, is_let: bool, body: ExprId) -> Option<Binder> {
    let next = |id: ExprId| match ast[id] {
        Expr::Fn(inner, body) if !is_let => Some((inner, body)),
        Expr::Let(Declaration::Plain([(inner, _)]), body) => Some((inner, body)),
        _ => None,
    };
    let following = std::iter::successors(next(body), |&(_, body)| next(body)).take(8);
    following.map(|(inner, _)| inner).find(|&inner| ast.name_of(inner) == ast.name_of(binder))
}

/// One slip of the fingers apart, and not as `x1` and `x2` or `item` and `items` are on purpose.
fn is_slip(a: &str, b: &str) -> bool {
    let stem = |name: &'_ str| {
        name.trim_end_matches(|c: char| c.is_ascii_digit() || "'_s".contains(c)).len()
    };
    let (a, b) = (&a[..stem(a)], &b[..stem(b)]);
    if a == b || !(4..40).contains(&a.len().max(b.len())) {
        return false;
    }
    // Short words that differ in one letter, such as `last` and `list`, are mostly two words.
    let is_another_word = a.len() == b.len() && a.len() < 6 && strsim::levenshtein(a, b) == 1;
    a.eq_ignore_ascii_case(b) || (strsim::osa_distance(a, b) == 1 && !is_another_word)
}
