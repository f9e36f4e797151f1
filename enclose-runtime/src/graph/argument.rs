//! The Rust values that a macro can read.

use super::{Builder, NodeId};
use crate::error::Error;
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
    pub(crate) fn non_finite(&self) -> Option<f64> {
        match *self {
            Self::Float(value) if !value.is_finite() => Some(value),
            _ => None,
        }
    }

    pub(crate) fn constant(&self, builder: &mut Builder) -> Option<NodeId> {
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

    /// Whether Rust would leave the upper end out.
    fn is_half_open(&self) -> bool;
}

/// The ends of a range that messages call `name`, for a whole variable.
///
/// # Errors
///
/// If Rust leaves out its upper end, which a problem never does.
pub fn whole_range(range: &impl RustRange, name: &str) -> Result<[Argument; 2], Error> {
    let ends = range.read();
    if range.is_half_open() && ends[1].non_finite().is_none() {
        return Err(Error::new(format!("{name} {HALF_OPEN}")));
    }
    Ok(ends)
}

const HALF_OPEN: &str = "is written `a..b`. Rust leaves out that end, and a problem's ranges do not: \
                         for whole numbers, write `..=` and the last one that you mean";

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
    ($([$($generics:tt)*] $type:ty => |$range:pat_param| $lo:expr, $hi:expr, $is_half_open:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> RustRange for $type {
            fn read(&self) -> [Argument; 2] {
                let $range = self;
                [$lo.read(), $hi.read()]
            }

            fn is_half_open(&self) -> bool {
                $is_half_open
            }
        }
    )*};
}

ranges! {
    [] Interval => |range| range.lo(), range.hi(), false;
    [T: RustNumber] Range<T> => |range| range.start, range.end, true;
    [T: RustNumber] RangeInclusive<T> => |range| range.start(), range.end(), false;
    [T: RustNumber] RangeFrom<T> => |range| range.start, f64::INFINITY, false;
    [T: RustNumber] RangeTo<T> => |range| f64::NEG_INFINITY, range.end, true;
    [T: RustNumber] RangeToInclusive<T> => |range| f64::NEG_INFINITY, range.end, false;
    [] RangeFull => |_| f64::NEG_INFINITY, f64::INFINITY, false;
}

macro_rules! references {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: RustNumber + ?Sized> RustNumber for $type {
            fn read(&self) -> Argument {
                T::read(self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: RustRange + ?Sized> RustRange for $type {
            fn read(&self) -> [Argument; 2] {
                T::read(self)
            }

            fn is_half_open(&self) -> bool {
                T::is_half_open(self)
            }
        }
    )*};
}

references!(&T, &mut T);
