//! Casts between integers and floats.

use super::builder::{Builder, FALSE, Number, Step, TRUE, power};
use super::fields::Bits;
use super::integer::{NARROW, limits};
use enclose_runtime::roundoff::{Bitwise, Floats, Format, Op, Whole};

/// Beyond the bits of a float, those that decide how a number rounds, with some to spare.
const GUARD_BITS: u32 = 4;

impl Builder {
    /// The float of this format that is nearest.
    pub fn cast(&mut self, x: Number, format: Format) -> Number {
        if self.format(x) == format { x } else { self.apply(Op::Cast, format, &[x]) }
    }

    fn truncate(&mut self, x: Number) -> Number {
        let whole = self.apply(Op::Whole(Whole::Trunc), self.format(x), &[x]);
        self.cast(whole, Format::F64)
    }

    /// `fptosi` or `fptoui`, which are poison unless the truncated float is a value of the type.
    pub fn to_integer(&mut self, x: Number, width: u32, is_signed: bool) -> Bits {
        let (whole, (least, end)) = (self.truncate(x), limits(width, is_signed));
        let is_outside = self.is_outside(whole, least, end);
        self.taint(is_outside);
        Bits::whole(self.clip(whole, least, end.next_down().floor()), width)
    }

    /// The same as Rust's `as` has it: it saturates, and a NaN gives 0.
    pub fn to_integer_saturating(&mut self, x: Number, width: u32, is_signed: bool) -> Bits {
        let (is_nan, zero) = (self.is_nan(x), self.constant(self.format(x), 0.0));
        let number = Number {
            id: x.id,
            range: Floats {
                nan: false,
                ..self.range(x).hull(if is_nan == FALSE { Floats::NONE } else { zero.range })
            },
        };
        let number = self.select(is_nan, zero, number);
        let (mut whole, (least, end)) = (self.truncate(number), limits(width, is_signed));
        let (is_within, most) = (self.is_below(whole, end), end.next_down().floor());
        for (op, limit, is_needed) in
            [(Op::Max, least, whole.range.lo < least), (Op::Min, most, is_within != TRUE)]
        {
            if is_needed {
                let limit = self.whole(limit);
                whole = self.exact(op, &[whole, limit]);
            }
        }
        let bits = Bits::whole(self.clip(whole, least, most), width);
        // The greatest value of a wide type is no float.
        let greatest = Bits::constant(u128::MAX >> (128 - width) >> u32::from(is_signed), width);
        if width > NARROW { self.choose(is_within, &bits, &greatest) } else { bits }
    }

    /// `sitofp` or `uitofp`, which round to the nearest float.
    pub fn to_float(&mut self, bits: &Bits, format: Format, is_signed: bool) -> Step<Number> {
        if let Some(mut x) = self.number(bits, is_signed)? {
            // A whole number here can be `-0.0`, and adding `0.0` mends that.
            if x.range.intersect(Floats::point(-0.0)).is_some() {
                let zero = self.whole(0.0);
                x = self.exact(Op::Add, &[x, zero]);
            }
            return Ok(self.cast(x, format));
        }
        // What follows keeps the float, but not the ideal value.
        if self.keeps_ideals {
            return Err("`roundoff` together with a cast of an integer beyond 2^53".to_owned());
        }
        let sign = if is_signed { self.sign(bits)? } else { FALSE };
        let size = self.negate_bits_if(sign, bits)?;
        let size = self.round_wide(&size, format)?;
        Ok(self.negate_if(sign, size))
    }

    /// Rounds a wide unsigned integer once.
    ///
    /// It takes the lowest window of bits that holds the top one. That window has all bits that the
    /// float keeps, and some more. Setting its last bit if any below it is set then changes no
    /// rounding. An `f32` rounds one limb, and an `f64` the sum of two.
    fn round_wide(&mut self, bits: &Bits, format: Format) -> Step<Number> {
        let window = if format == Format::F32 { NARROW } else { 2 * NARROW };
        let (step, mut rounded) = (window - format.fraction_bits() - GUARD_BITS, None);
        for from in (0..bits.width()).step_by(step as usize) {
            let sticky = Bits::truth(self.is_nonzero(&bits.slice(0, from))?);
            let last = self.bitwise(Bitwise::Or, &bits.slice(from, 1), &sticky)?;
            let mut sum = self.whole(0.0);
            for (limb, place) in Bits::join([last, bits.slice(from + 1, window - 1)])
                .limbs(NARROW)
                .iter()
                .zip([from, from + NARROW])
            {
                let limb = self.narrow(limb)?;
                let term = self.times(limb, power(place));
                sum = self.exact(Op::Add, &[sum, term]);
            }
            let own = self.cast(sum, format);
            rounded = Some(match rounded {
                None => own,
                Some(lower) => {
                    let is_needed = self.is_nonzero(&bits.split(from - step + window).1)?;
                    self.select(is_needed, own, lower)
                }
            });
            if from + window >= bits.width() {
                break;
            }
        }
        Ok(rounded.expect("an integer has a bit"))
    }
}
