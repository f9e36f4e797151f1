//! The macros that a guard knows: assertions and panics.

use super::arithmetic::Comparison;
use super::messages::NO_CFG;
use super::state::Lowering;
use super::step::{Step, Stop, refuse};
use super::value::Value;
use crate::guard::confirm::{Anchor, Obligation};
use crate::guard::source::{address, is_standard, macro_name};
use crate::guard::standard::is_expression_macro;
use proc_macro2::TokenStream;
use syn::spanned::Spanned;
use syn::{Block, Expr, Macro, Stmt};

/// Whether a macro is one that must not be reached, so that it does not matter whose it is.
fn is_panic(call: &Macro) -> bool {
    ["panic", "unreachable", "todo", "unimplemented"].contains(&&*macro_name(call))
}

/// The macro that an expression calls. An assertion stands as a call on its operands.
fn macro_in(expression: &Expr) -> Option<&Macro> {
    match expression {
        Expr::Macro(call) => Some(&call.mac),
        Expr::Call(call) => macro_in(&call.func),
        Expr::Group(group) => macro_in(&group.expr),
        _ => None,
    }
}

fn unexpanded<T>(call: &Macro) -> Step<T> {
    match macro_name(call).as_str() {
        "cfg" => refuse(call.path.span(), NO_CFG),
        name => {
            refuse(call.path.span(), format!("a guard cannot expand `{name}!`: write its code out"))
        }
    }
}

impl<'a> Lowering<'a, '_> {
    /// Whether nothing in sight gives a macro of the standard library another meaning.
    fn is_standard_macro(&self, call: &Macro) -> bool {
        let name = macro_name(call);
        let is_hidden = call.path.get_ident().is_some() && self.items.macros.contains(&name);
        is_expression_macro(&name) && is_standard(&call.path, &name) && !is_hidden
    }

    /// Refuses a macro that may define names for its whole block, even if it is never reached.
    /// A panic from elsewhere gets parentheses instead.
    pub(super) fn require_no_item_macro(&mut self, block: &Block) -> Step<()> {
        for statement in &block.stmts {
            match statement {
                Stmt::Expr(expression, _) => match macro_in(expression) {
                    Some(call) if self.is_standard_macro(call) => {}
                    Some(call) if is_panic(call) => {
                        let anchor = Anchor::Expression(address(expression));
                        self.oblige(Obligation { anchor, code: TokenStream::new() });
                    }
                    Some(call) => return unexpanded(call),
                    None => {}
                },
                Stmt::Item(
                    syn::Item::Macro(_) | syn::Item::ForeignMod(_) | syn::Item::Verbatim(_),
                ) => {
                    return refuse(statement.span(), "a guard cannot expand this: write it out");
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn macro_call(&mut self, call: &'a Macro) -> Step<Value<'a>> {
        if !is_panic(call) {
            return unexpanded(call);
        }
        self.forbid(call.path.span(), "this panics");
        Err(Stop::Jumped)
    }

    /// An assertion's operands may run or not, by the build, so they must have no effect.
    pub(super) fn assertion(
        &mut self,
        assertion: &'a Macro,
        call: &'a syn::ExprCall,
    ) -> Step<Value<'a>> {
        let (name, span) = (macro_name(assertion), assertion.path.span());
        if !name.contains("assert") || !self.is_standard_macro(assertion) {
            return unexpanded(assertion);
        }
        let (before, exits) = (self.store.clone(), self.pending_exits());
        let operands = self.each(&call.args);
        if name.starts_with("debug_") && self.pending_exits() != exits {
            return refuse(
                span,
                "only a debug build jumps out of this assertion: move that out of it",
            );
        }
        let holds = match &operands?[..] {
            [a, b] if name.ends_with("ne") => self.relate(Comparison::Unequal, a, b, span)?,
            [a, b] => self.relate(Comparison::Equal, a, b, span)?,
            [condition] => self.condition(condition, span)?,
            _ => return unexpanded(assertion),
        };
        if !self.is_unchanged(&before) {
            return refuse(span, "this assertion changes a variable: move that out of it");
        }
        let fails = self.program().not(holds);
        self.demand(fails, None, span, "this assertion fails");
        Ok(Value::unit())
    }
}
