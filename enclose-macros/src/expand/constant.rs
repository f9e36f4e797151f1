//! The macros that search during expansion.

use super::tokens::{Input, error_between};
use enclose_runtime::budget::{Method, Options};
use enclose_runtime::problem::enclose_outputs;
use enclose_runtime::prove::{Verdict, claim_from_model};
use enclose_runtime::syntax::Kind;
use proc_macro2::TokenStream;
use quote::quote;
use std::str::FromStr;
use syn::{Error, Expr, ExprLit, Lit, LitStr};

/// The default of `max_boxes`. Cargo builds macros without optimisation.
const BOX_BUDGET: u64 = 50_000;

pub(super) fn enclose(private: &TokenStream, input: &Input) -> syn::Result<TokenStream> {
    let ranges = enclose_outputs(&input.model, &options(input, "enclose!")?)
        .map_err(|error| error_between(input.output_spans, error))?;
    let intervals = ranges.iter().map(|range| {
        let (lo, hi) = (range.lo().to_bits(), range.hi().to_bits());
        quote!(#private::interval_from_bits(#lo, #hi))
    });
    Ok(if input.kind == Kind::Ranges { quote!([#(#intervals),*]) } else { quote!(#(#intervals)*) })
}

pub(super) fn assert(input: &Input) -> syn::Result<TokenStream> {
    let options = options(input, "assert_bounds!")?;
    let message = message(input)?;
    let claim = claim_from_model(input.model.clone(), input.text.clone().into());
    let report = match claim.try_prove(&options) {
        Ok(Verdict::Proved(_)) => return Ok(quote!(())),
        Ok(Verdict::Refuted(place)) => format!("the claim is false{message}\n{place}"),
        Ok(Verdict::Unknown(why)) => format!("the claim was not decided{message}\n{why}"),
        Err(error) => error.to_string(),
    };
    Err(error_between(input.output_spans, report))
}

/// The result, in a block that uses the path after `method =`, so that its import is not unused.
pub(super) fn naming_method(
    private: &TokenStream,
    input: &Input,
    result: TokenStream,
) -> TokenStream {
    match input.options.iter().find(|(name, _)| name == "method") {
        Some((_, method)) => quote!({ let _: #private::Method = #method; #result }),
        None => result,
    }
}

/// The user's message after a colon, or nothing.
fn message(input: &Input) -> syn::Result<String> {
    if input.message.is_empty() {
        return Ok(String::new());
    }
    let literal = |input: syn::parse::ParseStream| {
        let literal: LitStr = input.parse()?;
        input.parse::<Option<syn::Token![,]>>().map(|_| literal)
    };
    match syn::parse::Parser::parse2(literal, input.message.clone()) {
        Ok(literal) => Ok(format!(": {}", literal.value())),
        Err(error) => Err(Error::new(error.span(), "at compile time, a message is one string")),
    }
}

/// Also refuses what is not known during expansion. `instead` is the macro that allows it.
fn options(input: &Input, instead: &str) -> syn::Result<Options> {
    if let Some(value) = input.values.first() {
        let text = &value.text;
        let message = format!(
            "`{text}` is a Rust value, which a macro cannot read at compile time: \
             write the number, or use `{instead}`"
        );
        return Err(Error::new_spanned(&value.tokens, message));
    }
    let mut options = Options::new().max_boxes(BOX_BUDGET);
    for (name, value) in &input.options {
        let mut value = value;
        while let Expr::Group(group) = value {
            value = &group.expr;
        }
        options = match name.to_string().as_str() {
            "precision" => options.precision(literal(value)?),
            "relative" => options.relative(literal(value)?),
            "max_depth" => options.max_depth(literal(value)?),
            "max_boxes" => options.max_boxes(literal(value)?),
            "threads" => options.threads(literal(value)?),
            "exact" => options.exact(literal(value)?),
            "method" => options.method(method(value)?),
            _ => {
                let message = "a timeout would make the build depend on the machine's speed: \
                               write `max_boxes = …`";
                return Err(Error::new(name.span(), message));
            }
        };
    }
    Ok(options)
}

fn literal<T: FromStr>(value: &Expr) -> syn::Result<T> {
    let text = match value {
        Expr::Lit(ExprLit { lit: Lit::Int(whole), .. }) => whole.base10_digits(),
        Expr::Lit(ExprLit { lit: Lit::Float(float), .. }) => float.base10_digits(),
        Expr::Lit(ExprLit { lit: Lit::Bool(flag), .. }) if flag.value => "true",
        Expr::Lit(ExprLit { lit: Lit::Bool(_), .. }) => "false",
        _ => "",
    };
    text.parse().ok().filter(|_| !text.starts_with('-')).ok_or_else(|| {
        let wanted = std::any::type_name::<T>();
        Error::new_spanned(value, format!("at compile time, this must be a `{wanted}` literal"))
    })
}

fn method(value: &Expr) -> syn::Result<Method> {
    let last = match value {
        Expr::Path(path) => path.path.segments.last(),
        _ => None,
    };
    let methods = [Method::Auto, Method::Interval, Method::Affine, Method::Bernstein];
    let named = |method: &Method| last.is_some_and(|last| last.ident == format!("{method:?}"));
    methods.into_iter().find(named).ok_or_else(|| {
        let message = "at compile time, write `Method::Auto`, `Method::Interval`, \
                       `Method::Affine` or `Method::Bernstein`";
        Error::new_spanned(value, message)
    })
}
