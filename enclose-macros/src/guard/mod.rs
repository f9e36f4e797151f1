//! `#[guard]` and `#[kernels]`: read the attributes, lower each function, prove, and emit.
//!
//! The guard knows each fact about the user's code from its tokens, or has rustc confirm it with
//! a check from `confirm`, or refuses on that token.

mod collect;
mod confirm;
mod contract;
mod emit;
mod expansion;
mod grouping;
mod lower;
mod prove;
mod report;
mod source;
mod standard;

pub use contract::{Contract, Name};
pub use report::{Package, unproved_report};
pub use source::mentions;

use expansion::Expansion;
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{Error, Item, parse_quote};

pub fn guard(attribute: TokenStream, item: TokenStream, package: Package) -> TokenStream {
    let item = grouping::parenthesize(item);
    let Ok(mut function) = syn::parse2::<syn::ItemFn>(item.clone()) else {
        return misplaced(
            item,
            "`#[guard]` goes on a function with a body; a module takes `#[kernels]`",
        );
    };
    function.attrs.push(parse_quote!(#[guard(#attribute)]));
    let mut items = vec![Item::Fn(function)];
    let errors = Expansion::new(package, None).process(&mut items);
    // This may stand in an `impl` block, which has room for `compile_error!` but not for `const _`.
    quote!(#(#items)* #errors)
}

pub fn kernels(attribute: TokenStream, item: TokenStream, package: Package) -> TokenStream {
    let item = grouping::parenthesize(item);
    let Ok(mut module @ syn::ItemMod { content: Some(_), .. }) = syn::parse2(item.clone()) else {
        return misplaced(item, "`#[kernels]` goes on a module with its items in braces");
    };
    let expansion = Expansion::new(package, Some(&module.attrs));
    let errors = module.content.as_mut().map(|(_, items)| expansion.process(items));
    let message = "`#[kernels]` takes no arguments: put them in each `#[guard]`";
    let extra = attribute
        .into_iter()
        .next()
        .map(|first| Error::new(first.span(), message).into_compile_error());
    quote!(#module #errors #extra)
}

pub fn misplaced(item: TokenStream, message: &str) -> TokenStream {
    let error = Error::new(Span::call_site(), message).into_compile_error();
    quote!(#item #error)
}
