//! Names a type in a scope that has no path to it.
//!
//! The outermost module gets a struct, which every scope can name. The type's own scope gives that
//! struct a function, whose parameter is the witness of the type.

use super::state::Lowering;
use super::step::{Step, refuse};
use crate::guard::confirm::{self, at, written};
use crate::guard::source::{ScopeId, are_namesakes};
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

impl Lowering<'_, '_> {
    /// An expression for `scope` of the type `PhantomData<T>`, for the `T` with this name.
    pub(super) fn phantom(
        &mut self,
        name: &str,
        scope: ScopeId,
        span: Span,
    ) -> Option<TokenStream> {
        let (home, ty) = self.items.spell_near(name, scope)?;
        let (ty, phantom) = (written(&ty, span), written("::core::marker::PhantomData", span));
        if home == scope {
            return Some(quote_spanned!(at(span)=> #phantom::<#ty>));
        }
        if self.items.stands_alone {
            return None;
        }
        let holder = format!("__Types{}", self.items.proofs);
        let [there, here] = [self.items.path_up(home, 0)?, self.items.path_up(scope, 0)?]
            .map(|path| written(&format!("{path}::{holder}"), span));
        let known = self.witnesses.iter().position(|known| known == name);
        let function = written(&format!("__type{}", known.unwrap_or(self.witnesses.len())), span);
        if known.is_none() {
            self.witnesses.push(name.to_owned());
            self.oblige_item(0, written(&format!("struct {holder};"), span));
            let witness = quote_spanned! {at(span)=>
                impl #there { pub fn #function(_: #phantom<#ty>) {} }
            };
            self.oblige_item(home, witness);
        }
        Some(quote_spanned! {at(span)=> {
            const fn __of<T>(_: fn(#phantom<T>)) -> #phantom<T> { #phantom }
            __of(#here::#function)
        }})
    }

    /// The type with this name, as the code in hand can write it. That may be by the path of a
    /// namesake, and rustc then confirms that they are one.
    pub(super) fn spell_name(&mut self, name: &str, span: Span) -> Option<String> {
        let here = self.frame.site.scope;
        self.items.spell(name, here).or_else(|| {
            let (namesake, path) = self.items.spell_namesake(name, here)?;
            self.confirm_same(name, &namesake, span).then_some(path)
        })
    }

    /// Has rustc confirm that two names are of one type. Returns whether it can.
    pub(super) fn confirm_same(&mut self, actual: &str, wanted: &str, span: Span) -> bool {
        let here = self.frame.site.scope;
        let [Some(actual), Some(wanted)] = [actual, wanted].map(|it| self.phantom(it, here, span))
        else {
            return false;
        };
        self.oblige_here(&confirm::same_function(&wanted, &actual, span), span);
        true
    }

    /// Confirms that a type which has picked an `impl` by its path is the type of that `impl`.
    pub(super) fn confirm_namesakes(&mut self, actual: &str, wanted: &str, span: Span) -> Step<()> {
        if !are_namesakes(actual, wanted) || self.confirm_same(actual, wanted, span) {
            return Ok(());
        }
        let message = "the guard cannot tell whether this is the type of the `impl`: \
                       import it by one path in both modules";
        refuse(span, message)
    }
}
