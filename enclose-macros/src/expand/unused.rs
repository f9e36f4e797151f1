//! Has rustc warn of the names that a problem declares and never uses.
//!
//! A macro cannot warn on stable Rust. It can bind a Rust variable at the user's token and leave
//! that unused, which gives the lint `unused_variables` at whatever level the user has set.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// The expression, after a statement for each name that draws the lint and does nothing else.
pub(super) fn warn(unused: &[(String, Span)], expression: TokenStream) -> TokenStream {
    if unused.is_empty() {
        return expression;
    }
    let statements = unused.iter().map(|(name, span)| {
        let variable = identifier(name, *span);
        // A constant of that name would make a pattern of the variable, so a function hides it.
        // Lints pass over the function, since its place is the macro's. It is also the value, or
        // rustc would suggest any constant of the same type.
        let cover = identifier(name, Span::call_site());
        let is_snake_case =
            !name.contains(char::is_uppercase) && !variable.to_string().contains("__");
        let allow = (!is_snake_case).then(|| quote!(#[allow(non_snake_case)]));
        quote!({
            fn #cover() {}
            #allow
            let #variable = #cover;
        })
    });
    quote!({ #(#statements)* #expression })
}

/// The nearest that Rust has to a name of the problem, which may be a keyword, `v.x` or `c[0]`.
fn identifier(name: &str, span: Span) -> Ident {
    let words = name.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_');
    let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    match name.as_str() {
        "self" | "Self" | "super" | "crate" => Ident::new(&format!("{name}_"), span),
        _ => Ident::new_raw(&name, span),
    }
}
