//! Directed rounding without touching the rounding mode.
//!
//! Each operation rounds to nearest, finds out exactly on which side of the true result that fell,
//! and steps to the neighbouring float if it is the wrong one. The results are IEEE 754's, bit for
//! bit. No fused multiply-add is used, as a baseline x86-64 build would call a library for it.

use crate::number::narrow;

const FRACTION: u64 = (1 << 52) - 1;

/// `a + b`, rounded up.
#[inline]
pub fn add_up(a: f64, b: f64) -> f64 {
    // If the sum is not too low, then sum - a >= b and sum - b >= a, and rounding keeps both. If it
    // is too low, subtracting the larger operand is exact (Dekker) and shows it. An overflow to
    // -inf counts as too low; an infinite operand makes both comparisons false.
    let sum = a + b;
    step_up_if(sum, (sum - a < b) | (sum - b < a))
}

/// `a + b`, rounded down.
#[inline]
pub fn add_down(a: f64, b: f64) -> f64 {
    -add_up(-a, -b)
}

/// `a - b`, rounded up.
#[inline]
pub fn sub_up(a: f64, b: f64) -> f64 {
    add_up(a, -b)
}

/// `a - b`, rounded down.
#[inline]
pub fn sub_down(a: f64, b: f64) -> f64 {
    -add_up(-a, b)
}

/// `a * b`, rounded up.
#[inline]
pub fn mul_up(a: f64, b: f64) -> f64 {
    let product = a * b;
    let excess = excess(a, b, product);
    step_up_if(product, if product.is_sign_negative() { excess < 0 } else { excess > 0 })
}

/// `a * b`, rounded down.
#[inline]
pub fn mul_down(a: f64, b: f64) -> f64 {
    -mul_up(-a, b)
}

/// `a / b`, rounded up.
#[inline]
pub fn div_up(a: f64, b: f64) -> f64 {
    // The quotient is too large in magnitude when |quotient * b| > |a|.
    let quotient = a / b;
    let excess = excess(quotient, b, a);
    step_up_if(quotient, if quotient.is_sign_negative() { excess > 0 } else { excess < 0 })
}

/// `a / b`, rounded down.
#[inline]
pub fn div_down(a: f64, b: f64) -> f64 {
    -div_up(-a, b)
}

/// The square root, rounded up.
#[inline]
pub fn sqrt_up(x: f64) -> f64 {
    let root = x.sqrt();
    step_up_if(root, excess(root, root, x) < 0)
}

/// The square root, rounded down.
#[inline]
pub fn sqrt_down(x: f64) -> f64 {
    let root = x.sqrt();
    -step_up_if(-root, excess(root, root, x) > 0)
}

/// The next float above `x` if `low`, without a branch. Then `x` is not NaN, `inf` or `-0.0`.
#[inline(always)]
fn step_up_if(x: f64, low: bool) -> f64 {
    let bits = x.to_bits().cast_signed();
    f64::from_bits(bits.wrapping_add(((bits >> 63) | 1) & -i64::from(low)).cast_unsigned())
}

/// A number with the sign of `|a * b| - |c|`, where one of the three is the rounded product,
/// quotient or root of the others.
#[inline]
fn excess(a: f64, b: f64, c: f64) -> i64 {
    let (x, y, z) = (a.to_bits(), b.to_bits(), c.to_bits());
    let (i, j, k) = ((x << 1 >> 53) as u32, (y << 1 >> 53) as u32, (z << 1 >> 53) as u32);
    if i.wrapping_sub(1) >= 0x7fe || j.wrapping_sub(1) >= 0x7fe || k.wrapping_sub(1) >= 0x7fe {
        return excess_at_any_scale(a, b, c);
    }
    // As integers, the two sides have about 106 bits but differ by less than 2^55, so their low 64
    // bits give the difference. The shift is between 51 and 54.
    let (x, y, z) = (x & FRACTION | 1 << 52, y & FRACTION | 1 << 52, z & FRACTION | 1 << 52);
    x.wrapping_mul(y).wrapping_sub(z << (k + 1075 - i - j)).cast_signed()
}

/// [`excess`] with zeros, subnormals and infinities. It is 0 where the operation is exact or NaN.
#[cold]
#[inline(never)]
fn excess_at_any_scale(a: f64, b: f64, c: f64) -> i64 {
    if (a * b).is_nan() || c.is_nan() {
        return 0;
    }
    if a.is_infinite() || b.is_infinite() {
        return i64::from(c.is_finite());
    }
    if a == 0.0 || b == 0.0 {
        return -i64::from(c != 0.0);
    }
    if c == 0.0 || c.is_infinite() {
        return if c == 0.0 { 1 } else { -1 };
    }
    let (a, b, c) = (Wide::new(a), Wide::new(b), Wide::new(c));
    let (product, exponent) = a.exact_product(b);
    (exponent, product).cmp(&(c.exponent - 64, u128::from(c.significand) << 64)) as i64
}

/// `|x|^n` for a finite nonzero `x`, rounded up or down.
///
/// Every step rounds a 64-bit significand the same way, so the result is on the right side, and is
/// exact if it is a float. The steps lose at most `|n|` × 2^-63 in all, relatively.
pub(super) fn powi(x: f64, n: i32, up: bool) -> f64 {
    let inner_up = up == (n > 0);
    let base = Wide::new(x);
    let mut power = base;
    let Some(top) = n.unsigned_abs().checked_ilog2() else { return 1.0 };
    for bit in (0..top).rev() {
        power = power.mul(power, inner_up);
        if n.unsigned_abs() >> bit & 1 == 1 {
            power = power.mul(base, inner_up);
        }
    }
    if n > 0 { power } else { power.recip(up) }.to_f64(up)
}

/// The positive number `significand` × 2^`exponent`. The significand's top bit is set.
#[derive(Clone, Copy)]
struct Wide {
    significand: u64,
    exponent: i64,
}

impl Wide {
    /// The magnitude of a finite nonzero float.
    fn new(x: f64) -> Self {
        let field = (x.to_bits() << 1 >> 53).cast_signed();
        let integer = x.to_bits() & FRACTION | u64::from(field != 0) << 52;
        let zeros = integer.leading_zeros();
        Self { significand: integer << zeros, exponent: field.max(1) - 1075 - i64::from(zeros) }
    }

    /// A significand with its top bit set, and an exponent.
    fn exact_product(self, other: Self) -> (u128, i64) {
        let product = u128::from(self.significand) * u128::from(other.significand);
        let zeros = u32::from(product >> 127 == 0);
        (product << zeros, self.exponent + other.exponent - i64::from(zeros))
    }

    fn mul(self, other: Self, up: bool) -> Self {
        let (product, exponent) = self.exact_product(other);
        let cut = Self { significand: (product >> 64) as u64, exponent: exponent + 64 };
        cut.next_if(up && product << 64 != 0)
    }

    fn recip(self, up: bool) -> Self {
        if self.significand == 1 << 63 {
            return Self { exponent: -126 - self.exponent, ..self };
        }
        // The divisor is no power of two, so the quotient is inexact, and lies in (2^63, 2^64).
        let significand = narrow((1 << 127) / u128::from(self.significand));
        Self { significand, exponent: -127 - self.exponent }.next_if(up)
    }

    fn next_if(self, step: bool) -> Self {
        match self.significand.checked_add(u64::from(step)) {
            Some(significand) => Self { significand, ..self },
            None => Self { significand: 1 << 63, exponent: self.exponent + 1 },
        }
    }

    fn to_f64(self, up: bool) -> f64 {
        let field = self.exponent + 63 + 1023;
        if field >= 0x7ff {
            return if up { f64::INFINITY } else { f64::MAX };
        }
        let dropped = 11 + (1 - field).clamp(0, 60);
        let kept = u128::from(self.significand) >> dropped;
        let inexact = kept << dropped != u128::from(self.significand);
        // The leading bit, and any carry, add to the exponent field.
        let (field, kept) = (narrow::<u64>(field.max(1) - 1), narrow::<u64>(kept));
        f64::from_bits((field << 52) + kept + u64::from(up && inexact))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const INF: f64 = f64::INFINITY;

    #[test]
    fn zeros_have_the_signs_of_ieee_754() {
        let tiny = f64::from_bits(1);
        let positive =
            [add_up(1.0, -1.0), add_down(0.0, 0.0), mul_down(tiny, tiny), div_up(1.0, INF)];
        let negative =
            [sub_down(1.0, 1.0), add_up(-0.0, -0.0), mul_up(-tiny, tiny), sqrt_down(-0.0)];
        assert_eq!(positive.map(f64::to_bits), [0; 4]);
        assert_eq!(negative.map(f64::to_bits), [1 << 63; 4]);
    }

    #[test]
    fn only_an_overflow_comes_back_from_infinity() {
        let max = f64::MAX;
        assert_eq!([add_down(max, max), mul_down(max, 2.0), div_down(max, 0.5)], [max; 3]);
        assert_eq!([add_down(INF, -1.0), mul_down(INF, 0.5), div_down(1.0, 0.0)], [INF; 3]);
        assert_eq!([div_down(INF, 2.0), sqrt_down(INF), sqrt_up(INF)], [INF; 3]);
    }

    #[test]
    fn invalid_operations_give_nan() {
        let results = [sub_up(INF, INF), mul_down(0.0, INF), div_up(0.0, 0.0), div_down(INF, INF)];
        assert!(results.into_iter().chain([sqrt_up(-1.0), mul_up(f64::NAN, 1.0)]).all(f64::is_nan));
    }
}
