//! A function's range and first two derivatives over eight intervals.
//!
//! The common functions have lane kernels. Every other function, and any lane that a kernel cannot
//! take, goes through the scalar function table.

use super::Flags;
use super::composite;
use super::elementary::{self, EXP_LIMIT, LN_LIMIT, TRIG_LIMIT};
use super::intervals::{IntervalPack, Intervals};
use super::simd::{Lanes, Mask, lanes, outlined};
use crate::graph::Node;
use crate::number::{self, Binary, Function, Interval};

/// Below this, eˣ is less than the least positive float.
const EXP_VANISHES: f64 = -745.0;

/// An operation on one value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Curve {
    Function(Function),
    /// A whole power of 2 or more.
    Power(u32),
    /// A constant power that is no whole number.
    RealPower(Interval),
}

/// The lane form of [`number::Jet`], whose fields have the same meaning.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Jet {
    pub range: IntervalPack,
    pub domain: IntervalPack,
    pub at_lo: IntervalPack,
    pub at_hi: IntervalPack,
    pub slope: IntervalPack,
    pub curvature: IntervalPack,
    pub flags: Flags,
    /// Lanes where `slope` and `curvature` hold on `domain`.
    pub connected: Mask,
}

impl Jet {
    #[inline(always)]
    fn set<V: Lanes>(&mut self, [range, at_lo, at_hi, slope, curvature]: [Intervals<V>; 5]) {
        self.range = range.pack();
        (self.at_lo, self.at_hi) = (at_lo.pack(), at_hi.pack());
        (self.slope, self.curvature) = (slope.pack(), curvature.pack());
    }

    #[inline(never)]
    fn fill(&mut self, curve: Curve, x: &IntervalPack, wanted: Mask, derivatives: bool) {
        for lane in lanes(wanted) {
            let (x, bit) = (x.lane(lane), 1 << lane);
            let on = |holds: bool| if holds { bit } else { 0 };
            let jet = match curve {
                Curve::Function(function) if !derivatives => {
                    let (range, defined) = (function.range(x), on(function.is_defined_on(x)));
                    let flags =
                        Flags { possible: on(!range.is_empty()), defined, ..Flags::only(0) };
                    self.range.set(lane, range);
                    self.flags = self.flags.with(bit, flags);
                    continue;
                }
                Curve::Function(function) => function.jet(x),
                Curve::RealPower(exponent) => number::power_jet(x, exponent),
                Curve::Power(_) => unreachable!("whole powers always have a lane kernel"),
            };
            self.range.set(lane, jet.range);
            self.domain.set(lane, jet.domain);
            self.at_lo.set(lane, jet.at_lo);
            self.at_hi.set(lane, jet.at_hi);
            self.slope.set(lane, jet.slope);
            self.curvature.set(lane, jet.curvature);
            let flags = Flags {
                possible: on(!jet.range.is_empty()),
                defined: on(jet.defined),
                continuous: on(jet.defined && jet.continuous),
                smooth: on(jet.smooth && jet.continuous),
                open: on(jet.open),
            };
            self.flags = self.flags.with(bit, flags);
            self.connected = self.connected & !bit | on(jet.continuous);
        }
    }
}

/// The evaluations that a node makes one box at a time, at least on narrow boxes, where
/// [`evaluate`] has no kernel for it.
pub(crate) fn slow_calls(node: Node) -> u64 {
    use Function::{Abs, Ceil, Cos, Exp, Floor, Ln, Recip, Sin, Sqrt};
    match node {
        // Steps have no kernel, but cost next to nothing.
        Node::Unary(Abs | Ceil | Cos | Exp | Floor | Ln | Recip | Sin | Sqrt, _) => 0,
        Node::Binary(Binary::Min | Binary::Max, ..) => 0,
        Node::Unary(..) => 1,
        Node::Binary(..) => 2,
        _ => 0,
    }
}

/// Fills `jet` on the `wanted` lanes. Without `derivatives`, only its range and flags are sure.
#[inline(always)]
pub(super) fn evaluate<V: Lanes>(
    curve: Curve,
    x: &IntervalPack,
    wanted: Mask,
    derivatives: bool,
    jet: &mut Jet,
) {
    (jet.domain, jet.flags, jet.connected) = (*x, Flags::regular(!0), !0);
    let done = match curve {
        Curve::Power(2) => square::<V>(x, jet),
        Curve::Power(n) => outlined!(V, power(x, n, jet)),
        Curve::Function(Function::Recip) => outlined!(V, recip(x, jet)),
        Curve::Function(Function::Sqrt) => outlined!(V, sqrt(x, jet)),
        Curve::Function(Function::Abs) => outlined!(V, abs(x, jet)),
        Curve::Function(Function::Exp) => outlined!(V, exp(x, jet)),
        Curve::Function(Function::Ln) => outlined!(V, ln(x, jet)),
        Curve::Function(f @ (Function::Sin | Function::Cos)) => {
            outlined!(V, wave(x, f == Function::Sin, jet))
        }
        Curve::RealPower(_)
        | Curve::Function(Function::Tan | Function::Sinh | Function::Cosh | Function::Tanh) => {
            outlined!(V, composed(curve, x, jet))
        }
        _ => 0,
    };
    if wanted & !done != 0 {
        jet.fill(curve, x, wanted & !done, derivatives);
    }
}

#[inline(always)]
fn composed<V: Lanes>(curve: Curve, x: &IntervalPack, jet: &mut Jet) -> Mask {
    let x = x.load::<V>();
    if composite::is_wide(x) == 0 {
        return 0;
    }
    let (parts, valid) = match curve {
        Curve::RealPower(exponent) => composite::power(x, exponent),
        Curve::Function(Function::Tan) => composite::tangent(x),
        Curve::Function(function) => composite::hyperbolic(x, function),
        Curve::Power(_) => return 0,
    };
    jet.set(parts);
    valid & composite::is_wide(x)
}

#[inline(always)]
fn square<V: Lanes>(x: &IntervalPack, jet: &mut Jet) -> Mask {
    let x = x.load::<V>();
    let (at_lo, at_hi) = (Intervals::point(x.neg_lo).sqr(), Intervals::point(x.hi).sqr());
    jet.set([x.sqr(), at_lo, at_hi, x + x, Intervals::exactly(2.0)]);
    !0
}

/// Encloses xⁿ by repeated squaring of |x|.
#[inline(always)]
pub(super) fn point_power<V: Lanes>(x: V, n: u32) -> Intervals<V> {
    let size = Intervals::point(x.abs());
    let (mut power, mut bit) = (size, n.ilog2());
    while bit > 0 {
        bit -= 1;
        power = power.mul_non_negative(power);
        if n >> bit & 1 == 1 {
            power = power.mul_non_negative(size);
        }
    }
    Intervals::select(if n % 2 == 1 { x.lt(V::splat(0.0)) } else { 0 }, -power, power)
}

/// A power is monotonic between its ends, except that an even one turns at 0.
#[inline(always)]
fn power<V: Lanes>(x: &IntervalPack, n: u32, jet: &mut Jet) -> Mask {
    let x = x.load::<V>();
    let (lo2, hi2) = (point_power(x.lo(), n - 2), point_power(x.hi, n - 2));
    let (lo1, hi1) = (lo2.scale(x.lo()), hi2.scale(x.hi));
    let (lo0, hi0) = (lo1.scale(x.lo()), hi1.scale(x.hi));
    let [mut second, mut first, mut range] = [lo2.hull(hi2), lo1.hull(hi1), lo0.hull(hi0)];
    let (turns, zero) = (!x.nonzero(), V::splat(0.0));
    if n.is_multiple_of(2) {
        range.neg_lo = V::select(turns, zero, range.neg_lo);
        second.neg_lo = V::select(turns, zero, second.neg_lo);
    } else {
        first.neg_lo = V::select(turns, zero, first.neg_lo);
    }
    let (n, less) = (V::splat(f64::from(n)), V::splat(f64::from(n - 1)));
    jet.set([range, lo0, hi0, first.scale(n), second.scale(n).scale(less)]);
    !0
}

/// With r = 1/x, the derivatives are −r² and 2r³. Away from 0, r falls from one end to the other.
#[inline(always)]
fn recip<V: Lanes>(x: &IntervalPack, jet: &mut Jet) -> Mask {
    let x = x.load::<V>();
    let r = Intervals::exactly(1.0).over(x);
    let square = r.sqr();
    let cube = square * r;
    jet.set([r, at_directed_end(r.hi), -at_directed_end(r.neg_lo), -square, cube + cube]);
    jet.flags = Flags { possible: !x.zero(), ..Flags::regular(x.nonzero()) };
    jet.connected = x.nonzero();
    !0
}

/// Encloses a number from its upward rounding, which is less than one ulp above it.
#[inline(always)]
fn at_directed_end<V: Lanes>(up: V) -> Intervals<V> {
    let ulp = up.abs().fma(V::splat(f64::EPSILON), V::splat(f64::MIN_POSITIVE));
    Intervals { neg_lo: ulp.add_up(-up), hi: up }
}

/// With s = 1/(2√x), the derivatives are s and −2s³. Both are unbounded at 0.
#[inline(always)]
fn sqrt<V: Lanes>(x: &IntervalPack, jet: &mut Jet) -> Mask {
    let x = x.load::<V>();
    let root = x.sqrt();
    let slope = Intervals::non_negative().intersect(Intervals::exactly(0.5).over(root));
    let cube = slope.mul_non_negative(slope).mul_non_negative(slope);
    let (at_lo, at_hi) = (-at_directed_end(root.neg_lo), at_directed_end(root.hi));
    jet.set([root, at_lo, at_hi, slope, -(cube + cube)]);
    jet.domain = x.intersect(Intervals::non_negative()).pack();
    let (defined, inside) = (x.at_least_zero(), x.positive());
    jet.flags =
        Flags { possible: !x.negative(), defined, continuous: defined, ..Flags::regular(inside) };
    !0
}

#[inline(always)]
fn abs<V: Lanes>(x: &IntervalPack, jet: &mut Jet) -> Mask {
    let x = x.load::<V>();
    let (rising, falling) = (x.at_least_zero(), x.at_most_zero());
    let others =
        Intervals::select(falling, Intervals::exactly(-1.0), Intervals::between(-1.0, 1.0));
    let slope = Intervals::select(rising, Intervals::exactly(1.0), others);
    let smooth = rising | falling;
    let curvature = Intervals::select(smooth, Intervals::exactly(0.0), Intervals::non_negative());
    let (at_lo, at_hi) = (Intervals::point(x.neg_lo.abs()), Intervals::point(x.hi.abs()));
    jet.set([x.abs(), at_lo, at_hi, slope, curvature]);
    jet.flags = Flags { smooth, open: x.nonzero() | !smooth, ..Flags::regular(!0) };
    !0
}

/// Below its limit the kernel tells no value from zero. That is left to stand only for a lower end
/// that is less than every float, beside an upper end that the kernel does resolve.
#[inline(always)]
fn exp<V: Lanes>(x: &IntervalPack, jet: &mut Jet) -> Mask {
    let x = x.load::<V>();
    let (at_lo, at_hi) = (elementary::exp(x.lo()), elementary::exp(x.hi));
    let range = Intervals { neg_lo: at_lo.neg_lo, hi: at_hi.hi };
    jet.set([range, at_lo, at_hi, range, range]);
    let has_lo = V::splat(-EXP_LIMIT).le(x.lo()) | x.lo().lt(V::splat(EXP_VANISHES));
    has_lo & x.hi.abs().le(V::splat(EXP_LIMIT))
}

#[inline(always)]
fn ln<V: Lanes>(x: &IntervalPack, jet: &mut Jet) -> Mask {
    let x = x.load::<V>();
    let (at_lo, at_hi) = (elementary::ln(x.lo()), elementary::ln(x.hi));
    let slope = Intervals::exactly(1.0).over(x);
    let range = Intervals { neg_lo: at_lo.neg_lo, hi: at_hi.hi };
    jet.set([range, at_lo, at_hi, slope, -slope.sqr()]);
    V::splat(1.0 / LN_LIMIT).le(x.lo()) & x.hi.le(V::splat(LN_LIMIT))
}

/// The sine or the cosine. Each is monotonic between the multiples of π/2 at which it is ±1.
#[inline(always)]
fn wave<V: Lanes>(x: &IntervalPack, is_sine: bool, jet: &mut Jet) -> Mask {
    let x = x.load::<V>();
    let (lo, hi) = (elementary::sin_cos(x.lo()), elementary::sin_cos(x.hi));
    let (first, last) = (lo.next_quarter, hi.last_quarter);
    let (one, unit) = (V::splat(1.0), Intervals::between(-1.0, 1.0));
    let (mut sin, mut cos) = (lo.sin.hull(hi.sin), lo.cos.hull(hi.cos));
    let huge = !x.magnitude().le(V::splat(TRIG_LIMIT));
    cos.hi = V::select(huge | reaches(first, last, 0.0), one, cos.hi);
    sin.hi = V::select(huge | reaches(first, last, 1.0), one, sin.hi);
    cos.neg_lo = V::select(huge | reaches(first, last, 2.0), one, cos.neg_lo);
    sin.neg_lo = V::select(huge | reaches(first, last, 3.0), one, sin.neg_lo);
    let (range, at_lo, at_hi, slope) =
        if is_sine { (sin, lo.sin, hi.sin, cos) } else { (cos, lo.cos, hi.cos, -sin) };
    let ends = [Intervals::select(huge, unit, at_lo), Intervals::select(huge, unit, at_hi)];
    jet.set([range, ends[0], ends[1], slope, -range]);
    // Past the kernel's limit, [-1, 1] is already the range of anything wider than a turn.
    !huge | V::splat(7.0).le(x.width())
}

/// Whether a whole number from `first` to `last` is `remainder` modulo 4.
#[inline(always)]
fn reaches<V: Lanes>(first: V, last: V, remainder: f64) -> Mask {
    let turns = ((last - V::splat(remainder)) * V::splat(0.25)).floor();
    first.le(turns.fma(V::splat(4.0), V::splat(remainder)))
}
