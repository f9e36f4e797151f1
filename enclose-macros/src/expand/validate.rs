//! Checks that a problem, its options and its message suit the macro that was called.

use super::called::Macro;
use super::tokens::{Input, error_between};
use enclose_runtime::syntax::Kind;
use syn::{Error, Expr, ExprUnary, UnOp};

const OPTIONS: [&str; 8] =
    ["precision", "relative", "max_depth", "max_boxes", "timeout", "threads", "method", "exact"];

pub(super) fn validate(name: &str, called: Macro, input: &Input) -> syn::Result<()> {
    let is_assertion = matches!(called, Macro::AssertBounds | Macro::ConstAssertBounds);
    let advice = match (is_assertion || called == Macro::Prove, input.kind) {
        (true, Kind::Range) => Some("takes a claim: add a bound, such as `<= 1` or `in 0..1`"),
        (true, Kind::Ranges) => Some("takes one claim: join comparisons with `&&`"),
        (false, Kind::Claim) if called == Macro::ConstEnclose => {
            Some("bounds a number, but this is a claim: write `const_assert_bounds!`")
        }
        (false, Kind::Claim) => {
            Some("bounds a number, but this is a claim: write `prove!` or `assert_bounds!`")
        }
        (false, Kind::Ranges) if called == Macro::Problem => {
            Some("takes one expression: write `enclose!` for a list")
        }
        _ => None,
    };
    if let Some(advice) = advice {
        return Err(error_between(input.output_spans, format!("`{name}!` {advice}")));
    }
    for value in &input.values {
        if let Some((bound, span)) = &value.bound_name {
            let text = &value.text;
            let message = format!(
                "`{bound}` belongs to the problem, so the Rust value `{text}` cannot use it: \
                 rename one of them"
            );
            return Err(Error::new(*span, message));
        }
    }
    for (option, value) in &input.options {
        let message = if called == Macro::Problem {
            "`problem!` takes no options: pass `Options` to the method that solves it".to_owned()
        } else if !OPTIONS.iter().any(|known| option == known) {
            if let Some(error) = input.mistyped_equation(option) {
                return Err(error);
            }
            let equation = if called == Macro::Solve { "; to compare, write `==`" } else { "" };
            format!("`{option}` is not an option: the options are {}{equation}", OPTIONS.join(", "))
        } else if called == Macro::Solve && option == "exact" {
            "systems are solved in floats: leave out `exact`".to_owned()
        } else if let Expr::Unary(ExprUnary { op: UnOp::Neg(_), expr, .. }) = value
            && matches!(**expr, Expr::Lit(_))
        {
            return Err(Error::new_spanned(value, format!("`{option}` must be zero or more")));
        } else {
            continue;
        };
        return Err(Error::new(option.span(), message));
    }
    match input.message.clone().into_iter().next() {
        Some(first) if first.to_string().starts_with(|c: char| c.is_ascii_digit()) => {
            let message = "expected an option, such as `precision = 1e-9`; \
                           for a decimal comma, write a point";
            Err(Error::new(first.span(), message))
        }
        Some(first) if called == Macro::Solve => {
            let message = "expected an option, such as `precision = 0.01`; \
                           write every constraint before the options";
            Err(Error::new(first.span(), message))
        }
        Some(first) if !is_assertion => {
            let message = "expected an option, such as `precision = 1e-9`; \
                           for several outputs, write `[a, b]`";
            Err(Error::new(first.span(), message))
        }
        _ => Ok(()),
    }
}
