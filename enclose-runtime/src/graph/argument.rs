//! The Rust values that a macro can read.

use super::{Builder, NodeId};
use crate::number::{Interval, Rational};
use num_bigint::BigInt;
use std::ops::{Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

/// The value of one parameter.
#[derive(Clone, Debug)]
pub enum Argument {
    /// A float, which may be infinite or NaN.
    Float(f64),
    /// An integer.
    Exact(Rational),
    /// One more variable.
    Interval(Interval),
}

impl Argument {
    /// The value, if it is infinite or NaN.
    pub(super) fn non_finite(&self) -> Option<f64> {
        match *self {
            Self::Float(value) if !value.is_finite() => Some(value),
            _ => None,
        }
    }

    pub(super) fn constant(&self, builder: &mut Builder) -> Option<NodeId> {
        match self {
            Self::Float(value) => Some(builder.constant(Rational::from_f64(*value)?)),
            Self::Exact(value) => Some(builder.constant(value.clone())),
            Self::Interval(_) => None,
        }
    }
}

/// What a macro can read as a number.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be used as a number in a problem",
    label = "expected a float, an integer or an `Interval`"
)]
pub trait RustNumber {
    /// The exact value.
    fn read(&self) -> Argument;
}

/// What a macro can read after `in`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be used as a range in a problem",
    label = "expected an `Interval` or a range such as `0.0..=1.0`"
)]
pub trait RustRange {
    /// The two ends. Both are included.
    fn read(&self) -> [Argument; 2];
}

macro_rules! scalars {
    ($($type:ty),* => |$value:ident| $read:expr) => {$(
        #[diagnostic::do_not_recommend]
        impl RustNumber for $type {
            fn read(&self) -> Argument {
                let $value = *self;
                $read
            }
        }
    )*};
}

scalars!(f32 => |value| Argument::Float(value.into()));
scalars!(f64 => |value| Argument::Float(value));
scalars!(i8, i16, i32, u8, u16, u32 => |value| Argument::Exact(i64::from(value).into()));
scalars!(i64, i128, isize, u64, u128, usize => |value| Argument::Exact(BigInt::from(value).into()));
scalars!(Interval => |value| Argument::Interval(value));

macro_rules! ranges {
    ($([$($generics:tt)*] $type:ty => |$range:pat_param| $lo:expr, $hi:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> RustRange for $type {
            fn read(&self) -> [Argument; 2] {
                let $range = self;
                [$lo.read(), $hi.read()]
            }
        }
    )*};
}

ranges! {
    [] Interval => |range| range.lo(), range.hi();
    [T: RustNumber] Range<T> => |range| range.start, range.end;
    [T: RustNumber] RangeInclusive<T> => |range| range.start(), range.end();
    [T: RustNumber] RangeFrom<T> => |range| range.start, f64::INFINITY;
    [T: RustNumber] RangeTo<T> => |range| f64::NEG_INFINITY, range.end;
    [T: RustNumber] RangeToInclusive<T> => |range| f64::NEG_INFINITY, range.end;
    [] RangeFull => |_| f64::NEG_INFINITY, f64::INFINITY;
}

macro_rules! references {
    ($($trait:ident for $type:ty => $value:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: $trait + ?Sized> $trait for $type {
            fn read(&self) -> $value {
                T::read(self)
            }
        }
    )*};
}

references! {
    RustNumber for &T => Argument;
    RustNumber for &mut T => Argument;
    RustRange for &T => [Argument; 2];
    RustRange for &mut T => [Argument; 2];
}
