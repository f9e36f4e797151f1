//! Elementary functions at one float.
//!
//! pxfm rounds to nearest, so the floats on either side of its result enclose the true value. The
//! arguments at which that value is itself a float are recognised, and stay exact. At an infinite
//! argument or an open end of the domain, each function encloses its limit. Calls to pxfm are
//! not inlined, so that a program maps the code of only those it makes.

use super::round::{self, sqrt_down, sqrt_up};
use super::{Interval, whole};

const INF: f64 = f64::INFINITY;

#[inline]
pub(super) const fn around(nearest: f64) -> Interval {
    Interval::raw(nearest.next_down(), nearest.next_up())
}

/// Like `around`, for a value known to be above `pivot` if `above`, and otherwise below.
#[inline]
fn beside(nearest: f64, pivot: f64, above: bool) -> Interval {
    let y = around(nearest);
    if above { Interval::raw(y.lo.max(pivot), y.hi) } else { Interval::raw(y.lo, y.hi.min(pivot)) }
}

/// Functions whose value is a float at just one argument.
macro_rules! exact_once {
    ($($name:ident = $pxfm:ident, $x:literal => $y:literal;)*) => {$(
        #[inline(never)]
        pub(super) fn $name(x: f64) -> Interval {
            if x == $x { Interval::point($y) } else { around(pxfm::$pxfm(x)) }
        }
    )*};
}

exact_once! {
    exp_m1 = f_expm1, 0.0 => 0.0;
    ln = f_log, 1.0 => 0.0;
    ln_1p = f_log1p, 0.0 => 0.0;
    tan = f_tan, 0.0 => 0.0;
    asin = f_asin, 0.0 => 0.0;
    acos = f_acos, 1.0 => 0.0;
    atan = f_atan, 0.0 => 0.0;
    sinh = f_sinh, 0.0 => 0.0;
    cosh = f_cosh, 0.0 => 1.0;
    tanh = f_tanh, 0.0 => 0.0;
    asinh = f_asinh, 0.0 => 0.0;
    acosh = f_acosh, 1.0 => 0.0;
    atanh = f_atanh, 0.0 => 0.0;
    erf = f_erf, 0.0 => 0.0;
}

#[inline(always)]
pub(super) fn sqrt(x: f64) -> Interval {
    Interval::raw(sqrt_down(x), sqrt_up(x))
}

#[inline(never)]
pub(super) fn cbrt(x: f64) -> Interval {
    let y = pxfm::f_cbrt(x);
    // A cube that is a float has a root of at most 18 bits.
    let exact = y.to_bits().trailing_zeros() >= 35 && powi(y.abs(), 3) == Interval::point(x.abs());
    if exact { Interval::point(y) } else { around(y) }
}

#[inline(never)]
pub(super) fn exp(x: f64) -> Interval {
    if x == 0.0 { Interval::ONE } else { beside(pxfm::f_exp(x), 1.0, x > 0.0) }
}

#[inline(never)]
pub(super) fn exp2(x: f64) -> Interval {
    match whole(x) {
        Some(n) => powi(2.0, n),
        None => beside(pxfm::f_exp2(x), 1.0, x > 0.0),
    }
}

/// pxfm rounds subnormal results to nearest too, and from 27.23 on gives 0.
#[inline(never)]
pub(super) fn erfc(x: f64) -> Interval {
    if x == 0.0 { Interval::ONE } else { beside(pxfm::f_erfc(x), 1.0, x < 0.0) }
}

/// A lower bound on every x with erfc(x) ≤ `y`.
///
/// pxfm's inverse only guesses, two floats beyond `y` to leave room for rounding. As erfc falls
/// strictly, a guess whose value is proved to be at least `y` is such a bound.
#[inline(never)]
pub(super) fn erfc_from(y: f64) -> f64 {
    let guess = pxfm::f_erfcinv(y.next_up().next_up()).next_down();
    if guess.is_finite() && erfc(guess).lo >= y { guess } else { -INF }
}

/// An upper bound on every x with erfc(x) ≥ `y`, found and checked as in [`erfc_from`].
#[inline(never)]
pub(super) fn erfc_until(y: f64) -> f64 {
    let guess = pxfm::f_erfcinv(y.next_down().next_down()).next_up();
    if guess.is_finite() && erfc(guess).hi <= y { guess } else { INF }
}

#[inline(never)]
pub(super) fn log2(x: f64) -> Interval {
    logarithm(pxfm::f_log2(x), 2.0, x)
}

#[inline(never)]
pub(super) fn log10(x: f64) -> Interval {
    logarithm(pxfm::f_log10(x), 10.0, x)
}

fn logarithm(nearest: f64, base: f64, x: f64) -> Interval {
    let exact = whole(nearest).is_some_and(|n| powi(base, n) == Interval::point(x));
    if exact { Interval::point(nearest) } else { around(nearest) }
}

/// The sine and cosine of a finite angle, and its quadrant: ⌊2x/π⌋ modulo 4.
#[inline(never)]
pub(super) fn sin_cos(x: f64) -> (Interval, Interval, u8) {
    if x == 0.0 {
        return (Interval::ZERO, Interval::ONE, 0);
    }
    // At any other float neither value rounds to 0, so their signs are right.
    let (sin, cos) = pxfm::f_sincos(x);
    let quadrant = 2 * u8::from(sin < 0.0) + u8::from((sin < 0.0) != (cos < 0.0));
    let enclose = |y: f64| Interval::raw(y.next_down().max(-1.0), y.next_up().min(1.0));
    (enclose(sin), enclose(cos), quadrant)
}

/// The angle of a point other than the origin.
#[inline(never)]
pub(super) fn atan2(y: f64, x: f64) -> Interval {
    if y == 0.0 {
        return if x > 0.0 { Interval::ZERO } else { Interval::PI };
    }
    beside(pxfm::f_atan2(y, x), 0.0, y > 0.0)
}

/// For `a, b >= 0`.
#[inline(never)]
pub(super) fn hypot(a: f64, b: f64) -> Interval {
    if a == 0.0 || b == 0.0 {
        return Interval::from(a + b);
    }
    let y = pxfm::f_hypot(a, b);
    let square = Interval::point(y).sqr();
    let exact = y < INF
        && square.is_point()
        && square == Interval::point(a).sqr() + Interval::point(b).sqr();
    if exact { square.sqrt() } else { beside(y, a.max(b), true) }
}

/// For `x >= 0`.
fn powi(x: f64, n: i32) -> Interval {
    Interval::raw(powi_end(x, n, false), powi_end(x, n, true))
}

/// An upper or a lower bound on `x^n`, for `x >= 0`.
#[inline(never)]
pub(super) fn powi_end(x: f64, n: i32, up: bool) -> f64 {
    // Up to 512 the steps of `round::powi` lose less than half an ulp.
    let is_power_of_two = x.to_bits() << 12 == 0;
    if x == 0.0 || x == INF || (n.unsigned_abs() > 512 && !is_power_of_two) {
        let power = inexact_pow(x, f64::from(n));
        return if up { power.hi } else { power.lo };
    }
    round::powi(x, n, up)
}

/// For `x >= 0`. Both 0^0 and inf^0 are 1.
#[inline(never)]
pub(super) fn pow(x: f64, y: f64) -> Interval {
    // A power that is a float is a whole power of an exact repeated square root.
    let (mut root, mut exponent) = (x, y);
    for _ in 0..=10 {
        if let Some(n) = whole(exponent) {
            return powi(root, n);
        }
        let next = sqrt(root);
        if !next.is_point() {
            break;
        }
        (root, exponent) = (next.lo, 2.0 * exponent);
    }
    inexact_pow(x, y)
}

fn inexact_pow(x: f64, y: f64) -> Interval {
    if x == 1.0 || y == 0.0 {
        return Interval::ONE;
    }
    let grows = (x > 1.0) == (y > 0.0);
    if x == 0.0 || x == INF || y.is_infinite() {
        return Interval::from(if grows { INF } else { 0.0 });
    }
    beside(pxfm::f_pow(x, y), 1.0, grows).intersect(Interval::NONNEGATIVE)
}
