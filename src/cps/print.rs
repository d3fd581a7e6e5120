//! The listing of `simpl explain cps`.

use std::fmt::{self, Display, Formatter};

use super::ir::{Cont, Exit, Label, Role, Stmt};
use super::{Atom, Callee, Class, FunId, Prim, Program, Test, Var};
use crate::machine::Arithmetic;

/// Functions are listed one after another, since indenting them would be quadratic in their depth.
impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut pending = vec![Self::MAIN];
        while let Some(id) = pending.pop() {
            let fun = &self[id];
            let params = fun.params().iter().map(|&param| self.name_of(param));
            let params: Vec<_> = params.chain(["ret".into()]).collect();
            writeln!(f, "fun {}({}) =", self.fun_name(id), params.join(", "))?;
            for (label, cont) in Label::all(fun.conts.len()).zip(&fun.conts) {
                self.write_cont(f, label, cont)?;
            }
            let first_child = pending.len();
            pending.extend(fun.children());
            pending[first_child..].reverse();
        }
        Ok(())
    }
}

impl Program {
    pub(super) fn fun_name(&self, id: FunId) -> String {
        match self[id].role {
            _ if id == Self::MAIN => "main".into(),
            Role::Entry => format!("{}, with more arguments", self.name_of(self[id].name)),
            _ => self.name_of(self[id].name),
        }
    }

    fn name_of(&self, var: Var) -> String {
        match self.names.get(&var) {
            Some(name) => format!("{name}_{}", var.0),
            None => format!("v{}", var.0),
        }
    }

    fn atom(&self, atom: Atom) -> String {
        match atom {
            Atom::Var(var) => self.name_of(var),
            Atom::Const(word) => format!("{word:?}"),
        }
    }

    fn atoms(&self, atoms: impl IntoIterator<Item = Atom>) -> Vec<String> {
        atoms.into_iter().map(|atom| self.atom(atom)).collect()
    }

    fn write_cont(&self, f: &mut Formatter, label: Label, cont: &Cont) -> fmt::Result {
        if label != Label::ENTRY {
            let params = self.atoms(cont.params.iter().copied().map(Atom::Var));
            writeln!(f, "  cont k{}({}) =", label.0, params.join(", "))?;
        }
        for stmt in &cont.body {
            match stmt {
                Stmt::Let { var, prim, args, .. } => {
                    let value = show_prim(*prim, args.map(|arg| self.atom(arg)));
                    writeln!(f, "    let {} = {value}", self.name_of(*var))
                }
                Stmt::Funs(funs) => {
                    let names: Vec<_> = funs.iter().map(|&fun| self.fun_name(fun)).collect();
                    writeln!(f, "    letfun {}", names.join(", "))
                }
                Stmt::Closure { var, fun, captures, .. } => {
                    let captures = self.atoms(captures.iter().copied()).join(", ");
                    writeln!(
                        f,
                        "    let {} = {} [{captures}]",
                        self.name_of(*var),
                        self.fun_name(*fun)
                    )
                }
            }?;
        }
        writeln!(f, "    {}", self.show_exit(&cont.exit))
    }

    fn show_exit(&self, exit: &Exit) -> String {
        match exit {
            Exit::Jump { to, .. } => {
                format!("k{}({})", to.0, self.atoms(exit.operands()).join(", "))
            }
            Exit::Return(value) => format!("ret({})", self.atom(*value)),
            Exit::Branch { test, args, yes, no } => {
                let test = show_test(*test, args.map(|arg| self.atom(arg)));
                format!("if {test} then k{}() else k{}()", yes.0, no.0)
            }
            Exit::Call { callee, args, then, .. } => {
                let callee = match *callee {
                    Callee::Value(closure) | Callee::Curried(closure) => self.atom(closure),
                    Callee::Direct(fun) => self.fun_name(fun),
                    Callee::Host(service) => format!("host#{}", service.0),
                };
                let mut args = self.atoms(args.iter().copied());
                args.push(then.map_or("ret".into(), |then| format!("k{}", then.0)));
                format!("{callee}({})", args.join(", "))
            }
        }
    }
}

fn show_prim(prim: Prim, [a, b]: [String; 2]) -> String {
    match prim {
        Prim::Copy => a,
        Prim::Constant(_) => "<constant>".into(),
        Prim::Arithmetic(Arithmetic::Add) => format!("{a} + {b}"),
        Prim::Arithmetic(Arithmetic::Subtract) => format!("{a} - {b}"),
        Prim::Arithmetic(Arithmetic::Multiply) => format!("{a} * {b}"),
        Prim::Arithmetic(Arithmetic::Divide) => format!("{a} / {b}"),
        Prim::Arithmetic(Arithmetic::Remainder) => format!("{a} % {b}"),
        Prim::Wrap32 => format!("low 32 bits of {a}"),
        Prim::Cons => format!("{a} :: {b}"),
        Prim::Pair => format!("({a}, {b})"),
        Prim::Cell => format!("cell {a}"),
        Prim::Record(kind) => format!("record#{} [{a}, {b}]", kind.number()),
        Prim::Vector(length) => format!("vector of {length}"),
        Prim::Field(index) => format!("{a}.{index}"),
        Prim::Load(index) => format!("load {a}[{index}]"),
        Prim::Store(index) => format!("store {b} in {a}[{index}]"),
        Prim::Head => format!("head {a}"),
        Prim::Tail => format!("tail {a}"),
        Prim::Data => format!("fail if {a} is a procedure"),
        Prim::Force => format!("force {a}"),
    }
}

fn show_test(test: Test, [a, b]: [String; 2]) -> String {
    match test {
        Test::Less => format!("{a} < {b}"),
        Test::Same => format!("{a} is {b}"),
        Test::Equal => format!("{a} = {b}"),
        Test::Is(Class::SmallInt) => format!("{a} is a small integer"),
        Test::Is(Class::Symbol) => format!("{a} is a symbol"),
        Test::Is(Class::Builtin) => format!("{a} is a built-in"),
        Test::Is(Class::Tag(tag)) => format!("{a} is a {}", format!("{tag:?}").to_lowercase()),
        Test::Is(Class::Kind(kind)) => format!("{a} is a record#{}", kind.number()),
        Test::Is(Class::Takes(count)) => format!("{a} takes {count} arguments at once"),
        Test::Is(Class::Arity(arity)) => format!("{a} is a closure of arity {arity}"),
    }
}
