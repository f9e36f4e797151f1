//! Intervals with exact ends, which may be open or infinite.

use super::Poly;
use crate::graph::NodeId;
use crate::number::{Interval, Rational, meter};

/// The meter's units that the range of one polynomial may take.
const MAX_WORK: u64 = 50_000;
/// A short lower end lacks these bits of a float. It is infinite below `-HUGE`, lies at 0 or `-TINY`
/// in place of anything nearer to 0, and is at most `CEILING`. Each of these only lowers it.
const DROPPED: u64 = (1 << 24) - 1;
const HUGE: f64 = 1e30;
const TINY: f64 = 1e-30;
const CEILING: f64 = (1_u128 << 100) as f64;

/// An extended rational number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    Below,
    At(Rational),
    Above,
}

impl End {
    pub const ZERO: Self = Self::At(Rational::ZERO);

    pub fn finite(&self) -> Option<&Rational> {
        if let Self::At(value) = self { Some(value) } else { None }
    }

    pub fn signum(&self) -> i32 {
        self.cmp(&Self::ZERO) as i32
    }

    pub fn enclosure(&self) -> Interval {
        match self {
            Self::Below => Interval::raw(f64::NEG_INFINITY, f64::NEG_INFINITY),
            Self::At(value) => value.enclosure(),
            Self::Above => Interval::raw(f64::INFINITY, f64::INFINITY),
        }
    }

    /// Applies `f` to a finite end.
    pub fn map(&self, f: impl FnOnce(&Rational) -> Rational) -> Self {
        self.finite().map_or_else(|| self.clone(), |value| Self::At(f(value)))
    }

    pub fn neg(&self) -> Self {
        self.times(&Self::At(Rational::from(-1)))
    }

    /// For two lower ends or two upper ends, whose infinities never differ.
    fn plus(&self, other: &Self) -> Self {
        other.finite().map_or_else(|| other.clone(), |b| self.map(|a| a + b))
    }

    /// 0 × ∞ is 0, since an infinite end is no member of its interval.
    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::At(a), Self::At(b)) => Self::At(a * b),
            _ => match self.signum() * other.signum() {
                0 => Self::ZERO,
                1 => Self::Above,
                _ => Self::Below,
            },
        }
    }
}

/// An interval of reals. Operations return a superset of the image, and need non-empty operands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Span {
    pub lo: End,
    pub hi: End,
    pub lo_open: bool,
    pub hi_open: bool,
}

impl Span {
    pub const ENTIRE: Self = Self::closed(End::Below, End::Above);

    pub const fn closed(lo: End, hi: End) -> Self {
        Self { lo, hi, lo_open: false, hi_open: false }
    }

    pub fn between(lo: Rational, hi: Rational) -> Self {
        Self::closed(End::At(lo), End::At(hi))
    }

    pub fn point(value: Rational) -> Self {
        Self::between(value.clone(), value)
    }

    /// A span around a non-empty `range` whose ends have few bits, so that they are cheap to use.
    pub fn around(range: Interval) -> Self {
        let down = |x: f64| {
            let bits = if x < 0.0 { x.to_bits() + DROPPED } else { x.to_bits() } & !DROPPED;
            let short = match f64::from_bits(bits) {
                _ if x < -HUGE => f64::NEG_INFINITY,
                _ if x.abs() < TINY && x != 0.0 => TINY.copysign(x).min(0.0),
                short => short.min(CEILING),
            };
            (Rational::from_f64(short).map_or(End::Below, End::At), short < x)
        };
        let ((lo, lo_open), (hi, hi_open)) = (down(range.lo()), down(-range.hi()));
        Self { lo, hi: hi.neg(), lo_open, hi_open }
    }

    /// The floats around a span that is not empty.
    pub fn enclosure(&self) -> Interval {
        Interval::raw(self.lo.enclosure().lo(), self.hi.enclosure().hi())
    }

    /// The length of its longer end.
    pub fn bits(&self) -> u64 {
        [&self.lo, &self.hi]
            .map(|end| end.finite().map_or(0, Rational::bits))
            .into_iter()
            .fold(0, u64::max)
    }

    /// The span, or one around it with short ends if its own have more bits than this.
    pub fn shortened(self, bits: u64) -> Self {
        if self.bits() > bits {
            self.signs().intersect(&Self::around(self.enclosure()))
        } else {
            self
        }
    }

    /// The numbers with the sign of its members, if they have one. Floats may underflow and lose it.
    fn signs(&self) -> Self {
        let positive = Self { lo: End::ZERO, lo_open: true, ..Self::ENTIRE };
        if self.is_positive(true) {
            positive
        } else if self.neg().is_positive(true) {
            positive.neg()
        } else {
            Self::ENTIRE
        }
    }

    pub fn ends(&self) -> Option<(&Rational, &Rational)> {
        self.lo.finite().zip(self.hi.finite())
    }

    pub fn as_point(&self) -> Option<&Rational> {
        self.lo.finite().filter(|_| self.lo == self.hi)
    }

    pub fn is_empty(&self) -> bool {
        self.lo > self.hi || (self.lo == self.hi && (self.lo_open || self.hi_open))
    }

    pub fn contains(&self, value: &Rational) -> bool {
        !self.intersect(&Self::point(value.clone())).is_empty()
    }

    /// Whether every member is at least zero, or above it when `strict`.
    pub fn is_positive(&self, strict: bool) -> bool {
        self.lo > End::ZERO || (self.lo == End::ZERO && (self.lo_open || !strict))
    }

    /// A member of a non-empty span: the middle, if there is one.
    pub fn middle(&self) -> Rational {
        match (self.lo.finite(), self.hi.finite()) {
            (Some(lo), Some(hi)) => lo.midpoint(hi),
            (Some(lo), None) => &(lo + &lo.abs()) + &Rational::ONE,
            (None, Some(hi)) => &(hi - &hi.abs()) - &Rational::ONE,
            (None, None) => Rational::ZERO,
        }
    }

    pub fn intersect(&self, other: &Self) -> Self {
        let (lo, lo_open) = (&self.lo, self.lo_open).max((&other.lo, other.lo_open));
        let (hi, hi_closed) = (&self.hi, !self.hi_open).min((&other.hi, !other.hi_open));
        Self { lo: lo.clone(), hi: hi.clone(), lo_open, hi_open: !hi_closed }
    }

    pub fn hull(&self, other: &Self) -> Self {
        let (lo, lo_open) = (&self.lo, self.lo_open).min((&other.lo, other.lo_open));
        let (hi, hi_closed) = (&self.hi, !self.hi_open).max((&other.hi, !other.hi_open));
        Self { lo: lo.clone(), hi: hi.clone(), lo_open, hi_open: !hi_closed }
    }

    pub fn neg(&self) -> Self {
        Self { lo: self.hi.neg(), hi: self.lo.neg(), lo_open: self.hi_open, hi_open: self.lo_open }
    }

    pub fn add(&self, other: &Self) -> Self {
        Self {
            lo: self.lo.plus(&other.lo),
            hi: self.hi.plus(&other.hi),
            lo_open: self.lo_open || other.lo_open,
            hi_open: self.hi_open || other.hi_open,
        }
        .shortened(Rational::MAX_BITS)
    }

    /// A product is extreme at a corner. The value there is attained if both ends are, or if
    /// either is an attained zero.
    pub fn mul(&self, other: &Self) -> Self {
        let corner = |(a, a_open): (&End, bool), (b, b_open): (&End, bool)| {
            let zero = (!a_open && *a == End::ZERO) || (!b_open && *b == End::ZERO);
            let (value, open) = (a.times(b), (a_open || b_open) && !zero);
            Self { lo: value.clone(), hi: value, lo_open: open, hi_open: open }
        };
        let edge =
            |a| corner(a, (&other.lo, other.lo_open)).hull(&corner(a, (&other.hi, other.hi_open)));
        let first = edge((&self.lo, self.lo_open));
        let all =
            if self.lo == self.hi { first } else { first.hull(&edge((&self.hi, self.hi_open))) };
        all.shortened(Rational::MAX_BITS)
    }

    pub fn abs(&self) -> Self {
        self.hull(&self.neg()).intersect(&if self.is_positive(false) {
            self.clone()
        } else if self.hi <= End::ZERO {
            self.neg()
        } else {
            Self::closed(End::ZERO, End::Above)
        })
    }

    /// A power that is at least 1. Floats compute one that would be too long.
    pub fn pow(&self, exponent: u32) -> Self {
        let base = if exponent.is_multiple_of(2) { self.abs() } else { self.clone() };
        let raise = |end: &End| match end {
            End::At(value) => value.checked_pow(i32::try_from(exponent).ok()?).map(End::At),
            infinite => Some(infinite.clone()),
        };
        match raise(&base.lo).zip(raise(&base.hi)) {
            Some((lo, hi)) => Self { lo, hi, ..base },
            // An odd power keeps the sign, and the base of an even one is not negative.
            None => base.signs().intersect(&Self::around(base.enclosure().powf(exponent.into()))),
        }
    }

    /// The reciprocals of the non-zero members.
    pub fn recip(&self) -> Self {
        let invert = |end: &End| {
            end.finite().map_or(End::ZERO, |value| value.recip().map_or(End::Above, End::At))
        };
        if self.lo >= End::ZERO && self.hi > End::ZERO {
            Self::closed(invert(&self.hi), invert(&self.lo))
        } else if self.hi <= End::ZERO && self.lo < End::ZERO {
            self.neg().recip().neg()
        } else {
            Self::ENTIRE
        }
    }

    /// The range of a polynomial, term by term. Once long numbers have cost too much, floats take
    /// the remaining terms.
    pub fn of<'a>(poly: &Poly, span: impl Fn(NodeId) -> &'a Self) -> Self {
        let (limit, mut terms) = (meter::reading() + MAX_WORK, poly.terms().iter());
        let mut sum = Self::point(Rational::ZERO);
        while meter::reading() <= limit {
            let Some((monomial, coefficient)) = terms.next() else { return sum };
            let powers = monomial.powers().iter().map(|&(atom, power)| span(atom).pow(power));
            sum = sum.add(
                &powers.fold(Self::point(coefficient.clone()), |term, power| term.mul(&power)),
            );
        }
        Self::around(terms.fold(sum.enclosure(), |sum, (monomial, coefficient)| {
            let power = |&(atom, power): &(_, u32)| span(atom).enclosure().powf(power.into());
            sum + coefficient.enclosure()
                * monomial.powers().iter().map(power).product::<Interval>()
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_bigint::BigInt;

    /// Long numbers of both signs: near 1, below the least float and above the greatest.
    fn long_numbers() -> Vec<Rational> {
        let power = |exponent| Rational::from(3).checked_pow(exponent).unwrap();
        let positive = [&Rational::fraction(7, 5) + &power(-900), power(-900), power(900)];
        positive.into_iter().flat_map(|x| [-&x, x]).collect()
    }

    #[track_caller]
    fn assert_holds_with_sign(span: &Span, value: &Rational) {
        let signed = if value.signum() > 0 { span.clone() } else { span.neg() };
        assert!(span.bits() < 256 && span.contains(value) && signed.is_positive(true), "{span:?}");
    }

    #[test]
    fn rounded_ends_keep_the_value_and_its_sign() {
        for x in long_numbers() {
            assert_holds_with_sign(&Span::point(x.clone()).shortened(256), &x);
            for exponent in [80_u32, 81] {
                let parts = x.to_big().into_raw();
                let [top, bottom] = [parts.0, parts.1].map(|part: BigInt| part.pow(exponent));
                let exact = num_rational::BigRational::new_raw(top, bottom).into();
                assert_holds_with_sign(&Span::point(x.clone()).pow(exponent), &exact);
            }
        }
    }

    /// The first terms use up the work, so floats take the others.
    #[test]
    fn a_costly_range_holds_the_value() {
        let (atom, x) = (NodeId(0), &long_numbers()[0]);
        let (mut poly, mut exact) = (Poly::ZERO, Rational::ZERO);
        for _ in 0..30 {
            poly = &poly.mul(&Poly::atom(atom)).unwrap() + &Poly::integer(1);
            exact = &(&exact * x) + &Rational::ONE;
        }
        let point = Span::point(x.clone());
        let range = Span::of(&poly, |_| &point);
        assert!(range.as_point().is_none() && range.contains(&exact), "{range:?}");
        assert!(range.enclosure().width() < 1e-6 * range.enclosure().magnitude());
    }
}
