//! Affine forms as a number type.

mod approximate;
mod arithmetic;
mod linear;

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Interval;
use super::round::add_up;
use crate::error::Error;
pub(crate) use linear::Summand;

/// A real number that is known as an affine function of unknowns: x₀ + x₁ε₁ + … + xₙεₙ, with each
/// noise symbol εᵢ between -1 and 1.
///
/// Each conversion from an [`Interval`] makes a new unknown. Values computed from it, and its
/// clones, remember what they share, so their errors cancel where those of intervals add up.
///
/// A form accounts for its own rounding. It also carries an interval, so it is never wider than
/// the same computation on intervals, and it may be empty or unbounded. Like an interval, it
/// covers the points where the computation is defined. Each nonlinear operation adds one symbol,
/// and an operation takes time in proportion to the number of symbols.
///
/// ```
/// # use enclose_runtime::{error::Error, number::{Affine, Interval}};
/// let x = Affine::new(0.0, 1.0)?;
/// assert_eq!((&x - &x).interval(), Interval::from(0));
/// assert_eq!((&x * (1.0 - &x)).interval(), Interval::new(0.0, 0.25)?);
///
/// // The same range, but another unknown.
/// let y = Affine::new(0.0, 1.0)?;
/// assert_eq!((x - y).interval(), Interval::new(-1.0, 1.0)?);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Affine {
    // The value is `center + Σ terms ± error`, and it is also in `range`.
    center: f64,
    /// Nonzero, finite, and sorted by symbol.
    terms: Vec<(Symbol, f64)>,
    /// Rounding, which nothing cancels. It is infinite just when `range` is empty or unbounded.
    error: f64,
    range: Interval,
}

/// An unknown between -1 and 1. Later ones compare greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Symbol(u64);

impl Symbol {
    pub(crate) fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Affine {
    /// A new unknown between `lo` and `hi`.
    ///
    /// # Errors
    ///
    /// As for [`Interval::new`].
    pub fn new(lo: f64, hi: f64) -> Result<Self, Error> {
        Interval::new(lo, hi).map(Self::from)
    }

    /// An interval that holds every value it can take.
    pub fn interval(&self) -> Interval {
        self.range
    }

    /// The lower end of [`interval`](Self::interval).
    pub fn lo(&self) -> f64 {
        self.range.lo()
    }

    /// The upper end of [`interval`](Self::interval).
    pub fn hi(&self) -> f64 {
        self.range.hi()
    }

    /// The constant term x₀.
    pub fn center(&self) -> f64 {
        self.center
    }

    /// How far the form can stray from its center, rounded up. It is infinite if the value is
    /// empty or unbounded. [`interval`](Self::interval) may be narrower.
    pub fn radius(&self) -> f64 {
        radius(&self.terms, self.error)
    }

    /// The value that is `constant + Σ terms` and in `range`, where each coefficient is only known
    /// to lie in an interval, and `error` more is unaccounted for. Symbols must come in order.
    pub(crate) fn assemble(
        constant: Interval,
        coefficients: impl Iterator<Item = (Symbol, Interval)>,
        mut error: f64,
        range: Interval,
    ) -> Self {
        // As |ε| <= 1, replacing a coefficient by its midpoint errs by at most its radius.
        let mut round = |coefficient: Interval| {
            if coefficient.is_point() {
                return coefficient.lo;
            }
            error = add_up(error, coefficient.radius());
            coefficient.mid()
        };
        let center = round(constant);
        let mut terms = Vec::with_capacity(coefficients.size_hint().0 + 1);
        terms.extend(coefficients.map(|(s, c)| (s, round(c))).filter(|&(_, c)| c != 0.0));
        let radius = radius(&terms, error);
        if !radius.is_finite() || range.is_empty() {
            return range.into();
        }
        Self { center, terms, error, range: Interval::around(radius) + center }.within(range)
    }

    /// Adds the knowledge that it lies in `range`.
    pub(crate) fn within(self, range: Interval) -> Self {
        let range = self.range.intersect(range);
        let has_form = range.is_bounded() && self.error.is_finite();
        if has_form && !range.is_point() { Self { range, ..self } } else { range.into() }
    }

    /// Gives the error a symbol, so that it can cancel later. Terms that are lost in the rounding
    /// of the rest join it, which keeps the forms of a contracting iteration short.
    fn name_error(mut self) -> Self {
        let negligible = self.radius() * f64::EPSILON / 1024.0;
        if self.error.is_finite() {
            self.fuse(|_, coefficient| coefficient.abs() < negligible);
        }
        self
    }

    /// Replaces the error and the chosen terms by one new symbol.
    pub(crate) fn fuse(&mut self, chosen: impl Fn(Symbol, f64) -> bool) {
        let terms = self.terms.iter().filter(|&&(symbol, c)| chosen(symbol, c));
        let sum = terms.fold(self.error, |sum, (_, c)| add_up(sum, c.abs()));
        if sum > 0.0 && sum.is_finite() {
            self.terms.retain(|&(symbol, c)| !chosen(symbol, c));
            self.terms.push((Symbol::fresh(), sum));
            self.error = 0.0;
        }
    }

    /// The terms, and the error beside them.
    #[cfg(feature = "linear")]
    pub(crate) fn noise(&self) -> (&[(Symbol, f64)], f64) {
        (&self.terms, self.error)
    }
}

fn radius(terms: &[(Symbol, f64)], error: f64) -> f64 {
    terms.iter().fold(error, |sum, (_, coefficient)| add_up(sum, coefficient.abs()))
}

impl From<Interval> for Affine {
    /// A new unknown in that interval.
    fn from(range: Interval) -> Self {
        if !range.is_bounded() {
            return Self { center: 0.0, terms: Vec::new(), error: f64::INFINITY, range };
        }
        let terms = if range.is_point() { vec![] } else { vec![(Symbol::fresh(), range.radius())] };
        Self { center: range.mid(), terms, error: 0.0, range }
    }
}

impl From<f64> for Affine {
    /// That constant, with NaN and the infinities as for [`Interval`].
    fn from(x: f64) -> Self {
        Interval::from(x).into()
    }
}

impl From<i32> for Affine {
    fn from(n: i32) -> Self {
        Interval::from(n).into()
    }
}

impl From<&Affine> for Interval {
    fn from(x: &Affine) -> Self {
        x.range
    }
}

impl From<Affine> for Interval {
    fn from(x: Affine) -> Self {
        x.range
    }
}

impl fmt::Display for Affine {
    /// Prints its interval, rounded outward.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.range.fmt(f)
    }
}
