//! Eight `f64` lanes on any CPU, with the instruction set chosen at run time.
//!
//! Every operation is correctly rounded, to nearest or upward, so all instruction sets give the
//! same bits. This is the only module with `unsafe` code.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
pub(crate) mod portable;

use std::ops::{Add, Div, Mul, Neg, Sub};

/// Boxes in a batch, on every CPU.
pub(crate) const LANES: usize = 8;

/// One bit a lane.
pub(crate) type Mask = u8;

/// The lanes whose bit is set.
pub(crate) fn lanes(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize % LANES)?;
        mask &= mask - 1;
        Some(lane)
    })
}

/// The mask of the first `count` lanes.
pub(crate) fn first_lanes(count: usize) -> Mask {
    !(u16::MAX << count).to_le_bytes()[0]
}

/// Whether a lane's bit is set.
pub(crate) fn has(mask: Mask, lane: usize) -> bool {
    mask >> lane & 1 == 1
}

/// Eight values in memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Pack(pub [f64; LANES]);

/// Eight values in registers. The operators round to nearest.
///
/// Kernels that are generic over this trait are `#[inline(always)]` and hold no closures, so that
/// they compile into [`Lanes::enter`] with its instruction set. Only [`dispatch`] names the types.
pub(crate) trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// Runs `kernel` in a function of its own that may use this instruction set.
    fn enter<R>(kernel: impl FnOnce() -> R) -> R;
    fn splat(value: f64) -> Self;
    fn load(pack: &Pack) -> Self;
    fn pack(self) -> Pack;
    /// `self * b + c`, rounded once.
    fn fma(self, b: Self, c: Self) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn floor(self) -> Self;
    /// `other` when the two are equal or either is NaN.
    fn max(self, other: Self) -> Self;
    /// `other` when the two are equal or either is NaN.
    fn min(self, other: Self) -> Self;
    fn lt(self, other: Self) -> Mask;
    fn le(self, other: Self) -> Mask;
    fn select(mask: Mask, set: Self, clear: Self) -> Self;
    /// 2^self, for whole numbers in -1022..=1023.
    fn power_of_two(self) -> Self;
    /// floor(log2(self)), for positive normal numbers.
    fn exponent(self) -> Self;
    fn add_up(self, other: Self) -> Self;
    fn mul_up(self, other: Self) -> Self;
    /// The divisor must be +0 or more.
    fn div_up(self, other: Self) -> Self;
    fn sqrt_up(self) -> Self;
    /// The argument must be +0 or more.
    fn sqrt_down(self) -> Self;
}

/// 2^52: adding it puts a small whole number in the low bits of the significand.
const INTEGER_SHIFT: f64 = 4_503_599_627_370_496.0;

/// Directed rounding for instruction sets without it, from `next_up_if(self, excess)`, which steps
/// to the next float where `excess` has its sign bit set and is not NaN.
///
/// Each excess has the sign of (rounded result − exact result). A fused multiply-add keeps that
/// sign even when it underflows, and gives +0 for an exact result. In a sum, taking away the larger
/// operand is exact; taking away the other cannot show a shortfall that is not there, as rounding is
/// monotonic. Overflow to −∞ gives an excess of −∞, and steps to −MAX. Infinite operands give NaN.
macro_rules! directed_by_excess {
    () => {
        #[inline(always)]
        fn add_up(self, other: Self) -> Self {
            let sum = self + other;
            sum.next_up_if(((sum - self) - other).min((sum - other) - self))
        }

        #[inline(always)]
        fn mul_up(self, other: Self) -> Self {
            let product = self * other;
            product.next_up_if((-self).fma(other, product))
        }

        #[inline(always)]
        fn div_up(self, other: Self) -> Self {
            let quotient = self / other;
            quotient.next_up_if(quotient.fma(other, -self))
        }

        #[inline(always)]
        fn sqrt_up(self) -> Self {
            let root = self.sqrt();
            root.next_up_if(root.fma(root, -self))
        }

        #[inline(always)]
        fn sqrt_down(self) -> Self {
            let root = self.sqrt();
            -(-root).next_up_if((-root).fma(root, self))
        }
    };
}
use directed_by_excess;

/// Implements the four operators from a macro that applies one to two values.
macro_rules! operators {
    ($lanes:ty, $apply:ident, $add:tt, $sub:tt, $mul:tt, $div:tt) => {
        super::operators!(@one $lanes, $apply, Add, add, $add);
        super::operators!(@one $lanes, $apply, Sub, sub, $sub);
        super::operators!(@one $lanes, $apply, Mul, mul, $mul);
        super::operators!(@one $lanes, $apply, Div, div, $div);
    };
    (@one $lanes:ty, $apply:ident, $operator:ident, $method:ident, $with:tt) => {
        impl std::ops::$operator for $lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                $apply!($with, self, other)
            }
        }
    };
}
use operators;

/// Implements methods that are one intrinsic each, through the instruction set's `apply!`.
#[cfg(target_arch = "x86_64")]
macro_rules! instructions {
    ($($method:ident($($operand:ident),*) = $intrinsic:expr;)*) => {$(
        #[inline(always)]
        fn $method(self $(, $operand: Self)*) -> Self {
            apply!($intrinsic, self $(, $operand)*)
        }
    )*};
}
#[cfg(target_arch = "x86_64")]
use instructions;

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Isa {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

/// An instruction set that this CPU is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Level(Isa);

impl Level {
    /// The instruction sets of this CPU, fastest first.
    pub fn supported() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let special = {
            use std::arch::is_x86_feature_detected as detected;
            let avx2 = detected!("avx2") && detected!("fma");
            // The compiler takes AVX-512 to imply F16C.
            let avx512 = avx2 && detected!("avx512f") && detected!("avx512dq") && detected!("f16c");
            [avx512.then_some(Isa::Avx512), avx2.then_some(Isa::Avx2)]
        };
        #[cfg(not(target_arch = "x86_64"))]
        let special: [Option<Isa>; 0] = [];
        special.into_iter().flatten().chain([Isa::Portable]).map(Self)
    }

    pub fn isa(self) -> Isa {
        self.0
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::supported().next().unwrap_or(Self(Isa::Portable))
    }
}

/// Calls a kernel that is generic over [`Lanes`] with the type for a [`Level`].
macro_rules! dispatch {
    ($level:expr, $kernel:ident($($argument:expr),*)) => {{
        use $crate::eval::simd::{self, Isa, outlined};
        match $level.isa() {
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => outlined!(simd::avx512::Avx512, $kernel($($argument),*)),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => outlined!(simd::avx2::Avx2, $kernel($($argument),*)),
            Isa::Portable => outlined!(simd::portable::Portable, $kernel($($argument),*)),
        }
    }};
}
pub(crate) use dispatch;

/// Calls a kernel as a function of its own, which keeps code and debug stack frames small.
macro_rules! outlined {
    ($lanes:ty, $kernel:ident($($argument:expr),*)) => {
        <$lanes as $crate::eval::simd::Lanes>::enter(
            #[inline(always)]
            || $kernel::<$lanes>($($argument),*),
        )
    };
}
pub(crate) use outlined;
