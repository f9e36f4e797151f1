//! Visits the functions among items, to change them and to add items beside them.

use proc_macro2::TokenStream;
use syn::{Attribute, Block, Ident, ImplItem, Item, Visibility, parse_quote};

pub struct Function<'a> {
    pub attrs: &'a mut Vec<Attribute>,
    pub body: &'a mut Block,
    pub name: &'a Ident,
    pub visibility: Visibility,
    /// Each `#[cfg]` on it or around it.
    pub conditions: Vec<Attribute>,
}

type Visit<'f> = &'f mut dyn FnMut(Function) -> TokenStream;

/// Visits the functions of modules and `impl` blocks. What a visit returns is placed beside the
/// function or, as a trait has no room for it, beside the trait's `impl` block.
pub fn functions(items: &mut Vec<Item>, visit: Visit) {
    under(items, &[], visit);
}

fn conditions(outer: &[Attribute], attrs: &[Attribute]) -> Vec<Attribute> {
    outer.iter().chain(attrs.iter().filter(|a| a.path().is_ident("cfg"))).cloned().collect()
}

fn under(items: &mut Vec<Item>, outer: &[Attribute], visit: Visit) {
    let mut added = TokenStream::new();
    for item in items.iter_mut() {
        match item {
            Item::Fn(syn::ItemFn { attrs, vis, sig, block }) => {
                let (conditions, visibility) = (conditions(outer, attrs), vis.clone());
                added.extend(visit(Function {
                    attrs,
                    body: block,
                    name: &sig.ident,
                    visibility,
                    conditions,
                }));
            }
            Item::Mod(syn::ItemMod { attrs, content: Some((_, items)), .. }) => {
                under(items, &conditions(outer, attrs), visit);
            }
            Item::Impl(block) => {
                let (outer, is_trait) = (conditions(outer, &block.attrs), block.trait_.is_some());
                let mut beside = TokenStream::new();
                for member in &mut block.items {
                    if let ImplItem::Fn(syn::ImplItemFn { attrs, vis, sig, block: body, .. }) =
                        member
                    {
                        let conditions = conditions(&outer, attrs);
                        let visibility = if is_trait { parse_quote!(pub) } else { vis.clone() };
                        beside.extend(visit(Function {
                            attrs,
                            body,
                            name: &sig.ident,
                            visibility,
                            conditions,
                        }));
                    }
                }
                if is_trait {
                    added.extend(beside)
                } else {
                    block.items.push(ImplItem::Verbatim(beside))
                }
            }
            _ => {}
        }
    }
    items.push(Item::Verbatim(added));
}

/// The items of the module at this path.
pub fn module<'a>(items: &'a mut Vec<Item>, path: &[Ident]) -> &'a mut Vec<Item> {
    let Some((name, rest)) = path.split_first() else { return items };
    let found = items
        .iter()
        .position(|item| matches!(item, Item::Mod(m) if m.ident == *name && m.content.is_some()));
    let Some(position) = found else { return items };
    let Item::Mod(syn::ItemMod { content: Some((_, inner)), .. }) = &mut items[position] else {
        unreachable!("the item has just been matched")
    };
    module(inner, rest)
}
