//! MP5's primitives in full, and what else its code asks of the host.

use std::cmp::Ordering;

use num_bigint::BigInt;
use smallvec::SmallVec;

use crate::cps::MAX_ARITY;
use crate::diagnostic::Fallible;
use crate::limits::Limited;
use crate::limits::decimal::checked_size;
use crate::machine::{Arithmetic, Fault, Heap, Kind, Machine, Reply, Service, Tag, Word, Words};
use crate::scheme::Dialect;
use crate::scheme::lower::APPLY;
use crate::scheme::record::Exception;
use crate::scheme::services::Services;
use crate::scheme::site::Site;
use crate::text::Span;

/// Given a site and a macro's closure, runs that on the site's operands, unless it has done so before.
pub const EXPAND: Service = Service(1);
/// Given a site, a key, a form and an environment, evaluates the form.
pub const EVALUATE: Service = Service(2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primitive {
    Arithmetic(Arithmetic),
    /// Holds if neighbours compare so, or with `false`, if they do not.
    Compare(Ordering, bool),
    And,
    Or,
    Not,
    Car,
    Cdr,
    Eq,
    List,
}

pub const PRIMITIVES: [(&str, Primitive); 16] = [
    ("+", Primitive::Arithmetic(Arithmetic::Add)),
    ("-", Primitive::Arithmetic(Arithmetic::Subtract)),
    ("*", Primitive::Arithmetic(Arithmetic::Multiply)),
    ("<", Primitive::Compare(Ordering::Less, true)),
    (">", Primitive::Compare(Ordering::Greater, true)),
    ("=", Primitive::Compare(Ordering::Equal, true)),
    (">=", Primitive::Compare(Ordering::Less, false)),
    ("<=", Primitive::Compare(Ordering::Greater, false)),
    ("!=", Primitive::Compare(Ordering::Equal, false)),
    ("and", Primitive::And),
    ("or", Primitive::Or),
    ("not", Primitive::Not),
    ("car", Primitive::Car),
    ("cdr", Primitive::Cdr),
    ("eq?", Primitive::Eq),
    ("list", Primitive::List),
];

impl Primitive {
    fn index(self) -> usize {
        PRIMITIVES.iter().position(|&(_, primitive)| primitive == self).unwrap_or_default()
    }

    pub fn word(self) -> Word {
        Word::builtin(self.index() as u32)
    }

    pub fn of(word: Word) -> Option<Self> {
        word.as_builtin().map(|index| PRIMITIVES[index as usize].1)
    }
}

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

/// A list of arguments as a closure takes them: without the extra ones, and with the missing marked.
pub fn fitted(heap: &Heap, closure: Word, mut list: Word) -> Words {
    let objects = heap.objects();
    let next = |place| {
        if place + 1 == MAX_ARITY {
            return list;
        }
        let (item, rest) = objects.as_cons(list).unwrap_or((Word::MISSING, Word::NIL));
        list = rest;
        item
    };
    (0..objects.header(closure).arity()).map(next).collect()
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
            let name = Dialect::Mp5
                .word_of(services.top_level.symbols.intern(PRIMITIVES[primitive.index()].0));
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
