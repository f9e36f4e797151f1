//! Lanes in two AVX2 registers, with fused multiply-add.

use super::{INTEGER_SHIFT, Lanes, Mask, Pack};
use std::arch::x86_64::*;

/// Runs intrinsics of this instruction set.
macro_rules! checked {
    ($call:expr) => {
        // SAFETY: only `dispatch!` names `Avx2`, and only for a `Level` that detected the
        // instruction set. A `Pack` and the registers hold the same eight `f64`s.
        unsafe { $call }
    };
}

#[derive(Clone, Copy)]
pub(crate) struct Avx2([__m256d; 2]);

macro_rules! apply {
    ($intrinsic:expr, $($operand:expr),*) => {
        Avx2(checked!([$intrinsic($($operand.0[0]),*), $intrinsic($($operand.0[1]),*)]))
    };
}
super::operators!(Avx2, apply, _mm256_add_pd, _mm256_sub_pd, _mm256_mul_pd, _mm256_div_pd);

impl std::ops::Neg for Avx2 {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        apply!(_mm256_xor_pd, self, Self::splat(-0.0))
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn next_up_if(value: __m256d, excess: __m256d) -> __m256d {
    let bits = _mm256_castpd_si256(value);
    let negative = _mm256_cmpgt_epi64(_mm256_setzero_si256(), bits);
    let next = _mm256_add_epi64(bits, _mm256_or_si256(negative, _mm256_set1_epi64x(1)));
    let short = _mm256_and_pd(excess, _mm256_cmp_pd::<_CMP_ORD_Q>(excess, excess));
    _mm256_blendv_pd(value, _mm256_castsi256_pd(next), short)
}

/// Moves four bits of a mask to the sign bits.
#[target_feature(enable = "avx2")]
#[inline]
fn signs(mask: Mask) -> __m256d {
    let shifts = _mm256_setr_epi64x(63, 62, 61, 60);
    _mm256_castsi256_pd(_mm256_sllv_epi64(_mm256_set1_epi64x(i64::from(mask)), shifts))
}

#[target_feature(enable = "avx2")]
#[inline]
fn into_exponent(value: __m256d) -> __m256d {
    _mm256_castsi256_pd(_mm256_slli_epi64::<52>(_mm256_castpd_si256(value)))
}

#[target_feature(enable = "avx2")]
#[inline]
fn out_of_exponent(value: __m256d) -> __m256d {
    _mm256_castsi256_pd(_mm256_srli_epi64::<52>(_mm256_castpd_si256(value)))
}

impl Avx2 {
    #[inline(always)]
    fn next_up_if(self, excess: Self) -> Self {
        apply!(next_up_if, self, excess)
    }

    #[inline(always)]
    fn mask(self) -> Mask {
        let bits = checked!(_mm256_movemask_pd(self.0[0]) | _mm256_movemask_pd(self.0[1]) << 4);
        // Each half gives four bits, so the lowest byte has them all.
        bits.to_le_bytes()[0]
    }
}

impl Lanes for Avx2 {
    #[inline(always)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma")]
        #[inline(never)]
        fn run<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        checked!(run(kernel))
    }

    super::instructions! {
        fma(b, c) = _mm256_fmadd_pd;
        sqrt() = _mm256_sqrt_pd;
        floor() = _mm256_floor_pd;
        max(other) = _mm256_max_pd;
        min(other) = _mm256_min_pd;
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([checked!(_mm256_set1_pd(value)); 2])
    }

    #[inline(always)]
    fn load(pack: &Pack) -> Self {
        Self(checked!(std::mem::transmute::<Pack, [__m256d; 2]>(*pack)))
    }

    #[inline(always)]
    fn pack(self) -> Pack {
        checked!(std::mem::transmute::<[__m256d; 2], Pack>(self.0))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        let sign = Self::splat(-0.0);
        apply!(_mm256_andnot_pd, sign, self)
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Mask {
        apply!(_mm256_cmp_pd::<_CMP_LT_OQ>, self, other).mask()
    }

    #[inline(always)]
    fn le(self, other: Self) -> Mask {
        apply!(_mm256_cmp_pd::<_CMP_LE_OQ>, self, other).mask()
    }

    #[inline(always)]
    fn select(mask: Mask, set: Self, clear: Self) -> Self {
        let signs = Self(checked!([signs(mask), signs(mask >> 4)]));
        apply!(_mm256_blendv_pd, clear, set, signs)
    }

    #[inline(always)]
    fn power_of_two(self) -> Self {
        let biased = self + Self::splat(INTEGER_SHIFT + 1023.0);
        apply!(into_exponent, biased)
    }

    #[inline(always)]
    fn exponent(self) -> Self {
        let (biased, shift) = (apply!(out_of_exponent, self), Self::splat(INTEGER_SHIFT));
        apply!(_mm256_or_pd, biased, shift) - Self::splat(INTEGER_SHIFT + 1023.0)
    }

    super::directed_by_excess!();
}
