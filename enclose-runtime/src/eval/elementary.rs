//! `exp`, `ln`, `sin` and `cos` on eight lanes, each with a proven error bound.
//!
//! Below, u = 2⁻⁵³. Horner's rule with fused steps and rounded coefficients errs by at most
//! u·Σ (j + 2)·|aⱼ|·|r|ʲ, to first order. Each padding leaves room for the higher orders.

use super::intervals::Intervals;
use super::simd::Lanes;
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E, SQRT_2};

/// `exp` takes arguments up to this.
pub const EXP_LIMIT: f64 = 700.0;
/// `ln` takes arguments between the reciprocal of this and this.
pub const LN_LIMIT: f64 = 1e300;
/// `sin_cos` takes arguments up to this size.
pub const TRIG_LIMIT: f64 = (1_u64 << 30) as f64;

const EIGHT_U: f64 = 4.0 * f64::EPSILON;
/// ln 2 − `LN_2`.
const LN_2_TAIL: f64 = 2.319_046_813_846_299_6e-17;
/// π/2 − `FRAC_PI_2`, to within 1.5e-33.
const FRAC_PI_2_TAIL: f64 = 6.123_233_995_736_766e-17;

/// ±1/n! for n = first, first + step, …; the signs alternate when the step is 2. Factorials up to
/// 22! are exact in `f64`, so each coefficient is rounded once.
const fn taylor<const N: usize>(first: usize, step: usize) -> [f64; N] {
    let mut coefficients = [0.0; N];
    let (mut index, mut n, mut factorial) = (0, 0, 1.0);
    while index < N {
        while n < first + step * index {
            n += 1;
            factorial *= n as f64;
        }
        coefficients[index] = if step == 2 && n % 4 >= 2 { -1.0 } else { 1.0 } / factorial;
        index += 1;
    }
    coefficients
}

#[inline(always)]
fn horner<V: Lanes, const N: usize>(coefficients: &[f64; N], x: V) -> V {
    let mut sum = V::splat(coefficients[N - 1]);
    let mut index = N - 1;
    while index > 0 {
        index -= 1;
        sum = sum.fma(x, V::splat(coefficients[index]));
    }
    sum
}

/// Writes x as k·(head + tail) + r with a whole k, and returns k and r.
#[inline(always)]
fn reduce<V: Lanes>(x: V, reciprocal: f64, head: f64, tail: f64) -> (V, V) {
    let k = x.fma(V::splat(reciprocal), V::splat(0.5)).floor();
    (k, k.fma(V::splat(-tail), k.fma(V::splat(-head), x)))
}

/// Encloses eˣ for x ≤ [`EXP_LIMIT`].
///
/// With x = k·ln 2 + r and |r| < 0.347, the two reduction steps err by 0.7u in r. The degree-13
/// series leaves 0.1u, and Horner's rule u·(2 + |r|)·e^|r| < 3.4u, which is 4.7u of eʳ ≥ 0.706.
/// That is under 6u, relative; the padding is 8u. Scaling by 2ᵏ is exact, as results stay normal.
/// Below −700 the enclosure is from 0 to that of e⁻⁷⁰⁰.
#[inline(always)]
pub fn exp<V: Lanes>(x: V) -> Intervals<V> {
    const SERIES: [f64; 14] = taylor(0, 1);
    let (zero, one, least) = (V::splat(0.0), V::splat(1.0), V::splat(-EXP_LIMIT));
    let (k, r) = reduce(x.max(least), LOG2_E, LN_2, LN_2_TAIL);
    let value = horner(&SERIES, r) * k.power_of_two();
    let lo = -value.mul_up(V::splat(EIGHT_U - 1.0));
    let hi = value.mul_up(V::splat(1.0 + EIGHT_U));
    let lo = V::select(zero.le(x), lo.max(one), V::select(x.lt(least), zero, lo));
    Intervals::new(lo, V::select(x.le(zero), hi.min(one), hi))
}

/// Encloses ln x within [`LN_LIMIT`].
///
/// With x = 2ᵉ·m and m within a factor √2 of 1, ln m = 2s·Σ s²ʲ/(2j + 1) for s = (m − 1)/(m + 1).
/// m − 1 is exact, so s errs by 2u; the series, cut at 0.01u, and its product add 3.2u. When e ≠ 0,
/// |ln m| ≤ 1.01·|ln x| and |e·ln 2| ≤ 2.01·|ln x|, so the rounded constant and the last step add
/// 3u. That is under 9u, relative; the padding is 16u. ln 1 is exactly 0.
#[inline(always)]
pub fn ln<V: Lanes>(x: V) -> Intervals<V> {
    const SERIES: [f64; 11] = {
        let (mut series, mut j) = ([0.0; 11], 0);
        while j < series.len() {
            series[j] = 2.0 / (2 * j + 1) as f64;
            j += 1;
        }
        series
    };
    let one = V::splat(1.0);
    let e = (x * V::splat(SQRT_2)).exponent();
    let m = x * (-e).power_of_two();
    let s = (m - one) / (m + one);
    let value = e.fma(V::splat(LN_2), s * horner(&SERIES, s * s));
    Intervals::around(value, value.abs() * V::splat(2.0 * EIGHT_U))
}

/// The sine and cosine of one argument, and its place among the multiples of π/2.
pub struct SinCos<V> {
    pub sin: Intervals<V>,
    pub cos: Intervals<V>,
    /// No multiple below this one is at or above the argument.
    pub next_quarter: V,
    /// No multiple above this one is at or below the argument.
    pub last_quarter: V,
}

/// Encloses sin x and cos x for |x| ≤ [`TRIG_LIMIT`].
///
/// With x = k·π/2 + r and |r| < 0.786, the reduction errs by 2u·|r| + |k|·2⁻¹⁰⁶, which moves either
/// function by 2.3u of its value plus that last term. The series leave 0.03u. Evaluating them, r²
/// included, errs by 2u of the sine and 3.5u of the cosine. That is under 6u; the padding is
/// 8u + |k|·2⁻¹⁰⁴, rounded up so that it also covers underflow. Both are exact at 0.
#[inline(always)]
pub fn sin_cos<V: Lanes>(x: V) -> SinCos<V> {
    const SINE: [f64; 8] = taylor(3, 2);
    const COSINE: [f64; 8] = taylor(2, 2);
    let (zero, one) = (V::splat(0.0), V::splat(1.0));
    let (k, r) = reduce(x, FRAC_2_PI, FRAC_PI_2, FRAC_PI_2_TAIL);
    let square = r * r;
    let sine = (r * square).fma(horner(&SINE, square), r);
    let cosine = square.fma(horner(&COSINE, square), one);

    let quadrant = (k * V::splat(0.25)).floor().fma(V::splat(-4.0), k);
    let second_half = V::splat(2.0).le(quadrant);
    let odd = one.le(quadrant) ^ second_half ^ V::splat(3.0).le(quadrant);
    let (sin, cos) = (V::select(odd, cosine, sine), V::select(odd, -sine, cosine));
    let (sin, cos) = (V::select(second_half, -sin, sin), V::select(second_half, -cos, cos));

    let slip = k.abs() * V::splat(f64::EPSILON * f64::EPSILON);
    let share = V::select(x.abs().le(zero), zero, V::splat(EIGHT_U));
    let unit = Intervals::between(-1.0, 1.0);
    SinCos {
        sin: unit.intersect(Intervals::around(sin, sin.abs().mul_up(share) + slip)),
        cos: unit.intersect(Intervals::around(cos, cos.abs().mul_up(share) + slip)),
        next_quarter: V::select(slip.lt(r), k + one, k),
        last_quarter: V::select(r.lt(-slip), k - one, k),
    }
}
