//! Attributes as rustc applies them, with every `cfg_attr` opened.

use super::raw::Unraw;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit::Visit;
use syn::visit_mut::VisitMut;
use syn::{Attribute, Meta, Path, Token};

/// The attributes that are known to leave an item's code as it is.
const INERT: &str = "allow automatically_derived cfg clippy cold coverage deny deprecated \
    diagnostic doc expect export_name forbid inline link_section macro_use must_use \
    no_implicit_prelude no_mangle path rust_analyzer rustfmt target_feature test track_caller \
    unsafe used warn";

/// The predicate of a `cfg`. The guard never evaluates one: it compares them, or hands them back.
#[derive(Clone)]
pub struct Condition(TokenStream);

impl PartialEq for Condition {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_string() == other.0.to_string()
    }
}

impl ToTokens for Condition {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.0.to_tokens(tokens);
    }
}

/// An attribute, and the predicates of each `cfg_attr` around it.
pub struct Applied {
    pub when: Vec<Condition>,
    pub meta: Meta,
}

pub fn applied(attrs: &[Attribute]) -> Vec<Applied> {
    let mut all = Vec::new();
    attrs.iter().for_each(|attribute| open(attribute.meta.clone(), Vec::new(), &mut all));
    all
}

fn open(mut meta: Meta, mut when: Vec<Condition>, all: &mut Vec<Applied>) {
    Unraw.visit_meta_mut(&mut meta);
    let Some((condition, inner)) = split_cfg_attr(&meta) else {
        return all.push(Applied { when, meta });
    };
    when.push(condition);
    inner.into_iter().for_each(|meta| open(meta, when.clone(), all));
}

fn split_cfg_attr(meta: &Meta) -> Option<(Condition, Vec<Meta>)> {
    let list = meta.require_list().ok().filter(|list| list.path.is_ident("cfg_attr"))?;
    let mut tokens = list.tokens.clone().into_iter();
    let is_comma = |token: &TokenTree| matches!(token, TokenTree::Punct(p) if p.as_char() == ',');
    let condition = Condition(tokens.by_ref().take_while(|token| !is_comma(token)).collect());
    let parser = Punctuated::<Meta, Token![,]>::parse_terminated;
    let inner = syn::parse::Parser::parse2(parser, tokens.collect()).ok()?;
    Some((condition, inner.into_iter().collect()))
}

impl Applied {
    /// Whether it is the attribute of this library that has this name.
    pub fn is_ours(&self, name: &str) -> bool {
        match &Vec::from_iter(&self.meta.path().segments)[..] {
            [only] => only.ident == name,
            [package, last] => {
                (package.ident == "enclose" || package.ident == "enclose_macros")
                    && last.ident == name
            }
            _ => false,
        }
    }

    pub fn is_inert(&self) -> bool {
        let first = &self.meta.path().segments[0].ident;
        INERT.split(' ').any(|name| first == name)
            || self.is_ours("guard")
            || self.is_ours("kernels")
    }

    /// The condition under which it lets its item exist, if it can remove it.
    fn condition(&self) -> Option<Condition> {
        let own = match &self.meta {
            Meta::List(list) if list.path.is_ident("cfg") => list.tokens.clone(),
            meta if meta.path().is_ident("test") => quote!(test),
            _ => return None,
        };
        let when = &self.when;
        Some(Condition(if when.is_empty() { own } else { quote!(any(not(all(#(#when),*)), #own)) }))
    }
}

/// The conditions under which an item exists.
pub fn conditions(outer: &[Condition], attrs: &[Attribute]) -> Vec<Condition> {
    outer.iter().cloned().chain(applied(attrs).iter().filter_map(Applied::condition)).collect()
}

/// Whether one `#[derive]` that an item surely has names all these traits of the standard library.
pub fn derives(attrs: &[Attribute], names: &[&str]) -> bool {
    let lists = attrs.iter().filter(|attribute| attribute.path().is_ident("derive"));
    let parser = Punctuated::<Path, Token![,]>::parse_terminated;
    let mut lists = lists.filter_map(|list| list.parse_args_with(parser).ok());
    lists.any(|paths| names.iter().all(|name| paths.iter().any(|path| is_standard(path, name))))
}

/// Whether a path is this bare name, or leads to it from `std` or `core`.
pub fn is_standard(path: &Path, name: &str) -> bool {
    let starts = path.segments.first().is_some_and(|it| it.ident == "std" || it.ident == "core");
    path.is_ident(name) || (starts && path.segments.last().is_some_and(|it| it.ident == name))
}

/// Finds the first attribute that can remove a piece of code. Items answer for themselves.
#[derive(Default)]
pub struct FirstCfg(pub Option<Span>);

impl Visit<'_> for FirstCfg {
    fn visit_attribute(&mut self, attribute: &Attribute) {
        let all = applied(std::slice::from_ref(attribute));
        if let Some(found) = all.iter().find(|it| it.condition().is_some()) {
            self.0.get_or_insert(found.meta.path().span());
        }
    }

    fn visit_item(&mut self, _: &syn::Item) {}
}
