//! Casts between numbers.

use super::infer::Ty;
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::Value;
use crate::guard::source::{Primitive, Type};
use enclose_runtime::roundoff::{Format, Op, Whole};
use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{Expr, Stmt};

impl<'a> Lowering<'a, '_> {
    pub(super) fn cast_expression(&mut self, cast: &'a syn::ExprCast) -> Step<Value<'a>> {
        let (value, span) = (self.expression(&cast.expr)?, cast.as_token.span);
        let Type::Number(target) = self.items.ty(&cast.ty, self.frame.site)? else {
            return refuse(cast.ty.span(), "a guard needs a number type here, such as `f32`");
        };
        // A literal takes the type of its cast, if it can.
        if let (Value::Number(_, ty), true) = (&value, is_literal(&cast.expr)) {
            self.types.unify(*ty, target.into());
        }
        self.cast(&value, target.into(), span)
    }

    pub(super) fn cast(&mut self, value: &Value<'a>, to: Ty, span: Span) -> Step<Value<'a>> {
        if let Value::Bool(condition) = *value {
            let format = self.format(to);
            let [one, zero] = [1.0, 0.0].map(|value| self.program().constant(format, value));
            return Ok(Value::Number(self.program().select(format, condition, one, zero), to));
        }
        let (mut id, from) = self.number(value, span)?;
        let wide = Primitive::F64.into();
        if !self.is_float(to) {
            // An outside number may be an integer, which wraps where a float saturates, and makes
            // 0 of NaN.
            let saturates = self.types.known(from).is_some_and(Primitive::is_float);
            if self.is_float(from) {
                let (format, is_nan) = (self.format(from), self.program().is_nan(id));
                let zero = self.program().constant(format, 0.0);
                id = self.program().select(format, is_nan, zero, id);
                id = self.operate(Op::Whole(Whole::Trunc), from, &[id], span);
                id = self.operate(Op::Cast, wide, &[id], span);
            }
            let (least, most, complete) = self.types.limits(to);
            for (op, end, real) in [(Op::Max, least, least == 0.0), (Op::Min, most, false)] {
                if saturates && (complete || real) {
                    let end = self.program().constant(Format::F64, end);
                    let bounded = [self.finite(id, span), end];
                    id = self.program().apply(op, Format::F64, &bounded);
                }
            }
            return Ok(Value::Number(self.within_type(id, to, span), to));
        }
        if !self.is_float(from) {
            // The model of an integer can be `-0.0`, and adding `0.0` mends that.
            let zero = self.program().constant(Format::F64, 0.0);
            id = self.operate(Op::Add, wide, &[id, zero], span);
        }
        if self.format(from) != self.format(to) {
            id = self.operate(Op::Cast, to, &[id], span);
        }
        Ok(Value::Number(id, to))
    }
}

/// Whether rustc hands the type of a cast down to a literal in its operand.
fn is_literal(expression: &Expr) -> bool {
    match expression {
        Expr::Paren(syn::ExprParen { expr, .. })
        | Expr::Group(syn::ExprGroup { expr, .. })
        | Expr::Unary(syn::ExprUnary { expr, .. }) => is_literal(expr),
        Expr::Block(syn::ExprBlock { label: None, block, .. })
        | Expr::Const(syn::ExprConst { block, .. }) => {
            matches!(block.stmts.last(), Some(Stmt::Expr(last, None)) if is_literal(last))
        }
        _ => matches!(expression, Expr::Lit(_)),
    }
}
