//! Lanes in one AVX-512 register, where each instruction can name its rounding direction.

use super::{INTEGER_SHIFT, Lanes, Mask, Pack};
use std::arch::x86_64::*;

/// Runs intrinsics of this instruction set.
macro_rules! checked {
    ($call:expr) => {
        // SAFETY: only `dispatch!` names `Avx512`, and only for a `Level` that detected the
        // instruction set. A `Pack` and the registers hold the same eight `f64`s.
        unsafe { $call }
    };
}

#[derive(Clone, Copy)]
pub(crate) struct Avx512(__m512d);

const UP: i32 = _MM_FROUND_TO_POS_INF | _MM_FROUND_NO_EXC;
const DOWN: i32 = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;

macro_rules! apply {
    ($intrinsic:expr, $($operand:expr),*) => {
        Avx512(checked!($intrinsic($($operand.0),*)))
    };
}
super::operators!(Avx512, apply, _mm512_add_pd, _mm512_sub_pd, _mm512_mul_pd, _mm512_div_pd);

impl std::ops::Neg for Avx512 {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        apply!(_mm512_xor_pd, self, Self::splat(-0.0))
    }
}

impl Lanes for Avx512 {
    #[inline(always)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512dq,avx2,fma")]
        #[inline(never)]
        fn run<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        checked!(run(kernel))
    }

    super::instructions! {
        fma(b, c) = _mm512_fmadd_pd;
        sqrt() = _mm512_sqrt_pd;
        abs() = _mm512_abs_pd;
        floor() = _mm512_roundscale_pd::<DOWN>;
        max(other) = _mm512_max_pd;
        min(other) = _mm512_min_pd;
        exponent() = _mm512_getexp_pd;
        add_up(other) = _mm512_add_round_pd::<UP>;
        mul_up(other) = _mm512_mul_round_pd::<UP>;
        div_up(other) = _mm512_div_round_pd::<UP>;
        sqrt_up() = _mm512_sqrt_round_pd::<UP>;
        sqrt_down() = _mm512_sqrt_round_pd::<DOWN>;
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(checked!(_mm512_set1_pd(value)))
    }

    #[inline(always)]
    fn load(pack: &Pack) -> Self {
        Self(checked!(std::mem::transmute::<Pack, __m512d>(*pack)))
    }

    #[inline(always)]
    fn pack(self) -> Pack {
        checked!(std::mem::transmute::<__m512d, Pack>(self.0))
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Mask {
        checked!(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0))
    }

    #[inline(always)]
    fn le(self, other: Self) -> Mask {
        checked!(_mm512_cmp_pd_mask::<_CMP_LE_OQ>(self.0, other.0))
    }

    #[inline(always)]
    fn select(mask: Mask, set: Self, clear: Self) -> Self {
        Self(checked!(_mm512_mask_blend_pd(mask, clear.0, set.0)))
    }

    #[inline(always)]
    fn power_of_two(self) -> Self {
        let biased = self + Self::splat(INTEGER_SHIFT + 1023.0);
        Self(checked!(_mm512_castsi512_pd(_mm512_slli_epi64::<52>(_mm512_castpd_si512(biased.0)))))
    }
}
