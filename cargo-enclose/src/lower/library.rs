//! Functions on floats: LLVM's intrinsics, and their namesakes in the C library.

use super::instruction::format_of;
use super::lowering::{Kind, Lowering};
use super::value::{MALFORMED, Value};
use crate::bits::{Bits, FALSE, Number, Step, from_bits};
use crate::ir::{Flags, Type};
use enclose_runtime::number::{Binary, Function};
use enclose_runtime::roundoff::{Format, Op, Whole};

/// The greatest exponent of `powi`, as the bound on its error needs one, and the most that it may
/// take.
const MAX_EXPONENT: f64 = 65_536.0;
const MAX_EXPONENTS: f64 = 256.0;

/// The functions that have the same name in C and in the language.
const SAME_NAMES: &str =
    "acos acosh asin asinh atan atanh cbrt cos cosh exp exp2 log10 log2 sin sinh tan tanh";

/// The operation that is just a function, and its number of arguments. Rust keeps the default
/// rounding mode, so `rint` rounds ties to even.
fn plain(name: &str) -> Option<(Op, usize)> {
    Some(match name {
        "sqrt" => (Op::Sqrt, 1),
        "fabs" => (Op::Abs, 1),
        "floor" => (Op::Whole(Whole::Floor), 1),
        "ceil" => (Op::Whole(Whole::Ceil), 1),
        "trunc" => (Op::Whole(Whole::Trunc), 1),
        "round" => (Op::Whole(Whole::Round), 1),
        "roundeven" | "rint" | "nearbyint" => (Op::Whole(Whole::RoundTiesEven), 1),
        "fmod" => (Op::Rem, 2),
        "fma" => (Op::MulAdd, 3),
        "minnum" | "minimumnum" | "fmin" => (Op::Min, 2),
        "maxnum" | "maximumnum" | "fmax" => (Op::Max, 2),
        "pow" => (Op::Call2(Binary::Pow), 2),
        "hypot" => (Op::Call2(Binary::Hypot), 2),
        "log" => (Op::Call(Function::Ln), 1),
        "log1p" => (Op::Call(Function::Ln1p), 1),
        "expm1" => (Op::Call(Function::ExpM1), 1),
        _ => (
            Op::Call(
                Function::from_name(name).filter(|_| SAME_NAMES.split(' ').any(|it| it == name))?,
            ),
            1,
        ),
    })
}

impl Lowering<'_> {
    /// A function on floats by its name without the type, unless it is not one of them.
    pub fn float_function(
        &mut self,
        name: &str,
        flags: Flags,
        args: &[Value],
        ty: &Type,
    ) -> Step<Option<Value>> {
        let Ok(format) = format_of(ty) else { return Ok(None) };
        let kind = (format, flags);
        let value = match (name, args.len(), plain(name)) {
            (_, given, Some((op, wanted))) if given == wanted => {
                self.on_floats(args, kind, |this, x| this.operate(op, x))
            }
            ("copysign", 2, _) => self.on_floats(args, kind, |this, x| {
                let sign = this.builder.is_negative(x[1]);
                Ok(this.builder.with_sign(x[0], sign))
            }),
            ("minimum" | "maximum", 2, _) => self.on_floats(args, kind, |this, x| {
                let chosen = this.operate(if name == "minimum" { Op::Min } else { Op::Max }, x)?;
                Ok(x.iter().fold(chosen, |chosen, &x| {
                    let is_nan = this.builder.is_nan(x);
                    this.builder.select(is_nan, x, chosen)
                }))
            }),
            ("atan2", 2, _) => self.on_floats(args, kind, |this, x| {
                let (height, sign) = (this.builder.abs(x[0]), this.builder.is_negative(x[0]));
                let angle = this.operate(Op::Call2(Binary::Atan2), &[height, x[1]])?;
                Ok(this.builder.negate_if(sign, angle))
            }),
            ("exp10", 1, _) => self.on_floats(args, kind, |this, x| {
                let ten = this.builder.constant(format, 10.0);
                this.operate(Op::Call2(Binary::Pow), &[ten, x[0]])
            }),
            ("sincos", 1, _) => [Function::Sin, Function::Cos]
                .iter()
                .map(|&it| self.on_floats(args, kind, |this, x| this.operate(Op::Call(it), x)))
                .collect(),
            ("powi" | "ldexp", 2, _) => {
                let args = [self.flagged(args[0].clone(), ty, flags)?, args[1].clone()];
                let value = self.lanewise(&args, &mut |this, lanes| {
                    let (x, n) = (
                        this.builder.float(&lanes[0], format)?,
                        this.builder.number(&lanes[1], true)?.ok_or(MALFORMED)?,
                    );
                    Ok(if name == "powi" { this.power(x, n)? } else { this.scaled(x, n) }.into())
                })?;
                self.flagged(value, ty, flags)
            }
            _ => return Ok(None),
        };
        value.map(Some)
    }

    fn operate(&mut self, op: Op, args: &[Number]) -> Step<Number> {
        if op.is_library() {
            let ulps = self.given_ulps.or(op.usual_ulps());
            let ulps = ulps.ok_or("`atanh` of an accuracy that no `ulps = N` states")?;
            self.needed_ulps = Some(self.needed_ulps.map_or(ulps, |most| most.max(ulps)));
        }
        let (format, builder) = (self.builder.format(args[0]), &mut self.builder);
        let mut result =
            if op == Op::Abs { builder.abs(args[0]) } else { builder.apply(op, format, args) };
        // These pass over a quiet NaN, but need not over a signalling one.
        for &x in args.iter().filter(|_| matches!(op, Op::Min | Op::Max | Op::Call2(_))) {
            let is_nan = if builder.may_signal { builder.is_nan(x) } else { FALSE };
            if is_nan != FALSE {
                let signals = builder.any_truth();
                let signals = builder.and(is_nan, signals);
                result = builder.select(signals, x, result);
            }
        }
        Ok(result)
    }

    /// `llvm.powi`: multiplications in any order, and for a negative exponent a last division.
    fn power(&mut self, x: Number, n: Number) -> Step<Bits> {
        let (format, mut powers) = (self.builder.format(x), Vec::new());
        if n.range.magnitude() > MAX_EXPONENT || n.range.hi - n.range.lo >= MAX_EXPONENTS {
            return Err(
                "`powi` with an exponent beyond 65,536, or with more than 256 of them".to_owned()
            );
        }
        let one = self.builder.constant(format, 1.0);
        for exponent in n.range.lo.ceil() as i32..=n.range.hi.floor() as i32 {
            let power = match exponent.abs() {
                0 => one,
                1 => x,
                size => self.operate(Op::Powi(size), &[x])?,
            };
            let power = if exponent < 0 {
                self.builder.apply(Op::Div, format, &[one, power])
            } else {
                power
            };
            powers.push(Bits::float(power, format));
        }
        Ok(self.builder.choose_among(n, n.range.lo.ceil(), &powers))
    }

    /// `llvm.ldexp`, which is one product where the power of two is a float.
    fn scaled(&mut self, x: Number, n: Number) -> Bits {
        let format = self.builder.format(x);
        let least = 1.0 - format.bias() - f64::from(format.fraction_bits());
        let is_beyond = self.builder.is_outside(n, least, format.bias() + 1.0);
        self.forbid(is_beyond, Kind::Unmodelled, "`ldexp` with an exponent beyond those of floats");
        let n = self.builder.clip(n, least, format.bias());
        let powers = std::iter::successors(Some(from_bits(1, format)), |power| Some(power * 2.0));
        let place = self.builder.plus(n, -least);
        let power =
            self.builder.look_up(format, powers.take_while(|&it| it <= format.greatest()), place);
        Bits::float(self.builder.apply(Op::Mul, format, &[x, power]), format)
    }
}

/// The name of a function of the C library without its mark of the type.
pub fn without_suffix(name: &str, format: Format) -> Option<&str> {
    if format == Format::F32 { name.strip_suffix('f') } else { Some(name) }
}
