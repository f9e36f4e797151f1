//! Operators and casts.
//!
//! An integer is a whole `f64`. Each operation on it must stay within its type, as in a debug
//! build, and within ±2^53, where `f64` arithmetic is exact.

use super::infer::Ty;
use super::messages::{BIT_TRICKS, ONLY_METHODS};
use super::place::Spot;
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::Value;
use crate::guard::source::{Likeness, MODELLED, Type, likeness, natural};
use enclose_runtime::roundoff::{Finite, Format, Id, Op};
use proc_macro2::Span;
use syn::spanned::Spanned;
use syn::{BinOp, Expr, Ident, UnOp};

#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
}

/// The method of an operator's trait, and whether the operator assigns.
fn method_of(operator: BinOp) -> Option<(&'static str, bool)> {
    macro_rules! table {
        ($($plain:ident $assigning:ident $name:literal)*) => {
            match operator {
                $(BinOp::$plain(_) => Some(($name, false)),
                BinOp::$assigning(_) => Some(($name, true)),)*
                _ => None,
            }
        };
    }
    table!(Add AddAssign "add" Sub SubAssign "sub" Mul MulAssign "mul" Div DivAssign "div"
        Rem RemAssign "rem" BitAnd BitAndAssign "bitand" BitOr BitOrAssign "bitor"
        BitXor BitXorAssign "bitxor" Shl ShlAssign "shl" Shr ShrAssign "shr")
}

impl<'a> Lowering<'a, '_> {
    /// A number that is used as an operand. Only under `finite = result` may it be an infinite constant.
    pub(super) fn finite(&mut self, id: Id, span: Span) -> Id {
        if self.constant(id).is_none_or(f64::is_finite) || self.contract.finite == Finite::Result {
            return id;
        }
        self.forbid(span, "an infinity arises here");
        let format = self.program().format(id);
        self.program().constant(format, 0.0)
    }

    /// One operation of the kernel, which gives a number of type `ty`.
    pub(super) fn operate(&mut self, op: Op, ty: Ty, args: &[Id], span: Span) -> Id {
        let format = self.format(ty);
        let absorbed = match op {
            Op::Min => f64::INFINITY,
            _ => f64::NEG_INFINITY,
        };
        let operand = |&id: &Id| match op {
            Op::Neg => id,
            Op::Min | Op::Max if self.constant(id) == Some(absorbed) => id,
            _ => self.finite(id, span),
        };
        let args: Vec<_> = args.iter().map(operand).collect();
        let whole = !self.is_float(ty);
        let is_open = !whole && matches!(op, Op::Min | Op::Max);
        let id = match self.program().fold(op, format, &args) {
            Some((value, _)) if self.folding => self.program().constant(format, value),
            // Of two zeros, each call of `min` or `max` may give either.
            _ if is_open && self.zeros_apart => self.program().apply_anew(op, format, &args),
            _ => self.program().apply(op, format, &args),
        };
        self.zeros.extend(is_open.then_some(id));
        if op.can_fault() {
            self.types.matters(ty, span);
            if self.constant(id).is_none() && (whole || self.contract.finite == Finite::All) {
                let what = match op {
                    Op::Div | Op::Rem if whole => "this divides by zero",
                    _ => "this gives a NaN or an infinity",
                };
                self.demand(self.frame.path, Some(id), span, what);
            }
        }
        id
    }

    /// Demands that an integer is within the limits of its type.
    pub(super) fn within_type(&mut self, id: Id, ty: Ty, span: Span) -> Id {
        if !self.is_float(ty) {
            if !self.types.is_unsure(ty) {
                self.must_hold(ty, id, span);
            }
            let (least, most, complete) = self.types.limits(ty);
            let what = match complete {
                true => format!("this overflows `{}`", self.types.assumed(ty).name()),
                _ if self.types.is_unsure(ty) => format!(
                    "this integer needs a type, as in `1_i32`, since it leaves {least}..={most}"
                ),
                false => format!("this integer leaves the modelled range, {least}..={most},"),
            };
            let [least, most] = [least, most].map(|end| self.program().constant(Format::F64, end));
            for (a, b) in [(id, least), (most, id)] {
                let beyond = self.program().less(Format::F64, a, b);
                self.demand(beyond, None, span, &what);
            }
        }
        id
    }

    pub(super) fn unary(&mut self, unary: &'a syn::ExprUnary, whole: &Expr) -> Step<Value<'a>> {
        let span = unary.op.span();
        let operand = match &*unary.expr {
            Expr::Lit(literal) => {
                self.coverage.run(&unary.expr);
                self.literal(&literal.lit, matches!(unary.op, UnOp::Neg(_)), Some(whole))?
            }
            operand => self.expression(operand)?,
        };
        self.operator(if let UnOp::Neg(_) = unary.op { "neg" } else { "not" }, &[operand], span)
    }

    pub(super) fn binary(&mut self, binary: &'a syn::ExprBinary) -> Step<Value<'a>> {
        let span = binary.op.span();
        let Some((name, assigns)) = method_of(binary.op) else {
            return self.relation(binary, span).map(Value::Bool);
        };
        if !assigns {
            let operands = [self.expression(&binary.left)?, self.expression(&binary.right)?];
            return self.operator(name, &operands, span);
        }
        // For numbers, Rust evaluates the right side first.
        let before =
            if is_fixed_place(&binary.left) { Default::default() } else { self.store.clone() };
        let redirections = self.redirections;
        let right = self.expression(&binary.right)?;
        // The path to a field may lead through a reference.
        let is_right_pure = self.is_unchanged(&before)
            && (self.redirections == redirections || matches!(*binary.left, Expr::Path(_)));
        let Spot::Place(place) = self.locate(&binary.left)? else {
            return refuse(span, "a guard can assign only to variables and their parts: use `let`");
        };
        let (left, method) = (self.read(&place, span)?, format!("{name}_assign"));
        // For other types it finds the place first, which may then be another.
        let is_plain = |side| matches!(side, &(Value::Number(..) | Value::Bool(_)));
        let are_plain = is_plain(&left) && is_plain(&right);
        if !(are_plain || (is_right_pure && self.is_unchanged(&before))) {
            return refuse(span, "a side of this changes a variable: move that out, with `let`");
        }
        let operands = [Value::Unique(place.clone()), right];
        if self.overloaded(&method, &operands, span)?.is_none() {
            let value = self.primitive_operator(name, &[left, operands[1].clone()], span)?;
            self.write(&place, value, span)?;
        }
        Ok(Value::unit())
    }

    fn relation(&mut self, binary: &'a syn::ExprBinary, span: Span) -> Step<Id> {
        if let BinOp::And(_) | BinOp::Or(_) = binary.op {
            let left = self.test(&binary.left, span)?;
            return self.lazily(left, matches!(binary.op, BinOp::And(_)), &binary.right, span);
        }
        let (a, b) = (&self.expression(&binary.left)?, &self.expression(&binary.right)?);
        let (comparison, a, b) = match binary.op {
            BinOp::Lt(_) => (Comparison::Less, a, b),
            BinOp::Gt(_) => (Comparison::Less, b, a),
            BinOp::Le(_) => (Comparison::AtMost, a, b),
            BinOp::Ge(_) => (Comparison::AtMost, b, a),
            BinOp::Eq(_) => (Comparison::Equal, a, b),
            _ => (Comparison::Unequal, a, b),
        };
        self.relate(comparison, a, b, span)
    }

    /// A comparison by an operator, which a type may define as it likes.
    pub(super) fn relate(
        &mut self,
        comparison: Comparison,
        a: &Value<'a>,
        b: &Value<'a>,
        span: Span,
    ) -> Step<Id> {
        let (first, second) = (self.peel(a, span)?, self.peel(b, span)?);
        if let Value::Variant(name, _) | Value::Record(name, _) = &first
            && !name.is_empty()
            && !self.derives(name, &["PartialEq"])
        {
            let message = "a guard knows `==` on a type only if it is derived: \
                           use `match`, or compare the fields";
            return refuse(span, message);
        }
        let is_alike = match (&first, &second) {
            (Value::Record(a, _), Value::Record(b, _)) => {
                likeness(a, b) != Likeness::Other && first.keys().len() == second.keys().len()
            }
            (Value::Array(a), Value::Array(b)) => a.len() == b.len(),
            _ => false,
        };
        if !is_alike || matches!(comparison, Comparison::Less | Comparison::AtMost) {
            return self.compare(comparison, a, b, span);
        }
        if let (Some(a), Some(b)) = (first.type_name(), second.type_name()) {
            self.confirm_derived_equality(a, b, span)?;
        }
        let mut all = self.program().truth(true);
        for key in first.keys() {
            let (a, b) = (self.part(&first, &key, span)?, self.part(&second, &key, span)?);
            let equal = self.relate(Comparison::Equal, &a, &b, span)?;
            all = self.program().and(all, equal);
        }
        Ok(if comparison == Comparison::Equal { all } else { self.program().not(all) })
    }

    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        a: &Value<'a>,
        b: &Value<'a>,
        span: Span,
    ) -> Step<Id> {
        let equality = matches!(comparison, Comparison::Equal | Comparison::Unequal);
        let (a, b, format) = match (self.peel(a, span)?, self.peel(b, span)?) {
            (Value::Variant(x, a), Value::Variant(y, b))
                if equality && likeness(&x, &y) != Likeness::Other =>
            {
                (a, b, Format::F64)
            }
            (Value::Bool(_), _) | (_, Value::Bool(_)) if equality => {
                let (a, b) = (self.condition(a, span)?, self.condition(b, span)?);
                let opposite = self.program().not(b);
                let same = comparison == Comparison::Equal;
                let (yes, no) = if same { (b, opposite) } else { (opposite, b) };
                return Ok(self.program().either(a, yes, no));
            }
            _ => self.pair(a, b, span).map(|(a, b, ty)| (a, b, self.format(ty)))?,
        };
        let program = self.program();
        Ok(match comparison {
            Comparison::Less => program.less(format, a, b),
            Comparison::AtMost => program.at_most(format, a, b),
            Comparison::Equal => program.equal(format, a, b),
            Comparison::Unequal => {
                let equal = program.equal(format, a, b);
                program.not(equal)
            }
        })
    }

    /// Whether a value is in a range, which may lack either end.
    pub(super) fn contains(
        &mut self,
        (start, end): (Option<Value<'a>>, Option<Value<'a>>),
        closed: bool,
        value: &Value<'a>,
        span: Span,
    ) -> Step<Id> {
        let always = self.program().truth(true);
        let upper = if closed { Comparison::AtMost } else { Comparison::Less };
        let above =
            start.map_or(Ok(always), |lo| self.compare(Comparison::AtMost, &lo, value, span))?;
        let below = end.map_or(Ok(always), |hi| self.compare(upper, value, &hi, span))?;
        Ok(self.program().and(above, below))
    }

    /// The result of the module's own `impl` of an operator, if it has one for these operands.
    fn overloaded(
        &mut self,
        name: &str,
        args: &[Value<'a>],
        span: Span,
    ) -> Step<Option<Value<'a>>> {
        let mut plain = true;
        for operand in args {
            let target = self.peel(operand, span)?;
            if operand.is_reference() && self.may_be_object(&target) {
                return refuse(span, ONLY_METHODS);
            }
            plain &= match target {
                Value::Input(source, _) => !matches!(source.ty, Type::Named(..)),
                operand => matches!(operand, Value::Number(..) | Value::Bool(_)),
            };
        }
        if plain {
            return Ok(None);
        }
        let function = self.standard_impl(("ops", &Ident::new(name, span)), args)?;
        function.map(|function| self.call(function, args.to_vec(), span)).transpose()
    }

    /// An operator, by the name of its trait's method.
    pub(super) fn operator(
        &mut self,
        name: &str,
        args: &[Value<'a>],
        span: Span,
    ) -> Step<Value<'a>> {
        match self.overloaded(name, args, span)? {
            Some(value) => Ok(value),
            None => self.primitive_operator(name, args, span),
        }
    }

    fn primitive_operator(
        &mut self,
        name: &str,
        args: &[Value<'a>],
        span: Span,
    ) -> Step<Value<'a>> {
        let op = match name {
            "add" => Op::Add,
            "sub" => Op::Sub,
            "mul" => Op::Mul,
            "div" => Op::Div,
            "rem" => Op::Rem,
            "neg" => Op::Neg,
            _ => return self.bitwise(name, args, span),
        };
        let (a, b, ty) = self.pair(&args[0], &args[args.len() - 1], span)?;
        let id = match op {
            // Less its remainder, an integer divides exactly. `MIN % -1` overflows as `/` does.
            Op::Div | Op::Rem if !self.is_float(ty) => {
                let remainder = self.operate(Op::Rem, ty, &[a, b], span);
                let multiple = self.operate(Op::Sub, ty, &[a, remainder], span);
                let quotient = self.operate(Op::Div, ty, &[multiple, b], span);
                if op == Op::Div {
                    quotient
                } else {
                    self.within_type(quotient, ty, span);
                    return Ok(Value::Number(remainder, ty));
                }
            }
            Op::Neg if self.types.is_of_any_kind(ty) => self.negate_any(a, ty, span),
            _ => self.operate(op, ty, &[a, b][..args.len()], span),
        };
        Ok(Value::Number(self.within_type(id, ty, span), ty))
    }

    /// The opposite of a number that is held as a float, but may be an integer. Then its least
    /// value overflows, and its zero has no sign: `max` of a zero and itself gives either.
    fn negate_any(&mut self, id: Id, ty: Ty, span: Span) -> Id {
        let opposite = self.operate(Op::Neg, ty, &[id], span);
        let zero = self.program().constant(Format::F64, 0.0);
        let size = self.program().apply(Op::Max, Format::F64, &[opposite, zero]);
        self.must_hold(ty, size, span);
        self.zeros.push(opposite);
        if self.zeros_apart { self.operate(Op::Max, ty, &[opposite; 2], span) } else { opposite }
    }

    /// Logic on `bool`s, and bits of constants that are not negative.
    fn bitwise(&mut self, name: &str, args: &[Value<'a>], span: Span) -> Step<Value<'a>> {
        let (first, last) = (&args[0], &args[args.len() - 1]);
        let is_number = |value: &Value| matches!(value, Value::Number(..));
        let numeric = is_number(&self.peel(first, span)?) || is_number(&self.peel(last, span)?);
        if !numeric && !name.starts_with("sh") {
            let (a, b) = (self.condition(first, span)?, self.condition(last, span)?);
            return Ok(Value::Bool(match name {
                "not" => self.program().not(a),
                "bitand" => self.program().and(a, b),
                "bitor" => self.program().or(a, b),
                _ => self.compare(Comparison::Unequal, first, last, span)?,
            }));
        }
        let ((a, ty), (b, other)) = (self.number(first, span)?, self.number(last, span)?);
        self.types.expect_integer(ty);
        if name.starts_with("bit") {
            self.unify(ty, other, span)?;
        }
        let (width, natural) = (self.width(ty), |id| self.constant(id).and_then(natural));
        let bits = match (name, natural(a), natural(b)) {
            ("bitand", Some(a), Some(b)) => a & b,
            ("bitor", Some(a), Some(b)) => a | b,
            ("bitxor", Some(a), Some(b)) => a ^ b,
            ("shl", Some(a), Some(b)) if b < width && (a << b) >> width == 0 => a << b,
            ("shr", Some(a), Some(b)) if b < width => a >> b,
            _ => return refuse(span, BIT_TRICKS),
        };
        // A shift needs a type that has the bit at its distance.
        let reach =
            natural(b).filter(|_| name.starts_with("sh")).map_or(0, |distance| 1 << distance);
        let [id, most] =
            [bits, bits.max(reach)].map(|n| self.program().constant(Format::F64, n as f64));
        self.must_hold(ty, most, span);
        Ok(Value::Number(id, ty))
    }

    /// The bits that the modelled values of an integer type have, without the sign.
    fn width(&self, ty: Ty) -> u128 {
        // Of an unseen type, rustc confirms that it has the bits that are used.
        let most = if self.types.is_unsure(ty) { MODELLED } else { self.types.limits(ty).1 };
        natural(most).map_or(0, |most| (u128::BITS - most.leading_zeros()).into())
    }
}

/// Whether it is a variable or a field of one.
fn is_fixed_place(expression: &Expr) -> bool {
    match expression {
        Expr::Field(field) => is_fixed_place(&field.base),
        _ => matches!(expression, Expr::Path(_)),
    }
}
