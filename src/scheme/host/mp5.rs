//! MP5's primitives in full, and what else its code asks of the host.

use num_bigint::BigInt;
use smallvec::SmallVec;

use super::Services;
use crate::diagnostic::Fallible;
use crate::limits::Limited;
use crate::limits::decimal::checked_size;
use crate::machine::{Arithmetic, Fault, Kind, Machine, Reply, Service, Tag, Word};
use crate::scheme::runtime::builtins::Primitive;
use crate::scheme::runtime::protocol::{APPLY, EVALUATE, EXPAND, fitted};
use crate::scheme::runtime::record::Exception;
use crate::scheme::runtime::site::Site;
use crate::scheme::syntax::Dialect;
use crate::text::Span;

pub fn serve(
    services: &mut Services,
    machine: &mut Machine,
    service: Service,
    arguments: &[Word],
    span: Span,
) -> Fallible<Reply> {
    match (service, arguments) {
        (APPLY, &[callee, args]) => match Primitive::of(callee) {
            Some(primitive) => Ok(Reply::Return(apply(services, machine, primitive, args, span)?)),
            None => Ok(Reply::Enter(callee, fitted(&machine.heap, callee, args))),
        },
        (EXPAND, &[site, closure]) => {
            Ok(match Site(site).cached(closure, machine.objects(), services.context.budget)? {
                Some(_) => Reply::Return(Word::MISSING),
                None => Reply::Enter(
                    closure,
                    fitted(&machine.heap, closure, Site(site).operands(machine.objects())),
                ),
            })
        }
        (EVALUATE, &[site, key, form, environment]) => {
            match services.enter(machine, [site, key, form, environment], span)? {
                Some(reply) => Ok(reply),
                None => Ok(Reply::Return(Exception::NotCode.raise_or_pass(
                    form,
                    span,
                    &mut machine.heap,
                )?)),
            }
        }
        _ => unreachable!("the lowering asks for nothing else"),
    }
}

fn apply(
    services: &Services,
    machine: &mut Machine,
    primitive: Primitive,
    list: Word,
    span: Span,
) -> Limited<Word> {
    let (objects, budget) = (machine.objects(), services.context.budget);
    let args: SmallVec<[Word; 4]> = objects.items(list).collect();
    let truth = |holds| Ok(if holds { Word::TRUE } else { Word::NIL });
    if matches!(primitive, Primitive::Arithmetic(_) | Primitive::Compare(..))
        && let Some(&culprit) = args.iter().find(|&&arg| !objects.is_integer(arg))
    {
        return recover(machine, Fault::NotAnInteger(culprit), span);
    }
    match (primitive, &args[..]) {
        (Primitive::Arithmetic(operation), &[a, b])
            if let Some(result) = operation.of_words(a, b) =>
        {
            Ok(result)
        }
        (Primitive::Compare(ordering, wanted), &[a, b])
            if let (Some(a), Some(b)) = (a.as_int(), b.as_int()) =>
        {
            truth((a.cmp(&b) == ordering) == wanted)
        }
        (Primitive::Arithmetic(operation), _) => {
            let mut integers = args.iter().filter_map(|&arg| objects.integer(arg));
            let first = integers
                .next()
                .unwrap_or(BigInt::from(u8::from(operation == Arithmetic::Multiply)));
            let step = |total, next| {
                budget
                    .poll()
                    .and_then(|()| checked_size(operation.of_big(total, next).unwrap_or_default()))
            };
            let total = integers.try_fold(first, step)?;
            machine.heap.integer(&total)
        }
        (Primitive::Compare(ordering, wanted), _) => truth(args.windows(2).all(|pair| {
            (objects.integer(pair[0]).cmp(&objects.integer(pair[1])) == ordering) == wanted
        })),
        (Primitive::Eq, _) => {
            let is_compound =
                |word: Word| word.is(Tag::Cons) || objects.kind(word) == Some(Kind::BIG);
            let decide = |a: Word, b| {
                (!is_compound(a))
                    .then(|| a == b && (a.is_int() || Dialect::Mp5.symbol_of(a).is_some()))
            };
            let equal = |all: bool, pair: &[Word]| {
                Ok(all && objects.equal_where(pair[0], pair[1], budget, decide)?)
            };
            args.windows(2).try_fold(true, equal).and_then(truth)
        }
        (Primitive::And, _) => truth(!args.contains(&Word::NIL)),
        (Primitive::Or, _) => truth(args.iter().any(|&arg| arg != Word::NIL)),
        (Primitive::List, _) => Ok(list),
        (Primitive::Not, &[arg]) => truth(arg == Word::NIL),
        (Primitive::Car | Primitive::Cdr, &[arg]) => match objects.as_cons(arg) {
            Some((car, cdr)) => Ok(if primitive == Primitive::Car { car } else { cdr }),
            None => recover(machine, Fault::NoHead(arg), span),
        },
        (Primitive::Not | Primitive::Car | Primitive::Cdr, _) => {
            let name = Dialect::Mp5.word_of(services.top_level.symbols.intern(primitive.name()));
            Exception::NotUnary.raise(name, span, &mut machine.heap)
        }
    }
}

/// The exception that an operation gives in place of its result.
pub fn recover(machine: &mut Machine, fault: Fault, span: Span) -> Limited<Word> {
    match fault {
        Fault::NotAnInteger(culprit) => {
            Exception::NotAnInteger.raise_or_pass(culprit, span, &mut machine.heap)
        }
        Fault::NoHead(culprit) | Fault::NoTail(culprit) => {
            Exception::NotACons.raise(culprit, span, &mut machine.heap)
        }
        Fault::DivisionByZero | Fault::NotData(_) | Fault::NeedsItself | Fault::Abandoned => {
            unreachable!("MP5 has no such operation")
        }
    }
}
