//! Variables, and reading, writing and merging their parts.

use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::{Binding, Key, Place, Value};
use crate::guard::source::{same_hygiene, without_arguments};
use enclose_runtime::roundoff::{Format, Id};
use proc_macro2::Span;
use std::collections::BTreeMap;
use std::rc::Rc;
use syn::Ident;
use syn::ext::IdentExt;

/// A choice between two values.
#[derive(Clone, Copy)]
pub struct Choice {
    /// Where it holds, the first is chosen.
    pub condition: Id,
    /// The paths on which each is chosen.
    pub paths: [Id; 2],
    pub span: Span,
}

impl<'a> Lowering<'a, '_> {
    /// A cell that lasts to the end of the scope.
    pub(super) fn temporary(&mut self, value: Value<'a>) -> Place {
        self.cells += 1;
        self.store.insert(self.cells, value);
        Place { cell: self.cells, keys: Vec::new() }
    }

    pub(super) fn declare(&mut self, ident: &Ident, value: Value<'a>) {
        let (name, cell) = (ident.unraw().to_string().into(), self.temporary(value).cell);
        let (ident, is_hygienic) = (ident.clone(), true);
        self.frame.names.push(Binding { name, ident, cell, is_hygienic, opaque: None });
    }

    pub(super) fn binding(&self, ident: &Ident) -> Option<&Binding> {
        let name = ident.unraw().to_string();
        let mut named = self.frame.names.iter().rev().filter(|binding| *binding.name == name);
        let innermost = named.next()?;
        if named.clone().next().is_none() {
            return Some(innermost);
        }
        let same =
            std::iter::once(innermost).chain(named).find(|it| same_hygiene(&it.ident, ident));
        same.or(Some(innermost))
    }

    pub(super) fn variable(&self, ident: &Ident) -> Option<Place> {
        self.binding(ident).map(|binding| Place { cell: binding.cell, keys: Vec::new() })
    }

    /// Runs `body`, and then forgets the variables that it declared.
    pub(super) fn scoped<T>(&mut self, body: impl FnOnce(&mut Self) -> Step<T>) -> Step<T> {
        let (names, cells, site) = (self.frame.names.len(), self.cells, self.frame.site);
        let outcome = body(self);
        self.frame.names.truncate(names);
        self.frame.site = site;
        self.store.split_off(&(cells + 1));
        outcome
    }

    /// Whether every variable is as it was.
    pub(super) fn is_unchanged(&self, before: &BTreeMap<usize, Value<'a>>) -> bool {
        before.iter().all(|(cell, value)| self.store.get(cell) == Some(value))
    }

    fn cell(&self, place: &Place, span: Span) -> Step<Value<'a>> {
        let message = "the guard cannot follow a borrow out of its block: use the value instead";
        self.store.get(&place.cell).cloned().map_or_else(|| refuse(span, message), Ok)
    }

    pub(super) fn read(&mut self, place: &Place, span: Span) -> Step<Value<'a>> {
        let whole = self.cell(place, span)?;
        place.keys.iter().try_fold(whole, |value, key| self.part(&value, key, span))
    }

    pub(super) fn write(&mut self, place: &Place, new: Value<'a>, span: Span) -> Step<()> {
        let whole = self.cell(place, span)?;
        let whole = self.replaced(whole, &place.keys, new, span)?;
        self.store.insert(place.cell, whole);
        Ok(())
    }

    /// A value without the references around it.
    pub(super) fn peel(&mut self, value: &Value<'a>, span: Span) -> Step<Value<'a>> {
        match value {
            Value::Shared(inner) => self.peel(inner, span),
            Value::Unique(place) => self.read(place, span).and_then(|to| self.peel(&to, span)),
            _ => Ok(value.clone()),
        }
    }

    /// A part of a value that is not a reference. An index must be in bounds.
    pub(super) fn part(&mut self, value: &Value<'a>, key: &Key, span: Span) -> Step<Value<'a>> {
        let found = match (value, key) {
            (Value::Array(elements), &Key::Index(index)) => elements.get(index).cloned(),
            (Value::Array(elements), &Key::Slice(start, end)) => {
                elements.get(start..end).map(|slice| Value::Array(Rc::new(slice.to_vec())))
            }
            (Value::Array(elements), &Key::Chosen(index)) => {
                let mut chosen = elements.last().cloned();
                for (position, element) in elements.iter().enumerate().rev().skip(1) {
                    let next = self.program().constant(Format::F64, position as f64 + 1.0);
                    let condition = self.program().less(Format::F64, index, next);
                    let choice = self.choice(condition, span);
                    chosen = chosen.map(|rest| self.merge(choice, element, &rest)).transpose()?;
                }
                chosen
            }
            (Value::Record(_, parts) | Value::Input(_, parts), _) => {
                match (parts.iter().find(|(name, _)| name == key), value) {
                    (None, Value::Input(source, _)) => Some(self.input_part(source, key, span)?),
                    (found, _) => found.map(|(_, part)| part.clone()),
                }
            }
            _ => None,
        };
        found.map_or_else(|| refuse(span, format!("the guard finds no `{}` here", key.text())), Ok)
    }

    fn replaced(
        &mut self,
        mut whole: Value<'a>,
        keys: &[Key],
        new: Value<'a>,
        span: Span,
    ) -> Step<Value<'a>> {
        let Some((key, rest)) = keys.split_first() else {
            self.same_type(&whole, &new, span)?;
            let new = self.with_types_of(&whole, &new, span)?;
            let is_reference = [&whole, &new].iter().any(|it| it.holds(&Value::is_reference));
            self.redirections += usize::from(is_reference && new != whole);
            return Ok(new);
        };
        if let Value::Input(source, _) = &whole {
            self.parts.note(source, key, Some(span));
            self.confirm_unaliased(&whole, span);
        }
        if let (Value::Array(elements), &Key::Chosen(index)) = (&mut whole, key) {
            for (position, element) in Rc::make_mut(elements).iter_mut().enumerate() {
                let position = self.program().constant(Format::F64, position as f64);
                let condition = self.program().equal(Format::F64, index, position);
                let changed = self.replaced(element.clone(), rest, new.clone(), span)?;
                let choice = self.choice(condition, span);
                *element = self.merge(choice, &changed, element)?;
            }
            return Ok(whole);
        }
        let part = self.part(&whole, key, span)?;
        match (&mut whole, key, self.replaced(part, rest, new, span)?) {
            (Value::Array(elements), &Key::Index(index), part) => {
                Rc::make_mut(elements)[index] = part;
            }
            (Value::Array(elements), &Key::Slice(start, end), Value::Array(slice)) => {
                Rc::make_mut(elements).splice(start..end, slice.iter().cloned());
            }
            (Value::Record(_, parts) | Value::Input(_, parts), _, part) => {
                let parts = Rc::make_mut(parts);
                match parts.iter_mut().find(|(name, _)| name == key) {
                    Some(field) => field.1 = part,
                    None => parts.push((key.clone(), part)),
                }
            }
            _ => return refuse(span, "the guard cannot follow this assignment"),
        }
        Ok(whole)
    }

    /// A new value with the type variables of the one that it replaces. rustc reads a loop once,
    /// so an assignment late in it does not settle the type for a use earlier in it.
    fn with_types_of(&mut self, old: &Value<'a>, new: &Value<'a>, span: Span) -> Step<Value<'a>> {
        match (old, new) {
            (&Value::Number(_, ty), &Value::Number(id, _)) => Ok(Value::Number(id, ty)),
            (&Value::Number(_, ty), Value::Input(..)) if !self.types.is_settled(ty) => {
                Ok(Value::Number(self.number(new, span)?.0, ty))
            }
            (Value::Shared(old), Value::Shared(new)) => {
                self.with_types_of(old, new, span).map(Value::shared)
            }
            (Value::Array(_), Value::Array(_)) | (Value::Record(..), Value::Record(..)) => new
                .map_parts(|key, part| match self.part(old, key, span) {
                    Ok(old) => self.with_types_of(&old, part, span),
                    // A slice may have had another length.
                    Err(_) => Ok(part.clone()),
                }),
            _ => Ok(new.clone()),
        }
    }

    /// A choice that is made here.
    pub(super) fn choice(&mut self, condition: Id, span: Span) -> Choice {
        let (path, opposite) = (self.frame.path, self.program().not(condition));
        let paths = [condition, opposite].map(|side| self.program().and(path, side));
        Choice { condition, paths, span }
    }

    pub(super) fn merge(
        &mut self,
        choice: Choice,
        a: &Value<'a>,
        b: &Value<'a>,
    ) -> Step<Value<'a>> {
        let Choice { condition, span, .. } = choice;
        Ok(match (a, b) {
            _ if a == b => a.clone(),
            // Rust does not let a variable be read unless every path assigns it.
            (Value::Unset, _) | (_, Value::Unset) => Value::Unset,
            (Value::Shared(a), Value::Shared(b)) => self.merge(choice, a, b)?.shared(),
            (Value::Array(a), Value::Array(b)) if a.len() == b.len() => {
                let merged = a.iter().zip(b.iter()).map(|(a, b)| self.merge(choice, a, b));
                Value::Array(Rc::new(merged.collect::<Step<_>>()?))
            }
            (Value::Record(first, _), Value::Record(second, _))
                if without_arguments(first) != without_arguments(second) =>
            {
                let message = "the branches give different types or variants: a guard models only \
                               structs, under one name each, and enums without fields";
                return refuse(span, message);
            }
            (Value::Record(name, _), Value::Record(..) | Value::Input(..))
            | (Value::Input(..), Value::Record(name, _)) => {
                Value::Record(name.clone(), self.merge_parts(choice, a, b)?)
            }
            (Value::Array(_), Value::Input(..)) | (Value::Input(..), Value::Array(_)) => {
                let parts = self.merge_parts(choice, a, b)?;
                Value::Array(Rc::new(parts.iter().map(|(_, part)| part.clone()).collect()))
            }
            (Value::Input(first, _), Value::Input(second, _)) if first == second => {
                Value::Input(first.clone(), self.merge_parts(choice, a, b)?)
            }
            (Value::Variant(name, a), Value::Variant(_, b)) => {
                Value::Variant(name.clone(), self.program().select(Format::F64, condition, *a, *b))
            }
            (Value::Bool(_), _) | (_, Value::Bool(_)) => {
                let (a, b) = (self.condition(a, span)?, self.condition(b, span)?);
                Value::Bool(self.program().either(condition, a, b))
            }
            (Value::Number(..) | Value::Input(..), Value::Number(..) | Value::Input(..)) => {
                let (a, b, ty) = self.pair(a, b, span)?;
                let (path, format) = (self.frame.path, self.format(ty));
                let [a, b] = [(a, choice.paths[0]), (b, choice.paths[1])].map(|(side, path)| {
                    self.frame.path = path;
                    self.finite(side, span)
                });
                self.frame.path = path;
                Value::Number(self.program().select(format, condition, a, b), ty)
            }
            _ => {
                let message = "the guard cannot follow a `&mut`, closure, iterator or slice that \
                               depends on a branch: use it inside each branch";
                return refuse(span, message);
            }
        })
    }

    fn merge_parts(
        &mut self,
        choice: Choice,
        a: &Value<'a>,
        b: &Value<'a>,
    ) -> Step<Rc<Vec<(Key, Value<'a>)>>> {
        let (mut keys, mut others) = (a.keys(), b.keys());
        if matches!(b, Value::Array(_)) {
            (keys, others) = (others, keys);
        }
        others.retain(|key| !keys.contains(key));
        let merged = keys.into_iter().chain(others).map(|key| {
            let (a, b) = (self.part(a, &key, choice.span)?, self.part(b, &key, choice.span)?);
            Ok((key, self.merge(choice, &a, &b)?))
        });
        merged.collect::<Step<_>>().map(Rc::new)
    }
}
