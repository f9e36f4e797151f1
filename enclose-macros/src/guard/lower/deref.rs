//! Has rustc confirm that a reference still points to what it was taken of.
//!
//! Where Rust coerces a reference, it may follow `Deref` or make a `dyn`. The guard does neither.

use super::messages::NO_DEREF;
use super::state::Lowering;
use super::step::Step;
use super::value::{Key, Source, Value, Veil};
use crate::guard::confirm::{self, Anchor, Obligation, at};
use crate::guard::source::{Likeness, Type, are_namesakes, likeness, without_arguments};
use proc_macro2::Span;
use quote::{quote, quote_spanned};
use std::rc::Rc;
use syn::Ident;

/// Where a value goes whose type there is out of sight.
#[derive(Clone, Copy)]
pub enum Unseen<'u, 'a> {
    Type(&'u Type<'a>),
    /// A field of the struct at this path.
    Field(&'u [Ident], &'u Key),
    Place(&'u Source<'a>),
}

impl<'a> Lowering<'a, '_> {
    /// A reference to `value` becomes one to `ty`. Another name may be for the same type.
    pub(super) fn confirm_no_deref(&mut self, value: &Value<'a>, ty: &Type<'a>, span: Span) {
        let wanted = match (value, ty) {
            (_, Type::Named(wanted, _)) => wanted,
            // The use of an input as a number or an array has checks of its own.
            (Value::Input(..), _) | (_, Type::Opaque(..) | Type::Unknown) => return,
            _ => return self.confirm_lacks_deref(value, span),
        };
        let is_it =
            |name| likeness(name, wanted) != Likeness::Other && !are_namesakes(name, wanted);
        if value.type_name().is_some_and(is_it) {
            return;
        }
        let is_confirmed = match value {
            Value::Input(source, _) => {
                let scope = source.scope_of_checks().unwrap_or(self.site.scope);
                let wanted = self.phantom(wanted, scope, span);
                let check = wanted.map(|ty| confirm::borrows(&source.access, &ty, span));
                check.map(|check| self.oblige_about(source, quote!({ #check }))).is_some()
            }
            _ => value.type_name().is_none_or(|name| self.confirm_same(name, wanted, span)),
        };
        if !is_confirmed {
            self.confirm_lacks_deref(value, span);
        }
    }

    /// A reference to `value` takes the type of one to `first`.
    pub(super) fn confirm_same_target(&mut self, first: &Value<'a>, value: &Value<'a>, span: Span) {
        match (first, first.type_name()) {
            (_, Some(name)) => self.confirm_no_deref(value, &Type::Named(name.into(), None), span),
            (Value::Input(source, _), _) if matches!(source.ty, Type::Opaque(..)) => {
                self.confirm_target(value, true, span);
            }
            _ if value.type_name().is_some() => self.confirm_lacks_deref(value, span),
            _ => {}
        }
    }

    /// Two elements of an array have one type. Rust may coerce either reference to that of the
    /// other, or both to a `dyn` that a declared type asks for.
    pub(super) fn neighbours(&mut self, a: &Value<'a>, b: &Value<'a>, span: Span) -> Step<()> {
        let targets = [self.peel(a, span)?, self.peel(b, span)?];
        let is_unseen = |it: &Value| match it {
            Value::Input(source, _) => !matches!(source.ty, Type::Number(_)),
            _ => false,
        };
        let [first, second] = targets.each_ref().map(|it| it.type_name().map(without_arguments));
        if !a.is_reference()
            || !b.is_reference()
            || first == second
            || targets.iter().any(is_unseen)
        {
            return self.same_type(a, b, span);
        }
        targets.iter().for_each(|target| self.confirm_lacks_deref(target, span));
        Ok(())
    }

    /// The references in a value go to a type that the guard cannot see. If the value is one, and
    /// the checks can name where it goes, rustc confirms that it is no `dyn` there.
    pub(super) fn confirm_unseen(&mut self, value: &Value<'a>, to: Unseen<'_, 'a>, span: Span) {
        let is_confirmed = value.is_reference() && self.confirm_no_object(to, span).is_some();
        for target in self.targets(value, span) {
            self.confirm_target(&target, !is_confirmed, span);
        }
    }

    fn confirm_no_object(&mut self, to: Unseen<'_, 'a>, span: Span) -> Option<()> {
        let pointer = match to {
            Unseen::Type(Type::Named(name, _)) => {
                let phantom = self.phantom(name, self.frame.site.scope, span)?;
                quote_spanned!(at(span)=> __of(#phantom))
            }
            Unseen::Field(path, key) if path[0] != "Self" => {
                let (path, field) = (path.iter().map(confirm::relocated), key.tokens(span));
                quote_spanned! {at(span)=> {
                    let __whole = __any();
                    let #(#path)::* { .. } = __whole;
                    &raw const __whole #field
                }}
            }
            Unseen::Place(source) => {
                let access = &source.access;
                let check = confirm::no_object(&quote!(&raw const #access), span);
                self.oblige_about(source, quote!({ #check }));
                return Some(());
            }
            Unseen::Type(_) | Unseen::Field(..) => return None,
        };
        self.oblige_here(&confirm::no_object(&pointer, span), span);
        Some(())
    }

    /// They take their type from code that the lowering may not have run, such as another branch.
    pub(super) fn confirm_uncoerced(&mut self, value: &Value<'a>, span: Span) {
        for target in self.targets(value, span) {
            self.confirm_target(&target, false, span);
        }
    }

    /// A reference to `target` may have been coerced, and to a `dyn` even if none is in sight.
    pub(super) fn confirm_target(&mut self, target: &Value<'a>, may_be_object: bool, span: Span) {
        self.confirm_lacks_deref(target, span);
        if may_be_object || self.items.has_objects {
            let name = target.type_name().map(|name| Rc::from(without_arguments(name)));
            self.add_lasting_veil(Veil::Object(name));
        }
    }

    /// What the references point to that Rust may coerce: the value, or parts of arrays and tuples.
    fn targets(&mut self, value: &Value<'a>, span: Span) -> Vec<Value<'a>> {
        match value {
            Value::Shared(_) | Value::Unique(_) => Vec::from_iter(self.peel(value, span).ok()),
            Value::Array(all) if value.holds(&Value::is_reference) => {
                all.iter().flat_map(|element| self.targets(element, span)).collect()
            }
            Value::Record(name, parts) if name.is_empty() => {
                parts.iter().flat_map(|(_, part)| self.targets(part, span)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Confirms that the type of a value has no `Deref`, unless it is one of Rust's own.
    pub(super) fn confirm_lacks_deref(&mut self, value: &Value<'a>, span: Span) {
        match (value, value.type_name()) {
            _ if value.behind_object().is_some() => {}
            (_, Some(name)) if self.items.definition(name).is_some() => {
                self.confirm_lacks(name, "ops::Deref", NO_DEREF, span);
            }
            (Value::Input(source, _), _)
                if !matches!(source.ty, Type::Number(_) | Type::Opaque(..) | Type::Function(_)) =>
            {
                let check = confirm::place_lacks_deref(&source.access, NO_DEREF, span);
                self.oblige_about(source, quote!({ #check }));
            }
            (Value::Record(..), Some(name)) => {
                let check =
                    |ty| confirm::lacks(&confirm::written(ty, span), "ops::Deref", NO_DEREF, span);
                match self.items.spell_near(name, self.frame.site.scope) {
                    Some((scope, ty)) => self.oblige_in(scope, None, &check(&ty), span),
                    None if without_arguments(name) == "Self" => {
                        self.oblige(Obligation { anchor: Anchor::Entry, code: check("Self") });
                    }
                    None => self
                        .forbid(span, "this may go through `Deref`, which a guard cannot follow,"),
                }
            }
            _ => {}
        }
    }
}
