//! Writes a model as a `static` table, and its Rust values as the table's arguments.

use super::tokens::{Input, Role, RustValue};
use enclose_runtime::graph::Table;
use proc_macro2::{Literal, TokenStream};
use quote::{quote, quote_spanned};

/// An expression of type `&'static Table`. It is a block of its own, so that its item cannot hide
/// any of the user's.
pub(super) fn table(private: &TokenStream, input: &Input) -> TokenStream {
    let words = Literal::byte_string(&Table::pack(&input.model));
    let variables = input.model.variables.iter().map(|variable| &*variable.name);
    let parameters = input.values.iter().map(|value| &value.text);
    quote!({
        static TABLE: #private::Table = #private::Table {
            words: #words,
            variables: &[#(#variables),*],
            parameters: &[#(#parameters),*],
        };
        &TABLE
    })
}

/// An expression of type `&[&[Argument]]` that reads each Rust value once, in order.
pub(super) fn arguments(private: &TokenStream, values: &[RustValue]) -> TokenStream {
    let reads = values.iter().filter_map(|RustValue { text, tokens, span, role, .. }| {
        // The call keeps the hygiene of `$crate` and takes the value's place. A type error then
        // points at the value, while lints still see a macro's code.
        let mut path = Vec::from_iter(private.clone());
        let span = path[0].span().located_at(*span);
        path.iter_mut().for_each(|token| token.set_span(span));
        match role {
            Role::Number => Some(quote_spanned!(span=> &[#(#path)*::RustNumber::read(&(#tokens))])),
            Role::Lower { whole: false } => {
                Some(quote_spanned!(span=> &#(#path)*::RustRange::read(&(#tokens))))
            }
            Role::Lower { whole: true } => {
                Some(quote_spanned!(span=> &#(#path)*::whole_ends(&(#tokens), #text)))
            }
            Role::Upper | Role::Ulp(_) => None,
        }
    });
    quote!(&[#(#reads),*])
}
