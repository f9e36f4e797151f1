//! Reads bit fields as whole numbers, and extends them.

use super::builder::{Builder, EXACT, FALSE, Number, Step, power};
use super::fields::{Bits, Field, Source};
use enclose_runtime::roundoff::{Floats, Format, Id, Op, Whole};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

/// Fields of up to this width always read as numbers.
pub const NARROW: u32 = 52;
/// The most turns for which the place where a number wraps is surely a float.
const MAX_TURNS: f64 = 1024.0;

pub const POINTER_BITS: &str = "the address in a pointer, as a number";

/// The least value of an integer type, and the one after its greatest.
pub fn limits(width: u32, is_signed: bool) -> (f64, f64) {
    if is_signed { (-power(width - 1), power(width - 1)) } else { (0.0, power(width)) }
}

/// How many times 2^width must be taken from a whole number to bring it within those limits.
///
/// The quotient is exact, and its fraction is on the right side of 1/2 even where that is rounded.
fn turns(x: f64, width: u32, is_signed: bool) -> f64 {
    let quotient = x / power(width);
    quotient.floor() + f64::from(is_signed && quotient - quotient.floor() >= 0.5)
}

impl Builder {
    /// The same bits, with those that the ranges fix as constants.
    pub fn settle(&self, bits: &Bits) -> Bits {
        Bits::join(bits.fields.iter().map(|field| {
            let fixed = match field.source {
                Source::Whole(x) => {
                    let Floats { lo, hi, .. } = self.rounded_in(x).range;
                    let [lo, hi] = [lo, hi].map(|end| (end / power(field.from)).floor());
                    BigInt::from_f64(lo).filter(|_| lo == hi)
                }
                Source::Float(x, format) => {
                    let range = Some(self.range(x))
                        .filter(|it| it.is_point() && it.lo.to_bits() == it.hi.to_bits());
                    let bits = |x: f64| {
                        if format == Format::F32 {
                            (x as f32).to_bits().into()
                        } else {
                            x.to_bits()
                        }
                    };
                    range
                        .filter(|_| !self.keeps_ideals || self.kernel.program.value(x.id).is_some())
                        .map(|it| BigInt::from(bits(it.lo) >> field.from))
                }
                _ => None,
            };
            let Some(value) = fixed else { return field.clone().into() };
            let (poison, undefined) = (field.poison, field.undefined);
            Bits::big(&value, field.width)
                .fields
                .into_iter()
                .map(|it| Field { poison, undefined, ..it })
                .collect()
        }))
    }

    /// The condition that a scalar is poison.
    pub fn poison_of(&mut self, bits: &Bits) -> Id {
        bits.fields.iter().fold(FALSE, |any, field| self.or(any, field.poison))
    }

    /// The condition that it is poison or has a bit that is `undef`.
    pub fn is_spoiled(&mut self, bits: &Bits) -> Id {
        let poison = self.poison_of(bits);
        bits.fields.iter().fold(poison, |any, field| self.or(any, field.undefined))
    }

    /// Its value, unless that may be too large for a number.
    pub fn number(&mut self, bits: &Bits, is_signed: bool) -> Step<Option<Number>> {
        let bits = self.settle(bits);
        let (mut terms, mut constant) = (Vec::new(), BigInt::ZERO);
        let fields = Bits::join(Step::<Vec<_>>::from_iter(
            bits.fields.iter().map(|it| self.without_floats(it)),
        )?);
        for (start, field) in self.settle(&fields).placed() {
            self.taint(field.undefined);
            let is_signed = is_signed && start + field.width == bits.width();
            let term = match field.source {
                Source::Constant(_) => {
                    let plain = Bits::from(Field { undefined: FALSE, ..field.clone() });
                    constant += plain.as_big(is_signed).unwrap_or_default() << start;
                    continue;
                }
                Source::Repeated(condition) => {
                    let ones = if is_signed { -1.0 } else { power(field.width) - 1.0 };
                    let [ones, zero] = [ones * power(start), 0.0].map(|value| self.whole(value));
                    Some(self.select(condition, ones, zero))
                }
                Source::Whole(x) => self
                    .extract(x, field, is_signed)
                    .filter(|x| x.fits())
                    .map(|x| self.times(x, power(start))),
                _ => return Err(POINTER_BITS.to_owned()),
            };
            terms.push(term);
        }
        let Some(constant) = constant.to_f64().filter(|it| it.abs() < EXACT) else {
            return Ok(None);
        };
        let mut sum = None;
        for term in terms {
            let Some(term) = term.filter(|x| x.fits()) else { return Ok(None) };
            sum = Some(sum.map_or(term, |sum| self.exact(Op::Add, &[sum, term])));
            if !sum.is_some_and(Number::fits) {
                return Ok(None);
            }
        }
        let sum = match sum {
            Some(sum) => self.plus(sum, constant),
            None => self.whole(constant),
        };
        Ok(Some(self.rounded_in(sum)).filter(|x| x.fits()))
    }

    /// The unsigned value of at most [`NARROW`] bits.
    pub fn narrow(&mut self, bits: &Bits) -> Step<Number> {
        Ok(self.number(bits, false)?.expect("so few bits are a number"))
    }

    /// Some number that has these low bits, with as few new nodes as can be.
    pub fn congruent(&mut self, bits: &Bits) -> Step<Option<Number>> {
        match bits.fields[..] {
            [Field { source: Source::Whole(x), from: 0, undefined: FALSE, .. }]
                if self.range(x).magnitude() < power(bits.width().min(NARROW) + 1) =>
            {
                Ok(Some(self.rounded_in(x)))
            }
            _ => self.number(bits, true),
        }
    }

    /// A whole number without so many of its low bits, which keeps its sign.
    pub(super) fn shifted_down(&mut self, x: Number, places: u32) -> Number {
        let x = self.rounded_in(x);
        if places == 0 {
            return x;
        }
        let quotient = self.times(x, 1.0 / power(places));
        let whole = self.exact(Op::Whole(Whole::Floor), &[quotient]);
        self.rounded_in(whole)
    }

    /// The value of a field of a whole number. It is exact if it fits: scaling by a power of two
    /// and `floor` round nothing, and nor does a difference whose result is a float.
    fn extract(
        &mut self,
        x: Number,
        &Field { from, width, .. }: &Field,
        is_signed: bool,
    ) -> Option<Number> {
        let x = self.shifted_down(x, from);
        let ((least, end), modulus) = (limits(width, is_signed), power(width));
        let [first, last] = [x.range.lo, x.range.hi].map(|end| turns(end, width, is_signed));
        let wrapped = if first == last {
            return Some(self.plus(x, -first * modulus));
        } else if width > NARROW {
            return None;
        } else if last == first + 1.0 && last.abs() < MAX_TURNS {
            let is_early = self.is_below(x, last * modulus + least);
            let [early, late] = [first, last].map(|turns| self.plus(x, -turns * modulus));
            self.select(is_early, early, late)
        } else {
            // The model knows that a float less its `floor` is from 0 to 1.
            let quotient = self.times(x, 1.0 / modulus);
            let whole = self.exact(Op::Whole(Whole::Floor), &[quotient]);
            let fraction = self.exact(Op::Sub, &[quotient, whole]);
            let unsigned = self.times(fraction, modulus);
            let unsigned = self.clip(unsigned, 0.0, modulus - 1.0);
            let (is_plain, negative) =
                (self.is_below(unsigned, end), self.plus(unsigned, -modulus));
            self.select(is_plain, unsigned, negative)
        };
        Some(self.clip(wrapped, least, end - 1.0))
    }

    /// The condition that one bit is set.
    pub fn bit(&mut self, bits: &Bits, place: u32) -> Step<Id> {
        let bit = self.settle(&bits.slice(place, 1));
        let field = self.without_floats(&bit.fields[0])?.fields.remove(0);
        self.taint(field.undefined);
        Ok(match field.source {
            Source::Constant(value) => Self::truth(value == 1),
            Source::Repeated(condition) => condition,
            Source::Whole(x) if self.is_within(x, field.from + 1, true) => {
                self.is_below(self.rounded_in(x), 0.0)
            }
            Source::Whole(x) if self.is_within(x, field.from + 1, false) => {
                let is_clear = self.is_below(self.rounded_in(x), power(field.from));
                self.not(is_clear)
            }
            _ => self.narrow(&field.into()).map(|bit| self.is_above(bit, 0.0))?,
        })
    }

    pub fn sign(&mut self, bits: &Bits) -> Step<Id> {
        self.bit(bits, bits.width() - 1)
    }

    /// Whether a whole number is surely a value of an integer type.
    fn is_within(&self, x: Number, width: u32, is_signed: bool) -> bool {
        let (range, (least, end)) = (self.rounded_in(x).range, limits(width, is_signed));
        least <= range.lo && range.hi < end
    }

    /// `zext` or `sext`, by so many bits.
    pub fn extend(&mut self, bits: &Bits, more: u32, is_signed: bool) -> Step<Bits> {
        let mut fields = bits.fields.clone();
        // The bits of a number go on as its sign does, once they hold all of it.
        if let Some(Field { source: Source::Whole(x), from, width, undefined: FALSE, .. }) =
            fields.last_mut()
            && self.is_within(*x, *from + *width, is_signed)
        {
            *width += more;
            return Ok(Bits { fields });
        }
        let sign = if is_signed && more > 0 { self.sign(bits)? } else { FALSE };
        Ok(Bits::join([Bits { fields }, Bits::repeated(sign, more)]))
    }

    /// Cut or extended to this width.
    pub fn resize(&mut self, bits: &Bits, width: u32, is_signed: bool) -> Step<Bits> {
        self.extend(&bits.slice(0, width), width.saturating_sub(bits.width()), is_signed)
    }
}
