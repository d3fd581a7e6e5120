//! The memory, and a collector with a fault at each kind of root and pointer.

use super::value::Env;
use super::value::Value::{self, Cell, Closure, Cons, Delayed, Pair, Word};
use super::{is_on, slips};

const CELLS_BEFORE_COLLECTING: usize = 20;

#[derive(Default)]
pub struct Store<'a> {
    pub cells: Vec<Value<'a>>,
    /// The environment of each call that has not returned.
    pub callers: Vec<Env<'a>>,
    /// Each operand that waits for the next one, with its operator.
    pub waiting: Vec<(&'a str, Value<'a>)>,
}

impl<'a> Store<'a> {
    pub fn allocate(&mut self, env: &Env<'a>, content: Value<'a>) -> usize {
        let mut at = self.cells.len();
        if (self.cells.len() >= CELLS_BEFORE_COLLECTING || is_on("eager")) && is_on("collector") {
            let mut is_live = vec![false; self.cells.len()];
            let callers = self.callers.iter().filter(|_| !misses("callers"));
            callers.chain([env]).for_each(|env| self.mark_names(env, &mut is_live));
            for (form, operand) in &self.waiting {
                self.mark(&format!("operand-of-{form}"), operand, &mut is_live);
            }
            self.mark("new-content", &content, &mut is_live);
            at = is_live.iter().position(|is_live| !is_live).unwrap_or(at);
        }
        self.cells.resize(self.cells.len().max(at + 1), Word("unit"));
        self.cells[at] = content;
        at
    }

    fn mark_names(&self, env: &Env, is_live: &mut [bool]) {
        for (depth, (name, value)) in env.bindings().enumerate() {
            let is_hidden = env.bindings().take(depth).any(|inner| inner.0 == name);
            self.mark(if is_hidden { "hidden-name" } else { "name" }, value, is_live);
        }
    }

    fn mark(&self, holder: &str, value: &Value, is_live: &mut [bool]) {
        match value {
            Value::Int(_) | Word(_) | Delayed(..) => {}
            _ if misses(holder) => {}
            Cell(at) if std::mem::replace(&mut is_live[*at], true) => {}
            Cell(at) => self.mark("cell", &self.cells[*at], is_live),
            Closure(_, _) if misses("closure") => {}
            Closure(env, _) => self.mark_names(env, is_live),
            Pair(parts) => {
                self.mark("first", &parts[0], is_live);
                self.mark("second", &parts[1], is_live);
            }
            Cons(parts) => {
                self.mark("head", &parts[0], is_live);
                self.mark("tail", &parts[1], is_live);
            }
        }
    }
}

fn misses(holder: &str) -> bool {
    slips(format_args!("collector-misses-{holder}"))
}
