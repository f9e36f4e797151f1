//! Intervals with 256 bits or more after the point, for what cancels beyond `f64`.

use super::{Function, Interval, Rational, Scalar};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::sync::OnceLock;

/// The bits after the point that nearly always do, and those for the few constants that need more.
const USUAL_PLACES: u64 = 256;
pub const LONG_PLACES: u64 = 2048;
/// The most bits before the point.
const MAX_MAGNITUDE: u64 = 2048;
/// The length of a term at which a series may stop, and the zeros after the point that `exp` brings
/// its argument to.
const TINY_BITS: u64 = 8;
const REDUCED_BITS: u64 = 8;
/// The greatest ratio of a series. Beyond it, the terms would grow for hundreds of steps.
const MAX_RATIO: f64 = 128.0;
/// The most times that the argument of `exp` is halved.
const MAX_HALVINGS: u64 = 64;
/// From here on `erfc` takes its continued fraction, and so many levels of it give 70 places.
const TAIL_START: f64 = 4.0;
const TAIL_LEVELS: i64 = 224;

/// The interval `lo..=hi` in units of `2^-PLACES`. Every operation rounds outward.
#[derive(Clone, Debug)]
pub struct Fixed<const PLACES: u64> {
    lo: BigInt,
    hi: BigInt,
}

pub type Wide = Fixed<USUAL_PLACES>;

/// The ends of a constant, to the usual and to the long places.
type Cells = [OnceLock<[BigInt; 2]>; 2];

impl<const PLACES: u64> Fixed<PLACES> {
    /// A constant that is worked out once for either number of places.
    fn remembered(cells: &Cells, compute: impl Fn() -> Option<Self>) -> Self {
        const { assert!(PLACES == USUAL_PLACES || PLACES == LONG_PLACES) };
        let ends = || compute().map(|value| [value.lo, value.hi]).expect("the series converges");
        let [lo, hi] = cells[usize::from(PLACES == LONG_PLACES)].get_or_init(ends).clone();
        Self { lo, hi }
    }

    /// The greater of a member of each, or the lesser.
    pub fn extremum(&self, other: &Self, greater: bool) -> Self {
        let pick = |a: &BigInt, b: &BigInt| if (a > b) == greater { a.clone() } else { b.clone() };
        Self { lo: pick(&self.lo, &other.lo), hi: pick(&self.hi, &other.hi) }
    }

    /// The sign that all members share.
    pub fn sign(&self) -> Option<i32> {
        let sign = self.lo.sign();
        (sign == self.hi.sign()).then(|| sign.cmp(&num_bigint::Sign::NoSign) as i32)
    }

    /// The member halfway between the ends.
    pub fn middle(&self) -> Rational {
        BigRational::new(&self.lo + &self.hi, BigInt::from(2) << PLACES).into()
    }

    /// Its least member, or its greatest.
    pub fn end(&self, upper: bool) -> Rational {
        let end = if upper { &self.hi } else { &self.lo };
        BigRational::new(end.clone(), BigInt::one() << PLACES).into()
    }

    /// The floats around the interval.
    pub fn range(&self) -> Interval {
        let end = |end: &BigInt| {
            let (twos, one) = (end.trailing_zeros().unwrap_or(PLACES).min(PLACES), BigInt::one());
            Rational::from(BigRational::new_raw(end >> twos, one << (PLACES - twos))).enclosure()
        };
        end(&self.lo).hull(end(&self.hi))
    }

    pub fn bounded(self) -> Option<Self> {
        (self.bits() <= PLACES + MAX_MAGNITUDE).then_some(self)
    }

    /// Every member is below `2^(bits - PLACES)` in magnitude.
    fn bits(&self) -> u64 {
        self.lo.bits().max(self.hi.bits())
    }

    /// Times `2^exponent`. Shifting a `BigInt` right rounds down.
    fn shift(&self, exponent: i64) -> Self {
        if exponent >= 0 {
            Self { lo: &self.lo << exponent, hi: &self.hi << exponent }
        } else {
            Self { lo: &self.lo >> -exponent, hi: -(-&self.hi >> -exponent) }
        }
    }

    pub fn powi(&self, exponent: i32) -> Option<Self> {
        let mut power = Self::integer(1);
        for bit in (0..u32::BITS - exponent.unsigned_abs().leading_zeros()).rev() {
            power = power.mul(&power).bounded()?;
            if exponent.unsigned_abs() >> bit & 1 == 1 {
                power = power.mul(self);
            }
        }
        if exponent < 0 { Self::integer(1).div(&power) } else { Some(power) }
    }

    pub fn sqrt(&self) -> Option<Self> {
        let root = |end: &BigInt| (end << PLACES).sqrt();
        (!self.lo.is_negative()).then(|| Self { lo: root(&self.lo), hi: root(&self.hi) + 1 })
    }

    /// The sum of `term(k) / divisor(k)`, where `term(0) = first` and `term(k) = term(k - 1) *
    /// ratio / step(k)`.
    ///
    /// It stops at a tiny term from which on `|ratio| / step <= 1/2`, so that the tail is at most
    /// twice that term. `step` and `divisor` must be positive and must not decrease.
    fn series(
        first: Self,
        ratio: &Self,
        step: fn(i64) -> i64,
        divisor: fn(i64) -> i64,
    ) -> Option<Self> {
        let (mut term, mut sum) = (first, Self::integer(0));
        let size = Some(ratio.enclosure().magnitude()).filter(|&size| size <= MAX_RATIO)?;
        for k in 0..1000 {
            term = term.bounded()?;
            if term.bits() <= TINY_BITS && 2.0 * size <= step(k + 1) as f64 {
                let tail = 2 << TINY_BITS;
                return Some(Self { lo: sum.lo - tail, hi: sum.hi + tail });
            }
            sum = sum.add(&term.over(divisor(k)));
            term = term.mul(ratio).over(step(k + 1));
        }
        None
    }

    /// x + s x³/3 + s² x⁵/5 + …: `atanh` for s = 1 and `atan` for s = −1.
    fn odd_series(&self, sign: i64) -> Option<Self> {
        let ratio = self.mul(self).mul(&Self::integer(sign));
        Self::series(self.clone(), &ratio, |_| 1, |k| 2 * k + 1)
    }

    /// exp(x) = exp(x/2^n)^(2^n)
    pub fn exp(&self) -> Option<Self> {
        let halvings = (self.bits() + REDUCED_BITS).saturating_sub(PLACES);
        if halvings > MAX_HALVINGS {
            return None;
        }
        let small =
            Self::series(Self::integer(1), &self.shift(-halvings.cast_signed()), |k| k, |_| 1)?;
        (0..halvings).try_fold(small, |power, _| power.mul(&power).bounded())
    }

    /// ln(m 2^n) = 2 atanh((m − 1)/(m + 1)) + n · 2 atanh(1/3)
    pub fn ln(&self) -> Option<Self> {
        static HALF_LN_2: Cells = [const { OnceLock::new() }; 2];
        let half_ln_2 = Self::remembered(&HALF_LN_2, || Self::integer(1).over(3).odd_series(1));
        if !self.lo.is_positive() {
            return None;
        }
        let exponent = self.bits().cast_signed() - PLACES.cast_signed();
        let (mantissa, one) = (self.shift(-exponent), Self::integer(1));
        let half = mantissa.sub(&one).div(&mantissa.add(&one))?.odd_series(1)?;
        Some(half.add(&half_ln_2.mul(&Self::integer(exponent))).shift(1))
    }

    /// atan(x) = 2 atan(x/(1 + √(1 + x²))), three times, and then the series.
    fn atan(&self) -> Option<Self> {
        let one = Self::integer(1);
        let halve = |x: Self, _| x.div(&one.add(&one.add(&x.mul(&x)).sqrt()?));
        Some((0..3).try_fold(self.clone(), halve)?.odd_series(-1)?.shift(3))
    }

    /// The series, after whole turns are taken off.
    fn sin(&self) -> Option<Self> {
        let turn = Self::pi().shift(1);
        let turns = (&self.lo + (&turn.lo >> 1u8)).div_floor(&turn.lo) << PLACES;
        let x = self.sub(&turn.mul(&Self { lo: turns.clone(), hi: turns }));
        let ratio = Self::integer(0).sub(&x.mul(&x));
        Self::series(x, &ratio, |k| 2 * k * (2 * k + 1), |_| 1)
    }

    /// Laplace: for x > 0, erfc(x) = exp(−x²)/(√π d(1)), where d(k) = x + (k/2)/d(k + 1).
    ///
    /// Every term is positive, so each d(k) lies between x and x + (k/2)/x. The recurrence starts
    /// from that interval, and so holds the true value however early it starts.
    fn erfc_tail(&self) -> Option<Self> {
        let level = |below: Self, k| Some(self.add(&Self::integer(k).shift(-1).div(&below)?));
        let last = Self { lo: self.lo.clone(), hi: level(self.clone(), TAIL_LEVELS)?.hi };
        let first = (1..TAIL_LEVELS).rev().try_fold(last, level)?;
        Self::integer(0).sub(&self.mul(self)).exp()?.div(&first.mul(&Self::pi().sqrt()?))
    }
}

impl<const PLACES: u64> Scalar for Fixed<PLACES> {
    fn integer(value: i64) -> Self {
        let value = BigInt::from(value) << PLACES;
        Self { lo: value.clone(), hi: value }
    }

    fn rational(value: &Rational) -> Self {
        let value = value.to_big();
        let (lo, rest) = (value.numer() << PLACES).div_mod_floor(value.denom());
        Self { hi: &lo + u8::from(!rest.is_zero()), lo }
    }

    /// Machin: π = 16 atan(1/5) − 4 atan(1/239)
    fn pi() -> Self {
        static PI: Cells = [const { OnceLock::new() }; 2];
        let atan = |n| Self::integer(1).over(n).odd_series(-1);
        Self::remembered(&PI, || Some(atan(5)?.shift(4).sub(&atan(239)?.shift(2))))
    }

    fn enclosure(&self) -> Interval {
        self.range()
    }

    fn add(&self, other: &Self) -> Self {
        Self { lo: &self.lo + &other.lo, hi: &self.hi + &other.hi }
    }

    fn sub(&self, other: &Self) -> Self {
        Self { lo: &self.lo - &other.hi, hi: &self.hi - &other.lo }
    }

    fn mul(&self, other: &Self) -> Self {
        // Where both signs are known, they tell which corners are the least and the greatest.
        let is_negative = |x: &'_ Self| match (x.lo.is_negative(), x.hi.is_positive()) {
            (false, _) => Some(false),
            (_, false) => Some(true),
            _ => None,
        };
        let (a, b) = (self, other);
        let (lo, hi) = match is_negative(a).zip(is_negative(b)) {
            Some((false, false)) => (&a.lo * &b.lo, &a.hi * &b.hi),
            Some((false, true)) => (&a.hi * &b.lo, &a.lo * &b.hi),
            Some((true, false)) => (&a.lo * &b.hi, &a.hi * &b.lo),
            Some((true, true)) => (&a.hi * &b.hi, &a.lo * &b.lo),
            None => {
                let mut corners = [&a.lo * &b.lo, &a.lo * &b.hi, &a.hi * &b.lo, &a.hi * &b.hi];
                corners.sort_unstable();
                let [lo, _, _, hi] = corners;
                (lo, hi)
            }
        };
        Self { lo: lo >> PLACES, hi: -(-hi >> PLACES) }
    }

    fn over(&self, divisor: i64) -> Self {
        let divisor = BigInt::from(divisor);
        Self { lo: self.lo.div_floor(&divisor), hi: Integer::div_ceil(&self.hi, &divisor) }
    }

    fn div(&self, other: &Self) -> Option<Self> {
        other.sign().filter(|&sign| sign != 0)?;
        let corners = [&self.lo, &self.hi]
            .map(|a| [&other.lo, &other.hi].map(|b| (a << PLACES).div_floor(b)));
        let corners = corners.as_flattened().iter();
        Self { lo: corners.clone().min()?.clone(), hi: corners.max()? + 1 }.bounded()
    }

    fn apply(&self, function: Function) -> Option<Self> {
        use Function::*;
        let (x, one, zero) = (self, Self::integer(1), Self::integer(0));
        let ln = |base| Self::integer(base).ln();
        match function {
            Sqrt => x.sqrt(),
            Cbrt => {
                let root = |end: &BigInt| (end << (2 * PLACES)).cbrt();
                Some(Self { lo: root(&x.lo) - 1, hi: root(&x.hi) + 1 })
            }
            Exp => x.exp(),
            Exp2 => x.mul(&ln(2)?).exp(),
            ExpM1 => Some(x.exp()?.sub(&one)),
            Ln => x.ln(),
            Ln1p => x.add(&one).ln(),
            Log2 => x.ln()?.div(&ln(2)?),
            Log10 => x.ln()?.div(&ln(10)?),
            Sin => x.sin(),
            Cos => x.add(&Self::pi().shift(-1)).sin(),
            Tan => x.sin()?.div(&x.apply(Cos)?),
            Asin => Some(x.div(&one.add(&one.sub(&x.mul(x)).sqrt()?))?.atan()?.shift(1)),
            Acos => Some(Self::pi().shift(-1).sub(&x.apply(Asin)?)),
            Atan => x.atan(),
            Sinh => Some(x.exp()?.sub(&zero.sub(x).exp()?).shift(-1)),
            Cosh => Some(x.exp()?.add(&zero.sub(x).exp()?).shift(-1)),
            Tanh => Some(one.sub(&Self::integer(2).div(&x.shift(1).exp()?.add(&one))?)),
            Asinh => x.add(&x.mul(x).add(&one).sqrt()?).ln(),
            Acosh => x.add(&x.mul(x).sub(&one).sqrt()?).ln(),
            Atanh => Some(one.add(x).div(&one.sub(x))?.ln()?.shift(-1)),
            Erf => {
                let ratio = zero.sub(&x.mul(x));

                let sum = Self::series(x.clone(), &ratio, |k| k, |k| 2 * k + 1)?;
                sum.shift(1).div(&Self::pi().sqrt()?)
            }
            Erfc => match x.range() {
                range if range.lo >= TAIL_START => x.erfc_tail(),
                range if range.hi <= -TAIL_START => {
                    Some(Self::integer(2).sub(&zero.sub(x).erfc_tail()?))
                }
                _ => Some(one.sub(&x.apply(Erf)?)),
            },
            Abs => Some(x.mul(&Self::integer(x.sign()?.into()))),
            Recip => one.div(x),
            // Across a step, no digit is known.
            Floor => {
                let [lo, hi] = [&x.lo, &x.hi].map(|end| end >> PLACES << PLACES);
                (lo == hi).then_some(Self { lo, hi })
            }
            Ceil => Some(zero.sub(&zero.sub(x).apply(Floor)?)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_tiny(value: &Wide) -> bool {
        value.enclosure().contains(0.0) && value.enclosure().magnitude() < 1e-60
    }

    #[test]
    fn functions_agree_with_the_float_table() {
        for function in Function::ALL {
            for top in [-2600, -130, -63, -1, 3, 41, 65, 200, 4000] {
                let x = Rational::fraction(top, 64);
                let (wide, floats) =
                    (Wide::rational(&x).apply(function), function.range(x.enclosure()));
                match wide {
                    Some(wide) => {
                        assert!(
                            !wide.enclosure().intersect(floats).is_empty(),
                            "{function:?}({x})"
                        );
                        assert!(
                            wide.enclosure().width() <= 1e-15 * floats.magnitude().max(1e-60),
                            "{function:?}({x})"
                        );
                    }
                    None => assert!(
                        floats.is_empty() || (function == Function::Erf && top.abs() > 640),
                        "{function:?}({x})"
                    ),
                }
            }
        }
    }

    #[test]
    fn the_tail_of_erfc_meets_the_series_of_erf() {
        for top in [-45, -32, 32, 33, 40, 48] {
            let x = Wide::rational(&Rational::fraction(top, 8));
            let [erf, erfc] = [Function::Erf, Function::Erfc].map(|f| x.apply(f).unwrap());
            let gap = erf.add(&erfc).sub(&Wide::integer(1)).enclosure();
            assert!(gap.contains(0.0) && gap.magnitude() < 1e-58, "{top}/8");
            assert!(erfc.sub(&erfc).enclosure().magnitude() < 1e-70, "{top}/8");
        }
        // Near 0 the fraction converges slowly, and then its start shows.
        let x = Wide::rational(&Rational::fraction(1, 8));
        let gap = x.erfc_tail().unwrap().sub(&x.apply(Function::Erfc).unwrap()).enclosure();
        assert!(gap.contains(0.0) && gap.magnitude() < 0.1);
    }

    #[test]
    fn inverses_cancel_to_sixty_digits() {
        use Function::*;
        let pairs = [(Exp, Ln), (Sin, Asin), (Cos, Acos), (Tan, Atan), (Tanh, Atanh), (Exp2, Log2)];
        for (function, inverse) in pairs {
            for top in 1..15 {
                let x = Wide::rational(&Rational::fraction(top, 10));
                let back = x.apply(function).and_then(|y| y.apply(inverse)).unwrap();
                assert!(is_tiny(&back.sub(&x)), "{function:?}({top}/10)");
            }
        }
        assert!(is_tiny(&Wide::pi().mul(&Wide::integer(-1001)).sin().unwrap()));
    }
}
