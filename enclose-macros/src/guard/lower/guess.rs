//! Has rustc confirm the number types that the inference has only guessed.
//!
//! A type is a guess where the guard falls back to `i32`, as it may have missed what rustc infers
//! from; where a literal fits an `impl` in sight, as one out of sight may fit it too; and where a
//! method can give any type.

use super::infer::{Origin, Ty};
use super::state::{Guesses, Lowering};
use super::step::{Step, refuse};
use super::value::Source;
use crate::guard::confirm::{self, Anchor, Obligation};
use crate::guard::source::{Primitive, address};
use enclose_runtime::roundoff::{Floats, Id, Kernel, Settings, bound_range};
use proc_macro2::Span;
use quote::quote_spanned;
use std::collections::BTreeSet;
use syn::Expr;
use syn::spanned::Spanned;

/// The boxes of the search for the integers that a type must hold.
const BOXES: u64 = 16;

impl<'a> Lowering<'a, '_> {
    pub(super) fn note_literal(&mut self, ty: Ty, literal: &Expr, span: Span) {
        // A pattern has no room for a check.
        if !self.matching.is_active {
            self.guesses.values.entry(ty).or_insert((address(literal), span));
        }
    }

    /// The type that `into` or `sum` gives, which is taken for a number's.
    pub(super) fn converted(&mut self, call: &syn::ExprMethodCall) -> Ty {
        let ty = self.types.converted(Origin::of(call));
        if call.turbofish.is_none() {
            self.guesses.values.insert(ty, (address(call), call.method.span()));
            self.must_be_exact(ty);
        }
        ty
    }

    pub(super) fn note_outside(&mut self, ty: Ty, source: &Source<'a>) {
        self.guesses.outside.entry(ty).or_insert_with(|| source.clone());
    }

    /// Notes that the proof holds only if `ty`, should it be an integer, has the values of `id`.
    pub(super) fn must_hold(&mut self, ty: Ty, id: Id, span: Span) {
        if self.types.known(ty).is_none() {
            let class = self.types.representative(ty);
            self.guesses.held.entry(class).or_insert((BTreeSet::new(), span)).0.insert(id);
        }
    }

    pub(super) fn must_be_exact(&mut self, ty: Ty) {
        self.guesses.exact.insert(ty);
    }

    /// Adds the checks, once the types are final.
    pub(super) fn confirm_guesses(&mut self) -> Step<()> {
        let Guesses { values, outside, held, exact } = std::mem::take(&mut self.guesses);
        for (&ty, &value) in values.iter().filter(|(ty, _)| exact.contains(ty)) {
            let known = self.types.known(ty);
            let allowed = Primitive::all().filter(|&it| known.is_none_or(|known| known == it));
            let name = known.map_or("a number", Primitive::name);
            let message = format!("the guard took this for {name}: write its type");
            self.confirm_value(value, &Vec::from_iter(allowed.map(Primitive::name)), &message);
        }
        // An input that is only written has been given a type too.
        for (&ty, source) in &outside {
            if let Some(known) = self.types.known(ty) {
                self.confirm_input_type(source, known, source.access.span());
            }
        }
        for (class, (ids, span)) in held {
            let Floats { lo, hi, .. } = self.hull(class, ids, span)?;
            let holds = |ty: &Primitive| ty.limits().0 <= lo && hi <= ty.limits().1;
            let allowed = Vec::from_iter(Primitive::all().filter(holds).map(Primitive::name));
            if allowed.len() == Primitive::COUNT {
                continue;
            }
            // One member of a class stands for all, as rustc gives them one type too.
            let is_member = |ty: Ty| self.types.representative(ty) == class;
            let message =
                |advice| format!("the guard needs a type that holds {lo} to {hi}: {advice}");
            if let Some((_, source)) = outside.iter().find(|(ty, _)| is_member(**ty)) {
                let message = message("narrow the range or cast it first");
                let (access, allowed) = (&source.access, allowed.into_iter());
                self.oblige_about(source, confirm::number_type(access, allowed, &message, span));
            } else if let Some((_, &value)) = values.iter().find(|(ty, _)| is_member(**ty)) {
                let message = message("give the literal a suffix");
                self.confirm_value(value, &allowed, &message);
            } else {
                return refuse(
                    span,
                    "the guard cannot tell this integer's type: write it in a `let`",
                );
            }
        }
        for (scope, path, name) in self.items.primitives.take() {
            let span = path[path.len() - 1].span();
            let expected = confirm::written(&confirm::primitive(name), span);
            let actual = quote_spanned!(confirm::at(span)=> #(#path)::*);
            self.oblige_in(scope, None, &confirm::same_type(&expected, &actual, span), span);
        }
        Ok(())
    }

    /// Holds the values of some integers. Other checks keep them within the assumed type.
    fn hull(&self, class: Ty, ids: BTreeSet<Id>, span: Span) -> Step<Floats> {
        let (constant, varying): (Vec<_>, _) =
            ids.iter().partition(|&&id| self.constant(id).is_some());
        let (mut lo, mut hi) = (0f64, 0f64);
        if !varying.is_empty() {
            let kernel = Kernel { results: varying, ..self.out.kernel.clone() };
            let settings = Settings::new(
                self.out.ulps.unwrap_or(1.0),
                &self.contract.options().max_boxes(BOXES),
            );
            let range = bound_range(
                &kernel,
                f64::INFINITY,
                &settings.or_else(|error| refuse(span, error.to_string()))?,
            );
            let (least, most, _) = self.types.assumed(class).limits();
            (lo, hi) = (lo.min(range.lo.max(least).ceil()), hi.max(range.hi.min(most).floor()));
        }
        for value in constant.into_iter().filter_map(|id| self.constant(id)) {
            (lo, hi) = (lo.min(value), hi.max(value));
        }
        Ok(Floats::new(lo + 0.0, hi + 0.0))
    }

    fn confirm_value(
        &mut self,
        (at, span): (usize, Span),
        allowed: &[&'static str],
        message: &str,
    ) {
        let value = quote_spanned!(confirm::at(span)=> __value);
        let code = confirm::number_type(&value, allowed.iter().copied(), message, span);
        self.oblige(Obligation { anchor: Anchor::Value(at), code });
    }
}
