//! Expressions, by kind.

use super::limits::MAX_LENGTH;
use super::state::{Jump, Lowering};
use super::step::{Step, refuse};
use super::value::Value;
use crate::guard::source::{MODELLED, Primitive};
use enclose_runtime::roundoff::{Format, Id};
use proc_macro2::Span;
use std::rc::Rc;
use syn::spanned::Spanned;
use syn::visit::Visit;
use syn::{Expr, Lit, RangeLimits, UnOp};

impl<'a> Lowering<'a, '_> {
    pub(super) fn expression(&mut self, expression: &'a Expr) -> Step<Value<'a>> {
        self.spend(|| expression.span())?;
        self.coverage.run(expression);
        self.depth += 1;
        let outcome = self.dispatch(expression);
        self.depth -= 1;
        outcome
    }

    pub(super) fn each(&mut self, all: impl IntoIterator<Item = &'a Expr>) -> Step<Vec<Value<'a>>> {
        all.into_iter().map(|expression| self.expression(expression)).collect()
    }

    /// A `bool` expression.
    pub(super) fn test(&mut self, expression: &'a Expr, span: Span) -> Step<Id> {
        let value = self.expression(expression)?;
        self.condition(&value, span)
    }

    fn dispatch(&mut self, expression: &'a Expr) -> Step<Value<'a>> {
        match expression {
            Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Group(syn::ExprGroup { expr, .. }) => {
                self.expression(expr)
            }
            Expr::Lit(literal) => self.literal(&literal.lit, false, Some(expression)),
            Expr::Path(_)
            | Expr::Field(_)
            | Expr::Index(_)
            | Expr::Unary(syn::ExprUnary { op: UnOp::Deref(_), .. }) => {
                self.locate(expression).and_then(|spot| self.fetch(&spot, last_span(expression)))
            }
            Expr::Unary(unary) => self.unary(unary, expression),
            Expr::Binary(binary) => self.binary(binary),
            Expr::Cast(cast) => self.cast_expression(cast),
            Expr::Call(call) => match &*call.func {
                Expr::Macro(assertion) => self.assertion(&assertion.mac, call),
                _ => self.call_expression(call),
            },
            Expr::MethodCall(call) => self.method_call(call),
            Expr::Struct(record) => self.record(record),
            Expr::If(conditional) => self.conditional(conditional),
            Expr::Block(syn::ExprBlock { label: None, block, .. }) => self.block(block),
            _ => self.compound(expression),
        }
    }

    /// The kinds that seldom nest deeply. They stand apart to keep the stack frames above small.
    fn compound(&mut self, expression: &'a Expr) -> Step<Value<'a>> {
        Ok(match expression {
            Expr::Block(syn::ExprBlock { label, block, .. }) => {
                let (target, span) = ((Jump::Leave, label.as_ref()), block.brace_token.span.open());
                self.target(target, span, &mut |this| this.block(block))?
            }
            Expr::Const(inline) => self.folded(|this| this.block(&inline.block))?,
            Expr::Match(syntax) => {
                let spot = self.locate(&syntax.expr)?;
                self.arms(&spot, &syntax.arms)?
            }
            Expr::ForLoop(syntax) => self.for_loop(syntax)?,
            Expr::While(syn::ExprWhile { label, cond, body, while_token, .. }) => {
                self.repeat(label.as_ref(), Some(cond), body, while_token.span)?
            }
            Expr::Loop(syn::ExprLoop { label, body, loop_token, .. }) => {
                self.repeat(label.as_ref(), None, body, loop_token.span)?
            }
            Expr::Return(syn::ExprReturn { expr, return_token, .. }) => {
                self.jump((Jump::Return, None), expr.as_deref(), return_token.span)?
            }
            Expr::Break(syn::ExprBreak { label, expr, break_token, .. }) => {
                self.jump((Jump::Break, label.as_ref()), expr.as_deref(), break_token.span)?
            }
            Expr::Continue(syn::ExprContinue { label, continue_token, .. }) => {
                self.jump((Jump::Continue, label.as_ref()), None, continue_token.span)?
            }
            Expr::Assign(assignment) => {
                let value = self.expression(&assignment.right)?;
                self.assign(&assignment.left, value, assignment.eq_token.span)?;
                Value::unit()
            }
            Expr::Reference(reference) if reference.mutability.is_some() => {
                let spot = self.locate(&reference.expr)?;
                Value::Unique(self.borrow_mut(spot))
            }
            Expr::Reference(reference) => {
                let spot = self.locate(&reference.expr)?;
                self.load(&spot, last_span(&reference.expr))?.shared()
            }
            Expr::Tuple(tuple) => Value::tuple(self.each(&tuple.elems)?),
            Expr::Array(array) => {
                let elements = self.each(&array.elems)?;
                for pair in elements.windows(2) {
                    self.neighbours(&pair[0], &pair[1], array.bracket_token.span.join())?;
                }
                Value::Array(Rc::new(elements))
            }
            Expr::Repeat(repeat) => {
                let element = self.expression(&repeat.expr)?;
                Value::Array(Rc::new(vec![element; self.length(&repeat.len)?]))
            }
            Expr::Range(syn::ExprRange { start: Some(start), end: Some(end), limits, .. }) => {
                let ends = self.each([&**start, &**end])?;
                self.same_type(&ends[0], &ends[1], limits.span())?;
                let closed = matches!(limits, RangeLimits::Closed(_));
                Value::positional(if closed { "..=" } else { ".." }, ends)
            }
            Expr::Closure(closure) => self.closure(closure),
            Expr::Macro(call) => return self.macro_call(&call.mac),
            Expr::Unsafe(block) => {
                let message = "a guard cannot model `unsafe` code: write it with float arithmetic";
                return refuse(block.unsafe_token.span, message);
            }
            _ => {
                let message = "a guard cannot model this: compute it outside the function, \
                               and pass it in with a range";
                return Err(syn::Error::new_spanned(expression, message).into());
            }
        })
    }

    /// The length of an array.
    pub(super) fn length(&mut self, length: &'a Expr) -> Step<usize> {
        self.require_no_cfg(length, |finder| finder.visit_expr(length))?;
        let (value, span) = (self.expression(length)?, length.span());
        match self.count(&value, span)? {
            length @ ..=MAX_LENGTH => Ok(length),
            _ => refuse(span, "this passes the limit of 4096 elements: guard the work on one"),
        }
    }

    /// A literal, which may stand behind a minus sign. Its value is without that sign. `whole` is
    /// the expression of both, unless they are a pattern.
    pub(super) fn literal(
        &mut self,
        literal: &'a Lit,
        negated: bool,
        whole: Option<&Expr>,
    ) -> Step<Value<'a>> {
        let span = literal.span();
        let (digits, suffix, float) = match literal {
            Lit::Bool(truth) => return Ok(Value::Bool(self.program().truth(truth.value))),
            Lit::Float(number) => (number.base10_digits(), number.suffix(), true),
            Lit::Int(number) => (number.base10_digits(), number.suffix(), false),
            _ => return refuse(span, "a guard models only numbers and `bool`s: remove this"),
        };
        let ty = match Primitive::from_name(suffix) {
            Some(primitive) => primitive.into(),
            None => self.types.literal(literal, float),
        };
        if let Some(whole) = whole.filter(|_| suffix.is_empty()) {
            self.note_literal(ty, whole, span);
        }
        // Each is read from the digits: rounding first to `f64` can give another `f32`.
        let single = digits.parse::<f32>().map_or(f64::NAN, f64::from);
        let double = digits.parse::<f64>().unwrap_or(f64::NAN);
        if single != double {
            self.types.matters(ty, span);
        }
        let format = self.format(ty);
        let value = if format == Format::F32 { single } else { double };
        let is_integer = !self.is_float(ty);
        // Where its lint is allowed, a literal beyond its type wraps.
        let (least, most, complete) = self.types.assumed(ty).limits();
        let wraps = complete && (value > most + f64::from(negated) || value < least);
        if is_integer && wraps {
            self.forbid(span, "this literal overflows its type");
        }
        if !value.is_finite() || (is_integer && value.abs() > MODELLED) {
            return refuse(span, "this number is too large to model: write a smaller one");
        }
        if is_integer {
            let signed = self.program().constant(format, if negated { -value } else { value });
            self.must_hold(ty, signed, span);
        }
        Ok(Value::Number(self.program().constant(format, value), ty))
    }
}

/// The span of a place's last token, which is quick to find.
fn last_span(place: &Expr) -> Span {
    match place {
        Expr::Field(field) => field.member.span(),
        Expr::Index(element) => element.bracket_token.span.join(),
        Expr::Path(path) if !path.path.segments.is_empty() => path.path.segments[0].ident.span(),
        _ => place.span(),
    }
}
