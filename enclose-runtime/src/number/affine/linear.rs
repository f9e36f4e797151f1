//! Linear maps of forms with uncertain slopes, for long programs.
//!
//! The loops here round to nearest and bound their own error, as forms of hundreds of terms pass
//! through them thousands of times in an unoptimised macro.

use super::{Affine, Symbol};
use crate::number::Interval;
use crate::number::round::{add_up, mul_up};

/// A form with more terms than this fuses the smaller half of them.
const MAX_TERMS: usize = 192;
const TINY: f64 = f64::from_bits(1);

/// `slope * (form - about)`, where the slope is any number in the interval.
#[derive(Clone, Copy)]
pub(crate) struct Summand<'a> {
    pub slope: Interval,
    pub form: &'a Affine,
    pub about: f64,
}

impl Affine {
    /// `constant` plus the summands. If `is_shared`, its error gets a symbol, so that it can cancel.
    ///
    /// With m the middle of a slope s, and c the form's centre, s(x - a) is m(x - c) + m(c - a) +
    /// (s - m)(x - a). The first part is linear in the symbols, and the others are intervals.
    pub(crate) fn linear(summands: &[Summand], mut constant: Interval, is_shared: bool) -> Self {
        let (mut terms, mut error) = (Vec::new(), 0.0);
        for &Summand { slope, form, about } in summands {
            if form.terms.is_empty() || !slope.is_bounded() {
                constant += slope * (form.range - Interval::point(about));
                continue;
            }
            let middle = if slope.is_point() { slope.lo } else { slope.mid() };
            if form.center != about {
                constant += Interval::point(middle) * (Interval::point(form.center) - about);
            }
            if !slope.is_point() {
                constant +=
                    (slope - Interval::point(middle)) * (form.range - Interval::point(about));
            }
            let lost = add_multiple(&mut terms, middle, &form.terms);
            error = add_up(add_up(error, lost), mul_up(middle.abs(), form.error));
        }
        let center = constant.mid();
        error = add_up(error, constant.radius());
        let radius = add_up(error, total(&terms));
        if !radius.is_finite() || constant.is_empty() {
            return Interval::ENTIRE.into();
        }
        let range = Interval::around(radius) + Interval::point(center);
        let mut sum = Self { center, terms, error, range };
        if sum.terms.len() > MAX_TERMS {
            let mut sizes = Vec::from_iter(sum.terms.iter().map(|term| term.1.abs()));
            let median = *sizes.select_nth_unstable_by(MAX_TERMS / 2, f64::total_cmp).1;
            sum.fuse(|_, coefficient| coefficient.abs() <= median);
        } else if is_shared && error > 0.0 {
            sum.terms.push((Symbol::fresh(), std::mem::take(&mut sum.error)));
        }
        if range.is_bounded() { sum } else { range.into() }
    }

    /// Drops its symbols. What is left has no meaning, but costs nothing to make.
    #[inline(always)]
    pub(crate) fn forget(&mut self) {
        self.terms.clear();
    }

    /// How many symbols it holds.
    #[inline(always)]
    pub(crate) fn symbols(&self) -> usize {
        self.terms.len()
    }
}

/// Adds `factor` times `other` to `terms`, and bounds the sum of the rounding errors.
///
/// A product errs by at most half an ε of its size, or half the least float. The error of a sum is
/// found exactly (Knuth), so that terms cancel to nothing where all factors are ±1. An overflow
/// makes the bound infinite or NaN.
fn add_multiple(terms: &mut Vec<(Symbol, f64)>, factor: f64, other: &[(Symbol, f64)]) -> f64 {
    let known = std::mem::replace(terms, Vec::with_capacity(terms.len() + other.len() + 1));
    let (mut known, mut rest) = (&known[..], other);
    let (mut products, mut residuals) = (0.0, 0.0);
    while let [(symbol, coefficient), later @ ..] = rest {
        let mut before = 0.0;
        while let [first, others @ ..] = known
            && first.0.0 <= symbol.0
        {
            if first.0.0 == symbol.0 {
                before = first.1
            } else {
                terms.push(*first)
            }
            known = others;
        }
        let product = factor * *coefficient;
        let sum = before + product;
        let part = sum - before;
        let residual = (before - (sum - part)) + (product - part);
        products += if product < 0.0 { -product } else { product };
        residuals += if residual < 0.0 { -residual } else { residual };
        if sum != 0.0 {
            terms.push((*symbol, sum));
        }
        rest = later;
    }
    terms.extend_from_slice(known);
    let count = other.len() as f64;
    let inexact = if factor.abs() == 1.0 { 0.0 } else { products * f64::EPSILON + count * TINY };
    mul_up(residuals + inexact, 1.0 + (count + 2.0) * f64::EPSILON)
}

/// At least the sum of the coefficients' sizes: n sums that round to nearest lose less than nε of it.
fn total(terms: &[(Symbol, f64)]) -> f64 {
    let (mut rest, mut sum) = (terms, 0.0);
    while let [(_, coefficient), later @ ..] = rest {
        sum += if *coefficient < 0.0 { -*coefficient } else { *coefficient };
        rest = later;
    }
    mul_up(sum, 1.0 + terms.len() as f64 * f64::EPSILON)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Rational;

    fn exact(x: f64) -> Rational {
        Rational::from_f64(x).unwrap()
    }

    fn term(slope: f64, form: &Affine) -> Summand<'_> {
        Summand { slope: Interval::point(slope), form, about: 0.0 }
    }

    /// A rotation with a new unknown on each turn, each at one of its ends, in exact arithmetic.
    #[test]
    fn a_long_rotation_holds_its_exact_value_and_stays_narrow() {
        for scale in [1.0, 1e-320, 1e300] {
            let (mut x, mut y) = (Affine::from(Interval::around(scale)), Affine::from(scale));
            let (mut p, mut q, mut worst) = (exact(scale), exact(scale), 0.0_f64);
            for _ in 0..300 {
                let noise = Interval::around(scale / 8.0);
                (x, y) = (
                    Affine::linear(&[term(0.75, &x), term(-0.625, &y)], noise, true),
                    Affine::linear(&[term(0.625, &x), term(0.75, &y)], Interval::ZERO, true),
                );
                let turned = &(&exact(0.75) * &p) - &(&exact(0.625) * &q);
                q = &(&exact(0.625) * &p) + &(&exact(0.75) * &q);
                p = &turned + &exact(if turned.signum() < 0 { noise.lo } else { noise.hi });
                assert!(exact(x.lo()) <= p && p <= exact(x.hi()) && x.symbols() <= MAX_TERMS + 1);
                worst = worst.max(p.enclosure().magnitude());
            }
            assert!(x.hi() < 2.0 * worst + f64::MIN_POSITIVE, "{x} against {worst}");
        }
    }

    #[test]
    fn what_rounding_loses_is_in_the_range() {
        let x = Affine::from(Interval::UNIT);
        for (a, b) in [(0.1, 0.7), (1.0 + f64::EPSILON, 1.0 + f64::EPSILON), (1e-200, 1e-200)] {
            let inner = Affine::linear(&[term(a, &x)], Interval::ZERO, false);
            let rest =
                Affine::linear(&[term(b, &inner), term(-(a * b), &x)], Interval::ZERO, false);
            assert!(exact(rest.hi()) >= (&(&exact(a) * &exact(b)) - &exact(a * b)).abs());
        }
        let tiny = Affine::linear(&[term(1e-30, &x)], Interval::ZERO, false);
        let sum = Affine::linear(
            &[term(1.0, &x), term(1.0, &tiny), term(-1.0, &x)],
            Interval::ZERO,
            false,
        );
        assert!(sum.hi() >= 1e-30);
        assert_eq!(
            Affine::linear(&[term(1.0, &x), term(-1.0, &x)], Interval::ZERO, true).interval(),
            Interval::ZERO
        );
    }
}
