//! Ranges, derivatives and preimages of the functions in the table.

use super::interval::greater;
use super::table::{Function, Row, Shape};
use super::trig::Arc;
use super::{Interval, Rational, point, whole};

/// How a function behaves over an interval `x`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Jet {
    /// Its values at the points of `x` where it is defined.
    pub range: Interval,
    /// `x` cut to the closure of its domain.
    pub domain: Interval,
    /// Its value at the lower end of `domain`, or `ENTIRE` if that is infinite or undefined.
    pub at_lo: Interval,
    /// Likewise at the upper end.
    pub at_hi: Interval,
    /// Every difference quotient if `continuous`, and otherwise `ENTIRE`.
    pub slope: Interval,
    /// Twice every second divided difference if `continuous`, and otherwise `ENTIRE`.
    pub curvature: Interval,
    /// It is defined at every point of `x`, which is not empty.
    pub defined: bool,
    /// The defined part of `x` is connected and not empty, and it is continuous there.
    pub continuous: bool,
    /// It is defined and continuous, with no kink strictly inside.
    pub smooth: bool,
    /// It is defined and locally Lipschitz on an open set around `x`, and `slope` holds its
    /// generalised gradient at the ends too.
    pub open: bool,
}

impl Jet {
    /// Defined nowhere.
    pub(super) const NOWHERE: Self = Self {
        range: Interval::EMPTY,
        domain: Interval::EMPTY,
        at_lo: Interval::ENTIRE,
        at_hi: Interval::ENTIRE,
        slope: Interval::ENTIRE,
        curvature: Interval::ENTIRE,
        defined: false,
        continuous: false,
        smooth: false,
        open: false,
    };
}

/// A derivative's formula is undefined where the tangent is vertical, and then tells nothing.
pub(super) fn or_entire(derivative: Interval) -> Interval {
    if derivative.is_empty() { Interval::ENTIRE } else { derivative }
}

impl Row {
    /// `x` cut to the closure of the domain, or empty if it has no point in the domain.
    #[inline(always)]
    fn cut(&self, x: Interval) -> Interval {
        let cut = if self.domain == Interval::ENTIRE { x } else { x.intersect(self.domain) };
        let only_an_end = cut.hi == self.domain.lo || cut.lo == self.domain.hi;
        if self.open_ends && only_an_end { Interval::EMPTY } else { cut }
    }

    fn is_strictly_inside(&self, x: Interval) -> bool {
        let Interval { lo, hi } = self.domain;
        (lo < x.lo || lo.is_infinite()) && (x.hi < hi || hi.is_infinite())
    }

    /// Whether `x` is within the ends of the domain. Poles are another matter.
    fn admits(&self, x: Interval) -> bool {
        if self.open_ends { self.is_strictly_inside(x) } else { x.is_subset(self.domain) }
    }

    /// The range over a nonempty cut interval, and the values or limits at its ends.
    #[inline(always)]
    fn sweep(&self, x: Interval) -> (Interval, [Interval; 2]) {
        let ends = |at: fn(f64) -> Interval| {
            let lo = at(x.lo);
            [lo, if x.is_point() { lo } else { at(x.hi) }]
        };
        let rising = |[a, b]: [Interval; 2]| (Interval::raw(a.lo, b.hi), [a, b]);
        let (range, ends) = match self.shape {
            Shape::Increasing(at) => rising(ends(at)),
            Shape::Decreasing(at) => {
                let [a, b] = ends(at);
                (Interval::raw(b.lo, a.hi), [a, b])
            }
            Shape::Valley(at) => {
                let [a, b] = [at(x.lo.abs()), at(x.hi.abs())];
                let least =
                    if (x.lo <= 0.0) & (x.hi >= 0.0) { self.image.lo } else { a.lo.min(b.lo) };
                (Interval::raw(least, a.hi.max(b.hi)), [a, b])
            }
            Shape::Steps(at) => rising([Interval::point(at(x.lo)), Interval::point(at(x.hi))]),
            Shape::Sine => {
                let arc = Arc::new(x);
                (arc.sin_range(), arc.sin)
            }
            Shape::Cosine => {
                let arc = Arc::new(x);
                (arc.cos_range(), arc.cos)
            }
            Shape::Tangent => {
                let ends = ends(|x| if x.is_finite() { point::tan(x) } else { Interval::ENTIRE });
                if has_pole(x, ends) { (Interval::ENTIRE, ends) } else { rising(ends) }
            }
            Shape::Reciprocal => (Interval::ONE / x, ends(|x| Interval::ONE / x)),
        };
        (range.intersect(self.image), ends)
    }

    /// Inlined so that each method of `Interval` keeps only its own row's code.
    #[inline(always)]
    pub(super) fn range(&self, x: Interval) -> Interval {
        let x = self.cut(x);
        match self.shape {
            _ if x.is_empty() => x,
            Shape::Sine | Shape::Cosine if Arc::is_full_turn(x) => self.image,
            Shape::Increasing(at) if !x.is_point() => {
                Interval::raw(at(x.lo).lo.max(self.image.lo), at(x.hi).hi.min(self.image.hi))
            }
            Shape::Valley(at) => {
                Interval::raw(greater(at(x.mignitude()).lo, self.image.lo), at(x.magnitude()).hi)
            }
            _ => self.sweep(x).0,
        }
    }
}

/// Whether the tangent, which takes these values at the ends of `x`, has a pole between them.
fn has_pole(x: Interval, [a, b]: [Interval; 2]) -> bool {
    // Across less than π it can pass only one pole, and then it ends lower than it began.
    let clearly_none = x.is_point() || (x.hi - x.lo < 3.0 && a.hi <= b.lo);
    !clearly_none && Arc::new(x).has_pole()
}

impl Function {
    /// The function with this name in the language.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|function| function.name() == name)
    }

    /// Its values at the points of `x` where it is defined.
    pub fn range(self, x: Interval) -> Interval {
        self.row().range(x)
    }

    /// Whether `x` has points, and it is defined at all of them.
    pub fn is_defined_on(self, x: Interval) -> bool {
        let row = self.row();
        !x.is_empty()
            && match row.shape {
                Shape::Tangent => !Arc::new(x).has_pole(),
                Shape::Reciprocal => !x.contains(0.0),
                _ => row.admits(x),
            }
    }

    /// The finite ends of its domain, which are whole: the end, the direction of the inside, and
    /// whether the end is included. Poles are another matter.
    pub(crate) fn edges(self) -> impl Iterator<Item = (i64, i64, bool)> {
        let Row { domain, open_ends, .. } = *self.row();
        let ends = [(domain.lo, 1), (domain.hi, -1)].into_iter().filter(|end| end.0.is_finite());
        ends.map(move |(end, inward)| (whole(end).expect("it is whole"), inward, !open_ends))
    }

    /// Whether it jumps. Every other function is continuous wherever it is defined.
    pub(crate) fn has_steps(self) -> bool {
        matches!(self.row().shape, Shape::Steps(_))
    }

    /// Its range, derivatives and regularity over `x`.
    pub fn jet(self, x: Interval) -> Jet {
        let row = self.row();
        let domain = row.cut(x);
        if domain.is_empty() {
            return Jet { domain: x.intersect(row.domain), ..Jet::NOWHERE };
        }
        // A wave's slope comes from the same two evaluations as its range.
        let (range, [a, b], wave_slope) = match row.shape {
            Shape::Sine => {
                let arc = Arc::new(x);
                (arc.sin_range(), arc.sin, Some(arc.cos_range()))
            }
            Shape::Cosine => {
                let arc = Arc::new(x);
                (arc.cos_range(), arc.cos, Some(-arc.sin_range()))
            }
            _ => {
                let (range, ends) = row.sweep(domain);
                (range, ends, None)
            }
        };
        let (touches_zero, crosses_zero) = (x.contains(0.0), x.lo < 0.0 && 0.0 < x.hi);
        let (defined, continuous) = match row.shape {
            Shape::Tangent => (range.is_bounded(), range.is_bounded()),
            Shape::Reciprocal => (!touches_zero, !crosses_zero && !range.is_empty()),
            Shape::Steps(_) => (true, range.is_point()),
            _ => (row.admits(x), true),
        };
        let (slope, curvature) = match wave_slope {
            Some(slope) => (slope, -range),
            None if continuous => (row.derivatives)(domain, range),
            None => (Interval::ENTIRE, Interval::ENTIRE),
        };
        let regular = defined && continuous;
        let open = match self {
            Self::Abs => crosses_zero || !touches_zero,
            Self::Cbrt => !touches_zero,
            Self::Floor | Self::Ceil => x.integers().is_empty(),
            _ => regular && row.is_strictly_inside(x),
        };
        let at = |end: f64, value: Interval| {
            let excluded = row.open_ends && (end == row.domain.lo || end == row.domain.hi);
            let value = value.intersect(row.image);
            if end.is_infinite() || excluded { Interval::ENTIRE } else { or_entire(value) }
        };
        Jet {
            range,
            domain,
            at_lo: at(domain.lo, a),
            at_hi: at(domain.hi, b),
            slope: or_entire(slope),
            curvature: or_entire(curvature),
            defined,
            continuous,
            smooth: regular && !(crosses_zero && matches!(self, Self::Abs | Self::Cbrt)),
            open,
        }
    }

    /// Holds every point of `x` where it is defined and has a value in `y`.
    pub fn preimage(self, y: Interval, x: Interval) -> Interval {
        let row = self.row();
        let (y, x) = (y.intersect(row.image), row.cut(x));
        if x.is_empty() || y.is_empty() {
            Interval::EMPTY
        } else if y == row.image {
            x
        } else {
            (row.inverse)(y, x).intersect(x)
        }
    }

    /// Whether it increases, if it is defined, continuous and strictly monotone on all of `x`.
    pub fn monotonicity(self, x: Interval) -> Option<bool> {
        // The slopes tested here vanish only at isolated points.
        let sign =
            |slope: Interval| (slope.lo >= 0.0 || slope.hi <= 0.0).then_some(slope.lo >= 0.0);
        match self.row().shape {
            _ if !self.is_defined_on(x) => None,
            Shape::Increasing(_) | Shape::Tangent => Some(true),
            Shape::Decreasing(_) | Shape::Reciprocal => Some(false),
            Shape::Valley(_) => sign(x),
            Shape::Sine => sign(x.cos()),
            Shape::Cosine => sign(-x.sin()),
            Shape::Steps(_) => None,
        }
    }

    /// Its value at `x`, if that is defined and provably rational.
    pub fn exact(self, x: &Rational) -> Option<Rational> {
        (self.row().exact)(x)
    }
}

impl Interval {
    /// The hull of the integers in it.
    pub(crate) fn integers(self) -> Self {
        Self::or_empty(self.lo.ceil(), self.hi.floor())
    }
}
