//! The standard library's methods on numbers, as it defines them.

use super::infer::Ty;
use super::messages::BIT_TRICKS;
use super::state::Lowering;
use super::step::{Step, refuse};
use super::value::Value;
use crate::guard::confirm;
use crate::guard::source::{Primitive, natural};
use crate::guard::standard::{is_core_method, is_float_method};
use enclose_runtime::number::{Binary, Function};
use enclose_runtime::roundoff::{Format, Id, Op, Whole};
use proc_macro2::Span;
use syn::Ident;

/// The greatest exponent of `powi`. The bound on its error needs one.
const MAX_EXPONENT: f64 = 65536.0;

/// An even number of factors that takes any integer but 0 and ±1 beyond the modelled ones.
const MAX_FACTORS: u128 = 64;

/// The arithmetic of one call: every operation has its type and its token.
struct Call<'l, 'a, 'b> {
    lowering: &'l mut Lowering<'a, 'b>,
    ty: Ty,
    format: Format,
    span: Span,
}

impl<'a> Lowering<'a, '_> {
    /// The float nearest π. In a `const` that is its ideal value too.
    fn pi(&mut self, format: Format) -> Id {
        match self.folding {
            true => self.program().constant(format, format.nearest(std::f64::consts::PI)),
            false => self.program().apply(Op::Pi, format, &[]),
        }
    }

    /// `args[0].name(args[1..])` for a number.
    pub(super) fn number_method(&mut self, name: &Ident, args: &[Value<'a>]) -> Step<Value<'a>> {
        let (text, span) = (name.to_string(), name.span());
        match (text.as_str(), args.len()) {
            ("add" | "sub" | "mul" | "div" | "rem", 2) | ("neg" | "not", 1) => {
                return self.operator(&text, args, span);
            }
            (_, 0) => return unknown(name),
            _ if text.ends_with("_bits") || text.ends_with("_bytes") => {
                return refuse(span, BIT_TRICKS);
            }
            _ if !is_float_method(&text) && text != "pow" => return unknown(name),
            _ => {}
        }
        let (x, ty) = self.number(&args[0], span)?;
        self.types.matters(ty, span);
        let mut ids = vec![x];
        for arg in &args[1..] {
            ids.push(match text.as_str() {
                "powi" => self.typed(arg, Primitive::I32, span)?,
                "pow" => self.typed(arg, Primitive::U32, span)?,
                _ => self.pair(&args[0], arg, span)?.1,
            });
        }
        let (format, float) = (self.format(ty), self.is_float(ty));
        let mut call = Call { lowering: self, ty, format, span };
        if let (true, &[x]) = (float, &ids[..]) {
            if let Some(condition) = call.predicate(&text, x) {
                return Ok(Value::Bool(condition));
            }
            if text == "sin_cos" {
                let (sin, cos) = (call.library(Function::Sin, x)?, call.library(Function::Cos, x)?);
                return Ok(Value::tuple([sin, cos].map(|id| Value::Number(id, ty))));
            }
        }
        let found = match call.common(&text, &ids) {
            None if float => call.float(&text, &ids)?,
            None => call.integer(&text, &ids)?,
            found => found,
        };
        found.map_or_else(
            || unknown(name),
            |id| Ok(Value::Number(self.within_type(id, ty, span), ty)),
        )
    }

    /// Confirms that a number has a method of its own.
    pub(super) fn confirm_own(&mut self, ty: Ty, name: &Ident) {
        if is_core_method(&name.to_string(), self.is_float(ty)) {
            return;
        }
        // Of the integers, only the signed ones have an `abs`.
        if name == "abs" && !self.is_float(ty) {
            let minus_one = self.program().constant(Format::F64, -1.0);
            self.must_hold(ty, minus_one, name.span());
        }
        let check = confirm::own_method(self.types.assumed(ty), name);
        self.oblige_item(self.site.scope, check);
    }
}

pub fn unknown<T>(name: &Ident) -> Step<T> {
    let message = format!(
        "the guard does not know `{name}`: define it in the same `#[kernels]` module, \
         or pass its result in with a range"
    );
    refuse(name.span(), message)
}

impl Call<'_, '_, '_> {
    fn op(&mut self, op: Op, args: &[Id]) -> Id {
        self.lowering.operate(op, self.ty, args, self.span)
    }

    fn constant(&mut self, value: f64) -> Id {
        self.lowering.program().constant(self.format, value)
    }

    fn less(&mut self, a: Id, b: Id) -> Id {
        self.lowering.program().less(self.format, a, b)
    }

    fn select(&mut self, condition: Id, a: Id, b: Id) -> Id {
        self.lowering.program().select(self.format, condition, a, b)
    }

    fn is_nan(&mut self, x: Id) -> Id {
        self.lowering.program().is_nan(x)
    }

    /// `value`, or NaN where `x` is.
    fn unless_nan(&mut self, x: Id, value: Id) -> Id {
        let is_nan = self.is_nan(x);
        self.select(is_nan, x, value)
    }

    /// Notes that a library function of this usual accuracy is called.
    fn assume(&mut self, usual: f64) {
        let ulps = self.lowering.contract.ulps.unwrap_or(usual);
        self.lowering.out.ulps = Some(self.lowering.out.ulps.map_or(ulps, |most| most.max(ulps)));
    }

    fn library(&mut self, function: Function, x: Id) -> Step<Id> {
        let Some(ulps) = Op::Call(function).usual_ulps().or(self.lowering.contract.ulps) else {
            let message = format!(
                "the standard library's `{}` can be off by hundreds of ulps: write it out \
                 with `ln`, or state its accuracy on your range with `ulps = N`",
                function.name()
            );
            return refuse(self.span, message);
        };
        self.assume(ulps);
        Ok(self.op(Op::Call(function), &[x]))
    }

    fn library2(&mut self, function: Binary, a: Id, b: Id) -> Id {
        self.assume(Op::Call2(function).usual_ulps().unwrap_or(1.0));
        self.op(Op::Call2(function), &[a, b])
    }

    /// `x`, negated if `sign` has its sign bit set.
    fn signed(&mut self, x: Id, sign: Id) -> Id {
        let (negative, opposite) = (self.op(Op::Negative, &[sign]), self.op(Op::Neg, &[x]));
        self.select(negative, opposite, x)
    }

    fn predicate(&mut self, name: &str, x: Id) -> Option<Id> {
        Some(match name {
            "is_nan" => self.is_nan(x),
            "is_infinite" => self.lowering.program().is_infinite(x),
            "is_finite" => {
                let (is_nan, is_infinite) =
                    (self.is_nan(x), self.lowering.program().is_infinite(x));
                let either = self.lowering.program().or(is_nan, is_infinite);
                self.lowering.program().not(either)
            }
            "is_sign_negative" => self.op(Op::Negative, &[x]),
            "is_sign_positive" => {
                let negative = self.op(Op::Negative, &[x]);
                self.lowering.program().not(negative)
            }
            _ => return None,
        })
    }

    /// The methods that floats and integers share.
    fn common(&mut self, name: &str, args: &[Id]) -> Option<Id> {
        Some(match (name, args) {
            ("abs", [_]) => self.op(Op::Abs, args),
            ("min", [_, _]) => self.op(Op::Min, args),
            ("max", [_, _]) => self.op(Op::Max, args),
            ("clamp", &[x, least, most]) => {
                let (reversed, unordered) =
                    (self.less(most, least), [least, most].map(|end| self.is_nan(end)));
                self.lowering.demand(reversed, None, self.span, "this panics, as `min > max`,");
                for is_nan in unordered {
                    self.lowering.demand(is_nan, None, self.span, "this panics, as an end is NaN,");
                }
                let raised = self.op(Op::Max, &[x, least]);
                // A zero that `clamp` gives may have the sign of any zero among its operands.
                let most =
                    if self.lowering.zeros_apart { self.op(Op::Max, &[least, most]) } else { most };
                let held = self.op(Op::Min, &[raised, most]);
                self.unless_nan(x, held)
            }
            ("rem_euclid", &[_, divisor]) => {
                let (remainder, size) = (self.op(Op::Rem, args), self.op(Op::Abs, &[divisor]));
                if !self.lowering.is_float(self.ty) {
                    let quotient = self.op(Op::Div, args);
                    self.lowering.within_type(quotient, self.ty, self.span);
                }
                let zero = self.constant(0.0);
                let (negative, outer) = (self.less(remainder, zero), self.lowering.frame.path);
                self.lowering.frame.path = self.lowering.program().and(outer, negative);
                let raised = self.op(Op::Add, &[remainder, size]);
                self.lowering.frame.path = outer;
                self.select(negative, raised, remainder)
            }
            _ => return None,
        })
    }

    /// `x.powi(n)` for a negative `n`, given the positive power.
    fn negative_power(&mut self, (x, n): (Id, i32), power: Id) -> Id {
        let one = self.constant(1.0);
        let (reciprocal, overflows) =
            (self.op(Op::Div, &[one, power]), self.lowering.program().is_infinite(power));
        let tiny = self.lowering.program().apply(Op::Powi(n), self.format, &[x]);
        self.select(overflows, tiny, reciprocal)
    }

    fn integer(&mut self, name: &str, args: &[Id]) -> Step<Option<Id>> {
        let ("pow", &[x, exponent]) = (name, args) else { return Ok(None) };
        let mut power = self.constant(1.0);
        // Past so many factors, only 0 and ±1 do not overflow, and then parity decides.
        let exponent = natural(self.lowering.fixed(exponent, self.span)?).unwrap_or_default();
        for _ in 0..exponent.min(MAX_FACTORS + exponent % 2) {
            power = self.op(Op::Mul, &[power, x]);
        }
        Ok(Some(power))
    }

    fn float(&mut self, name: &str, args: &[Id]) -> Step<Option<Id>> {
        let (zero, one) = (self.constant(0.0), self.constant(1.0));
        Ok(Some(match (name, args) {
            ("sqrt", [_]) => self.op(Op::Sqrt, args),
            ("recip", &[x]) => self.op(Op::Div, &[one, x]),
            ("mul_add", [_, _, _]) => self.op(Op::MulAdd, args),
            ("floor", [_]) => self.op(Op::Whole(Whole::Floor), args),
            ("ceil", [_]) => self.op(Op::Whole(Whole::Ceil), args),
            ("trunc", [_]) => self.op(Op::Whole(Whole::Trunc), args),
            ("round", [_]) => self.op(Op::Whole(Whole::Round), args),
            ("round_ties_even", [_]) => self.op(Op::Whole(Whole::RoundTiesEven), args),
            ("fract", &[x]) => {
                let whole = self.op(Op::Whole(Whole::Trunc), args);
                self.op(Op::Sub, &[x, whole])
            }
            ("signum", &[x]) => {
                let sign = self.signed(one, x);
                self.unless_nan(x, sign)
            }
            ("copysign", &[x, sign]) => {
                let size = self.op(Op::Abs, &[x]);
                self.signed(size, sign)
            }
            ("div_euclid", &[_, divisor]) => {
                let (quotient, remainder) = (self.op(Op::Div, args), self.op(Op::Rem, args));
                let (whole, step) =
                    (self.op(Op::Whole(Whole::Trunc), &[quotient]), self.signed(one, divisor));
                let (negative, lower) =
                    (self.less(remainder, zero), self.op(Op::Sub, &[whole, step]));
                self.select(negative, lower, whole)
            }
            ("to_radians", &[x]) => {
                let (pi, half_turn) = (self.lowering.pi(self.format), self.constant(180.0));
                let factor = self.op(Op::Div, &[pi, half_turn]);
                self.op(Op::Mul, &[x, factor])
            }
            // For `f32` too, the factor is the float nearest 180/π.
            ("to_degrees", &[x]) => {
                let (pi, wide) = (self.lowering.pi(Format::F64), Primitive::F64.into());
                let half_turn = self.lowering.program().constant(Format::F64, 180.0);
                let factor = self.lowering.operate(Op::Div, wide, &[half_turn, pi], self.span);
                let factor = self.op(Op::Cast, &[factor]);
                self.op(Op::Mul, &[x, factor])
            }
            ("powi", &[x, exponent]) => match self.lowering.fixed(exponent, self.span)? {
                0.0 => one,
                1.0 => x,
                n if n.abs() > MAX_EXPONENT => {
                    return refuse(
                        self.span,
                        "this exponent passes the limit of 65536: use `powf`",
                    );
                }
                n => {
                    self.assume(1.0);
                    let power = self.op(Op::Powi(n.abs() as i32), &[x]);
                    if n > 0.0 { power } else { self.negative_power((x, n as i32), power) }
                }
            },
            ("powf", &[x, exponent]) => self.library2(Binary::Pow, x, exponent),
            ("hypot", &[x, y]) => self.library2(Binary::Hypot, x, y),
            ("atan2", &[y, x]) => {
                let height = self.op(Op::Abs, &[y]);
                let angle = self.library2(Binary::Atan2, height, x);
                self.signed(angle, y)
            }
            ("log", &[x, base]) => {
                let logarithms =
                    [self.library(Function::Ln, x)?, self.library(Function::Ln, base)?];
                self.op(Op::Div, &logarithms)
            }
            (_, &[x]) => match Function::from_name(name) {
                Some(function) => self.library(function, x)?,
                None => return Ok(None),
            },
            _ => return Ok(None),
        }))
    }
}
