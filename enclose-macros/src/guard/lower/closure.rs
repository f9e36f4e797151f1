//! Closures, and what they capture.
//!
//! Without `move`, a closure borrows a variable unless its body moves it. While a borrow lasts,
//! only the closure can change the variable, so it may use the variable itself. One that it has
//! moved can be assigned anew, and the closure must then keep what it took. So can a reference,
//! as the closure may have borrowed only what that points to.

use super::state::{Assignment, Lowering};
use super::step::{Step, refuse};
use super::value::{Binding, Callable, Closure, Key, Place, Value};
use crate::guard::source::{Type, mentions};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::BTreeMap;
use std::rc::Rc;
use syn::ext::IdentExt;
use syn::{Pat, ReturnType};

/// The cells that one run of a closure has for itself.
#[derive(Default)]
struct Copies<'a> {
    values: BTreeMap<usize, Value<'a>>,
    /// The cells that are being copied, to which a `&mut` may lead back.
    pending: Vec<usize>,
}

/// The fields that some code names as `variable.field`, if it uses the variable in no other way.
fn fields_named(code: TokenStream, variable: &str) -> Option<Vec<Key>> {
    let (tokens, mut fields) = (Vec::from_iter(code), Vec::new());
    for (position, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => fields.extend(fields_named(group.stream(), variable)?),
            TokenTree::Ident(name) if name.unraw() == variable => {
                let [TokenTree::Punct(dot), TokenTree::Ident(field), rest @ ..] =
                    &tokens[position + 1..]
                else {
                    return None;
                };
                // A method, with its arguments or its `::<`, may use every field.
                let is_method = match rest.first() {
                    Some(TokenTree::Group(group)) => group.delimiter() == Delimiter::Parenthesis,
                    Some(TokenTree::Punct(mark)) => mark.as_char() == ':',
                    _ => false,
                };
                if dot.as_char() != '.' || is_method {
                    return None;
                }
                fields.push(Key::field(field.unraw()));
            }
            _ => {}
        }
    }
    Some(fields)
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

    /// Puts a value in place of another, which a closure may have kept.
    pub(super) fn overwrite(&mut self, place: &Place, new: Value<'a>, span: Span) -> Step<()> {
        self.note_assignment(place, &new, span)?;
        self.write(place, new, span)
    }

    /// Notes an assignment that is about to happen.
    fn note_assignment(&mut self, place: &Place, new: &Value<'a>, span: Span) -> Step<()> {
        if self.captures.made == 0 {
            return Ok(());
        }
        let part = self.read(place, span)?;
        // Behind `impl Trait`, even a number is not `Copy`.
        let may_be_hidden =
            !self.veils.is_empty() || part.holds(&|it| matches!(it, Value::Callable(_)));
        // Both have one type, which the new value may show where the old is an input.
        let is_number = self.number_type(new).is_some_and(|ty| !self.types.is_of_any_kind(ty));
        let is_plain = is_number || (self.is_plain_data(new) && !new.holds(&Value::is_reference));
        if may_be_hidden || !is_plain {
            let old = self.read(&Place { cell: place.cell, keys: Vec::new() }, span)?;
            let (when, made, running) =
                (self.reached(), self.captures.made, self.captures.running.clone());
            self.captures.assignments.push(Assignment {
                place: place.clone(),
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
        let later = Vec::from_iter(self.captures.since(closure, cell).cloned());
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

    /// Whether a closure uses only some fields of a struct, and other code has since assigned only
    /// to the rest. However it has captured its fields, they are then as the variable has them.
    fn sees_no_assignment(&mut self, closure: &Closure<'a>, variable: &Binding) -> bool {
        let is_assigned = |cell| self.captures.since(closure, cell).next().is_some();
        let whole = match self.store.get(&variable.cell) {
            Some(Value::Unique(target)) if !is_assigned(variable.cell) => target.clone(),
            _ => Place { cell: variable.cell, keys: Vec::new() },
        };
        if !is_assigned(whole.cell) {
            return false;
        }
        let body = closure.syntax.body.to_token_stream();
        let Some(used) = fields_named(body, &variable.name) else { return false };
        let is_apart = |it: &Assignment| match it.place.keys.strip_prefix(&whole.keys[..]) {
            Some([field @ Key::Field(_), ..]) => !used.contains(field),
            _ => false,
        };
        // A `&mut` in the struct leads to another cell, with assignments of its own.
        let leads_on = |value: Value<'a>| value.holds(&|it| matches!(it, Value::Unique(_)));
        self.captures.since(closure, whole.cell).all(is_apart)
            && self.read(&whole, variable.ident.span()).is_ok_and(|value| !leads_on(value))
    }

    /// A cell with what a closure has of another, if that is not what the other holds now.
    fn own_cell(
        &mut self,
        closure: &Closure<'a>,
        cell: usize,
        copies: &mut Copies<'a>,
        span: Span,
    ) -> Step<usize> {
        if copies.pending.contains(&cell) {
            return refuse(span, "this closure names a variable that borrows itself: pass it in");
        }
        let kept = self.kept(closure, cell, span)?;
        let Some(value) = kept.as_ref().or(self.store.get(&cell)).cloned() else { return Ok(cell) };
        copies.pending.push(cell);
        let own = self.own_value(closure, &value, copies, span)?;
        copies.pending.pop();
        Ok(if kept.is_none() && own == value { cell } else { self.copy_cell(own, copies) })
    }

    /// A value whose `&mut`s lead to the closure's own cells.
    fn own_value(
        &mut self,
        closure: &Closure<'a>,
        value: &Value<'a>,
        copies: &mut Copies<'a>,
        span: Span,
    ) -> Step<Value<'a>> {
        if let Value::Unique(Place { cell, keys }) = value {
            let cell = self.own_cell(closure, *cell, copies, span)?;
            return Ok(Value::Unique(Place { cell, keys: keys.clone() }));
        }
        if !value.holds(&|it| matches!(it, Value::Unique(_))) {
            return Ok(value.clone());
        }
        value.map_parts(|_, part| self.own_value(closure, part, copies, span))
    }

    fn copy_cell(&mut self, value: Value<'a>, copies: &mut Copies<'a>) -> usize {
        let cell = self.temporary(value.clone()).cell;
        copies.values.insert(cell, value);
        cell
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

    /// Calls a value by `f(args)`. Another call may have given a closure's parameter its type.
    pub(super) fn call_value(
        &mut self,
        function: &Value<'a>,
        args: Vec<Value<'a>>,
        span: Span,
    ) -> Step<Value<'a>> {
        if let Value::Callable(callable) = self.peel(function, span)?
            && let Callable::Closure(closure) = &*callable
        {
            for (pattern, arg) in closure.syntax.inputs.iter().zip(&args) {
                if !matches!(pattern, Pat::Type(_)) {
                    self.confirm_uncoerced(arg, span);
                }
            }
        }
        self.apply(function, args, span)
    }

    fn run_closure(
        &mut self,
        closure: &Closure<'a>,
        args: &[Value<'a>],
        span: Span,
    ) -> Step<Value<'a>> {
        let (mut names, mut moved) = (Vec::new(), Copies::default());
        for (binding, value) in &closure.seen {
            let mut binding = binding.clone();
            binding.cell = match value {
                Some(value) => self.copy_cell(value.clone(), &mut moved),
                None if self.sees_no_assignment(closure, &binding) => binding.cell,
                None => self.own_cell(closure, binding.cell, &mut moved, span)?,
            };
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
        if !self.is_unchanged(&moved.values) {
            let message = match closure.syntax.capture {
                Some(_) => "this `move` closure changes its own state: remove `move`",
                None => "this closure changes a variable that it may have moved: pass it in",
            };
            return refuse(span, message);
        }
        // Without a stated type, the result takes that of another `return`, or what a caller wants.
        if let ReturnType::Default = closure.syntax.output {
            self.confirm_uncoerced(&value, span);
        }
        self.returned(value, &closure.syntax.output, closure.site, span)
    }
}
