//! The numbers that come from outside: parameters, and constants that the guard cannot see.

use super::infer::{Origin, Ty};
use super::lowered::Read;
use super::messages::{BIT_TRICKS, UNKNOWN_LENGTH};
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::{Key, Source, Value};
use crate::guard::confirm::{self, Anchor, Obligation};
use crate::guard::source::{Item, MODELLED, Primitive, Type};
use enclose_runtime::roundoff::{Floats, Format, Id, Input};
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use std::rc::Rc;

/// How deep the types of a parameter are followed.
const MAX_LEVELS: usize = 16;

/// The least and the greatest value of the integers of at most 32 bits.
pub fn narrow_integers() -> (f64, f64) {
    (Primitive::I32.limits().0, Primitive::U32.limits().1)
}

impl<'a> Lowering<'a, '_> {
    /// An input, taken apart as far as its type is known.
    pub(super) fn unfold(
        &mut self,
        source: Source<'a>,
        level: usize,
        span: Span,
    ) -> Step<Value<'a>> {
        let parts = |this: &mut Self, parts: Vec<(Key, Type<'a>)>| {
            let part = |(key, ty)| {
                this.spend(|| span)?;
                Ok((Key::clone(&key), this.unfold(source.part(&key, ty, span), level + 1, span)?))
            };
            parts.into_iter().map(part).collect::<Step<Vec<_>>>()
        };
        let whole = Value::Input(Rc::new(source.clone()), Rc::default());
        Ok(match &source.ty {
            _ if level > MAX_LEVELS => whole,
            Type::Bool => Value::Bool(self.input_condition(&source, span)?),
            Type::Shared(inner) | Type::Unique(inner) => {
                let (access, ty) = (&source.access, (**inner).clone());
                let target = Source { access: quote!((*#access)), ty, ..source.clone() };
                let target = self.unfold(target, level + 1, span)?;
                match source.ty {
                    Type::Shared(_) => target.shared(),
                    _ => Value::Unique(self.temporary(target)),
                }
            }
            Type::Array(_, None) => {
                return refuse(
                    span,
                    "a slice has no constant length: take an array, as in `&[f32; 4]`",
                );
            }
            Type::Array(inner, Some((length, site))) => {
                let length = self.at(*site, |this| this.length(length))?;
                let keys = (0..length).map(|index| (Key::Index(index), (**inner).clone()));
                let elements = parts(self, keys.collect())?.into_iter().map(|(_, part)| part);
                Value::Array(Rc::new(elements.collect()))
            }
            Type::Tuple(types) => {
                let keys = types.iter().enumerate().map(|(i, ty)| (Key::field(i), ty.clone()));
                Value::Record("".into(), Rc::new(parts(self, keys.collect())?))
            }
            Type::Named(name, Some(Item::Enum(item, _)))
                if self.require_plain(item, span).is_ok() =>
            {
                let labels = item.variants.iter().map(|variant| variant.ident.to_string());
                Value::Variant(name.as_str().into(), self.one_of(&source, labels.collect()))
            }
            Type::Named(name, _) => match self.fields(&source.ty)? {
                Some(fields) => Value::Record(name.as_str().into(), Rc::new(parts(self, fields)?)),
                None => whole,
            },
            Type::Number(_) | Type::Function(_) | Type::Opaque(..) | Type::Unknown => whole,
        })
    }

    /// A part of an input whose type is out of sight.
    pub(super) fn input_part(
        &mut self,
        source: &Source<'a>,
        key: &Key,
        span: Span,
    ) -> Step<Value<'a>> {
        match key {
            Key::Field(_) => {}
            Key::Index(index) => {
                let (test, message) = (
                    quote_spanned!(span=> #index < N),
                    "the guarded function indexes out of bounds",
                );
                self.oblige_about(source, confirm::array(&source.access, &test, message, span));
            }
            Key::Chosen(_) | Key::Slice(..) => return refuse(span, UNKNOWN_LENGTH),
        }
        self.parts.note(source, key, None);
        Ok(Value::Input(Rc::new(source.part(key, Type::Unknown, span)), Rc::default()))
    }

    pub(super) fn input_type(&mut self, source: &Source<'a>) -> Ty {
        match source.ty {
            Type::Number(primitive) => primitive.into(),
            _ => {
                let ty = self.types.variable(Origin::Outside(source.identity()), None);
                self.note_outside(ty, source);
                ty
            }
        }
    }

    pub(super) fn confirm_input_type(&mut self, source: &Source<'a>, ty: Primitive, span: Span) {
        if !matches!(source.ty, Type::Number(_))
            && self.is_new(format!("type {}", source.identity()))
        {
            let (access, ty) =
                (&source.access, confirm::written(&confirm::primitive(ty.name()), span));
            self.oblige_about(source, quote_spanned!(span=> { let _: #ty = #access; }));
        }
    }

    /// Confirms that an integer of an unseen type has no values beyond an end that was cut short.
    fn confirm_narrow(&mut self, source: &Source<'a>, range: Floats, span: Span) {
        let (least, most) = narrow_integers();
        if range.lo != least && range.hi != most {
            return;
        }
        let fits = |ty: &Primitive| {
            let (lo, _, complete) = ty.limits();
            !ty.is_float() && (complete || (lo == 0.0 && range.hi != most))
        };
        let message = "a guard models an integer of at most 53 bits: narrow its range";
        let allowed = Primitive::all().filter(fits).map(Primitive::name);
        self.oblige_about(source, confirm::number_type(&source.access, allowed, message, span));
    }

    fn add_input(&mut self, source: &Source<'a>, input: Input, labels: Vec<String>) -> Id {
        let node = self.out.kernel.input(input);
        self.out.reads.push(Read { path: source.path.clone(), labels });
        // A range of one value makes a constant, which can bound a loop. Zero has two signs.
        let id = match input.range.is_point() && (input.whole || input.range.lo != 0.0) {
            true => self.program().constant(input.format, input.range.lo),
            false => node,
        };
        self.inputs.insert(source.identity(), id);
        id
    }

    /// An input that is the position of one of these values.
    fn one_of(&mut self, source: &Source<'a>, labels: Vec<String>) -> Id {
        let range = Floats::new(0.0, labels.len().saturating_sub(1) as f64);
        let input = Input { format: Format::F64, whole: true, range };
        let known = self.inputs.get(&source.identity()).copied();
        known.unwrap_or_else(|| self.add_input(source, input, labels))
    }

    /// A `bool` needs no range: the proof covers both values.
    pub(super) fn input_condition(&mut self, source: &Source<'a>, span: Span) -> Step<Id> {
        if let Type::Number(_) = source.ty {
            return refuse(span, BIT_TRICKS);
        }
        if !matches!(source.ty, Type::Bool) {
            let access = &source.access;
            self.oblige_about(
                source,
                quote_spanned!(span=> { let _: ::core::primitive::bool = #access; }),
            );
        }
        let id = self.one_of(source, vec!["false".to_owned(), "true".to_owned()]);
        let zero = self.program().constant(Format::F64, 0.0);
        Ok(self.program().less(Format::F64, zero, id))
    }

    pub(super) fn input_number(&mut self, source: &Source<'a>, span: Span) -> Step<(Id, Ty)> {
        let ty = self.input_type(source);
        if let Some(&id) = self.inputs.get(&source.identity()) {
            return Ok((id, ty));
        }
        let Source { path, access, .. } = source;
        let Some(variable) = self.contract.range_of(path) else {
            let seen = if source.home.is_some() {
                ", or define it in the same `#[kernels]` module"
            } else {
                ""
            };
            let message =
                format!("`{path}` has no range: add `{path} in a..b` to the attribute{seen}");
            return refuse(span, message);
        };
        let primitive = self.types.assumed(ty);
        if primitive.is_float() && self.contract.input.model.variables[variable].whole {
            let message =
                format!("`{path}` is a float, so its range cannot be `int`: remove the type");
            return refuse(self.contract.variables[variable].span, message);
        }
        // An outside number that is only cast may have any type, and then passes as an `f64`.
        let (range, known) =
            (self.range((self.contract, self.site), variable, ty)?, self.types.known(ty));
        let (name, at) =
            (&self.contract.variables[variable], self.contract.variables[variable].span);
        if known.is_none() && range.hi.max(-range.lo) > MODELLED {
            self.types.matters(ty, span);
        }
        match known {
            Some(known) => self.confirm_input_type(source, known, at),
            None if primitive.is_float() => {}
            None => self.confirm_narrow(source, range, at),
        }
        let typed = known.unwrap_or(Primitive::F64);
        let float = typed.name();
        let [lo, hi] = [range.lo, range.hi].map(|end| match typed.is_float() {
            true => typed.format().show(end + 0.0),
            false => format!("{end}"),
        });
        let [least, most] =
            [&lo, &hi].map(|end| format!("{end}{float}").parse::<TokenStream>().ok());
        let value = if known.is_some() {
            access.clone()
        } else {
            quote_spanned!(at=> (#access as ::core::primitive::f64))
        };
        let test = quote_spanned!(at=> #least <= #value && #value <= #most);
        let message = format!("`{path}` is outside its guarded range, {lo}..={hi}");
        match source.home {
            Some(home) => self.oblige_true(home, &test, &message, name.span),
            None => {
                let code = quote!(::core::debug_assert!(#test, #message););
                self.oblige(Obligation { anchor: Anchor::Entry, code });
            }
        }
        let input = Input { format: primitive.format(), whole: !primitive.is_float(), range };
        Ok((self.add_input(source, input, Vec::new()), ty))
    }
}
