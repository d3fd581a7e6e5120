//! What compiled code asks of the host, and how arguments are passed.

use crate::cps::MAX_ARITY;
use crate::machine::{Heap, Service, Word, Words};

/// Applies any value to a list of arguments.
pub const APPLY: Service = Service(0);

// MP5 alone.
/// Given a site and a macro's closure, runs that on the site's operands, unless it has done so before.
pub const EXPAND: Service = Service(1);
/// Given a site, a key, a form and an environment, evaluates the form.
pub const EVALUATE: Service = Service(2);

// Scheme3110 alone.
/// Fails unless its argument is a procedure.
pub const CHECK_PROCEDURE: Service = Service(3);
/// Fails: the symbol given has no binding.
pub const UNBOUND: Service = Service(4);
/// Fails: a closure with very many parameters, as many as given, got another number of arguments.
pub const WRONG_COUNT: Service = Service(5);
/// Given a stale procedure's number and a list of arguments, compiles it again and calls it.
pub const RECOMPILE: Service = Service(6);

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

pub fn wrong_count(procedure: &str, wanted: usize, given: usize) -> String {
    format!(
        "{procedure} takes {wanted} argument{}, but is given {given}",
        if wanted == 1 { "" } else { "s" }
    )
}
