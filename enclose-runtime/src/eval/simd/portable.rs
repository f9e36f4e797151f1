//! Lanes as plain arrays. On AArch64, where NEON and fused multiply-add are always present, the
//! compiler turns these loops into vector instructions.

use super::{LANES, Lanes, Mask, Pack, has};

#[derive(Clone, Copy)]
pub(crate) struct Portable([f64; LANES]);

/// Fills each lane from an expression in its index.
macro_rules! each {
    ($lane:ident => $value:expr) => {{
        let mut values = [0.0; LANES];
        let mut $lane = 0;
        while $lane < LANES {
            values[$lane] = $value;
            $lane += 1;
        }
        Portable(values)
    }};
}

macro_rules! apply {
    ($operator:tt, $a:ident, $b:ident) => {
        each!(i => $a.0[i] $operator $b.0[i])
    };
}
super::operators!(Portable, apply, +, -, *, /);

impl std::ops::Neg for Portable {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        each!(i => -self.0[i])
    }
}

impl Portable {
    #[inline]
    fn next_up_if(self, excess: Self) -> Self {
        each!(i => {
            let bits = self.0[i].to_bits().cast_signed();
            let short = excess.0[i].is_sign_negative() & !excess.0[i].is_nan();
            f64::from_bits(bits.wrapping_add(if short { bits >> 63 | 1 } else { 0 }).cast_unsigned())
        })
    }

    #[inline]
    fn mask(self, other: Self, test: impl Fn(&f64, &f64) -> bool) -> Mask {
        (0..LANES).fold(0, |mask, i| mask | Mask::from(test(&self.0[i], &other.0[i])) << i)
    }
}

impl Lanes for Portable {
    #[inline(never)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }

    #[inline]
    fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline]
    fn load(pack: &Pack) -> Self {
        Self(pack.0)
    }

    #[inline]
    fn pack(self) -> Pack {
        Pack(self.0)
    }

    #[inline]
    fn fma(self, b: Self, c: Self) -> Self {
        each!(i => self.0[i].mul_add(b.0[i], c.0[i]))
    }

    #[inline]
    fn sqrt(self) -> Self {
        each!(i => self.0[i].sqrt())
    }

    #[inline]
    fn abs(self) -> Self {
        each!(i => self.0[i].abs())
    }

    #[inline]
    fn floor(self) -> Self {
        each!(i => self.0[i].floor())
    }

    #[inline]
    fn max(self, other: Self) -> Self {
        each!(i => if self.0[i] > other.0[i] { self.0[i] } else { other.0[i] })
    }

    #[inline]
    fn min(self, other: Self) -> Self {
        each!(i => if self.0[i] < other.0[i] { self.0[i] } else { other.0[i] })
    }

    #[inline]
    fn lt(self, other: Self) -> Mask {
        self.mask(other, f64::lt)
    }

    #[inline]
    fn le(self, other: Self) -> Mask {
        self.mask(other, f64::le)
    }

    #[inline]
    fn select(mask: Mask, set: Self, clear: Self) -> Self {
        each!(i => if has(mask, i) { set.0[i] } else { clear.0[i] })
    }

    #[inline]
    fn power_of_two(self) -> Self {
        each!(i => f64::from_bits((self.0[i] + (super::INTEGER_SHIFT + 1023.0)).to_bits() << 52))
    }

    #[inline]
    fn exponent(self) -> Self {
        each!(i => (self.0[i].to_bits() >> 52) as f64 - 1023.0)
    }

    super::directed_by_excess!();
}
