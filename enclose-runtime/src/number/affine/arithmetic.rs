//! `+ - * /` on affine forms.
//!
//! Each new coefficient is computed as an interval, and `Affine::assemble` adds its radius to the
//! error. That covers rounding, underflow and overflow alike.

use std::iter::{self, Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use super::{Affine, Symbol};
use crate::number::Interval;
use crate::number::round::{add_down, add_up, mul_down, mul_up, sub_up};

/// Each symbol of either form, in order, with its coefficient in both.
fn pairs<'a>(x: &'a Affine, y: &'a Affine) -> impl Iterator<Item = (Symbol, f64, f64)> + 'a {
    let (mut x, mut y) = (x.terms.iter().peekable(), y.terms.iter().peekable());
    iter::from_fn(move || {
        let symbol = x.peek().into_iter().chain(y.peek()).map(|term| term.0).min()?;
        let [a, b] = [&mut x, &mut y].map(|terms| terms.next_if(|term| term.0 == symbol));
        Some((symbol, a.map_or(0.0, |term| term.1), b.map_or(0.0, |term| term.1)))
    })
}

/// `a * x + b * y + constant`, for a value that is known to be in `range`.
pub(super) fn combine(
    (a, x): (f64, &Affine),
    (b, y): (f64, &Affine),
    constant: Interval,
    range: Interval,
) -> Affine {
    if x.error.is_infinite() || y.error.is_infinite() {
        return range.into();
    }
    let blend = |p: f64, q: f64| {
        let lo = add_down(mul_down(a, p), mul_down(b, q));
        Interval::raw(lo, add_up(mul_up(a, p), mul_up(b, q)))
    };
    let coefficients = pairs(x, y).map(|(symbol, p, q)| (symbol, blend(p, q)));
    let error = add_up(mul_up(a.abs(), x.error), mul_up(b.abs(), y.error));
    Affine::assemble(blend(x.center, y.center) + constant, coefficients, error, range)
}

/// Like `combine`, where `constant` is the error of an approximation, which gets a symbol.
pub(super) fn approximation(
    x: (f64, &Affine),
    y: (f64, &Affine),
    constant: Interval,
    range: Interval,
) -> Affine {
    combine(x, y, constant, range).name_error()
}

fn add(x: &Affine, y: &Affine) -> Affine {
    combine((1.0, x), (1.0, y), Interval::ZERO, x.range + y.range)
}

fn sub(x: &Affine, y: &Affine) -> Affine {
    combine((1.0, x), (-1.0, y), Interval::ZERO, x.range - y.range)
}

fn mul(x: &Affine, y: &Affine) -> Affine {
    if std::ptr::eq(x, y) {
        return x.powi(2);
    }
    // With x = x₀ + p and y = y₀ + q, the product is x₀y₀ + y₀p + x₀q + pq. In pq, each xᵢyᵢεᵢ²
    // lies between 0 and xᵢyᵢ, and the other terms come to at most rad(x)rad(y) - Σ|xᵢyᵢ|.
    let range = x.range * y.range;
    let (x_radius, y_radius) = (x.radius(), y.radius());
    if x_radius.is_infinite() || y_radius.is_infinite() {
        return range.into();
    }
    let (mut squares, mut others) = (Interval::ZERO, mul_up(x_radius, y_radius));
    for (_, p, q) in pairs(x, y).filter(|&(_, p, q)| p != 0.0 && q != 0.0) {
        let square = Interval::point(p) * q;
        squares += square.hull(Interval::ZERO);
        others = sub_up(others, square.mignitude());
    }
    let rest = squares + Interval::around(others);
    let blend = |p: f64, q: f64| Interval::point(p) * y.center + Interval::point(q) * x.center;
    let coefficients = pairs(x, y).map(|(symbol, p, q)| (symbol, blend(p, q)));
    let error = add_up(mul_up(y.center.abs(), x.error), mul_up(x.center.abs(), y.error));
    let constant = Interval::point(x.center) * y.center + rest;
    let product = Affine::assemble(constant, coefficients, error, range);
    if x.terms.is_empty() || y.terms.is_empty() { product } else { product.name_error() }
}

fn div(x: &Affine, y: &Affine) -> Affine {
    let range = x.range / y.range;
    let guess = x.center / y.center;
    if y.range.is_point() && y.center != 0.0 {
        let coefficients = x.terms.iter().map(|&(s, c)| (s, Interval::point(c) / y.range));
        let error = (Interval::raw(0.0, x.error) / y.center.abs()).hi;
        Affine::assemble(Interval::point(x.center) / y.range, coefficients, error, range)
    } else if guess.is_finite() && range.is_bounded() {
        // x / y = guess + (x - guess * y) / y, and what x and y share cancels in the numerator.
        let rest = combine((1.0, x), (-guess, y), Interval::ZERO, x.range - guess * y.range);
        (rest * y.recip() + guess).within(range)
    } else {
        range.into()
    }
}

impl Neg for Affine {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 = -term.1);
        Self { center: -self.center, range: -self.range, ..self }
    }
}

impl Neg for &Affine {
    type Output = Affine;

    fn neg(self) -> Affine {
        -self.clone()
    }
}

macro_rules! operators {
    ($($Op:ident $op:ident $Assign:ident $assign:ident,)*) => {$(
        operators!(@one $Op $op, x: Affine => &x, y: Affine => &y);
        operators!(@one $Op $op, x: Affine => &x, y: &Affine => y);
        operators!(@one $Op $op, x: &Affine => x, y: Affine => &y);
        operators!(@one $Op $op, x: &Affine => x, y: &Affine => y);
        operators!(@one $Op $op, x: Affine => &x, y: f64 => &y.into());
        operators!(@one $Op $op, x: &Affine => x, y: f64 => &y.into());
        operators!(@one $Op $op, x: f64 => &x.into(), y: Affine => &y);
        operators!(@one $Op $op, x: f64 => &x.into(), y: &Affine => y);
        operators!(@one $Op $op, x: Affine => &x, y: Interval => &y.into());
        operators!(@one $Op $op, x: &Affine => x, y: Interval => &y.into());

        impl<T> $Assign<T> for Affine
        where
            Self: $Op<T, Output = Self>,
        {
            fn $assign(&mut self, other: T) {
                *self = std::mem::take(self).$op(other);
            }
        }
    )*};
    (@one $Op:ident $op:ident, $x:ident: $X:ty => $left:expr, $y:ident: $Y:ty => $right:expr) => {
        impl $Op<$Y> for $X {
            type Output = Affine;

            fn $op(self, $y: $Y) -> Affine {
                let $x = self;
                $op($left, $right)
            }
        }
    };
}

operators! {
    Add add AddAssign add_assign,
    Sub sub SubAssign sub_assign,
    Mul mul MulAssign mul_assign,
    Div div DivAssign div_assign,
}

/// Combines neighbours in rounds, so that n forms with a symbol each cost n log n.
fn pairwise(mut forms: Vec<Affine>, op: fn(&Affine, &Affine) -> Affine) -> Option<Affine> {
    while forms.len() > 1 {
        let join =
            |pair: &[Affine]| pair.get(1).map_or_else(|| pair[0].clone(), |b| op(&pair[0], b));
        forms = forms.chunks(2).map(join).collect();
    }
    forms.pop()
}

impl Sum for Affine {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        pairwise(terms.collect(), add).unwrap_or_default()
    }
}

impl<'a> Sum<&'a Self> for Affine {
    fn sum<I: Iterator<Item = &'a Self>>(terms: I) -> Self {
        terms.cloned().sum()
    }
}

impl Product for Affine {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        pairwise(factors.collect(), mul).unwrap_or_else(|| 1.into())
    }
}

impl<'a> Product<&'a Self> for Affine {
    fn product<I: Iterator<Item = &'a Self>>(factors: I) -> Self {
        factors.cloned().product()
    }
}
