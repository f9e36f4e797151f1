//! Finds the guards among items, and takes their attributes off.

use super::contract::Contract;
use super::source::{Applied, Condition, address, applied, conditions};
use proc_macro2::{TokenStream, TokenTree};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Block, Error, Ident, Item, Meta, Result, Visibility, parse_quote};

/// One `#[guard]`.
pub struct Guard {
    pub contract: Result<Contract>,
    pub function: Ident,
    /// The address of the function's body.
    pub body: usize,
    /// The conditions under which the function exists and has this guard.
    pub conditions: Vec<Condition>,
    /// Those among them that come from a `cfg_attr` around the guard.
    pub switch: Vec<Condition>,
    pub report: Option<Ident>,
    pub beside: Beside,
}

/// Where a report goes.
#[derive(Clone)]
pub struct Beside {
    /// The address of a module or an `impl` block, or `None` for the outermost items.
    pub container: Option<usize>,
    /// How many modules deep it is.
    pub depth: usize,
    pub visibility: Visibility,
}

#[derive(Default)]
pub struct Guards {
    /// Those that this expansion proves.
    pub own: Vec<Guard>,
    /// Those inside a body or a constant. They keep their attribute, which rustc expands later.
    pub nested: Vec<Guard>,
    /// Each repeated guard, with the conditions under which both it and an earlier one apply.
    pub repeats: Vec<(Vec<Condition>, Error)>,
}

pub fn take_guards(items: &mut [Item]) -> Guards {
    let mut collector = Collector::default();
    items.iter_mut().for_each(|item| collector.visit_item_mut(item));
    collector.guards
}

#[derive(Default)]
struct Collector {
    guards: Guards,
    around: Around,
}

#[derive(Clone, Default)]
struct Around {
    conditions: Vec<Condition>,
    container: Option<usize>,
    depth: usize,
    in_trait_impl: bool,
    in_block: bool,
}

impl Collector {
    fn within(&mut self, around: Around, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.around, around);
        visit(self);
        self.around = outer;
    }

    fn function(
        &mut self,
        attrs: &mut Vec<Attribute>,
        vis: &Visibility,
        name: &Ident,
        body: &Block,
    ) {
        let Around { container, depth, in_trait_impl, in_block, .. } = self.around;
        let visibility = if in_trait_impl { parse_quote!(pub) } else { vis.clone() };
        let beside = Beside { container, depth, visibility };
        let exists = conditions(&self.around.conditions, attrs);
        let found = Vec::from_iter(applied(attrs).into_iter().filter(|it| it.is_ours("guard")));
        for (position, Applied { when, meta }) in found.iter().enumerate() {
            let tokens = match meta {
                Meta::List(list) => list.tokens.clone(),
                _ => TokenStream::new(),
            };
            let contract = Contract::parse(tokens.clone());
            let guard = Guard {
                report: contract
                    .as_ref()
                    .map_or_else(|_| report_name(tokens), |c| c.report.clone()),
                contract,
                function: name.clone(),
                body: address(body),
                conditions: [&exists[..], when].concat(),
                switch: when.clone(),
                beside: beside.clone(),
            };
            for earlier in found[..position].iter().filter(|_| !in_block) {
                let message = "a function takes one `#[guard]`: join the claims with `&&`";
                let both = [&guard.conditions[..], &earlier.when].concat();
                self.guards.repeats.push((both, Error::new(earlier.meta.span(), message)));
            }
            if in_block { self.guards.nested.push(guard) } else { self.guards.own.push(guard) }
        }
        if !in_block {
            *attrs = std::mem::take(attrs).into_iter().flat_map(without_guards).collect();
        }
    }
}

/// What is left of an attribute, which may be a `cfg_attr` with a guard among others.
fn without_guards(attribute: Attribute) -> Vec<Attribute> {
    let all = applied(std::slice::from_ref(&attribute));
    if !all.iter().any(|it| it.is_ours("guard")) {
        return vec![attribute];
    }
    let others = all.into_iter().filter(|it| !it.is_ours("guard"));
    others.map(|Applied { when, meta }| parse_quote!(#[cfg_attr(all(#(#when),*), #meta)])).collect()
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

impl VisitMut for Collector {
    fn visit_item_mod_mut(&mut self, module: &mut syn::ItemMod) {
        let around = Around {
            conditions: conditions(&self.around.conditions, &module.attrs),
            container: Some(address(module)),
            depth: self.around.depth + 1,
            ..self.around.clone()
        };
        self.within(around, |this| visit_mut::visit_item_mod_mut(this, module));
    }

    /// The `impl` of a trait has no room for a report, which goes beside the block.
    fn visit_item_impl_mut(&mut self, block: &mut syn::ItemImpl) {
        let in_trait_impl = block.trait_.is_some();
        let around = Around {
            conditions: conditions(&self.around.conditions, &block.attrs),
            container: if in_trait_impl { self.around.container } else { Some(address(block)) },
            in_trait_impl,
            ..self.around.clone()
        };
        self.within(around, |this| visit_mut::visit_item_impl_mut(this, block));
    }

    fn visit_item_fn_mut(&mut self, item: &mut syn::ItemFn) {
        self.function(&mut item.attrs, &item.vis, &item.sig.ident, &item.block);
        visit_mut::visit_item_fn_mut(self, item);
    }

    fn visit_impl_item_fn_mut(&mut self, item: &mut syn::ImplItemFn) {
        self.function(&mut item.attrs, &item.vis, &item.sig.ident, &item.block);
        visit_mut::visit_impl_item_fn_mut(self, item);
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        let around = Around { in_block: true, ..self.around.clone() };
        self.within(around, |this| visit_mut::visit_block_mut(this, block));
    }
}
