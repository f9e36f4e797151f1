//! Quotients and remainders of integers, for a divisor that is not zero.

use super::arithmetic::SUM_LIMB;
use super::builder::{Builder, Step, power};
use super::fields::Bits;
use super::integer::NARROW;
use crate::ir::Arithmetic;
use enclose_runtime::roundoff::{Id, Op, Whole};
use num_traits::Zero;

/// A divisor of fewer bits than this takes a dividend so many bits at a time.
const DIGIT: u32 = NARROW / 2;

impl Builder {
    /// The condition that a division is undefined behaviour: by zero, or of the least number by -1.
    pub fn is_bad_division(&mut self, a: &Bits, b: &Bits, is_signed: bool) -> Step<Id> {
        let (mut is_fine, width) = (self.is_nonzero(b)?, a.width());
        if is_signed {
            let not_least = self.are_unequal(a, &Bits::constant(1 << (width - 1), width))?;
            let not_minus_one = self.are_unequal(b, &Bits::constant(u128::MAX, width))?;
            let fits = self.or(not_least, not_minus_one);
            is_fine = self.and(is_fine, fits);
        }
        Ok(self.not(is_fine))
    }

    /// The quotient, rounded toward zero, and the remainder.
    pub fn divide(&mut self, a: &Bits, b: &Bits, is_signed: bool) -> Step<[Bits; 2]> {
        let (a, b, width) = (&self.settle(a), &self.settle(b), a.width());
        if let (Some(x), Some(y)) =
            (a.as_big(is_signed), b.as_big(is_signed).filter(|y| !y.is_zero()))
        {
            return Ok([&x / &y, &x % &y].map(|result| Bits::big(&result, width)));
        }
        // A quotient that is not whole is at least 1/|y| from the next whole number, which is more
        // than its rounding error while |x| < 2^53. A remainder is always exact.
        if let (Some(x), Some(y)) = (self.number(a, is_signed)?, self.number(b, is_signed)?) {
            let (quotient, remainder) =
                (self.exact(Op::Div, &[x, y]), self.exact(Op::Rem, &[x, y]));
            let quotient = self.exact(Op::Whole(Whole::Trunc), &[quotient]);
            let (most, below) = (x.range.magnitude(), (y.range.magnitude() - 1.0).max(0.0));
            let least = if is_signed { -most } else { 0.0 };
            let remainder =
                self.clip(remainder, x.range.lo.clamp(-below, 0.0), x.range.hi.clamp(0.0, below));
            return Ok([self.clip(quotient, least, most), remainder].map(|x| Bits::whole(x, width)));
        }
        if !is_signed {
            return self.long_division(a, b);
        }
        let (a_sign, b_sign) = (self.sign(a)?, self.sign(b)?);
        let (a, b) = (self.negate_bits_if(a_sign, a)?, self.negate_bits_if(b_sign, b)?);
        let ([quotient, remainder], sign) =
            (self.divide(&a, &b, false)?, self.differ(a_sign, b_sign));
        Ok([self.negate_bits_if(sign, &quotient)?, self.negate_bits_if(a_sign, &remainder)?])
    }

    /// From the top: by digits if the divisor is one, and otherwise by bits.
    fn long_division(&mut self, a: &Bits, b: &Bits) -> Step<[Bits; 2]> {
        let is_digit = self.number(b, false)?.is_some_and(|y| y.range.hi < power(DIGIT));
        let (step, rest) = if is_digit { (DIGIT, DIGIT) } else { (1, a.width()) };
        let (mut remainder, mut digits) = (Bits::zero(rest), Vec::new());
        for digit in a.limbs(step).into_iter().rev() {
            let width = digit.width();
            let dividend = Bits::join([digit, remainder]);
            let divisor = self.resize(b, dividend.width(), false)?;
            let [quotient, left] = match is_digit {
                true => self.divide(&dividend, &divisor, false)?,
                false => self.divide_once(&dividend, &divisor)?,
            };
            digits.push(quotient.slice(0, width));
            remainder = left.slice(0, rest);
        }
        Ok([Bits::join(digits.into_iter().rev()), self.resize(&remainder, a.width(), false)?])
    }

    /// For a dividend below twice the divisor, and a divisor whose top bit is clear. Their
    /// difference is then no larger than the divisor, so its top bit is its sign.
    ///
    /// Each limb becomes one number first. Otherwise every step would leave one more field.
    fn divide_once(&mut self, dividend: &Bits, divisor: &Bits) -> Step<[Bits; 2]> {
        let limbs = dividend.limbs(SUM_LIMB);
        let limbs = limbs.iter().map(|limb| Ok(Bits::whole(self.narrow(limb)?, limb.width())));
        let dividend = Bits::join(Step::<Vec<_>>::from_iter(limbs)?);
        let difference = self.wrapping(Arithmetic::Sub, &dividend, divisor)?;
        let is_less = self.sign(&difference)?;
        Ok([Bits::truth(self.not(is_less)), self.choose(is_less, &dividend, &difference)])
    }
}
