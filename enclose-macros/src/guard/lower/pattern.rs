//! Patterns.

use super::arithmetic::Comparison;
use super::messages::{NO_PAYLOADS, UNKNOWN_LENGTH};
use super::place::referent;
use super::state::{Lowering, Matching};
use super::step::{Step, refuse};
use super::value::{Key, Value};
use crate::guard::confirm;
use crate::guard::source::{Item, Namespace, Resolved, Type, segments};
use enclose_runtime::roundoff::Id;
use proc_macro2::Span;
use quote::{quote, quote_spanned};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Ident, Pat, RangeLimits, Token};

/// The conditions that a pattern matches, and that it may do so in two ways.
pub struct Match {
    pub holds: Id,
    pub twice: Option<Id>,
}

impl<'a> Lowering<'a, '_> {
    /// Declares the variables of a pattern that cannot fail.
    pub(super) fn bind(&mut self, pattern: &'a Pat, value: Value<'a>) -> Step<()> {
        self.matched(pattern, value, false).map(drop)
    }

    /// Declares the variables of a pattern that may fail to match.
    pub(super) fn try_bind(&mut self, pattern: &'a Pat, value: Value<'a>) -> Step<Match> {
        self.matched(pattern, value, true)
    }

    fn matched(&mut self, pattern: &'a Pat, value: Value<'a>, is_refutable: bool) -> Step<Match> {
        let fresh = Matching { is_active: true, is_refutable, twice: None };
        let outer = std::mem::replace(&mut self.matching, fresh);
        let holds = self.pattern(pattern, value, false);
        let twice = std::mem::replace(&mut self.matching, outer).twice;
        Ok(Match { holds: holds?, twice })
    }

    /// The condition that a value matches. It is `lent` if its reference is not of its type, but
    /// stands for the default binding mode under a reference further out.
    fn pattern(&mut self, pattern: &'a Pat, mut value: Value<'a>, lent: bool) -> Step<Id> {
        let always = self.program().truth(true);
        // Before edition 2024, `mut`, `ref` and `&` go back to binding by value.
        let resets = match pattern {
            Pat::Ident(name) => name.mutability.is_some() || name.by_ref.is_some(),
            other => matches!(other, Pat::Reference(_)),
        };
        let whole = value.clone();
        if let Some(inner) = referent(&value).filter(|_| lent && resets) {
            value = self.load(&inner, pattern.span())?;
        }
        match pattern {
            Pat::Wild(_) => Ok(always),
            Pat::Paren(inner) => self.pattern(&inner.pat, value, lent),
            Pat::Type(typed) => {
                let ty = self.items.ty(&typed.ty, self.frame.site)?;
                let value = self.coerce(value, &ty, typed.colon_token.span)?;
                self.pattern(&typed.pat, value, lent)
            }
            Pat::Ident(name) if name.by_ref.is_none() || name.mutability.is_none() => {
                let span = name.ident.span();
                if self.matching.is_refutable && self.is_constant_pattern(&name.ident)? {
                    let constant = self.named_value(std::slice::from_ref(&name.ident), span)?;
                    return self.compare(Comparison::Equal, &value, &constant, span);
                }
                let bound =
                    if name.by_ref.is_some() { value.clone().shared() } else { value.clone() };
                self.declare(&name.ident, bound);
                name.subpat
                    .as_ref()
                    .map_or(Ok(always), |(_, inner)| self.pattern(inner, whole, lent))
            }
            Pat::Reference(reference) => {
                let span = reference.and_token.span;
                let Some(inner) = referent(&value) else {
                    return refuse(span, "expected a reference");
                };
                let inner = self.load(&inner, span)?;
                self.pattern(&reference.pat, inner, false)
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
                if let (Value::Input(source, _), true) =
                    (self.peel(&value, span)?, self.matching.is_refutable)
                {
                    let count = slice.elems.len() - usize::from(has_rest);
                    let test = if has_rest { quote!(#count <= N) } else { quote!(#count == N) };
                    let message = "the array has another length: match it by its own";
                    self.oblige_about(
                        &source,
                        confirm::array(&source.access, &test, message, span),
                    );
                }
                self.bind_each(&slice.elems, &value, Key::Index, span)
            }
            // `Kind::Plain { .. }` is another way to write a variant without fields.
            Pat::Struct(record)
                if matches!(self.peel(&value, record.path.span())?, Value::Variant(..)) =>
            {
                let variant = self.named_value(&segments(&record.path), record.path.span())?;
                self.compare(Comparison::Equal, &value, &variant, record.path.span())
            }
            Pat::Struct(record) => {
                self.require_struct(pattern)?;
                record.fields.iter().try_fold(always, |all, field| {
                    let (key, span) = (Key::member(&field.member), field.member.span());
                    let part = self.part_through(&value, key, span)?.copied_from(&value);
                    let matches = self.pattern(&field.pat, part, referent(&value).is_some())?;
                    Ok(self.program().and(all, matches))
                })
            }
            Pat::Lit(literal) => {
                let constant = self.literal(&literal.lit, false, None)?;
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
                    let matches = self.pattern(case, value.clone(), lent)?;
                    let (known, both) = (self.matching.twice, self.program().and(any, matches));
                    self.matching.twice = Some(self.program().or(known.unwrap_or(never), both));
                    Step::Ok(self.program().or(any, matches))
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
                self.oblige_item(home, code);
                Ok(false)
            }
        }
    }

    /// Where a pattern may fail, a path that is no known struct could be a variant.
    fn require_struct(&mut self, pattern: &'a Pat) -> Step<()> {
        let path = match pattern {
            Pat::Struct(record) if self.matching.is_refutable => &record.path,
            Pat::TupleStruct(record) if self.matching.is_refutable => &record.path,
            _ => return Ok(()),
        };
        match self.items.named(&segments(path), self.frame.site)? {
            Type::Named(_, Some(Item::Struct(..))) => Ok(()),
            _ => refuse(path.span(), NO_PAYLOADS),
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
                    return refuse(span, UNKNOWN_LENGTH);
                }
                next = whole.keys().len().saturating_sub(after);
                continue;
            }
            let part = match value {
                Value::Unset => Value::Unset,
                _ => self.part_through(value, key(next), span)?.copied_from(value),
            };
            let matches = self.pattern(pattern, part, referent(value).is_some())?;
            (all, next) = (self.program().and(all, matches), next + 1);
        }
        Ok(all)
    }
}
