//! Between a float and its bits.
//!
//! A finite float with the exponent field E and the fraction F has the size (F + h·2^p)·g(E), where
//! h is 1 unless E is 0, p counts the bits of F, and g(E) is the gap between such floats. Both
//! ways, each step is exact in `f64`.

use super::builder::{Builder, FALSE, Number, Step, TRUE, power};
use super::fields::{Bits, Field, Source, width_of};
use enclose_runtime::roundoff::{Floats, Format, Id, Op};

const NO_IDEAL: &str = "`roundoff` together with the exponent or the fraction of a float, which have no value over the reals";

/// The float with these bits.
pub fn from_bits(bits: u128, format: Format) -> f64 {
    if format == Format::F32 {
        f32::from_bits(bits as u32).into()
    } else {
        f64::from_bits(bits as u64)
    }
}

/// The exponent field of infinities and NaN.
fn top_exponent(format: Format) -> f64 {
    2.0 * format.bias() + 1.0
}

impl Builder {
    /// The float with these bits.
    pub fn float_constant(&mut self, bits: u128, format: Format) -> Number {
        let value = from_bits(bits, format);
        self.may_signal |= value.is_nan() && bits >> (format.fraction_bits() - 1) & 1 == 0;
        self.constant(format, if value.is_nan() { f64::NAN } else { value })
    }

    /// g(E), and h·2^p.
    fn gap_and_hidden_bit(&mut self, format: Format, exponent: Number) -> (Number, Number) {
        let least = from_bits(1, format);
        let doubled = std::iter::successors(Some(least), |gap| Some(gap * 2.0));
        let gaps = [least].into_iter().chain(doubled).take(top_exponent(format) as usize);
        let (gap, is_normal) =
            (self.look_up(Format::F64, gaps, exponent), self.is_above(exponent, 0.0));
        let [hidden, none] = [power(format.fraction_bits()), 0.0].map(|value| self.whole(value));
        (gap, self.select(is_normal, hidden, none))
    }

    /// A field of a float as fields of its fraction, its exponent and its sign. Others stay as they
    /// are.
    pub(super) fn without_floats(&mut self, field: &Field) -> Step<Bits> {
        let Source::Float(x, format) = field.source else { return Ok(field.clone().into()) };
        let (digits, size) = (format.fraction_bits(), width_of(format) - 1);
        let (mut fraction, mut exponent, mut sign) =
            (Bits::zero(digits), Bits::zero(size - digits), FALSE);
        if field.from < size {
            if self.keeps_ideals {
                return Err(NO_IDEAL.to_owned());
            }
            let number = self.exact(Op::Exponent(format), &[x]);
            exponent = Bits::whole(number, size - digits);
            if field.from < digits {
                fraction = Bits::whole(self.fraction(x, number), digits);
            }
        }
        if field.from + field.width > size {
            sign = self.is_negative(x);
        }
        let shown =
            Bits::join([fraction, exponent, Bits::truth(sign)]).slice(field.from, field.width);
        Ok(shown
            .fields
            .into_iter()
            .map(|it| Field { poison: field.poison, undefined: field.undefined, ..it })
            .collect())
    }

    /// F. That of an infinity is 0, and that of a NaN is any other.
    fn fraction(&mut self, x: Number, exponent: Number) -> Number {
        // Intervals lose that the size and the gap go together, so the program is told. That must
        // hold on every branch, so nothing may be left out for what is known of this one.
        let (format, is_general) =
            (self.format(x), self.kernel.program.op(exponent.id) == Op::Exponent(self.format(x)));
        let branch = std::mem::take(&mut self.branch);
        let [x_anywhere, exponent] =
            [(x, Floats::ALL), (exponent, Floats::new(0.0, top_exponent(format)))].map(
                |(it, range)| if is_general { Number { range, ..it } } else { it.on(&branch) },
            );
        let size = self.abs(x_anywhere);
        let (size, (gap, hidden)) =
            (self.cast(size, Format::F64), self.gap_and_hidden_bit(format, exponent));
        let (significand, most) =
            (self.exact(Op::Div, &[size, gap]), power(format.fraction_bits()) - 1.0);
        let fraction = self.exact(Op::Sub, &[significand, hidden]);
        self.branch = branch;
        if is_general {
            self.kernel.program.restrict(significand.id, Floats::new(0.0, 2.0 * most + 1.0));
            self.kernel.program.restrict(fraction.id, Floats::new(0.0, most));
        }
        let (fraction, zero) = (self.clip(fraction, 0.0, most), self.whole(0.0));
        let (is_infinite, is_nan) = (self.is_infinite(x), self.is_nan(x));
        let (fraction, payload) = (
            self.select(is_infinite, zero, fraction),
            if is_nan == FALSE { zero } else { self.any(1.0, most) },
        );
        self.select(is_nan, payload, fraction)
    }

    /// The float that has these bits.
    pub fn float(&mut self, bits: &Bits, format: Format) -> Step<Number> {
        bits.fields.iter().for_each(|field| self.taint(field.undefined));
        let bits = Bits::from_iter(bits.fields.iter().map(|it| Field {
            poison: FALSE,
            undefined: FALSE,
            ..it.clone()
        }));
        let as_float = |bits: &Bits| match bits.fields[..] {
            [Field { source: Source::Float(x, own), from: 0, .. }] if own == format => Some(x),
            _ => None,
        };
        if let Some(x) = as_float(&bits) {
            return Ok(x);
        }
        if let Some(bits) = self.settle(&bits).as_constant() {
            return Ok(self.float_constant(bits, format));
        }
        if let Some((condition, [a, b])) = self.two_constants(&bits) {
            let [a, b] = [a, b].map(|bits| self.float_constant(bits, format));
            return Ok(self.select(condition, a, b));
        }
        let (magnitude, sign) = (bits.slice(0, width_of(format) - 1), self.sign(&bits)?);
        let size = match (as_float(&magnitude), self.settle(&magnitude).as_constant()) {
            (Some(x), _) => return Ok(self.with_sign(x, sign)),
            (_, Some(bits)) => self.float_constant(bits, format),
            _ => self.assemble(&magnitude, format)?,
        };
        Ok(self.negate_if(sign, size))
    }

    /// The size of `x`, with the sign bit set where a condition holds.
    pub fn with_sign(&mut self, x: Number, sign: Id) -> Number {
        let own = self.is_negative(x);
        if sign == own {
            return x;
        } else if self.are_opposite(sign, own) {
            return self.negate_if(TRUE, x);
        }
        let size = self.abs(x);
        self.negate_if(sign, size)
    }

    /// `x`, but of either sign if it is a zero.
    pub fn either_zero(&mut self, x: Number) -> Number {
        let size = self.abs(x);
        let is_nonzero = self.is_above(size, 0.0);
        if is_nonzero == TRUE {
            return x;
        }
        let (is_zero, flips) = (self.not(is_nonzero), self.any_truth());
        let flips = self.and(is_zero, flips);
        self.negate_if(flips, x)
    }

    /// The condition on which alone some bits depend, and the two constants that they then are.
    fn two_constants(&mut self, bits: &Bits) -> Option<(Id, [u128; 2])> {
        let condition = bits.fields.iter().find_map(|field| self.condition_in(field))?;
        let [a, b] = [true, false].map(|outcome| {
            let known =
                Bits::join(bits.fields.iter().map(|field| self.given(field, condition, outcome)));
            self.settle(&known).as_constant()
        });
        Some((condition, [a?, b?]))
    }

    /// The float, not negative, with this exponent and fraction.
    fn assemble(&mut self, magnitude: &Bits, format: Format) -> Step<Number> {
        if self.keeps_ideals {
            return Err(NO_IDEAL.to_owned());
        }
        let (fraction, exponent) = magnitude.split(format.fraction_bits());
        let (fraction, exponent) = (self.narrow(&fraction)?, self.narrow(&exponent)?);
        let (gap, hidden) = self.gap_and_hidden_bit(format, exponent);
        let significand = self.exact(Op::Add, &[fraction, hidden]);
        let mut size = self.exact(Op::Mul, &[significand, gap]);
        if format == Format::F32 {
            size = self.apply(Op::Cast, format, &[size]);
        }
        // A sum with `0.0` or more is never `-0.0`.
        size.range = size.range.intersect(Floats::new(0.0, f64::INFINITY)).unwrap_or(size.range);
        let (is_finite, is_nan) =
            (self.is_below(exponent, top_exponent(format)), self.is_above(fraction, 0.0));
        self.may_signal |= is_finite != TRUE && is_nan != FALSE;
        let [nan, infinity] = [f64::NAN, f64::INFINITY].map(|value| self.constant(format, value));
        let special = self.select(is_nan, nan, infinity);
        Ok(self.select(is_finite, size, special))
    }

    /// The condition that a float is in one of these classes, which are the bits of
    /// `llvm.is.fpclass`.
    pub fn is_in_classes(&mut self, x: Number, classes: u32) -> Id {
        let (format, is_nan) = (self.format(x), self.is_nan(x));
        let is_met = match classes & 3 {
            0 => FALSE,
            3 => TRUE,
            _ if is_nan == FALSE => FALSE,
            quiet if !self.may_signal => Self::truth(quiet == 2),
            _ => self.any_truth(),
        };
        let (size, least_normal) = (self.abs(x), from_bits(1 << format.fraction_bits(), format));
        let steps =
            [self.is_above(size, 0.0), self.is_below(size, least_normal), self.is_infinite(x)];
        // For each sign, the bits of a zero, a subnormal, a normal number and an infinity.
        let [negative, positive] = [[5, 4, 3, 2], [6, 7, 8, 9]].map(|places| {
            let [zero, subnormal, normal, infinite] =
                places.map(|place| Self::truth(classes >> place & 1 == 1));
            let large = self.either(steps[2], infinite, normal);
            let nonzero = self.either(steps[1], subnormal, large);
            self.either(steps[0], nonzero, zero)
        });
        let sign = if negative == positive { FALSE } else { self.is_negative(x) };
        let of_numbers = self.either(sign, negative, positive);
        self.either(is_nan, is_met, of_numbers)
    }
}
