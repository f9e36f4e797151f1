//! The floats that a call of the math library can give.

use super::floats::Floats;
use super::format::Format;
use super::op::{Node, Op};
use super::power::rewrite;
use super::real::defined_part;
use super::run::{at_landmarks, run};
use crate::number::{Binary, Interval};

const INF: f64 = f64::INFINITY;

/// What is taken for the math library.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Library {
    /// A function errs by less than this many ulps.
    pub ulps: f64,
    /// Whether single operands get this machine's result, where that is so accurate. It is one
    /// library of many, so it can refute a guard but never prove one.
    pub is_local: bool,
}

impl Library {
    pub const fn within(ulps: f64) -> Self {
        Self { ulps, is_local: false }
    }
}

/// Every float that a call can give, as it is written or as it is optimised.
pub(super) fn call(node: &Node, args: &[Floats; 3], library: Library) -> Floats {
    let mut range = as_written(node, args, library.ulps);
    if library.is_local
        && args.iter().all(|x| x.lo.to_bits() == x.hi.to_bits() && !x.nan)
        && let Some(result) = run(node, [args[0].lo, args[1].lo, args[2].lo])
        && let Some(result) = range.intersect(Floats::point(result))
    {
        return result;
    }
    if let Some(rewrite) = rewrite(node, args) {
        range = range.hull(as_written(&rewrite.node, &rewrite.args, library.ulps.min(1.0)));
    }
    range
}

/// Infinities, NaN and poles give what IEEE 754 recommends in its clause 9.2, as C's Annex F does.
///
/// Those results come from the landmarks, which hold each such operand and the ends of each domain.
/// A finite limit at an infinity is within the range of the function beyond the greatest float.
fn as_written(node: &Node, args: &[Floats; 3], ulps: f64) -> Floats {
    let &[a, b, _] = args;
    let beyond = |x: Floats| Interval::raw(x.lo.min(f64::MAX), x.hi.max(-f64::MAX));
    let is_finite = a.is_finite() && b.is_finite();
    let (mut exact, mut defined) = (Interval::EMPTY, false);
    if a.lo <= a.hi && b.lo <= b.hi {
        (exact, defined) = defined_part(node, &[beyond(a), beyond(b), beyond(a)]);
        // At the origin a library returns 0 or π.
        if node.op == Op::Call2(Binary::Atan2) && !(defined && is_finite) {
            (exact, defined) = (Interval::raw(0.0, Interval::PI.hi()), true);
        }
    }
    let range = if exact.is_empty() { Floats::NONE } else { around(node, a, exact, ulps) };
    if defined && is_finite {
        return range;
    }
    let Op::Call2(Binary::Pow) = node.op else {
        let special = at_landmarks(node, args, |result| !result.is_finite());
        let is_all =
            node.arity == 1 && a.lo == a.hi && a.magnitude() == INF && special.lo == special.hi;
        return if is_all { special } else { range.hull(special) };
    };
    // A power of 1, or to the 0, is 1 even of a NaN. Between the landmarks, a negative base gives
    // NaN for a fractional exponent, and an odd exponent keeps the sign of a zero or an infinity.
    let is_special = |result: f64| !result.is_finite() || result == 0.0 || result == 1.0;
    let mut range = range.hull(at_landmarks(node, args, is_special));
    range.nan |= a.lo < 0.0 && b.lo < b.hi;
    let is_signed = a.lo == -INF || (a.lo.is_sign_negative() && a.hi >= 0.0 && b.lo < 0.0);
    if is_signed && b.lo < b.hi { range.hull(Floats::new(-INF, INF)) } else { range }
}

/// Every float that is within the assumed error of a library function's exact values.
fn around(node: &Node, first: Floats, exact: Interval, ulps: f64) -> Floats {
    let format = node.format;
    // One ulp is taken to leave only the floats next to the exact value. A larger one is at
    // most `share` × |x| + `floor`, and x less that grows with x, so the ends decide.
    let (mut lo, mut hi) = (exact.lo(), exact.hi());
    let steps = if let Op::Powi(n) = node.op { f64::from(n - 1) } else { 0.0 };
    if ulps > 1.0 || steps > 1.0 {
        let share = power_share(format, steps).max(ulps * format.epsilon());
        let floor = Interval::around(steps.max(ulps).ceil() * format.tiny());
        let spread = exact * (1.0 + Interval::around(share)) + floor;
        (lo, hi) = (spread.lo(), spread.hi());
    }
    // No gap is wider than that at the largest value.
    let (mut least, mut most) = (-INF, INF);
    if ulps > 1.0 && steps <= 1.0 && exact.magnitude() < format.greatest() / 2.0 {
        let near = exact + Interval::around(format.gap_above(exact.magnitude())) * ulps;
        (least, most) = (near.lo(), near.hi());
    }
    // However inaccurate, a library is assumed to keep the sign and the function's image: no sine
    // exceeds 1.
    if ulps > 1.0 {
        let image = match node.op {
            Op::Call(function) => function.range(Interval::ENTIRE),
            Op::Call2(Binary::Atan2) => Interval::raw(0.0, Interval::PI.hi()),
            _ => Interval::ENTIRE,
        };
        lo = lo.max(if exact.lo() >= 0.0 { image.lo().max(0.0) } else { image.lo() });
        hi = hi.min(if exact.hi() <= 0.0 { image.hi().min(0.0) } else { image.hi() });
    }
    // No number of ulps leads from twice the greatest float back to a finite one.
    let far = 2.0 * format.greatest();
    let range = match (lo > far, hi < -far) {
        (true, _) => Floats::point(INF),
        (_, true) => Floats::point(-INF),
        _ => Floats::between(
            format.floor(lo).max(format.ceil(least)),
            format.ceil(hi).min(format.floor(most)),
        ),
    };
    match node.op {
        Op::Powi(..0) => range.hull(Floats::between(0.0, 0.0)),
        Op::Powi(n) => range.intersect(power_limits(first, n)).unwrap_or(range),
        _ => range,
    }
}

/// The relative error of `steps` multiplications without underflow: (1 + u)^steps - 1, which is
/// at most steps × u × 1.01 while steps × u ≤ 0.01. The lowering keeps exponents that small.
pub(super) fn power_share(format: Format, steps: f64) -> f64 {
    steps * format.epsilon() * 0.505
}

/// Rounding is monotone, so no order of multiplications crosses -1, 0 or 1.
fn power_limits(base: Floats, n: i32) -> Floats {
    let base = if n % 2 == 0 { base.abs() } else { base };
    let at_most = |x: f64| [-1.0, 0.0, 1.0].into_iter().find(|&limit| x <= limit);
    let limit = |x: f64| at_most(x).unwrap_or(INF);
    Floats::between(-limit(-base.lo), limit(base.hi))
}
