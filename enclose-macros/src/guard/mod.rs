//! `#[guard]` and `#[kernels]`: read the attributes, lower each function, prove, and emit.

mod contract;
mod emit;
mod grouping;
mod lower;
mod prove;
mod source;
mod standard;
mod walk;

use contract::Contract;
use lower::Obligation;
use proc_macro2::{Span, TokenStream, TokenTree};
use prove::Bounds;
use quote::{ToTokens, quote};
use source::Items;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Ident, Item, Meta, Result, parse_quote};

pub fn guard(attribute: TokenStream, item: TokenStream) -> TokenStream {
    let item = grouping::parenthesize(item);
    let Ok(mut function) = syn::parse2::<syn::ItemFn>(item.clone()) else {
        return misplaced(
            item,
            "`#[guard]` goes on a function with a body; a module takes `#[kernels]`",
        );
    };
    function.attrs.push(parse_quote!(#[guard(#attribute)]));
    let mut items = vec![Item::Fn(function)];
    let errors = process(&mut items, false);
    // This may stand in an `impl` block, which has room for `compile_error!` but not for `const _`.
    quote!(#(#items)* #errors)
}

pub fn kernels(attribute: TokenStream, item: TokenStream) -> TokenStream {
    let item = grouping::parenthesize(item);
    let Ok(mut module @ syn::ItemMod { content: Some(_), .. }) = syn::parse2(item.clone()) else {
        return misplaced(item, "`#[kernels]` goes on a module with its items in braces");
    };
    let errors = module.content.as_mut().map(|(_, items)| process(items, true));
    let message = "`#[kernels]` takes no arguments: put them in each `#[guard]`";
    let extra = attribute
        .into_iter()
        .next()
        .map(|first| Error::new(first.span(), message).into_compile_error());
    quote!(#module #errors #extra)
}

fn misplaced(item: TokenStream, message: &str) -> TokenStream {
    let error = Error::new(Span::call_site(), message).into_compile_error();
    quote!(#item #error)
}

fn is_guard(attribute: &Attribute) -> bool {
    let names: Vec<_> =
        attribute.path().segments.iter().map(|part| part.ident.to_string()).collect();
    names == ["guard"] || names == ["enclose", "guard"]
}

/// The position that `take_contracts` left on a function.
fn marker(attrs: &[Attribute]) -> Option<usize> {
    attrs.iter().find(|a| is_guard(a))?.parse_args::<syn::LitInt>().ok()?.base10_parse().ok()
}

/// One `#[guard]`, and how far it has got.
struct Guard {
    contract: Result<Contract>,
    report: Option<Ident>,
}

/// Replaces each `#[guard]` by a marker that holds its position in the result.
fn take_guards(items: &mut Vec<Item>) -> Vec<Guard> {
    let mut guards = Vec::new();
    walk::functions(items, &mut |function| {
        let (found, others) = std::mem::take(function.attrs).into_iter().partition(is_guard);
        *function.attrs = others;
        let found: Vec<Attribute> = found;
        let Some(first) = found.first() else { return TokenStream::new() };
        let tokens = if let Meta::List(list) = &first.meta {
            list.tokens.clone()
        } else {
            TokenStream::new()
        };
        let contract = match found.len() {
            1 => Contract::parse(tokens.clone()),
            _ => Err(Error::new(
                found[0].span(),
                "a function takes one `#[guard]`: join the claims with `&&`",
            )),
        };
        let position = proc_macro2::Literal::usize_unsuffixed(guards.len());
        function.attrs.push(parse_quote!(#[guard(#position)]));
        let report = contract.as_ref().map_or_else(|_| report_name(tokens), |c| c.report.clone());
        guards.push(Guard { contract, report });
        TokenStream::new()
    });
    guards
}

/// The name after `report =` in an attribute that does not parse.
fn report_name(tokens: TokenStream) -> Option<Ident> {
    let tokens = Vec::from_iter(tokens);
    tokens.windows(3).find_map(|three| match three {
        [TokenTree::Ident(option), TokenTree::Punct(_), TokenTree::Ident(name)]
            if option == "report" =>
        {
            Some(name.clone())
        }
        _ => None,
    })
}

type Proof = Result<(Bounds, Vec<Obligation>)>;

/// Proves every guard whose attribute has parsed.
fn prove_all(mut code: Vec<Item>, guards: &[Guard], is_module: bool) -> Vec<Proof> {
    source::desugar(&mut code);
    let mut items = Items::new(&code);
    if !is_module {
        items.forget_names();
    }
    let (mut functions, mut places) = (Vec::new(), Vec::new());
    for (function, conditions) in &items.functions {
        if let Some(position) = marker(function.attrs)
            && let Ok(contract) = &guards[position].contract
        {
            functions.push((*function, contract));
            places.push((position, conditions.clone()));
        }
    }
    let prove = |(position, guard): (usize, &Guard)| {
        let contract = guard.contract.as_ref().map_err(Clone::clone)?;
        let at = places.iter().position(|place| place.0 == position).expect("each guard is marked");
        items.conditions.clone_from(&places[at].1);
        let lowered = lower::lower(&mut items, &functions, at)?;
        let bounds = prove::prove(&lowered, contract, functions[at].0.signature.ident.span())?;
        Ok((bounds, lowered.obligations))
    };
    guards.iter().enumerate().map(prove).collect()
}

/// Proves the guards among `items` and adds their reports and checks. Returns the errors.
fn process(items: &mut Vec<Item>, is_module: bool) -> TokenStream {
    let guards = take_guards(items);
    let proofs = prove_all(items.clone(), &guards, is_module);
    let mut elsewhere = Vec::new();
    walk::functions(items, &mut |function| {
        let Some(position) = marker(function.attrs) else { return TokenStream::new() };
        function.attrs.retain(|attribute| !is_guard(attribute));
        let (guard, proof) = (&guards[position], proofs[position].as_ref().ok());
        if let (Ok(contract), Some((bounds, obligations))) = (&guard.contract, proof) {
            function.attrs.extend(emit::documentation(contract, bounds));
            let mut checks = Vec::new();
            for Obligation { module, code } in obligations {
                match module {
                    Some(module) if is_module => {
                        let conditions = function.conditions.iter();
                        elsewhere.push((module, quote!(#(#conditions)* #code)));
                    }
                    _ => checks.push(code.clone()),
                }
            }
            emit::prepend(function.body, &checks);
        }
        let owner = (&function.visibility, function.name, &function.conditions[..]);
        guard
            .report
            .as_ref()
            .map(|name| emit::report(name, owner, proof.map(|p| &p.0)))
            .to_token_stream()
    });
    for (module, code) in elsewhere {
        walk::module(items, module).push(Item::Verbatim(code));
    }
    proofs.into_iter().filter_map(Result::err).map(Error::into_compile_error).collect()
}
