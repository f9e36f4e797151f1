//! Opens assertions, as the lowering needs every expression parsed once, and closes them again.

use super::raw::Unraw;
use super::receiver;
use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprCall, ExprMacro, Macro, Stmt, Token};

/// Makes each assertion a call of its macro on its operands, gives each `self` its type, and spells
/// each name plainly.
pub fn desugar(items: &mut [syn::Item]) {
    items.iter_mut().for_each(|item| Desugar.visit_item_mut(item));
}

/// Undoes [`desugar`] on one expression. The macro keeps its tokens unless an operand has changed.
pub fn resugar(expression: &mut Expr, has_changed: bool) {
    let Expr::Call(ExprCall { func, args, .. }) = expression else { return };
    let Expr::Macro(call) = &**func else { return };
    let Some((_, message)) = operands(&call.mac) else { return };
    let mut call = call.clone();
    if has_changed {
        call.mac.tokens = quote!(#args, #message);
    }
    *expression = Expr::Macro(call);
}

/// The last name of a macro's path.
pub fn macro_name(call: &Macro) -> String {
    call.path.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default()
}

/// The operands of an assertion, and its message.
fn operands(call: &Macro) -> Option<(Punctuated<Expr, Token![,]>, TokenStream)> {
    let count = match macro_name(call).trim_start_matches("debug_") {
        "assert" => 1,
        "assert_eq" | "assert_ne" => 2,
        _ => return None,
    };
    let parser = |input: ParseStream| {
        let mut operands = Punctuated::new();
        for _ in 0..count {
            operands.push(input.parse()?);
            input.parse::<Option<Token![,]>>()?;
        }
        Ok((operands, input.parse()?))
    };
    call.parse_body_with(parser).ok()
}

struct Desugar;

impl VisitMut for Desugar {
    fn visit_ident_mut(&mut self, name: &mut syn::Ident) {
        Unraw.visit_ident_mut(name);
    }

    fn visit_receiver_mut(&mut self, receiver: &mut syn::Receiver) {
        visit_mut::visit_receiver_mut(self, receiver);
        receiver::spell_out(receiver);
    }

    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        if let Stmt::Macro(call) = statement {
            let expression = ExprMacro { attrs: call.attrs.clone(), mac: call.mac.clone() };
            *statement = Stmt::Expr(Expr::Macro(expression), call.semi_token);
        }
        visit_mut::visit_stmt_mut(self, statement);
    }

    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        visit_mut::visit_expr_mut(self, expression);
        let Expr::Macro(call) = expression else { return };
        if let Some((mut args, _)) = operands(&call.mac) {
            args.iter_mut().for_each(|operand| self.visit_expr_mut(operand));
            let paren_token = syn::token::Paren(call.mac.path.span());
            let func = Box::new(expression.clone());
            *expression = Expr::Call(ExprCall { attrs: Vec::new(), func, paren_token, args });
        }
    }
}
