//! Numbers as expressions, and the traits of arithmetic.

use super::tree::{Expr, Op};
use crate::graph::RustNumber;
use num_traits::{One, Zero};
use std::iter::{Product, Sum};
use std::ops::{
    Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Rem, RemAssign, Sub, SubAssign,
};

macro_rules! numbers {
    ($($type:ty),*) => {$(
        impl From<$type> for Expr {
            fn from(value: $type) -> Self {
                Self::new(Op::Number(value.read()), [])
            }
        }

        impl From<&$type> for Expr {
            fn from(value: &$type) -> Self {
                Self::from(*value)
            }
        }
    )*};
}

numbers!(f32, f64, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl From<&Self> for Expr {
    fn from(expression: &Self) -> Self {
        expression.clone()
    }
}

/// On the left, one float and one integer type let a bare literal find its own.
macro_rules! operators {
    ($($Trait:ident $method:ident, $Assign:ident $assign:ident;)*) => {$(
        impl<T: Into<Expr>> $Trait<T> for Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                Expr::new(Op::$Trait, [self, other.into()])
            }
        }

        impl<T: Into<Expr>> $Trait<T> for &Expr {
            type Output = Expr;
            fn $method(self, other: T) -> Expr {
                self.clone().$method(other)
            }
        }

        impl<T: Into<Expr>> $Assign<T> for Expr {
            fn $assign(&mut self, other: T) {
                *self = (&*self).$method(other);
            }
        }

        operators!($Trait $method for f64, Expr);
        operators!($Trait $method for f64, &Expr);
        operators!($Trait $method for i32, Expr);
        operators!($Trait $method for i32, &Expr);
    )*};
    ($Trait:ident $method:ident for $left:ty, $right:ty) => {
        impl $Trait<$right> for $left {
            type Output = Expr;
            fn $method(self, other: $right) -> Expr {
                Expr::from(self).$method(other)
            }
        }
    };
}

operators! {
    Add add, AddAssign add_assign;
    Sub sub, SubAssign sub_assign;
    Mul mul, MulAssign mul_assign;
    Div div, DivAssign div_assign;
    Rem rem, RemAssign rem_assign;
}

impl Neg for Expr {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(Op::Neg, [self])
    }
}

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        -self.clone()
    }
}

impl Zero for Expr {
    fn zero() -> Self {
        0.into()
    }

    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }
}

impl One for Expr {
    fn one() -> Self {
        1.into()
    }
}

impl<T: Into<Self>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::zero(), Add::add)
    }
}

impl<T: Into<Self>> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors.fold(Self::one(), Mul::mul)
    }
}
