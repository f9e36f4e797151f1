//! Collects what rustc must check, and names values and types for it.

use super::state::Lowering;
use super::step::Step;
use super::value::{Source, Value};
use crate::guard::confirm::{self, Anchor, Obligation, primitive};
use crate::guard::source::{Primitive, ScopeId, Type, mentions};
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Generics, Ident};

/// From where a type is named.
#[derive(Clone, Copy)]
pub enum View {
    /// The scope of the code in hand.
    Here,
    /// A new module in that scope.
    Below,
}

/// Tokens with a type in place of `Self`.
pub fn without_self(tokens: TokenStream, ty: &impl ToTokens) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(name) if name == "Self" => ty.to_token_stream(),
        TokenTree::Group(group) => {
            let mut inner = Group::new(group.delimiter(), without_self(group.stream(), ty));
            inner.set_span(group.span());
            inner.into_token_stream()
        }
        other => other.into(),
    };
    tokens.into_iter().map(replace).collect()
}

/// Tokens with `'_` in place of each lifetime, so that they need no generic parameter.
pub fn without_lifetimes(tokens: TokenStream) -> TokenStream {
    let mut is_lifetime = false;
    let replace = |token: TokenTree| {
        let follows_quote = is_lifetime;
        is_lifetime = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '\'');
        match token {
            TokenTree::Ident(name) if follows_quote => Ident::new("_", name.span()).into(),
            TokenTree::Group(group) => {
                Group::new(group.delimiter(), without_lifetimes(group.stream())).into()
            }
            other => other,
        }
    };
    tokens.into_iter().map(replace).collect()
}

impl<'a> Lowering<'a, '_> {
    /// Whether this is new to the pass. It spares the work of repeating a check.
    pub(super) fn is_new(&mut self, key: String) -> bool {
        self.obliged.insert(key)
    }

    pub(super) fn oblige(&mut self, obligation: Obligation) {
        if self.is_new(format!("{:?}{}", obligation.anchor, obligation.code)) {
            self.out.obligations.push(obligation);
        }
    }

    pub(super) fn oblige_item(&mut self, scope: ScopeId, code: TokenStream) {
        self.oblige(Obligation { anchor: Anchor::Scope(self.items.address(scope)), code });
    }

    /// Adds statements that must compile with the names of `scope`, and with the parameters of a
    /// type or an `impl` block, whose bounds may name that type `Self`.
    pub(super) fn oblige_in(
        &mut self,
        scope: ScopeId,
        generics: Option<(&Generics, &dyn ToTokens)>,
        statements: &TokenStream,
        span: Span,
    ) {
        let header = generics.map(|(generics, ty)| {
            let (parameters, _, bounds) = generics.split_for_impl();
            without_self(quote!(#parameters () #bounds), &ty)
        });
        let header = header.unwrap_or_else(|| quote!(()));
        let item = quote_spanned! {confirm::at(span)=>
            const _: () = { fn __check #header { #statements } };
        };
        self.oblige_item(scope, item);
    }

    /// Likewise in the scope of the code in hand.
    pub(super) fn oblige_here(&mut self, statements: &TokenStream, span: Span) {
        self.oblige_in(self.frame.site.scope, None, statements, span);
    }

    /// Adds a test of constants.
    pub(super) fn oblige_true(
        &mut self,
        scope: ScopeId,
        test: &TokenStream,
        message: &str,
        span: Span,
    ) {
        let check = quote_spanned!(span=> ::core::assert!(#test, #message));
        // An item inside a function cannot name `Self`.
        if mentions(test.clone(), "Self") {
            return self
                .oblige(Obligation { anchor: Anchor::Entry, code: quote!(const { #check }) });
        }
        let code = quote_spanned! {span=>
            #[allow(clippy::all, clippy::pedantic, clippy::restriction)]
            const _: () = #check;
        };
        self.oblige_item(scope, code);
    }

    /// Adds a block about an input that only needs to compile.
    pub(super) fn oblige_about(&mut self, source: &Source<'a>, block: TokenStream) {
        match source.scope_of_checks() {
            Some(home) => self.oblige_item(home, quote!(const _: () = #block;)),
            None => self.oblige(Obligation { anchor: Anchor::Entry, code: block }),
        }
    }

    /// A path of the code in hand, as an item of its scope can write it.
    pub(super) fn path_tokens(&self, path: &[Ident]) -> TokenStream {
        match (self.frame.site.owner, path) {
            (Some(block), [own, name]) if own == "Self" => {
                let ty = without_lifetimes(block.self_ty.to_token_stream());
                quote!(<#ty>::#name)
            }
            _ => quote!(#(#path)::*),
        }
    }

    /// The type of a value, if it can be named. A slice is named as an array.
    pub(super) fn spell(
        &mut self,
        value: &Value<'a>,
        view: View,
        span: Span,
    ) -> Step<Option<String>> {
        let named = |this: &mut Self, name: &str| match view {
            View::Here => this.spell_name(name, span),
            View::Below => this.items.spell_below(name, this.frame.site.scope),
        };
        Ok(match value {
            Value::Number(_, ty) => Some(primitive(self.types.assumed(*ty).name())),
            Value::Bool(_) => Some(primitive("bool")),
            Value::Shared(inner) => self.spell(inner, view, span)?.map(|ty| format!("&{ty}")),
            Value::Unique(place) => {
                let inner = self.read(place, span)?;
                self.spell(&inner, view, span)?.map(|ty| format!("&mut {ty}"))
            }
            Value::Array(elements) => {
                let element = match elements.first() {
                    Some(first) => self.spell(first, view, span)?,
                    None => None,
                };
                element.map(|ty| format!("[{ty}; {}]", elements.len()))
            }
            Value::Record(name, parts) if name.is_empty() => {
                let parts = parts.iter().map(|(_, part)| self.spell(part, view, span));
                let parts = parts.collect::<Step<Option<Vec<_>>>>()?;
                parts.map(|parts| {
                    format!("({})", String::from_iter(parts.into_iter().map(|ty| ty + ",")))
                })
            }
            Value::Record(operator, ends) if operator.starts_with("..") => {
                let range = if &**operator == "..=" { "RangeInclusive" } else { "Range" };
                self.spell(&ends[0].1, view, span)?.map(|ty| format!("::core::ops::{range}<{ty}>"))
            }
            Value::Record(name, _) | Value::Variant(name, _) => named(self, name),
            Value::Input(source, _) => {
                let ty = self.input_type(source);
                match (self.types.known(ty).map(Primitive::name), &source.ty) {
                    (Some(name), _) => Some(primitive(name)),
                    (None, Type::Named(name, _)) => named(self, name),
                    (None, _) => None,
                }
            }
            Value::Unset | Value::Items(_) | Value::Callable(_) => None,
        })
    }
}
