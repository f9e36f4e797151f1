//! `#[proof]`: checks the attribute's syntax, and in a build for `cargo enclose` exports the
//! function.

mod entry;

use crate::guard::{Contract, Package, misplaced, unproved_report};
use proc_macro2::TokenStream;
use quote::quote;
use syn::ItemFn;

/// `cargo enclose` sets this variable to a word that no other crate of the build has.
const UNIT: &str = "ENCLOSE_UNIT";

pub fn proof(attribute: TokenStream, item: TokenStream, package: Package) -> TokenStream {
    let Ok(function) = syn::parse2::<ItemFn>(item.clone()) else {
        return misplaced(item, "`#[proof]` goes on a function with a body");
    };
    let added = Contract::parse_proof(attribute).and_then(|contract| {
        let report = contract
            .report
            .as_ref()
            .map(|name| unproved_report((&function.vis, name), &function.sig.ident, package));
        let entry = std::env::var(UNIT)
            .ok()
            .map(|unit| entry::export(&function, &contract, &unit))
            .transpose()?;
        Ok(quote!(#report #entry))
    });
    // The function's own tokens go on, so that rustc reads just what it would without the
    // attribute.
    let added = added.unwrap_or_else(syn::Error::into_compile_error);
    quote!(#[allow(dead_code)] #item #added)
}
