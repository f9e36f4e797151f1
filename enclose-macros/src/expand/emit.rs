//! The expression that each macro expands to.

use super::called::Macro;
use super::tokens::Input;
use super::{constant, table};
use enclose_runtime::syntax::Kind;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Expr, ExprLit, Lit, LitFloat};

pub(super) fn emit(
    private: &TokenStream,
    called: Macro,
    input: &Input,
) -> syn::Result<TokenStream> {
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
        Macro::Solve => {
            let model = model();
            quote!(#private::system_from_model(#model).solve(#options))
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
