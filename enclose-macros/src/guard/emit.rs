//! What a proved guard adds to the user's code.

use super::confirm::{Anchor, Obligation, at};
use super::contract::Contract;
use super::prove::Bounds;
use super::source::{Condition, address, resugar, shorten};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use std::collections::{HashMap, HashSet};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Block, Expr, ImplItem, Item, Stmt, parse_quote};

/// An item or a statement that exists only under some conditions.
pub fn under(conditions: &[Condition], code: &TokenStream) -> TokenStream {
    if conditions.is_empty() { code.clone() } else { quote!(#[cfg(all(#(#conditions),*))] #code) }
}

/// The section that joins the function's documentation.
pub fn documentation(contract: &Contract, bounds: &Bounds, switch: &[Condition]) -> Vec<Attribute> {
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
    let attribute = |line: &String| match switch {
        [] => parse_quote!(#[doc = #line]),
        _ => parse_quote!(#[cfg_attr(all(#(#switch),*), doc = #line)]),
    };
    lines.iter().map(attribute).collect()
}

/// Everything that is added, by the address of the syntax that takes it.
#[derive(Default)]
pub struct Additions {
    /// By a function's body.
    pub attributes: HashMap<usize, Vec<Attribute>>,
    entries: HashMap<usize, TokenStream>,
    /// By a module, an `impl` block or a block.
    items: HashMap<Option<usize>, TokenStream>,
    values: HashMap<usize, TokenStream>,
    /// By a method call, with the number of references before its receiver.
    receivers: HashMap<usize, (usize, TokenStream)>,
    expressions: HashSet<usize>,
    /// The checks among those items, which the guards of a module often share.
    checked: HashSet<(Option<usize>, String)>,
    /// How many pieces of syntax have been changed.
    changes: usize,
}

impl Additions {
    pub fn add_item(&mut self, container: Option<usize>, item: TokenStream) {
        self.items.entry(container).or_default().extend(item);
    }

    /// Adds a check of the function with this body.
    pub fn add_check(&mut self, body: usize, conditions: &[Condition], check: &Obligation) {
        let code = &check.code;
        let (list, code) = match check.anchor {
            Anchor::Scope(scope) => {
                let item = under(conditions, code);
                if self.checked.insert((scope, item.to_string())) {
                    self.add_item(scope, item);
                }
                return;
            }
            Anchor::Expression(call) => {
                self.expressions.insert(call);
                return;
            }
            Anchor::Entry => (self.entries.entry(body), quote!({ #code };)),
            Anchor::Value(value) => (self.values.entry(value), quote!(#code;)),
            Anchor::Receiver { call, references } => {
                let (_, list) = self.receivers.entry(call).or_insert((references, quote!()));
                return list.extend(under(conditions, &quote!(#code;)));
            }
        };
        list.or_default().extend(under(conditions, &code));
    }

    /// Makes the changes. Each piece of syntax changes after its parts, so the addresses that are
    /// yet to be visited stay as they were.
    pub fn apply(mut self, items: &mut Vec<Item>) {
        items.iter_mut().for_each(|item| self.visit_item_mut(item));
        items.extend(self.items.remove(&None).map(Item::Verbatim));
    }

    fn take_items<T>(&mut self, container: &T) -> Option<TokenStream> {
        let items = self.items.remove(&Some(address(container)));
        self.changes += usize::from(items.is_some());
        items
    }

    /// Puts checks before a function's first statement. None costs anything in a release build.
    fn function(&mut self, attrs: &mut Vec<Attribute>, body: &mut Block) {
        attrs.extend(self.attributes.remove(&address(body)).unwrap_or_default());
        if let Some(checks) = self.entries.remove(&address(body)) {
            let checks = quote! {
                #[allow(unused_comparisons, unused_parens, trivial_numeric_casts)]
                #[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
                { #checks }
            };
            // The body's own items must not hide the names of the signature from the checks.
            if body.stmts.iter().any(|statement| matches!(statement, Stmt::Item(_))) {
                body.stmts = vec![Stmt::Expr(Expr::Verbatim(quote!(#body)), None)];
            }
            body.stmts.insert(0, Stmt::Expr(Expr::Verbatim(checks), Some(Default::default())));
        }
    }
}

impl VisitMut for Additions {
    fn visit_item_mod_mut(&mut self, module: &mut syn::ItemMod) {
        visit_mut::visit_item_mod_mut(self, module);
        if let (Some(added), Some((_, items))) = (self.take_items(module), &mut module.content) {
            items.push(Item::Verbatim(added));
        }
    }

    fn visit_item_impl_mut(&mut self, block: &mut syn::ItemImpl) {
        visit_mut::visit_item_impl_mut(self, block);
        let added = self.take_items(block);
        block.items.extend(added.map(ImplItem::Verbatim));
    }

    fn visit_item_fn_mut(&mut self, item: &mut syn::ItemFn) {
        visit_mut::visit_item_fn_mut(self, item);
        self.function(&mut item.attrs, &mut item.block);
    }

    fn visit_impl_item_fn_mut(&mut self, item: &mut syn::ImplItemFn) {
        visit_mut::visit_impl_item_fn_mut(self, item);
        self.function(&mut item.attrs, &mut item.block);
    }

    fn visit_receiver_mut(&mut self, receiver: &mut syn::Receiver) {
        visit_mut::visit_receiver_mut(self, receiver);
        shorten(receiver);
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        visit_mut::visit_block_mut(self, block);
        if let Some(added) = self.take_items(block) {
            block.stmts.insert(0, Stmt::Item(Item::Verbatim(added)));
        }
    }

    fn visit_expr_method_call_mut(&mut self, call: &mut syn::ExprMethodCall) {
        visit_mut::visit_expr_method_call_mut(self, call);
        let Some((references, checks)) = self.receivers.remove(&address(call)) else { return };
        let (span, receiver) = (at(call.receiver.span()), &call.receiver);
        let stars = std::iter::repeat_n(quote_spanned!(span=> *), references);
        let number = quote_spanned!(span=> #(#stars)* (#receiver));
        let checked = quote_spanned!(span=> (match #number { __value => { #checks __value } }));
        *call.receiver = Expr::Verbatim(checked);
        self.changes += 1;
    }

    /// Neither wrapper changes what rustc infers. An inline `const` also keeps a literal constant.
    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        let before = self.changes;
        visit_mut::visit_expr_mut(self, expression);
        let checks = match expression {
            Expr::MethodCall(call) => self.values.remove(&address(call)),
            _ => self.values.remove(&address(expression)),
        };
        if let Some(checks) = checks {
            let span = at(expression.span());
            *expression = Expr::Verbatim(match expression {
                Expr::MethodCall(_) => {
                    quote_spanned!(span=> (match (#expression) { __value => { #checks __value } }))
                }
                _ => quote_spanned!(span=> (const { let __value = #expression; #checks __value })),
            });
            self.changes += 1;
        }
        if self.expressions.remove(&address(expression)) {
            *expression = Expr::Verbatim(quote_spanned!(at(expression.span())=> (#expression)));
            self.changes += 1;
        }
        resugar(expression, self.changes != before);
    }
}
