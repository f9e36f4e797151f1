//! Closures, and what they capture.
//!
//! Without `move`, a closure borrows a variable unless its body moves it. While a borrow lasts,
//! only the closure can change the variable, so it may use the variable itself. One that it has
//! moved can be assigned anew, and the closure must then keep what it took.

use super::value::{Callable, Closure, Place, Value};
use super::{Lowering, Step, refuse};
use crate::guard::source::{Type, mentions};
use enclose_runtime::roundoff::Id;
use proc_macro2::Span;
use quote::ToTokens;
use std::collections::BTreeMap;
use std::rc::Rc;

/// What has happened since each closure was made.
#[derive(Default)]
pub struct Captures<'a> {
    made: usize,
    /// The closures that are running, by their numbers.
    running: Vec<usize>,
    assignments: Vec<Assignment<'a>>,
}

/// An assignment to something that a closure may have moved.
#[derive(Clone)]
struct Assignment<'a> {
    cell: usize,
    /// The whole variable before it.
    old: Value<'a>,
    when: Id,
    /// How many closures had been made, and which of them were running.
    made: usize,
    running: Vec<usize>,
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn closure(&mut self, syntax: &'a syn::ExprClosure) -> Value<'a> {
        let body = syntax.body.to_token_stream();
        let mut owns_plain_data = true;
        let mut seen = Vec::new();
        for binding in self.frame.names.iter().filter(|it| mentions(body.clone(), &it.name)) {
            let value = self.store.get(&binding.cell);
            owns_plain_data &= value.is_none_or(|value| self.is_plain_data(value));
            seen.push((binding.clone(), syntax.capture.and(value).cloned()));
        }
        self.captures.made += 1;
        let (site, number, veils) = (self.frame.site, self.captures.made, self.veils.clone());
        let closure = Closure { syntax, site, number, seen, owns_plain_data, veils };
        Value::Callable(Rc::new(Callable::Closure(closure)))
    }

    /// Notes an assignment that is about to happen.
    pub(super) fn note_assignment(&mut self, place: &Place, span: Span) -> Step<()> {
        if self.captures.made == 0 {
            return Ok(());
        }
        let part = self.read(place, span)?;
        // Behind `impl Trait`, even a number is not `Copy`.
        let may_be_hidden =
            !self.veils.is_empty() || part.holds(&|it| matches!(it, Value::Callable(_)));
        if may_be_hidden || !self.is_plain_data(&part) {
            let old = self.read(&Place { cell: place.cell, keys: Vec::new() }, span)?;
            let (when, made, running) =
                (self.reached(), self.captures.made, self.captures.running.clone());
            self.captures.assignments.push(Assignment {
                cell: place.cell,
                old,
                when,
                made,
                running,
            });
        }
        Ok(())
    }

    /// The value that a closure has of a variable, if other code has since assigned to it.
    fn kept(&mut self, closure: &Closure<'a>, cell: usize, span: Span) -> Step<Option<Value<'a>>> {
        let is_later = |it: &&Assignment| {
            it.cell == cell && it.made >= closure.number && !it.running.contains(&closure.number)
        };
        let later = Vec::from_iter(self.captures.assignments.iter().filter(is_later).cloned());
        let (here, mut kept) = (self.reached(), None);
        // The first assignment on each path decides.
        for Assignment { old, when, .. } in later.into_iter().rev() {
            let otherwise = kept.or_else(|| self.store.get(&cell).cloned());
            kept = Some(match otherwise {
                Some(otherwise) if when != here && self.constant(when).is_none() => {
                    let choice = self.choice(when, span);
                    self.merge(choice, &old, &otherwise)?
                }
                _ => old,
            });
        }
        Ok(kept)
    }

    /// Calls a closure, or a function that was passed as a value.
    pub(super) fn apply(
        &mut self,
        function: &Value<'a>,
        args: Vec<Value<'a>>,
        span: Span,
    ) -> Step<Value<'a>> {
        let Value::Callable(callable) = self.peel(function, span)? else {
            let message = "the guard cannot see this function: define it in the same \
                           `#[kernels]` module, or pass its result in with a range";
            return refuse(span, message);
        };
        match &*callable {
            Callable::Path(path, site) => self.at(*site, |this| this.call_path(path, args)),
            Callable::Closure(closure) => self.run_closure(closure, &args, span),
            Callable::Typed(inner, signature) => {
                let types = signature.0.iter().chain(std::iter::repeat(&Type::Unknown));
                let args = args.into_iter().zip(types).map(|(arg, ty)| self.coerce(arg, ty, span));
                let args = args.collect::<Step<_>>()?;
                let value = self.apply(inner, args, span)?;
                self.coerce(value, &signature.1, span)
            }
        }
    }

    fn run_closure(
        &mut self,
        closure: &Closure<'a>,
        args: &[Value<'a>],
        span: Span,
    ) -> Step<Value<'a>> {
        let (mut names, mut moved) = (Vec::new(), BTreeMap::new());
        for (binding, value) in &closure.seen {
            let mut binding = binding.clone();
            let own = match value {
                Some(value) => Some(value.clone()),
                None => self.kept(closure, binding.cell, span)?,
            };
            if let Some(value) = own {
                binding.cell = self.temporary(value.clone()).cell;
                moved.insert(binding.cell, value);
            }
            names.push(binding);
        }
        closure.veils.iter().for_each(|veil| self.add_veil(veil.clone()));
        self.captures.running.push(closure.number);
        let value = self.framed(closure.site, span, &mut |this| {
            this.frame.names = names.clone();
            for (pattern, arg) in closure.syntax.inputs.iter().zip(args) {
                this.bind(pattern, arg.clone())?;
            }
            this.expression(&closure.syntax.body)
        });
        self.captures.running.pop();
        let value = value?;
        if !self.is_unchanged(&moved) {
            let message = match closure.syntax.capture {
                Some(_) => "this `move` closure changes its own state: remove `move`",
                None => "this closure changes a variable that it may have moved: pass it in",
            };
            return refuse(span, message);
        }
        self.returned(value, &closure.syntax.output, closure.site, span)
    }
}
