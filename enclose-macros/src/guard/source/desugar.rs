//! Prepares a copy of the user's code for lowering, which needs every expression parsed once.

use proc_macro2::Span;
use syn::parse::ParseStream;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Block, Expr, ExprMacro, Macro, Stmt, Token, parse_quote_spanned};

/// Makes each assertion a call of its macro on its operands, and makes the body of a function or
/// constant that holds `#[cfg]` the macro `cfg!()`, which the lowering refuses.
pub fn desugar(items: &mut [syn::Item]) {
    items.iter_mut().for_each(|item| Desugar { cfg: None }.visit_item_mut(item));
}

/// The last name of a macro's path.
pub fn macro_name(call: &Macro) -> String {
    call.path.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default()
}

struct Desugar {
    /// The first `#[cfg]` in the function or constant being visited.
    cfg: Option<Span>,
}

impl Desugar {
    fn constant(&mut self, attrs: &mut [Attribute], value: &mut Expr) {
        attrs.iter_mut().for_each(|attribute| self.visit_attribute_mut(attribute));
        let outer = self.cfg.take();
        self.visit_expr_mut(value);
        if let Some(span) = std::mem::replace(&mut self.cfg, outer) {
            *value = parse_quote_spanned!(span=> cfg!());
        }
    }

    fn function(&mut self, signature: &mut syn::Signature, body: &mut Block) {
        let outer = self.cfg.take();
        self.visit_signature_mut(signature);
        self.visit_block_mut(body);
        if let Some(span) = std::mem::replace(&mut self.cfg, outer) {
            body.stmts = vec![Stmt::Expr(parse_quote_spanned!(span=> cfg!()), None)];
        }
    }
}

impl VisitMut for Desugar {
    fn visit_item_const_mut(&mut self, item: &mut syn::ItemConst) {
        self.constant(&mut item.attrs, &mut item.expr);
    }

    fn visit_item_static_mut(&mut self, item: &mut syn::ItemStatic) {
        self.constant(&mut item.attrs, &mut item.expr);
    }

    fn visit_impl_item_const_mut(&mut self, item: &mut syn::ImplItemConst) {
        self.constant(&mut item.attrs, &mut item.expr);
    }

    fn visit_item_fn_mut(&mut self, function: &mut syn::ItemFn) {
        self.function(&mut function.sig, &mut function.block);
    }

    fn visit_impl_item_fn_mut(&mut self, function: &mut syn::ImplItemFn) {
        self.function(&mut function.sig, &mut function.block);
    }

    fn visit_attribute_mut(&mut self, attribute: &mut Attribute) {
        if attribute.path().is_ident("cfg") {
            self.cfg.get_or_insert(attribute.path().span());
        }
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
        let count = match macro_name(&call.mac).trim_start_matches("debug_") {
            "assert" => 1,
            "assert_eq" | "assert_ne" => 2,
            _ => return,
        };
        let operands = |input: ParseStream| {
            let mut operands = Punctuated::<Expr, Token![,]>::new();
            for _ in 0..count {
                operands.push(input.parse()?);
                input.parse::<Option<Token![,]>>()?;
            }
            input.parse::<proc_macro2::TokenStream>().map(|_message| operands)
        };
        if let Ok(mut args) = call.mac.parse_body_with(operands) {
            args.iter_mut().for_each(|operand| self.visit_expr_mut(operand));
            let paren_token = syn::token::Paren(call.mac.path.span());
            let func = Box::new(expression.clone());
            *expression = Expr::Call(syn::ExprCall { attrs: Vec::new(), func, paren_token, args });
        }
    }
}
