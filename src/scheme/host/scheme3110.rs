//! Scheme3110's built-in procedures in full, and its runtime errors.

use super::Services;
use crate::cps::MAX_ARITY;
use crate::diagnostic::{Code, ErrorKind, Fallible, Problem, quoted};
use crate::limits::Length;
use crate::machine::{Fault, Machine, Reply, Service, Tag, Word};
use crate::scheme::recompile::ProcedureId;
use crate::scheme::runtime::builtins::{BUILTINS, Builtin};
use crate::scheme::runtime::protocol::{
    APPLY, CHECK_PROCEDURE, RECOMPILE, UNBOUND, WRONG_COUNT, fitted, wrong_count,
};
use crate::scheme::syntax::{Dialect, Symbol};
use crate::text::Span;

pub fn serve(
    services: &mut Services,
    machine: &mut Machine,
    service: Service,
    arguments: &[Word],
    span: Span,
) -> Fallible<Reply> {
    let subject = arguments[0];
    let message = match (service, Builtin::of(subject)) {
        (APPLY, Some(builtin)) => return apply(services, machine, builtin, &arguments[1..], span),
        (APPLY, _) if subject.is(Tag::Closure) => {
            let given = machine.objects().items(arguments[1]).count();
            match machine.objects().header(subject).arity() {
                MAX_ARITY => format!(
                    "this procedure takes {MAX_ARITY} or more arguments, but is given {given}"
                ),
                wanted => wrong_count("this procedure", wanted, given),
            }
        }
        (RECOMPILE, _) => {
            let code = services.recompile(machine, ProcedureId::of(subject))?;
            return Ok(Reply::Enter(code, fitted(&machine.heap, code, arguments[1])));
        }
        (CHECK_PROCEDURE, _) if subject.is_procedure() => return Ok(Reply::Return(subject)),
        (UNBOUND, _) => return Err(unbound(services, subject, span)),
        (WRONG_COUNT, _) => {
            format!("this procedure takes {subject:?} arguments, and is given another number")
        }
        _ => format!("{} is not a procedure", shown(services, machine, subject)),
    };
    let code = if subject.is_procedure() || service == WRONG_COUNT {
        Code::ArgumentCount
    } else {
        Code::NotAFunction
    };
    Err(Problem::runtime(message).coded(code).at(span, ""))
}

/// `operands` is the list of arguments, and where `eval` is possible, a site and its environment.
fn apply(
    services: &mut Services,
    machine: &mut Machine,
    builtin: Builtin,
    operands: &[Word],
    span: Span,
) -> Fallible<Reply> {
    let args: smallvec::SmallVec<[Word; 4]> = machine.objects().items(operands[0]).collect();
    let result = match (builtin, &args[..], operands) {
        (Builtin::Car, &[pair], _) => {
            machine.objects().as_cons(pair).map(|(car, _)| car).ok_or(Fault::NoHead(pair))
        }
        (Builtin::Cdr, &[pair], _) => {
            machine.objects().as_cons(pair).map(|(_, cdr)| cdr).ok_or(Fault::NoTail(pair))
        }
        (Builtin::Cons, &[car, cdr], _) => match args.iter().find(|part| part.is_procedure()) {
            Some(&procedure) => Err(Fault::NotData(procedure)),
            None => Ok(machine.heap.cons(car, cdr)?),
        },
        (Builtin::Add | Builtin::Multiply, _, _) => {
            let (unit, combine): (_, fn(i64, i64) -> i64) = if builtin == Builtin::Add {
                (0, i64::wrapping_add)
            } else {
                (1, i64::wrapping_mul)
            };
            let step = |total, &arg: &Word| {
                arg.as_int().map(|int| combine(total, int)).ok_or(Fault::NotAnInteger(arg))
            };
            args.iter().try_fold(unit, step).map(Word::wrapping_int)
        }
        (Builtin::Equal, &[a, b], _) => {
            Ok(Word::bool(machine.objects().equal(a, b, services.context.budget)?))
        }
        (Builtin::Eval, &[form], &[_, site, environment]) => {
            let reply = services.enter(machine, [site, form, form, environment], span).map_err(
                |error| match error.kind() {
                    ErrorKind::Syntax => Problem::runtime(format!(
                        "`eval` was given no expression: {}",
                        error.message()
                    ))
                    .at(span, ""),
                    _ => error,
                },
            )?;
            return reply.ok_or_else(|| {
                Problem::runtime("`eval` takes a datum, not a procedure").at(span, "")
            });
        }
        _ => {
            let wanted = if matches!(builtin, Builtin::Cons | Builtin::Equal) { 2 } else { 1 };
            let message =
                wrong_count(&format!("`{}`", BUILTINS[builtin as usize].0), wanted, args.len());
            return Err(Problem::runtime(message).coded(Code::ArgumentCount).at(span, ""));
        }
    };
    result.map(Reply::Return).map_err(|fault| failure(services, machine, fault, span))
}

pub fn failure(services: &Services, machine: &Machine, fault: Fault, span: Span) -> Problem {
    let (demand, culprit) = match fault {
        Fault::NotAnInteger(culprit) => ("`+` and `*` take integers", culprit),
        Fault::NoHead(culprit) => ("`car` takes a cons cell", culprit),
        Fault::NoTail(culprit) => ("`cdr` takes a cons cell", culprit),
        Fault::NotData(culprit) => ("`cons` takes data", culprit),
        Fault::DivisionByZero | Fault::NeedsItself | Fault::Abandoned => {
            unreachable!("Scheme3110 neither divides nor delays")
        }
    };
    Problem::runtime(format!("{demand}, not {}", shown(services, machine, culprit))).at(span, "")
}

fn unbound(services: &Services, name: Word, span: Span) -> Problem {
    let (symbols, globals) = (&services.top_level.symbols, &services.top_level.globals);
    let name = Dialect::Scheme3110.symbol_of(name).unwrap_or(Symbol::NIL);
    let spelling = symbols.spelling(name);
    let error = Problem::runtime(format!("{} is not bound", quoted(&spelling)))
        .coded(Code::UnboundName)
        .at(span, "");
    if globals.present().get(name).is_some() {
        return error.help("it was defined after this procedure, which sees only earlier names; define it first, or use `letrec`");
    }
    error
}

fn shown(services: &Services, machine: &Machine, word: Word) -> String {
    quoted(&services.print(machine, word, Length::Shortened(80)).unwrap_or_default())
}
