//! What `cargo enclose` needs of a proof, as a call of the macro in its harness.

use crate::expand::tokens::Role;
use crate::guard::{Contract, Name, mentions};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Mutex;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Error, FnArg, GenericParam, ItemFn, Pat, Result};

/// The first words of names that are no Rust value here.
const RESERVED: [&str; 6] = ["result", "roundoff", "old", "new", "self", "Self"];

pub fn export(function: &ItemFn, contract: &Contract, unit: &str) -> Result<TokenStream> {
    let (name, mut bindings) = (&function.sig.ident, Vec::new());
    require_free_and_concrete(function)?;
    for (place, input) in function.sig.inputs.iter().enumerate() {
        if let FnArg::Typed(typed) = input {
            bind(&typed.pat, format!(".{place}"), &mut bindings);
        }
    }
    let values = contract.values.iter().zip(&contract.input.values);
    let values = values.filter(|(_, value)| value.role == Role::Number);
    let is_outside = |name: &&Name| {
        let first = name.root().split("::").next().unwrap_or_default();
        !RESERVED.contains(&first) && bindings.iter().all(|(bound, _)| bound != name.root())
    };
    let outside = Vec::from_iter(
        contract.variables.iter().chain(values.map(|(name, _)| name)).filter(is_outside),
    );

    let lines = |lines: Vec<String>| lines.join("\n");
    let fields = [
        contract.input.text.clone(),
        lines(contract.input.paths.iter().cloned().collect()),
        lines(bindings.iter().map(|(name, path)| format!("{name} {path}")).collect()),
        lines(outside.iter().map(|name| name.text.clone()).collect()),
        contract.ulps.map_or(String::new(), |ulps| ulps.to_string()),
        contract.max_boxes.map_or(String::new(), |boxes| boxes.to_string()),
    ];
    let arguments =
        Vec::from_iter((0..function.sig.inputs.len()).map(|place| format_ident!("__{place}")));
    let pattern = list(arguments.iter().map(ToTokens::to_token_stream));
    let values = list(outside.iter().map(|Name { expression, .. }| quote!(const { #expression })));
    let (symbol, text) = (symbol(unit, (name, &fields)), name.unraw().to_string());
    Ok(quote! {
        ::enclose_harness::proof! { #symbol, #text, |#pattern| unsafe { #name(#(#arguments),*) }, #values, [#(#fields),*] }
    })
}

fn require_free_and_concrete(function: &ItemFn) -> Result<()> {
    let signature = &function.sig;
    let generic =
        signature.generics.params.iter().find(|it| !matches!(it, GenericParam::Lifetime(_)));
    let hidden = signature.inputs.iter().find(|input| mentions(input.to_token_stream(), "impl"));
    if let Some(span) = generic.map(Spanned::span).or(hidden.map(Spanned::span)) {
        let message = format!(
            "`{}` is generic: put the proof on a function that calls it with the types that you ship",
            signature.ident
        );
        return Err(Error::new(span, message));
    }
    if signature.receiver().is_some() || mentions(signature.to_token_stream(), "Self") {
        let message =
            "`#[proof]` goes on a function outside any `impl` block: write one that calls this";
        return Err(Error::new(signature.ident.span(), message));
    }
    Ok(())
}

/// Adds each name in a pattern, with the path to its part of the parameters.
fn bind(pattern: &Pat, path: String, bindings: &mut Vec<(String, String)>) {
    // Places after `..` count from the end, which only the type knows.
    let is_placed = |(_, part): &(usize, &Pat)| !mentions_rest(part);
    match pattern {
        Pat::Ident(name) => bindings.push((name.ident.unraw().to_string(), path)),
        Pat::Paren(inner) => bind(&inner.pat, path, bindings),
        Pat::Tuple(tuple) => {
            for (place, part) in tuple.elems.iter().enumerate().take_while(is_placed) {
                bind(part, format!("{path}.{place}"), bindings);
            }
        }
        Pat::Slice(array) => {
            for (place, part) in array.elems.iter().enumerate().take_while(is_placed) {
                bind(part, format!("{path}[{place}]"), bindings);
            }
        }
        _ => {}
    }
}

fn mentions_rest(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(name) => name.subpat.as_ref().is_some_and(|(_, inner)| mentions_rest(inner)),
        _ => matches!(pattern, Pat::Rest(_)),
    }
}

/// `(a, (b, ()))`, which has room for any number.
fn list(items: impl DoubleEndedIterator<Item = TokenStream>) -> TokenStream {
    items.rfold(quote!(()), |rest, item| quote!((#item, #rest)))
}

/// A symbol whose end is the same in a crate and in its build for tests, and differs from every
/// other proof's in either.
fn symbol(unit: &str, (name, fields): (&syn::Ident, &[String])) -> String {
    static SEEN: Mutex<BTreeMap<u64, u32>> = Mutex::new(BTreeMap::new());
    let (place, mut hasher) = (Span::call_site().unwrap(), DefaultHasher::new());
    (place.file(), place.line(), name.to_string(), fields).hash(&mut hasher);
    let mut seen = SEEN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let count = seen.entry(hasher.finish()).or_default();
    *count += 1;
    format!("enclose_proof_{unit}_{:016x}{count:08x}", hasher.finish())
}
