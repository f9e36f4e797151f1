//! The floats that one operation can give.
//!
//! A correctly rounded operation is monotone in each operand wherever the real one is, also with
//! `-0.0` below `0.0`. So running it at the corners gives its exact range. Computing `+ - * /` or
//! a root of `f32`s in `f64` and rounding again gives the `f32` result, as 53 ≥ 2 × 24 + 2.

use super::format::single;
use super::op::Node;
use super::power::rewrite;
use super::real::{defined_part, logic, real, remainder};
use super::rough::Rough;
use super::{Floats, Format, Op};
use crate::number::{Binary, Interval};

/// Whether an operation makes a NaN or an infinity, or in a claim is undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    No,
    Maybe,
    Surely,
}

/// The finite floats that a node gives for these operands, with 0 if it may fault.
pub(super) fn compute(node: &Node, args: &[Floats; 3], ulps: f64) -> (Floats, Fault) {
    let (&[a, b, c], format) = (args, node.format);
    let square = node.args[0] == node.args[1];
    let range = match node.op {
        Op::Const(bits) => return (Floats::point(f64::from_bits(bits)), Fault::No),
        Op::Less | Op::Not | Op::And | Op::Or | Op::Equivalent | Op::Select => {
            return (logic(node.op, args), Fault::No);
        }
        _ if matches!(format, Format::Exact) => return exact(node, args),
        Op::Input(_) | Op::Between(..) | Op::Roundoff | Op::Cast => a,
        Op::Pi => Floats::point(std::f64::consts::PI),
        Op::Negative => Floats::condition(a.hi.is_sign_negative(), a.lo.is_sign_negative()),
        Op::Neg => a.neg(),
        Op::Abs => a.abs(),
        Op::Add => Floats { lo: a.lo + b.lo, hi: a.hi + b.hi },
        Op::Sub if square => Floats::point(0.0),
        Op::Sub => Floats { lo: a.lo - b.hi, hi: a.hi - b.lo },
        Op::Mul if square => Floats { lo: a.mig() * a.mig(), hi: a.mag() * a.mag() },
        Op::Mul if a.lo > 0.0 && b.lo > 0.0 => Floats { lo: a.lo * b.lo, hi: a.hi * b.hi },
        Op::Mul => corners(a, b, |a, b| a * b),
        Op::Div | Op::Rem if b.lo <= 0.0 && b.hi >= 0.0 => {
            let most = format.greatest();
            return faulty(Floats { lo: -most, hi: most }, b.is_point());
        }
        Op::Div => corners(a, b, |a, b| a / b),
        Op::Rem => remainder(a, b),
        Op::MulAdd => {
            let fused = |a: f64, b: f64, c: f64| match format {
                Format::F32 => single(a).mul_add(single(b), single(c)).into(),
                _ => a.mul_add(b, c),
            };
            let (a, b) = if square { (a.abs(), a.abs()) } else { (a, b) };
            let (low, high) = (|a, b| fused(a, b, c.lo), |a, b| fused(a, b, c.hi));
            Floats { lo: corners(a, b, low).lo, hi: corners(a, b, high).hi }
        }
        Op::Sqrt if a.lo < 0.0 => {
            let hi = format.nearest(a.hi.max(0.0).sqrt());
            return faulty(Floats { lo: -0.0, hi }, a.hi < 0.0);
        }
        Op::Sqrt => Floats { lo: a.lo.sqrt(), hi: a.hi.sqrt() },
        // Of two zeros, Rust may return either.
        Op::Min | Op::Max if a.mig() == 0.0 && b.mig() == 0.0 => real(node, args).0,
        Op::Min => Floats { lo: a.lo.min(b.lo), hi: a.hi.min(b.hi) },
        Op::Max => Floats { lo: a.lo.max(b.lo), hi: a.hi.max(b.hi) },
        Op::Whole(whole) => Floats { lo: whole.of(a.lo), hi: whole.of(a.hi) },
        Op::Powi(_) | Op::Call(_) | Op::Call2(_) => return library(node, args, ulps),
    };
    finite(format, range)
}

#[inline(always)]
fn corners(a: Floats, b: Floats, f: impl Fn(f64, f64) -> f64) -> Floats {
    let first = Floats::spanning(f(a.lo, b.lo), f(a.hi, b.hi));
    if (a.lo == a.hi && a.lo != 0.0) || (b.lo == b.hi && b.lo != 0.0) {
        return first;
    }
    first.hull(Floats::spanning(f(a.lo, b.hi), f(a.hi, b.lo)))
}

fn faulty(range: Floats, surely: bool) -> (Floats, Fault) {
    let zero = Floats::point(0.0);
    if surely { (zero, Fault::Surely) } else { (range.hull(zero), Fault::Maybe) }
}

/// Rounds the ends to nearest, and takes an infinity for a fault.
fn finite(format: Format, range: Floats) -> (Floats, Fault) {
    let (lo, hi) = (format.nearest(range.lo), format.nearest(range.hi));
    if lo > f64::NEG_INFINITY && hi < f64::INFINITY {
        return (Floats { lo, hi }, Fault::No);
    }
    let most = format.greatest();
    faulty(Floats { lo: lo.max(-most), hi: hi.min(most) }, lo == hi)
}

fn exact(node: &Node, args: &[Floats; 3]) -> (Floats, Fault) {
    match defined_part(node, args) {
        (range, true) => (range.into(), Fault::No),
        (range, false) => faulty(range.into(), range.is_empty()),
    }
}

/// Every float that a library call can give, as it is written or as it is optimised.
fn library(node: &Node, args: &[Floats; 3], ulps: f64) -> (Floats, Fault) {
    let (range, fault) = as_written(node, args, ulps);
    let Some(rewrite) = rewrite(node, args) else { return (range, fault) };
    let (other, other_fault) = as_written(&rewrite.node, &rewrite.args, ulps.min(1.0));
    (range.hull(other), if fault == other_fault { fault } else { Fault::Maybe })
}

/// Every float that is within the assumed error of a library function's exact values.
fn as_written(node: &Node, args: &[Floats; 3], ulps: f64) -> (Floats, Fault) {
    let format = node.format;
    let (mut exact, mut defined) = defined_part(node, args);
    if node.op == Op::Call2(Binary::Atan2) && !defined {
        // At the origin a library returns 0 or π.
        (exact, defined) = (Interval::raw(0.0, Interval::PI.hi()), true);
    }
    if exact.is_empty() {
        return faulty(Floats::FALSE, true);
    }
    // One ulp is taken to leave only the floats next to the exact value. A larger one is at
    // most `share` × |x| + `floor`, and x less that grows with x, so the ends decide.
    let (mut lo, mut hi) = (exact.lo(), exact.hi());
    let steps = if let Op::Powi(n) = node.op { f64::from(n - 1) } else { 0.0 };
    if ulps > 1.0 || steps > 1.0 {
        let share = power_share(format, steps).max(ulps * format.epsilon());
        let floor = Rough::around(steps.max(ulps).ceil() * format.tiny());
        let spread = |x: f64| Rough::point(x) + Rough::point(x) * Rough::around(share) + floor;
        (lo, hi) = (spread(lo).lo, spread(hi).hi);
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
    let mut range = Floats::between(format.floor(lo), format.ceil(hi));
    if let Op::Powi(n) = node.op {
        range = range.intersect(power_limits(args[0], n)).unwrap_or(range);
    }
    let overflows = lo.max(-hi) > 2.0 * format.greatest() || lo.max(-hi) == f64::MAX;
    match finite(format, range) {
        (range, Fault::No) if defined => (range, Fault::No),
        (range, _) => faulty(range, overflows && range.mag() == format.greatest()),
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
    let limit = |x: f64| at_most(x).unwrap_or(f64::INFINITY);
    Floats::between(-limit(-base.lo), limit(base.hi))
}
