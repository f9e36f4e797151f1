//! The expression macros: tokens in, a static table out.

mod constant;
mod source;
mod table;
pub mod tokens;
mod unused;
mod validate;

use enclose_runtime::syntax::Kind;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Expr, ExprLit, Lit, LitFloat};
use tokens::Input;

#[derive(Clone, Copy, PartialEq)]
enum Macro {
    Enclose,
    Problem,
    Prove,
    AssertBounds,
    ConstEnclose,
    ConstAssertBounds,
}

const MACROS: [(&str, Macro); 6] = [
    ("enclose", Macro::Enclose),
    ("problem", Macro::Problem),
    ("prove", Macro::Prove),
    ("assert_bounds", Macro::AssertBounds),
    ("const_enclose", Macro::ConstEnclose),
    ("const_assert_bounds", Macro::ConstAssertBounds),
];

/// The input is `$crate`, the macro's name, and the user's tokens in parentheses.
pub fn expand(input: TokenStream) -> TokenStream {
    let parts = Vec::from_iter(input);
    let [root, TokenTree::Ident(name), TokenTree::Group(body)] = &parts[..] else {
        return quote!(::core::compile_error!("call the macros of `enclose` instead"));
    };
    let Some(&(name, called)) = MACROS.iter().find(|(known, _)| name == known) else {
        return quote!(::core::compile_error!("call the macros of `enclose` instead"));
    };
    let expansion = tokens::parse(body.stream()).and_then(|input| {
        validate::validate(name, called, &input)?;
        let expression = emit(&quote!(#root::__private), called, &input)?;
        Ok(unused::warn(&input.unused, expression))
    });
    expansion.unwrap_or_else(syn::Error::into_compile_error)
}

fn emit(private: &TokenStream, called: Macro, input: &Input) -> syn::Result<TokenStream> {
    let model = || {
        let (table, arguments) =
            (table::table(private, input), table::arguments(private, &input.values));
        quote!(#private::bind(#table, #arguments))
    };
    let claim = || {
        let (model, text) = (model(), &input.text);
        quote!(#private::claim_from_model(#model, #private::Cow::Borrowed(#text)))
    };
    let options = input.options.iter().map(|(name, value)| {
        let value = if name == "precision" || name == "relative" {
            as_float(value)
        } else {
            quote!(#value)
        };
        quote!(.#name(#value))
    });
    let options = quote!(&#private::Options::new() #(#options)*);
    Ok(match called {
        Macro::Enclose if input.kind == Kind::Ranges => {
            let (model, count) = (model(), input.model.outputs.len());
            quote!(#private::enclose_each::<#count>(&#model, #options))
        }
        Macro::Enclose => {
            let model = model();
            quote!(#private::from_model(#model).enclose(#options))
        }
        Macro::Problem => {
            let model = model();
            quote!(#private::from_model(#model))
        }
        Macro::Prove => {
            let claim = claim();
            quote!(#claim.prove(#options))
        }
        Macro::AssertBounds if input.message.is_empty() => {
            let claim = claim();
            quote!(#private::assert(&#claim, #options, ::core::option::Option::None))
        }
        // As in `assert!`, the message's arguments are evaluated only on failure.
        Macro::AssertBounds => {
            let (claim, message) = (claim(), &input.message);
            let message = quote!(::core::format_args!(#message));
            let [held, given] =
                ["claim", "options"].map(|name| Ident::new(name, Span::mixed_site()));
            quote!({
                let (#held, #given) = (&#claim, #options);
                if !#held.prove(#given).is_proved() {
                    #private::assert(#held, #given, ::core::option::Option::Some(#message));
                }
            })
        }
        Macro::ConstEnclose => {
            constant::naming_method(private, input, constant::enclose(private, input)?)
        }
        Macro::ConstAssertBounds => {
            constant::naming_method(private, input, constant::assert(input)?)
        }
    })
}

/// Lets `precision = 0` stand for `0.0`.
fn as_float(value: &Expr) -> TokenStream {
    match value {
        Expr::Lit(ExprLit { lit: Lit::Int(whole), .. }) if whole.suffix().is_empty() => {
            LitFloat::new(&format!("{}.0", whole.base10_digits()), whole.span()).into_token_stream()
        }
        _ => value.into_token_stream(),
    }
}
