//! Writes a model as a `static` table, and its Rust values as the table's arguments.

use super::tokens::{Input, Role, RustValue};
use enclose_runtime::graph::{ConstId, Constraint, Graph, Node, NodeId, Term};
use enclose_runtime::number::Rational;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use std::fmt::Debug;

/// An expression of type `&'static Table`. It is a block of its own, so that its items cannot
/// hide any of the user's.
pub(super) fn table(private: &TokenStream, input: &Input) -> TokenStream {
    let model = &input.model;
    let mut lists = Lists { graph: &model.graph, terms: Vec::new(), factors: Vec::new() };
    let nodes: Vec<_> = model.graph.nodes().iter().map(|&node| lists.node(node)).collect();
    let terms = lists.terms.iter().map(|term| {
        let (coefficient, node) = (constant_id(term.coefficient), id(term.node));
        quote!(e::Term { coefficient: #coefficient, node: #node })
    });
    let factors = lists.factors.iter().copied().map(id);
    let constants = model.graph.constants().iter().map(constant);
    let variables = model.variables.iter().map(|variable| {
        let name = &*variable.name;
        let [lo, hi] = [variable.lo, variable.hi].map(|end| match end.map(id) {
            Some(end) => quote!(::core::option::Option::Some(#end)),
            None => quote!(::core::option::Option::None),
        });
        quote!((#name, #lo, #hi))
    });
    let constraints = model.constraints.iter().map(|&Constraint { value, strict }| {
        let value = id(value);
        quote!(e::Constraint { value: #value, strict: #strict })
    });
    let outputs = model.outputs.iter().copied().map(id);
    let parameters = input.values.iter().map(|value| &value.text);
    quote!({
        use #private as e;
        static TABLE: e::Table = e::Table {
            nodes: &[#(#nodes),*],
            terms: &[#(#terms),*],
            factors: &[#(#factors),*],
            constants: &[#(#constants),*],
            variables: &[#(#variables),*],
            constraints: &[#(#constraints),*],
            outputs: &[#(#outputs),*],
            parameters: &[#(#parameters),*],
        };
        &TABLE
    })
}

/// An expression of type `&[&[Argument]]` that reads each Rust value once, in order.
pub(super) fn arguments(private: &TokenStream, values: &[RustValue]) -> TokenStream {
    let reads = values.iter().filter_map(|RustValue { tokens, span, role, .. }| {
        // The call keeps the hygiene of `$crate` and takes the value's place. A type error then
        // points at the value, while lints still see a macro's code.
        let mut path = Vec::from_iter(private.clone());
        let span = path[0].span().located_at(*span);
        path.iter_mut().for_each(|token| token.set_span(span));
        match role {
            Role::Number => Some(quote_spanned!(span=> &[#(#path)*::Scalar::read(&(#tokens))])),
            Role::Lower => Some(quote_spanned!(span=> &#(#path)*::RustRange::read(&(#tokens)))),
            Role::Upper => None,
        }
    });
    quote!(&[#(#reads),*])
}

/// The terms and factors of the nodes written so far.
struct Lists<'a> {
    graph: &'a Graph,
    terms: Vec<Term>,
    factors: Vec<NodeId>,
}

impl Lists<'_> {
    fn node(&mut self, node: Node) -> TokenStream {
        let number = |value: u32| quote!(#value);
        let (variant, fields) = match node {
            Node::Pi => return quote!(e::Node::Pi),
            Node::Const(value) => ("Const", vec![constant_id(value)]),
            Node::Var(index) => ("Var", vec![number(index)]),
            Node::Param(index) => ("Param", vec![number(index)]),
            Node::Sum(constant, terms) => {
                let terms = append(&mut self.terms, self.graph.terms(terms));
                ("Sum", vec![constant_id(constant), terms])
            }
            Node::Product(run) => {
                ("Product", vec![append(&mut self.factors, self.graph.factors(run))])
            }
            Node::Div(a, b) => ("Div", vec![id(a), id(b)]),
            Node::Powi(a, exponent) => ("Powi", vec![id(a), quote!(#exponent)]),
            Node::Unary(f, a) => ("Unary", vec![variant("Function", f), id(a)]),
            Node::Binary(f, a, b) => ("Binary", vec![variant("Binary", f), id(a), id(b)]),
            Node::Compare(relation, a) => ("Compare", vec![variant("Relation", relation), id(a)]),
            Node::Not(a) => ("Not", vec![id(a)]),
            Node::And(a, b) => ("And", vec![id(a), id(b)]),
            Node::Or(a, b) => ("Or", vec![id(a), id(b)]),
            Node::If(condition, a, b) => ("If", vec![id(condition), id(a), id(b)]),
        };
        let variant = Ident::new(variant, Span::call_site());
        quote!(e::Node::#variant(#(#fields),*))
    }
}

fn append<T: Copy>(list: &mut Vec<T>, items: &[T]) -> TokenStream {
    let (start, length) = (list.len() as u32, items.len() as u32);
    list.extend_from_slice(items);
    quote!(e::Span(#start, #length))
}

/// A variant without fields, which prints as its name.
fn variant(enumeration: &str, value: impl Debug) -> TokenStream {
    let (enumeration, name) =
        (format_ident!("{enumeration}"), format_ident!("{}", format!("{value:?}")));
    quote!(e::#enumeration::#name)
}

fn id(NodeId(index): NodeId) -> TokenStream {
    quote!(e::NodeId(#index))
}

fn constant_id(ConstId(index): ConstId) -> TokenStream {
    quote!(e::ConstId(#index))
}

fn constant(value: &Rational) -> TokenStream {
    if let Some((numerator, denominator)) = value.to_small() {
        return quote!(e::Constant::Small(#numerator, #denominator));
    }
    let (negative, value) = (value.signum() < 0, value.to_big());
    let [numerator, denominator] =
        [value.numer(), value.denom()].map(|part| Literal::byte_string(&part.to_bytes_le().1));
    quote!(e::Constant::Big(#negative, #numerator, #denominator))
}
