//! The procedural macros of `enclose-bounds`. Depend on that package: nothing here is stable.

mod expand;
mod guard;

use proc_macro::TokenStream;

/// Expands one of the expression macros. Its wrapper passes `$crate` and the macro's kind first.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    expand::expand(input.into()).into()
}

#[doc = include_str!("guard/guard.md")]
#[proc_macro_attribute]
pub fn guard(attribute: TokenStream, item: TokenStream) -> TokenStream {
    guard::guard(attribute.into(), item.into()).into()
}

#[doc = include_str!("guard/kernels.md")]
#[proc_macro_attribute]
pub fn kernels(attribute: TokenStream, item: TokenStream) -> TokenStream {
    guard::kernels(attribute.into(), item.into()).into()
}
