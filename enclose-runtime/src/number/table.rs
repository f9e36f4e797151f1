//! Everything that is known about each function of one argument.
//!
//! To add a function, add a row: the enum, its name in the language, and its methods on `Interval`
//! and `Affine` all come from here.

use std::f64::consts;

use super::point::around;
use super::{Affine, Interval, Rational, exact, point, trig};

/// One function.
pub(super) struct Row {
    /// The closure of the domain.
    pub domain: Interval,
    /// Whether the ends of `domain` are themselves outside the domain.
    pub open_ends: bool,
    /// Holds every value.
    pub image: Interval,
    pub shape: Shape,
    /// The first and second derivatives over `x`, given the range `y` there.
    pub derivatives: fn(x: Interval, y: Interval) -> (Interval, Interval),
    /// Holds the points of `x` that map into `y`, which is a nonempty part of `image`.
    pub inverse: fn(y: Interval, x: Interval) -> Interval,
    /// The value at a rational, where it is rational.
    pub exact: fn(&Rational) -> Option<Rational>,
}

/// Where a function rises and falls. Some shapes carry the enclosure of the value at a float.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Increasing(fn(f64) -> Interval),
    Decreasing(fn(f64) -> Interval),
    /// Even, and increasing from 0 on.
    Valley(fn(f64) -> Interval),
    /// Exact, nondecreasing, and constant between the integers.
    Steps(fn(f64) -> f64),
    Sine,
    Cosine,
    Tangent,
    Reciprocal,
}

const INF: f64 = f64::INFINITY;
const ONE: Interval = Interval::ONE;
const ZERO: Interval = Interval::ZERO;
const UNIT: Interval = Interval::UNIT;
const ENTIRE: Interval = Interval::ENTIRE;
const NONNEGATIVE: Interval = Interval::NONNEGATIVE;
const RIGHT_ANGLES: Interval = Interval::raw(-Interval::PI.hi / 2.0, Interval::PI.hi / 2.0);
const LN_2: Interval = around(consts::LN_2);
const LOG2_E: Interval = around(consts::LOG2_E);
const LOG10_E: Interval = around(consts::LOG10_E);
const FRAC_2_SQRT_PI: Interval = around(consts::FRAC_2_SQRT_PI);

/// What a row leaves out: defined everywhere, onto the reals, and rational only at f(0) = 0.
const USUAL: Row = Row {
    domain: ENTIRE,
    open_ends: false,
    image: ENTIRE,
    shape: Shape::Reciprocal,
    derivatives: |_, _| (ENTIRE, ENTIRE),
    inverse: |_, x| x,
    exact: |x| x.is_zero().then_some(Rational::ZERO),
};

macro_rules! functions {
    ($($(#[$doc:meta])* $Variant:ident $name:ident { $($field:ident: $value:expr,)* })*) => {
        /// A function of one argument.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Function {
            $($(#[$doc])* $Variant,)*
        }

        impl Function {
            /// Every function, in the order of the enum.
            pub const ALL: [Self; [$(Self::$Variant),*].len()] = [$(Self::$Variant),*];

            /// Its name in the language.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$Variant => stringify!($name),)*
                }
            }

            #[inline(always)]
            #[allow(clippy::needless_update, reason = "a row may give every field")]
            pub(super) const fn row(self) -> &'static Row {
                match self {
                    $(Self::$Variant => const { &Row { $($field: $value,)* ..USUAL } },)*
                }
            }
        }

        impl Interval {$(
            $(#[$doc])*
            #[must_use]
            pub fn $name(self) -> Self {
                Function::$Variant.row().range(self)
            }
        )*}

        impl Affine {$(
            $(#[$doc])*
            #[must_use]
            pub fn $name(&self) -> Self {
                self.apply(Function::$Variant)
            }
        )*}
    };
}

functions! {
    /// The square root, over the part that is at least 0.
    Sqrt sqrt {
        domain: NONNEGATIVE,
        image: NONNEGATIVE,
        shape: Shape::Increasing(point::sqrt),
        derivatives: |x, y| with(0.5 / y, |slope| -0.5 * slope / x),
        inverse: |y, _| y.sqr(),
        exact: |x| exact::root(x, 2),
    }
    /// The cube root.
    Cbrt cbrt {
        shape: Shape::Increasing(point::cbrt),
        derivatives: |x, y| with(ONE / (3.0 * y.sqr()), |slope| -2.0 * slope / (3.0 * x)),
        inverse: |y, _| y.powi(3),
        exact: |x| exact::root(x, 3),
    }
    /// e to this power.
    Exp exp {
        image: NONNEGATIVE,
        shape: Shape::Increasing(point::exp),
        derivatives: |_, y| (y, y),
        inverse: |y, _| y.ln(),
        exact: |x| x.is_zero().then_some(Rational::ONE),
    }
    /// 2 to this power.
    Exp2 exp2 {
        image: NONNEGATIVE,
        shape: Shape::Increasing(point::exp2),
        derivatives: |_, y| with(y * LN_2, |slope| slope * LN_2),
        inverse: |y, _| y.log2(),
        exact: |x| Rational::from(2).checked_pow(x.to_i32()?),
    }
    /// e to this power, less 1. It stays tight near 0.
    ExpM1 exp_m1 {
        image: Interval::raw(-1.0, INF),
        shape: Shape::Increasing(point::exp_m1),
        derivatives: |_, y| with(y + ONE, |slope| slope),
        inverse: |y, _| y.ln_1p(),
    }
    /// The natural logarithm, over the part above 0.
    Ln ln {
        domain: NONNEGATIVE,
        open_ends: true,
        shape: Shape::Increasing(point::ln),
        derivatives: |x, _| with(ONE / x, |slope| -slope.sqr()),
        inverse: |y, _| y.exp(),
        exact: |x| x.is_one().then_some(Rational::ZERO),
    }
    /// The natural logarithm of 1 more, over the part above -1. It stays tight near 0.
    Ln1p ln_1p {
        domain: Interval::raw(-1.0, INF),
        open_ends: true,
        shape: Shape::Increasing(point::ln_1p),
        derivatives: |x, _| with(ONE / (x + ONE), |slope| -slope.sqr()),
        inverse: |y, _| y.exp_m1(),
    }
    /// The logarithm to base 2, over the part above 0.
    Log2 log2 {
        domain: NONNEGATIVE,
        open_ends: true,
        shape: Shape::Increasing(point::log2),
        derivatives: |x, _| with(LOG2_E / x, |slope| -slope / x),
        inverse: |y, _| y.exp2(),
        exact: |x| exact::logarithm(x, 2),
    }
    /// The logarithm to base 10, over the part above 0.
    Log10 log10 {
        domain: NONNEGATIVE,
        open_ends: true,
        shape: Shape::Increasing(point::log10),
        derivatives: |x, _| with(LOG10_E / x, |slope| -slope / x),
        inverse: |y, _| y.exp10(),
        exact: |x| exact::logarithm(x, 10),
    }
    /// The sine, in radians.
    Sin sin {
        image: UNIT,
        shape: Shape::Sine,
        derivatives: |x, y| (x.cos(), -y),
        inverse: |y, x| with_branches(x, y.asin(), |even| -even),
    }
    /// The cosine, in radians.
    Cos cos {
        image: UNIT,
        shape: Shape::Cosine,
        derivatives: |x, y| (-x.sin(), -y),
        inverse: |y, x| with_branches(x, y.acos(), |even| Interval::PI - even),
        exact: |x| x.is_zero().then_some(Rational::ONE),
    }
    /// The tangent, in radians. Across a pole it is unbounded.
    Tan tan {
        shape: Shape::Tangent,
        derivatives: |_, y| with(ONE + y.sqr(), |slope| 2.0 * y * slope),
        inverse: |y, x| with_branches(x, y.atan(), |even| even),
    }
    /// The arcsine, over the part from -1 to 1.
    Asin asin {
        domain: UNIT,
        image: RIGHT_ANGLES,
        shape: Shape::Increasing(point::asin),
        derivatives: |x, _| with(ONE / (ONE - x.sqr()).sqrt(), |slope| x * cube(slope)),
        inverse: |y, _| y.sin(),
    }
    /// The arccosine, over the part from -1 to 1.
    Acos acos {
        domain: UNIT,
        image: Interval::raw(0.0, Interval::PI.hi),
        shape: Shape::Decreasing(point::acos),
        derivatives: |x, _| with(-ONE / (ONE - x.sqr()).sqrt(), |slope| x * cube(slope)),
        inverse: |y, _| y.cos(),
        exact: |x| x.is_one().then_some(Rational::ZERO),
    }
    /// The arctangent.
    Atan atan {
        image: RIGHT_ANGLES,
        shape: Shape::Increasing(point::atan),
        // The second derivative peaks at 3√3/8.
        derivatives: |x, _| with(ONE / (ONE + x.sqr()), |s| within(-2.0 * x * s.sqr(), 0.65)),
        inverse: |y, _| increasing_inverse(y, RIGHT_ANGLES.hi.next_down(), point::tan),
    }
    /// The hyperbolic sine.
    Sinh sinh {
        shape: Shape::Increasing(point::sinh),
        derivatives: |_, y| (secant(y), y),
        inverse: |y, _| y.asinh(),
    }
    /// The hyperbolic cosine.
    Cosh cosh {
        image: Interval::raw(1.0, INF),
        shape: Shape::Valley(point::cosh),
        derivatives: |x, y| (x.sinh(), y),
        inverse: |y, x| either_sign(y.acosh(), x),
        exact: |x| x.is_zero().then_some(Rational::ONE),
    }
    /// The hyperbolic tangent.
    Tanh tanh {
        image: UNIT,
        shape: Shape::Increasing(point::tanh),
        // The second derivative peaks at 4/(3√3).
        derivatives: |_, y| with(ONE - y.sqr(), |slope| within(-2.0 * y * slope, 0.77)),
        inverse: |y, _| y.atanh(),
    }
    /// The inverse hyperbolic sine.
    Asinh asinh {
        shape: Shape::Increasing(point::asinh),
        // The second derivative peaks at 2/(3√3).
        derivatives: |x, _| with(ONE / secant(x), |slope| within(-x * cube(slope), 0.385)),
        inverse: |y, _| y.sinh(),
    }
    /// The inverse hyperbolic cosine, over the part that is at least 1.
    Acosh acosh {
        domain: Interval::raw(1.0, INF),
        image: NONNEGATIVE,
        shape: Shape::Increasing(point::acosh),
        derivatives: |x, _| with(ONE / ((x - ONE).sqrt() * (x + ONE).sqrt()), |s| -x * cube(s)),
        inverse: |y, _| y.cosh(),
        exact: |x| x.is_one().then_some(Rational::ZERO),
    }
    /// The inverse hyperbolic tangent, over the part strictly between -1 and 1.
    Atanh atanh {
        domain: UNIT,
        open_ends: true,
        shape: Shape::Increasing(point::atanh),
        derivatives: |x, _| with(ONE / (ONE - x.sqr()), |slope| 2.0 * x * slope.sqr()),
        inverse: |y, _| y.tanh(),
    }
    /// The error function.
    Erf erf {
        image: UNIT,
        shape: Shape::Increasing(point::erf),
        // The second derivative peaks at √(8/(πe)).
        derivatives: |x, _| with(FRAC_2_SQRT_PI * (-x.sqr()).exp(), |s| within(-2.0 * x * s, 0.97)),
    }
    /// The complementary error function: 1 less `erf`. It stays tight in the far tail.
    Erfc erfc {
        image: Interval::raw(0.0, 2.0),
        shape: Shape::Decreasing(point::erfc),
        derivatives: |x, _| with(-FRAC_2_SQRT_PI * (-x.sqr()).exp(), |s| within(-2.0 * x * s, 0.97)),
        inverse: |y, _| Interval::raw(point::erfc_from(y.hi), point::erfc_until(y.lo)),
        exact: |x| x.is_zero().then_some(Rational::ONE),
    }
    /// The absolute value.
    Abs abs {
        image: NONNEGATIVE,
        shape: Shape::Valley(Interval::point),
        derivatives: |x, _| match (x.lo >= 0.0, x.hi <= 0.0) {
            (true, _) => (ONE, ZERO),
            (false, true) => (-ONE, ZERO),
            (false, false) => (UNIT, NONNEGATIVE),
        },
        inverse: either_sign,
        exact: |x| Some(x.abs()),
    }
    /// The greatest integer that is not greater.
    Floor floor {
        shape: Shape::Steps(f64::floor),
        derivatives: |_, _| (ZERO, ZERO),
        inverse: |y, _| y.integers() + Interval::raw(0.0, 1.0),
        exact: |x| Some(x.floor()),
    }
    /// The least integer that is not less.
    Ceil ceil {
        shape: Shape::Steps(f64::ceil),
        derivatives: |_, _| (ZERO, ZERO),
        inverse: |y, _| y.integers() + Interval::raw(-1.0, 0.0),
        exact: |x| Some(x.ceil()),
    }
    /// The reciprocal, over every point but 0.
    Recip recip {
        shape: Shape::Reciprocal,
        derivatives: |_, y| with(-y.sqr(), |slope| -2.0 * y * slope),
        inverse: |y, x| {
            let side = |half: Interval| (ONE / y.intersect(half)).intersect(x);
            side(NONNEGATIVE).hull(side(-NONNEGATIVE))
        },
        exact: Rational::recip,
    }
}

/// A slope, and the curvature that follows from it.
#[inline]
fn with(slope: Interval, curvature: impl Fn(Interval) -> Interval) -> (Interval, Interval) {
    (slope, curvature(slope))
}

fn with_branches(x: Interval, even: Interval, odd: impl Fn(Interval) -> Interval) -> Interval {
    trig::preimage(x, [even, odd(even)])
}

fn cube(x: Interval) -> Interval {
    x * x.sqr()
}

fn within(x: Interval, bound: f64) -> Interval {
    x.intersect(Interval::around(bound))
}

/// √(1 + x²), which lies between |x| and |x| + 1 even where x² overflows.
fn secant(x: Interval) -> Interval {
    (ONE + x.sqr()).sqrt().intersect(x.abs() + Interval::raw(0.0, 1.0))
}

/// The points of `x` whose magnitude is in `magnitude`.
fn either_sign(magnitude: Interval, x: Interval) -> Interval {
    magnitude.intersect(x).hull((-magnitude).intersect(x))
}

/// An odd increasing `inverse` that is finite up to `limit`, and has no values at later floats.
fn increasing_inverse(y: Interval, limit: f64, inverse: fn(f64) -> Interval) -> Interval {
    let upper = |y: f64| if y > limit { INF } else { inverse(y.max(-limit)).hi };
    Interval::raw(-upper(-y.lo), upper(y.hi))
}
