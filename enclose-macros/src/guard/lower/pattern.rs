//! Patterns.

use super::arithmetic::Comparison;
use super::input::Obligation;
use super::place::referent;
use super::value::{Key, Value};
use super::{Lowering, Step, refuse};
use crate::guard::source::{Item, Namespace, Resolved, Type};
use enclose_runtime::roundoff::Id;
use proc_macro2::Span;
use quote::quote_spanned;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Ident, Pat, RangeLimits, Token};

impl<'a> Lowering<'a, '_> {
    /// Declares a pattern's variables, and returns the condition that it matches.
    pub(super) fn bind(&mut self, pattern: &'a Pat, value: Value<'a>) -> Step<Id> {
        let always = self.program().truth(true);
        match pattern {
            Pat::Wild(_) => Ok(always),
            Pat::Paren(inner) => self.bind(&inner.pat, value),
            Pat::Type(typed) => {
                let ty = self.items.ty(&typed.ty, self.frame.site)?;
                let value = self.coerce(value, &ty, typed.colon_token.span)?;
                self.bind(&typed.pat, value)
            }
            Pat::Ident(name) if name.by_ref.is_none() || name.mutability.is_none() => {
                let span = name.ident.span();
                if self.refutable && self.is_constant_pattern(&name.ident)? {
                    let constant = self.named_value(std::slice::from_ref(&name.ident), span)?;
                    return self.compare(Comparison::Equal, &value, &constant, span);
                }
                let bound =
                    if name.by_ref.is_some() { value.clone().shared() } else { value.clone() };
                self.declare(&name.ident, bound);
                name.subpat.as_ref().map_or(Ok(always), |(_, inner)| self.bind(inner, value))
            }
            Pat::Reference(reference) => {
                let span = reference.and_token.span;
                let Some(inner) = referent(&value) else {
                    return refuse(span, "expected a reference");
                };
                let inner = self.load(&inner, span)?;
                self.bind(&reference.pat, inner)
            }
            Pat::Tuple(syn::PatTuple { elems, paren_token, .. })
            | Pat::TupleStruct(syn::PatTupleStruct { elems, paren_token, .. }) => {
                self.require_struct(pattern)?;
                self.bind_each(elems, &value, Key::field, paren_token.span.join())
            }
            Pat::Slice(slice) => {
                let span = slice.bracket_token.span.join();
                let has_rest = slice.elems.iter().any(|part| matches!(part, Pat::Rest(_)));
                if let Value::Array(elements) = self.peel(&value, span)?
                    && (elements.len() + usize::from(has_rest) < slice.elems.len()
                        || (!has_rest && elements.len() > slice.elems.len()))
                {
                    return refuse(span, "the array has another length: match it by its own");
                }
                self.bind_each(&slice.elems, &value, Key::Index, span)
            }
            Pat::Struct(record) => record.fields.iter().try_fold(always, |all, field| {
                self.require_struct(pattern)?;
                let key = Key::member(&field.member);
                let part = self.part_through(&value, key, field.member.span())?;
                let matches = self.bind(&field.pat, part)?;
                Ok(self.program().and(all, matches))
            }),
            Pat::Lit(literal) => {
                let constant = self.literal(&literal.lit)?;
                self.compare(Comparison::Equal, &value, &constant, literal.lit.span())
            }
            Pat::Path(path) => {
                let constant = self.path_value(path)?;
                self.compare(Comparison::Equal, &value, &constant, path.span())
            }
            Pat::Range(range) => {
                let mut end =
                    |end: &'a Option<Box<_>>| end.as_ref().map(|end| self.expression(end));
                let ends = (end(&range.start).transpose()?, end(&range.end).transpose()?);
                let closed = matches!(range.limits, RangeLimits::Closed(_));
                self.contains(ends, closed, &value, range.limits.span())
            }
            Pat::Or(choices) => {
                let (names, never) = (self.frame.names.len(), self.program().truth(false));
                let any = choices.cases.iter().try_fold(never, |any, case| {
                    self.bind(case, value.clone()).map(|matches| self.program().or(any, matches))
                })?;
                if self.frame.names.len() > names {
                    return refuse(
                        pattern.span(),
                        "a guard cannot bind through `|`: write two arms",
                    );
                }
                Ok(any)
            }
            _ => refuse(pattern.span(), "a guard cannot model this pattern: bind a plain name"),
        }
    }

    /// Whether a bare name in a pattern is a constant or a variant. Of one in lower case that is
    /// out of sight, rustc checks that it is not.
    fn is_constant_pattern(&mut self, name: &Ident) -> Step<bool> {
        let path = std::slice::from_ref(name);
        match self.items.resolve(self.frame.site.scope, path, Namespace::Values)? {
            _ if name.to_string().starts_with(char::is_uppercase) => Ok(true),
            Resolved::Item(item) => Ok(matches!(item, Item::Constant(_))),
            // An import may name a function, and is then refused as a constant without a range.
            Resolved::Outside(_, imported) if imported != path => Ok(true),
            Resolved::Outside(home, _) => {
                let code = quote_spanned! {name.span()=>
                    #[allow(unused_variables, clippy::all, clippy::pedantic)]
                    const _: () = { let #name = "the guard took this name for a new variable"; };
                };
                self.oblige(Obligation { module: Some(self.items.module_path(home)), code });
                Ok(false)
            }
        }
    }

    /// Like [`Self::bind`], where a pattern may fail to match.
    pub(super) fn try_bind(&mut self, pattern: &'a Pat, value: Value<'a>) -> Step<Id> {
        let outer = std::mem::replace(&mut self.refutable, true);
        let matches = self.bind(pattern, value);
        self.refutable = outer;
        matches
    }

    /// Where a pattern may fail, a path that is no known struct could be a variant.
    fn require_struct(&mut self, pattern: &'a Pat) -> Step<()> {
        let path = match pattern {
            Pat::Struct(record) if self.refutable => &record.path,
            Pat::TupleStruct(record) if self.refutable => &record.path,
            _ => return Ok(()),
        };
        match self.items.named(&super::name::segments(path), self.frame.site)? {
            Type::Named(_, Some(Item::Struct(..))) => Ok(()),
            _ => refuse(path.span(), super::name::NO_PAYLOADS),
        }
    }

    fn bind_each(
        &mut self,
        patterns: &'a Punctuated<Pat, Token![,]>,
        value: &Value<'a>,
        key: fn(usize) -> Key,
        span: Span,
    ) -> Step<Id> {
        let (mut all, mut next) = (self.program().truth(true), 0);
        for (position, pattern) in patterns.iter().enumerate() {
            if let Pat::Rest(_) = pattern {
                let (whole, after) = (self.peel(value, span)?, patterns.len() - position - 1);
                if after > 0 && matches!(whole, Value::Input(..)) {
                    return refuse(span, super::input::UNKNOWN_LENGTH);
                }
                next = whole.keys().len().saturating_sub(after);
                continue;
            }
            let part = match value {
                Value::Unset => Value::Unset,
                _ => self.part_through(value, key(next), span)?,
            };
            let matches = self.bind(pattern, part)?;
            (all, next) = (self.program().and(all, matches), next + 1);
        }
        Ok(all)
    }
}
