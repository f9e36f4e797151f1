//! The procedural macros of `enclose-bounds`.
//!
//! A `no_std` crate depends on this package alone, and writes `#[enclose_macros::guard]`,
//! `#[enclose_macros::kernels]` and `#[enclose_macros::proof]`. Those three names are stable. Any
//! other crate depends on `enclose-bounds`.

mod expand;
mod guard;
mod proof;

use guard::Package;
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
    guard::guard(attribute.into(), item.into(), Package::Macros).into()
}

#[doc = include_str!("guard/kernels.md")]
#[proc_macro_attribute]
pub fn kernels(attribute: TokenStream, item: TokenStream) -> TokenStream {
    guard::kernels(attribute.into(), item.into(), Package::Macros).into()
}

#[doc = include_str!("proof/proof.md")]
#[proc_macro_attribute]
pub fn proof(attribute: TokenStream, item: TokenStream) -> TokenStream {
    proof::proof(attribute.into(), item.into(), Package::Macros).into()
}

// `enclose` exports these three as `guard`, `kernels` and `proof`. Their reports have its type.
#[doc = include_str!("guard/guard.md")]
#[doc(hidden)]
#[proc_macro_attribute]
pub fn library_guard(attribute: TokenStream, item: TokenStream) -> TokenStream {
    guard::guard(attribute.into(), item.into(), Package::Library).into()
}

#[doc = include_str!("guard/kernels.md")]
#[doc(hidden)]
#[proc_macro_attribute]
pub fn library_kernels(attribute: TokenStream, item: TokenStream) -> TokenStream {
    guard::kernels(attribute.into(), item.into(), Package::Library).into()
}

#[doc = include_str!("proof/proof.md")]
#[doc(hidden)]
#[proc_macro_attribute]
pub fn library_proof(attribute: TokenStream, item: TokenStream) -> TokenStream {
    proof::proof(attribute.into(), item.into(), Package::Library).into()
}
