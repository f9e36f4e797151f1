//! The expression macros: tokens in, a static table out.

mod called;
mod constant;
mod emit;
mod source;
mod table;
pub mod tokens;
mod unused;
mod validate;

use called::{MACROS, Macro};
use emit::emit;
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// The input is `$crate`, the macro's name, and the user's tokens in parentheses.
pub fn expand(input: TokenStream) -> TokenStream {
    let parts = Vec::from_iter(input);
    let [root, TokenTree::Ident(name), TokenTree::Group(body)] = &parts[..] else {
        return quote!(::core::compile_error!("call the macros of `enclose` instead"));
    };
    let Some(&(name, called)) = MACROS.iter().find(|(known, _)| name == known) else {
        return quote!(::core::compile_error!("call the macros of `enclose` instead"));
    };
    let parse = if called == Macro::Solve { tokens::parse_system } else { tokens::parse };
    let expansion = parse(body.stream()).and_then(|input| {
        validate::validate(name, called, &input)?;
        let expression = emit(&quote!(#root::__private), called, &input)?;
        Ok(unused::warn(&input.unused, expression))
    });
    expansion.unwrap_or_else(syn::Error::into_compile_error)
}
