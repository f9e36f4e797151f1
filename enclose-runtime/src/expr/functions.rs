//! The functions of the language, as methods.

use super::tree::{Expr, Op};
use crate::graph::Step;
use crate::number::{Binary, Function};

macro_rules! methods {
    ($Op:ident, $Kind:ident: $($Variant:ident $name:ident),*) => {
        impl Expr {$(
            #[doc = concat!("`", stringify!($name), "(x)` of the language.")]
            #[must_use]
            pub fn $name(&self) -> Self {
                Self::new(Op::$Op($Kind::$Variant), [self.clone()])
            }
        )*}

        // This fails to compile until a new function has its method.
        const _: fn($Kind) = |function| match function {
            $($Kind::$Variant)|* => {}
        };
    };
}

methods!(Unary, Function:
    Sqrt sqrt, Cbrt cbrt, Exp exp, Exp2 exp2, ExpM1 exp_m1, Ln ln, Ln1p ln_1p, Log2 log2,
    Log10 log10, Sin sin, Cos cos, Tan tan, Asin asin, Acos acos, Atan atan, Sinh sinh, Cosh cosh,
    Tanh tanh, Asinh asinh, Acosh acosh, Atanh atanh, Erf erf, Erfc erfc, Abs abs, Floor floor,
    Ceil ceil, Recip recip
);
methods!(Step, Step: Round round, Trunc trunc, Signum signum);

impl Expr {
    /// The number π.
    #[must_use]
    pub fn pi() -> Self {
        Self::new(Op::Pi, [])
    }

    fn binary(&self, function: Binary, other: impl Into<Self>) -> Self {
        Self::new(Op::Binary(function), [self.clone(), other.into()])
    }

    /// The lesser of the two.
    #[must_use]
    pub fn min(&self, other: impl Into<Self>) -> Self {
        self.binary(Binary::Min, other)
    }

    /// The greater of the two.
    #[must_use]
    pub fn max(&self, other: impl Into<Self>) -> Self {
        self.binary(Binary::Max, other)
    }

    /// The angle of the point (`x`, `self`).
    #[must_use]
    pub fn atan2(&self, x: impl Into<Self>) -> Self {
        self.binary(Binary::Atan2, x)
    }

    /// The length of the vector (`self`, `other`).
    #[must_use]
    pub fn hypot(&self, other: impl Into<Self>) -> Self {
        self.binary(Binary::Hypot, other)
    }

    /// `self^exponent`
    #[must_use]
    pub fn powf(&self, exponent: impl Into<Self>) -> Self {
        self.binary(Binary::Pow, exponent)
    }

    /// A whole power.
    #[must_use]
    pub fn powi(&self, exponent: i32) -> Self {
        self.powf(exponent)
    }

    /// `self` held within the limits. It is undefined where `min > max`.
    #[must_use]
    pub fn clamp(&self, min: impl Into<Self>, max: impl Into<Self>) -> Self {
        Self::new(Op::Clamp, [self.clone(), min.into(), max.into()])
    }

    /// `self*a + b`
    #[must_use]
    pub fn mul_add(&self, a: impl Into<Self>, b: impl Into<Self>) -> Self {
        self * a + b
    }

    /// The remainder that is never negative.
    #[must_use]
    pub fn rem_euclid(&self, divisor: impl Into<Self>) -> Self {
        Self::new(Op::RemEuclid, [self.clone(), divisor.into()])
    }

    /// The partial derivative by a variable, undefined where there is none.
    ///
    /// ```
    /// # use enclose_runtime::{budget::Options, expr::Domain};
    /// let mut domain = Domain::new();
    /// let t = domain.variable("t", 0.0..=1.0)?;
    /// let ease = t.powi(2) * (3 - 2 * &t);
    /// assert!(domain.claim(ease.diff(&t).at_least(0))?.prove(&Options::new()).is_proved());
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn diff(&self, variable: &Self) -> Self {
        Self::new(Op::Diff, [self.clone(), variable.clone()])
    }
}
