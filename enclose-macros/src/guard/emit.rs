//! What a proved guard adds to the user's code.

use super::contract::Contract;
use super::prove::Bounds;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Block, Stmt, Visibility, parse_quote};

/// The section that joins the function's documentation.
pub fn documentation(contract: &Contract, bounds: &Bounds) -> Vec<Attribute> {
    let text = &contract.input.text;
    let (ranges, claim) = text.split_once("=>").map_or((&**text, None), |(a, b)| (a, Some(b)));
    let inputs = match ranges.trim() {
        "" => "every input".to_owned(),
        ranges => format!("every input with `{ranges}`"),
    };
    let mut lines = vec![String::new(), " # Proved bounds".to_owned(), String::new()];
    lines.extend([format!(" For {inputs}:"), String::new()]);
    lines.push(" - no NaN or infinity arises, and nothing panics".to_owned());
    lines.extend(claim.map(|claim| format!(" - `{}`", claim.trim())));
    lines.extend(bounds.facts().iter().map(|fact| format!(" - `{fact}`")));
    if let Some(ulps) = bounds.ulps {
        let assumed =
            format!(" This assumes that library functions such as `sin` are within {ulps} ulp.");
        lines.extend([String::new(), assumed]);
    }
    lines.iter().map(|line| parse_quote!(#[doc = #line])).collect()
}

/// Puts checks before a function's first statement. None costs anything in a release build.
pub fn prepend(body: &mut Block, checks: &[TokenStream]) {
    if !checks.is_empty() {
        let checks = quote! {
            #[allow(unused_comparisons, unused_parens, trivial_numeric_casts)]
            #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            { #(#checks)* }
        };
        body.stmts.insert(0, Stmt::Expr(syn::Expr::Verbatim(checks), Some(Default::default())));
    }
}

/// The constant that `report = NAME` asks for. Without bounds it is a stand-in, so that its uses
/// add no errors to the one that stops the build.
pub fn report(
    name: &syn::Ident,
    function: (&Visibility, &syn::Ident, &[Attribute]),
    bounds: Option<&Bounds>,
) -> TokenStream {
    let (visibility, function, attrs) = function;
    let conditions = attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let (lo, hi) = match bounds.map(|bounds| bounds.range) {
        Some(Some(range)) => (range.lo + 0.0, range.hi + 0.0),
        Some(None) => (f64::INFINITY, f64::NEG_INFINITY),
        None => (f64::NEG_INFINITY, f64::INFINITY),
    };
    let roundoff = bounds.map_or(f64::INFINITY, |bounds| bounds.roundoff);
    let [lo, hi, roundoff] = [lo, hi, roundoff].map(f64::to_bits);
    let ulps = match bounds.and_then(|bounds| bounds.ulps) {
        Some(ulps) => quote!(::core::option::Option::Some(#ulps)),
        None => quote!(::core::option::Option::None),
    };
    let doc = format!(" What the guard proved of `{function}`.");
    quote! {
        #(#conditions)*
        #[doc = #doc]
        #[allow(dead_code)]
        #visibility const #name: ::enclose::Report =
            ::enclose::report_from_bits(#lo, #hi, #roundoff, #ulps);
    }
}
