//! Greatest common divisors, of words and of long integers.

use super::meter;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

/// The meter's units for the Euclidean steps on one pair of leading words.
const LEHMER_STEP: u64 = 4;
/// About what applying those steps costs, in products of a long integer and a word.
const LEHMER_PRODUCTS: u64 = 3;
/// The length of a leading word. It leaves room in an `i64` to add a cofactor.
const LEADING_BITS: u64 = 62;

/// Stein's algorithm.
pub(super) fn gcd(mut a: u64, mut b: u64) -> u64 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 && a != 1 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

/// Lehmer's algorithm (Knuth, 4.5.2, Algorithm L): Euclid's steps are run on the leading words
/// for as long as those decide the quotients, and then applied to the whole numbers at once.
pub(crate) fn big_gcd(u: &BigInt, v: &BigInt) -> BigInt {
    let (mut u, mut v) = (u.abs(), v.abs());
    if u < v {
        (u, v) = (v, u);
    }
    while !v.is_zero() {
        if let (Some(u), Some(v)) = (u.to_u64(), v.to_u64()) {
            return gcd(u, v).into();
        }
        meter::count(u.bits(), LEHMER_STEP + LEHMER_PRODUCTS * meter::product(u.bits(), 0));
        let shift = u.bits() - LEADING_BITS;
        let leading = |value: &BigInt| (value >> shift).to_i64().expect("at most `LEADING_BITS`");
        let (mut x, mut y) = (leading(&u), leading(&v));
        let (mut a, mut b, mut c, mut d) = (1, 0, 0, 1);
        while y + c != 0 && y + d != 0 && (x + a) / (y + c) == (x + b) / (y + d) {
            let q = (x + a) / (y + c);
            (a, b, c, d, x, y) = (c, d, a - q * c, b - q * d, y, x - q * y);
        }
        (u, v) = if b == 0 {
            meter::count(u.bits(), meter::product(u.bits().saturating_sub(v.bits()), v.bits()));
            let remainder = &u % &v;
            (v, remainder)
        } else {
            (&u * a + &v * b, &u * c + &v * d)
        };
    }
    u
}
