//! Values as the types that their uses expect.

use super::deref::Unseen;
use super::infer::Ty;
use super::messages::ONLY_METHODS;
use super::place::referent;
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::{Callable, Key, Value};
use crate::guard::source::{Likeness, Primitive, Type, likeness, natural};
use enclose_runtime::roundoff::{Format, Id};
use proc_macro2::Span;
use std::rc::Rc;

impl<'a> Lowering<'a, '_> {
    pub(super) fn format(&self, ty: Ty) -> Format {
        self.types.assumed(ty).format()
    }

    pub(super) fn is_float(&self, ty: Ty) -> bool {
        self.types.assumed(ty).is_float()
    }

    pub(super) fn unify(&mut self, a: Ty, b: Ty, span: Span) -> Step<()> {
        if self.types.unify(a, b) {
            return Ok(());
        }
        let [a, b] = [a, b].map(|ty| self.types.assumed(ty).name());
        refuse(span, format!("mismatched types: `{a}` and `{b}`"))
    }

    pub(super) fn number(&mut self, value: &Value<'a>, span: Span) -> Step<(Id, Ty)> {
        match self.peel(value, span)? {
            Value::Number(id, ty) => Ok((id, ty)),
            Value::Input(source, written) if written.is_empty() => self.input_number(&source, span),
            object if object.behind_object().is_some() => refuse(span, ONLY_METHODS),
            _ => refuse(
                span,
                "expected a number: for an operator or method of another type, \
                 put its `impl` and this function in one `#[kernels]` module",
            ),
        }
    }

    /// Two numbers of one type.
    pub(super) fn pair(&mut self, a: &Value<'a>, b: &Value<'a>, span: Span) -> Step<(Id, Id, Ty)> {
        let ((a, ty), (b, other)) = (self.number(a, span)?, self.number(b, span)?);
        self.unify(ty, other, span).map(|()| (a, b, self.types.settled(ty, other)))
    }

    pub(super) fn typed(&mut self, value: &Value<'a>, ty: Primitive, span: Span) -> Step<Id> {
        let (id, actual) = self.number(value, span)?;
        self.unify(actual, ty.into(), span).map(|()| id)
    }

    /// A `usize` that is a constant.
    pub(super) fn count(&mut self, value: &Value<'a>, span: Span) -> Step<usize> {
        let id = self.typed(value, Primitive::USIZE, span)?;
        // A count that is negative or beyond `usize` has already failed a check of overflow.
        let count = natural(self.fixed(id, span)?).unwrap_or_default();
        Ok(usize::try_from(count).unwrap_or(usize::MAX))
    }

    /// The value of a number that must not depend on the inputs.
    pub(super) fn fixed(&self, id: Id, span: Span) -> Step<f64> {
        let message = "a guard needs a constant here: write a literal or a `const` that it can see";
        self.constant(id).map_or_else(|| refuse(span, message), Ok)
    }

    pub(super) fn condition(&mut self, value: &Value<'a>, span: Span) -> Step<Id> {
        match self.peel(value, span)? {
            Value::Bool(id) => Ok(id),
            Value::Input(source, _) => self.input_condition(&source, span),
            _ => refuse(span, "expected a `bool`"),
        }
    }

    /// The type of a value that is, or may be, a number. It does not read an input.
    pub(super) fn number_type(&mut self, value: &Value<'a>) -> Option<Ty> {
        match value {
            Value::Number(_, ty) => Some(*ty),
            Value::Input(source, written) if written.is_empty() => Some(self.input_type(source)),
            _ => None,
        }
    }

    /// Learns from two values having one type.
    pub(super) fn same_type(&mut self, a: &Value<'a>, b: &Value<'a>, span: Span) -> Step<()> {
        match (a, b) {
            (Value::Shared(_) | Value::Unique(_), Value::Shared(_) | Value::Unique(_)) => {
                // What the first pointed to may have gone out of scope.
                let (Ok(a), b) = (self.peel(a, span), self.peel(b, span)?) else { return Ok(()) };
                self.confirm_same_target(&a, &b, span);
                self.same_type(&a, &b, span)
            }
            (Value::Input(source, _), _) if b.holds(&Value::is_reference) => {
                self.confirm_unseen(b, Unseen::Place(source), span);
                Ok(())
            }
            _ if a.behind_object().is_some() && b.is_reference() => {
                let target = self.peel(b, span)?;
                self.confirm_target(&target, true, span);
                Ok(())
            }
            (Value::Array(a), Value::Array(b)) => {
                a.first().zip(b.first()).map_or(Ok(()), |(a, b)| self.same_type(a, b, span))
            }
            (Value::Record(_, a), Value::Record(_, b)) => a.iter().try_for_each(|(key, a)| {
                let other = b.iter().find(|(name, _)| name == key);
                other.map_or(Ok(()), |(_, b)| self.same_type(a, b, span))
            }),
            _ => match (self.number_type(a), self.number_type(b)) {
                (Some(a), Some(b)) => self.unify(a, b, span),
                _ => Ok(()),
            },
        }
    }

    /// A value as a declared type.
    pub(super) fn coerce(
        &mut self,
        value: Value<'a>,
        ty: &Type<'a>,
        span: Span,
    ) -> Step<Value<'a>> {
        let (Type::Shared(inner) | Type::Unique(inner)) = ty else {
            return self.coerce_plainly(value, ty, span);
        };
        let object = self.peel(&value, span)?.behind_object().cloned();
        let is_object = object.is_some()
            || (value.is_reference()
                && matches!(**inner, Type::Opaque(syn::Type::TraitObject(_), _)));
        let value = self.coerce_plainly(object.unwrap_or(value), ty, span)?;
        Ok(if is_object { value.object() } else { value })
    }

    fn coerce_plainly(&mut self, value: Value<'a>, ty: &Type<'a>, span: Span) -> Step<Value<'a>> {
        Ok(match (&value, ty) {
            (&Value::Number(id, actual), &Type::Number(primitive)) => {
                self.unify(actual, primitive.into(), span)?;
                Value::Number(id, primitive.into())
            }
            (Value::Input(source, _), &Type::Number(primitive)) => {
                let actual = self.input_type(source);
                self.unify(actual, primitive.into(), span)?;
                value
            }
            (Value::Shared(_) | Value::Unique(_), Type::Shared(inner)) => {
                let target = match (referent(&value), &**inner) {
                    (Some(once), Type::Shared(_) | Type::Unique(_)) => self.load(&once, span)?,
                    _ => self.peel(&value, span)?,
                };
                self.confirm_no_deref(&target, inner, span);
                self.coerce(target, inner, span)?.shared()
            }
            (Value::Unique(place), Type::Unique(inner)) => {
                let target = self.read(place, span)?;
                if let (Value::Unique(_), false) = (&target, matches!(**inner, Type::Unique(_))) {
                    return self.coerce(target, ty, span);
                }
                self.confirm_no_deref(&target, inner, span);
                let target = self.coerce(target, inner, span)?;
                self.write(place, target, span)?;
                value
            }
            (Value::Array(elements), Type::Array(inner, _)) => {
                let elements = elements.iter().map(|part| self.coerce(part.clone(), inner, span));
                Value::Array(Rc::new(elements.collect::<Step<_>>()?))
            }
            (Value::Input(..), Type::Array(inner, Some((length, site)))) => {
                let length = self.at(*site, |this| this.length(length))?;
                let elements = (0..length).map(|index| {
                    let part = self.part(&value, &Key::Index(index), span)?;
                    self.coerce(part, inner, span)
                });
                Value::Array(Rc::new(elements.collect::<Step<_>>()?))
            }
            (Value::Record(..) | Value::Input(..), Type::Tuple(types)) => {
                let parts = types.iter().enumerate().map(|(position, ty)| {
                    let part = self.part(&value, &Key::field(position), span)?;
                    self.coerce(part, ty, span)
                });
                Value::tuple(parts.collect::<Step<Vec<_>>>()?)
            }
            (Value::Input(source, _), Type::Bool) => {
                Value::Bool(self.input_condition(source, span)?)
            }
            // A variable that is assigned later may hide the type of its value too.
            (Value::Unset, Type::Shared(inner) | Type::Unique(inner) | Type::Array(inner, _)) => {
                self.coerce(value, inner, span)?
            }
            (Value::Unset, Type::Tuple(types)) => {
                types.iter().try_fold(value, |value, ty| self.coerce(value, ty, span))?
            }
            (Value::Input(..), Type::Shared(inner) | Type::Unique(inner)) => {
                self.confirm_no_deref(&value, inner, span);
                value
            }
            (Value::Number(_, actual), Type::Named(..)) if self.types.is_converted(*actual) => {
                let message = "the guard takes `into` and `sum` to give a number, and cannot see \
                               that this is one: write `f32` or `f64`, or call `from`";
                return refuse(span, message);
            }
            (
                Value::Callable(_) | Value::Shared(_) | Value::Unique(_),
                Type::Function(signature),
            ) => Value::Callable(Rc::new(Callable::Typed(value, signature.clone()))),
            (_, &Type::Opaque(ty, scope)) => {
                self.veil(&value, (ty, scope), span)?;
                self.doubt(&value);
                value
            }
            (Value::Record(name, parts), Type::Named(wanted, _))
                if likeness(name, wanted) == Likeness::Unsure =>
            {
                self.doubt(&value);
                Value::Record(wanted.as_str().into(), parts.clone())
            }
            (_, Type::Named(_, None) | Type::Unknown) => {
                self.confirm_unseen(&value, Unseen::Type(ty), span);
                self.doubt(&value);
                value
            }
            _ => value,
        })
    }

    /// Notes that the numbers in a value go where their type may be out of sight.
    pub(super) fn doubt(&mut self, value: &Value<'a>) {
        match value {
            Value::Number(_, ty) => self.types.doubt(*ty),
            Value::Shared(inner) => self.doubt(inner),
            Value::Array(elements) => elements.iter().for_each(|element| self.doubt(element)),
            Value::Record(_, parts) => parts.iter().for_each(|(_, part)| self.doubt(part)),
            _ => {}
        }
    }

    /// Whether a value can have this type, with no reference added or removed.
    pub(super) fn fits(&mut self, value: &Value<'a>, ty: &Type<'a>, span: Span) -> Step<bool> {
        Ok(match (value, ty) {
            (_, Type::Unknown | Type::Function(_) | Type::Opaque(..))
            | (Value::Bool(_), Type::Bool) => true,
            (Value::Shared(inner), Type::Shared(ty)) => self.fits(inner, ty, span)?,
            (Value::Unique(place), Type::Unique(ty)) => {
                let inner = self.read(place, span)?;
                self.fits(&inner, ty, span)?
            }
            (_, Type::Named(wanted, _)) => {
                value.type_name().is_some_and(|name| likeness(name, wanted) != Likeness::Other)
            }
            (Value::Array(elements), Type::Array(ty, length)) => {
                let length = length.map(|(n, site)| self.at(site, |this| this.length(n)).ok());
                length.flatten().is_none_or(|length| length == elements.len())
                    && elements.first().map_or(Ok(true), |first| self.fits(first, ty, span))?
            }
            (Value::Record(name, parts), Type::Tuple(types)) => {
                let mut all = name.is_empty() && parts.len() == types.len();
                for ((_, part), ty) in parts.iter().zip(types) {
                    all &= self.fits(part, ty, span)?;
                }
                all
            }
            (_, Type::Number(primitive)) => {
                let actual = self.number_type(value);
                actual.is_some_and(|actual| self.types.could_unify(actual, (*primitive).into()))
            }
            _ => false,
        })
    }
}
