//! What an editor is told about a Scheme text. Forms are taken as far as they go, well formed or not.

use rustc_hash::FxHashSet;

use super::datum::{Datum, Id, Items, Tree};
use super::reader::{Reader, forms};
use super::top_level::TopLevel;
use super::{Dialect, Symbol};
use crate::diagnostic::{ErrorKind, Fallible};
use crate::language::{Binding, BindingId, Outline, Scope};
use crate::limits::{Budget, Limited};
use crate::text::{Span, Text};

pub fn outline(
    text: Text,
    place: Option<Span>,
    top_level: &TopLevel,
    budget: &Budget,
) -> Fallible<Outline> {
    let (tree, forms) = read_anyhow(text, top_level, budget)?;
    let (outline, scope, names, data, macros) =
        (Outline::default(), Scope::new(), Vec::new(), FxHashSet::default(), Vec::new());
    let mentions = |word| {
        forms.iter().flat_map(|&form| tree.within(form)).any(|id| tree.symbol(id) == Some(word))
    };
    let (has_macros, has_eval) = (mentions(Symbol::DEFMACRO), mentions(Symbol::EVAL));
    let mut walk = Walk {
        tree: &tree,
        top_level,
        budget,
        place,
        outline,
        scope,
        names,
        data,
        macros,
        has_macros,
        is_in_macro_call: false,
    };
    forms.iter().try_for_each(|&form| walk.phrase(form))?;
    let Walk { mut outline, names, data, has_macros, .. } = walk;
    for (binding, name) in outline.bindings.iter_mut().zip(names) {
        binding.may_have_hidden_uses |= (has_macros || has_eval) && data.contains(&name);
        // The brackets that were added lie beyond the text.
        binding.definition.iter_mut().for_each(|span| span.end = span.end.min(text.whole().end));
    }
    Ok(outline)
}

/// Blanks out what cannot be read, and closes what is open. Offsets do not move.
fn read_anyhow(text: Text, top_level: &TopLevel, budget: &Budget) -> Fallible<(Tree, Vec<Id>)> {
    const MOST_ATTEMPTS: usize = 64;
    let mut content = text.content.to_owned();
    for attempt in 1.. {
        let text = text.with_content(&content);
        let mut reader = Reader::new(text, top_level.dialect, &top_level.symbols, budget);
        let (mut phrases, mut error) = (Vec::new(), None);
        budget.scoped(|| {
            while let Some(phrase) =
                reader.phrase().map_err(|found| error = Some(found)).ok().flatten()
            {
                phrases.push(phrase);
            }
        });
        match error {
            Some(error) if error.kind() != ErrorKind::Syntax => return Err(error),
            Some(error)
                if attempt < MOST_ATTEMPTS
                    && error.is_unfinished()
                    && text.at(error.span().unwrap_or(Span::NONE)) == "(" =>
            {
                let open =
                    content.matches('(').count().saturating_sub(content.matches(')').count());
                content = format!("{content}\n{}", ")".repeat(open.max(1)));
            }
            Some(error)
                if attempt < MOST_ATTEMPTS
                    && let Some(span) = error.span() =>
            {
                let range = text.range(span);
                content.replace_range(range.clone(), &" ".repeat(range.len()));
            }
            _ => return Ok((reader.tree, forms(&phrases).collect())),
        }
    }
    unreachable!("the last attempt returns")
}

struct Walk<'a> {
    tree: &'a Tree,
    top_level: &'a TopLevel,
    budget: &'a Budget,
    place: Option<Span>,
    outline: Outline,
    scope: Scope<Symbol, BindingId>,
    /// Of each binding.
    names: Vec<Symbol>,
    /// The symbols in text that is no code here, but may become code.
    data: FxHashSet<Symbol>,
    macros: Vec<BindingId>,
    has_macros: bool,
    /// A macro may do anything with its operands.
    is_in_macro_call: bool,
}

impl Walk<'_> {
    fn is_mp5(&self) -> bool {
        self.top_level.dialect == Dialect::Mp5
    }

    fn items(&self, id: Id) -> Items {
        self.tree.items(id).unwrap_or_default()
    }

    fn phrase(&mut self, form: Id) -> Limited<()> {
        match (self.tree.head(form), &self.items(form)[..]) {
            (Some(Symbol::DEF), &[_, name, value]) if self.is_mp5() => {
                self.visit(value)?;
                self.bind(name, Some(value));
            }
            (
                Some(keyword @ (Symbol::DEFINE | Symbol::DEFMACRO)),
                &[_, name, params, ref body @ ..],
            ) if self.is_mp5() => {
                if let Some(id) = self.bind(name, Some(form)) {
                    self.outline.bindings[id.0].is_function = true;
                    self.macros.extend((keyword == Symbol::DEFMACRO).then_some(id));
                }
                self.procedure(params, body)?;
            }
            _ => self.visit(form)?,
        }
        Ok(())
    }

    fn bind(&mut self, name: Id, value: Option<Id>) -> Option<BindingId> {
        let (symbol, place, id) =
            (self.tree.symbol(name)?, self.tree.span(name), BindingId(self.names.len()));
        self.names.push(symbol);
        self.scope.bind(symbol, id);
        self.outline.bindings.push(Binding {
            place,
            definition: value.map(|value| place.and(self.tree.span(value))),
            ty: None,
            is_function: value.is_some_and(|value| self.tree.head(value) == Some(Symbol::LAMBDA)),
            may_have_hidden_uses: false,
        });
        Some(id)
    }

    fn all(&mut self, ids: &[Id]) -> Limited<()> {
        ids.iter().try_for_each(|&id| self.budget.nested(|| self.visit(id)))
    }

    fn procedure(&mut self, params: Id, body: &[Id]) -> Limited<()> {
        let depth = self.scope.depth();
        self.items(params).into_iter().for_each(|param| _ = self.bind(param, None));
        self.all(body).map(|()| self.scope.leave(depth))
    }

    fn visit(&mut self, id: Id) -> Limited<()> {
        self.budget.charge(size_of::<Binding>())?;
        if let Some(name) = self.tree.symbol(id) {
            let span = self.tree.span(id);
            if self.place.is_some_and(|place| span.contains(place)) {
                self.outline.visible = self.scope.visible().copied().collect();
            }
            self.data.extend(self.is_in_macro_call.then_some(name));
            let binding = self.scope.get(name).copied().filter(|_| !self.is_in_macro_call);
            self.outline.uses.push((span, binding));
            return Ok(());
        }
        let is_mp5 = self.is_mp5();
        match (self.tree.head(id), &self.items(id)[..]) {
            (Some(Symbol::QUOTE), _) => self.quoted(id),
            (Some(Symbol::QUASIQUOTE), &[_, template]) if is_mp5 => self.template(template)?,
            (Some(Symbol::LAMBDA), &[_, params, ref body @ ..]) => self.procedure(params, body)?,
            (Some(Symbol::LET), &[_, bindings, ref body @ ..]) => {
                self.block(Symbol::LET, bindings, body)?
            }
            (
                Some(keyword @ (Symbol::LET_STAR | Symbol::LETREC)),
                &[_, bindings, ref body @ ..],
            ) if !is_mp5 => {
                self.block(keyword, bindings, body)?;
            }
            // Such a definition is a value, which takes effect wherever it reaches the top level.
            (Some(Symbol::DEF | Symbol::DEFINE | Symbol::DEFMACRO), _) if is_mp5 => {
                self.has_macros = true;
                self.quoted(id);
            }
            (Some(Symbol::DEFINE), &[_, name, ref rest @ ..]) => self.definition(name, rest)?,
            (Some(Symbol::COND), &[_, clauses]) if is_mp5 => self.all(&self.items(clauses))?,
            (Some(Symbol::IF | Symbol::SET), [_, parts @ ..]) if !is_mp5 => self.all(parts)?,
            (Some(Symbol::CONS), [_, parts @ ..]) | (Some(Symbol::EVAL), [_, parts @ ..])
                if is_mp5 =>
            {
                self.all(parts)?
            }
            (head, items @ [_, operands @ ..]) => {
                let is_procedure = head.is_some_and(|name| {
                    let is_plain = |id: &BindingId| {
                        self.outline.bindings[id.0].is_function && !self.macros.contains(id)
                    };
                    self.scope.get(name).is_none_or(is_plain)
                });
                self.all(&items[..1])?;
                let was = self.is_in_macro_call;
                self.is_in_macro_call |= self.has_macros && !is_procedure;
                self.all(operands)?;
                self.is_in_macro_call = was;
            }
            _ => {}
        }
        Ok(())
    }

    /// In Scheme3110, a second definition assigns to the variable of the first.
    fn definition(&mut self, name: Id, rest: &[Id]) -> Limited<()> {
        let Some(symbol) = self.tree.symbol(name) else { return self.procedure(name, rest) };
        if self.scope.get(symbol).is_some() {
            self.visit(name)?;
        } else if let Some(id) = self.bind(name, rest.last().copied()) {
            let globals = &self.top_level.globals;
            self.outline.bindings[id.0].may_have_hidden_uses =
                globals.get(symbol, globals.now()).is_some();
        }
        self.all(rest)
    }

    fn block(&mut self, keyword: Symbol, bindings: Id, body: &[Id]) -> Limited<()> {
        let depth = self.scope.depth();
        let pairs: Vec<_> = self
            .items(bindings)
            .into_iter()
            .map(|pair| self.items(pair))
            .filter(|pair| !pair.is_empty())
            .collect();
        let bind_if = |this: &mut Self, form, pairs: &[Items]| {
            pairs
                .iter()
                .filter(|_| keyword == form)
                .for_each(|pair| _ = this.bind(pair[0], pair.last().copied()));
        };
        bind_if(self, Symbol::LETREC, &pairs);
        for pair in &pairs {
            self.all(&pair[1..])?;
            bind_if(self, Symbol::LET_STAR, std::slice::from_ref(pair));
        }
        bind_if(self, Symbol::LET, &pairs);
        self.all(body).map(|()| self.scope.leave(depth))
    }

    fn quoted(&mut self, id: Id) {
        self.data.extend(self.tree.within(id).filter_map(|part| self.tree.symbol(part)));
    }

    fn template(&mut self, id: Id) -> Limited<()> {
        match (self.tree.head(id), &self.tree[id]) {
            (Some(Symbol::UNQUOTE), &Datum::Cons(_, operands)) => self.all(&self.items(operands)),
            (Some(Symbol::QUASIQUOTE), _) | (_, Datum::Symbol(_)) => {
                self.quoted(id);
                Ok(())
            }
            _ => self
                .items(id)
                .into_iter()
                .try_for_each(|item| self.budget.nested(|| self.template(item))),
        }
    }
}
