//! Operators between an interval and a float or an integer, and their assignments.
//!
//! The number is converted by `From`, which encloses it. In `(x * 2).lo()` the compiler must pick
//! an impl before the literal has a type, so only one may fit each kind of literal. Hence `f64` is
//! the only float, and all integers on the right share one impl. The orphan rule forbids that on
//! the left, where `i32` is the only one.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Rem, RemAssign, Sub, SubAssign};

use super::Interval;

/// A primitive integer. No other crate can name this trait.
#[diagnostic::on_unimplemented(
    message = "an `Interval` has no operator with `{Self}`",
    label = "use an `Interval`, an `f64` or an integer"
)]
pub trait Integer: Into<Interval> {}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Integer for $integer {}
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! operators {
    ($($Op:ident $op:ident,)*) => {$(
        operators!(@one $Op $op, [] Interval, f64);
        operators!(@one $Op $op, [] f64, Interval);
        operators!(@one $Op $op, [N: Integer] Interval, N);
        operators!(@one $Op $op, [] i32, Interval);
    )*};
    (@one $Op:ident $op:ident, [$($generics:tt)*] $Left:ty, $Right:ty) => {
        impl<$($generics)*> $Op<$Right> for $Left {
            type Output = Interval;

            #[inline]
            fn $op(self, other: $Right) -> Interval {
                <Interval as $Op>::$op(self.into(), other.into())
            }
        }
    };
}

operators! {
    Add add,
    Sub sub,
    Mul mul,
    Div div,
    Rem rem,
}

macro_rules! assignments {
    ($([$($generics:tt)*] $Assign:ident $assign:ident $Op:ident $op:ident $Right:ty,)*) => {$(
        impl<$($generics)*> $Assign<$Right> for Interval
        where
            Self: $Op<$Right, Output = Self>,
        {
            #[inline]
            fn $assign(&mut self, other: $Right) {
                *self = (*self).$op(other);
            }
        }
    )*};
}

// A `%=` for every `T` would clash with one that another crate has written for a type of its own.
assignments! {
    [T] AddAssign add_assign Add add T,
    [T] SubAssign sub_assign Sub sub T,
    [T] MulAssign mul_assign Mul mul T,
    [T] DivAssign div_assign Div div T,
    [] RemAssign rem_assign Rem rem Interval,
    [] RemAssign rem_assign Rem rem f64,
    [N: Integer] RemAssign rem_assign Rem rem N,
}
