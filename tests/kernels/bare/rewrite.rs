//! A procedural macro for the twins whose code such a macro has written.

extern crate proc_macro;

use proc_macro::{Group, Ident, Span, TokenStream, TokenTree};

/// Replaces each `own_name` by a `name` with the macro's own span, as `quote!` would write it.
#[proc_macro]
pub fn own_names(code: TokenStream) -> TokenStream {
    rewrite(code)
}

fn rewrite(code: TokenStream) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Group(group) => Group::new(group.delimiter(), rewrite(group.stream())).into(),
        TokenTree::Ident(name) => match name.to_string().strip_prefix("own_") {
            Some(rest) => Ident::new(rest, Span::call_site()).into(),
            None => TokenTree::Ident(name),
        },
        other => other,
    };
    code.into_iter().map(replace).collect()
}
