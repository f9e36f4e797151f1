//! The error that one operation adds: its float less its exact result on the same operands.

use super::floats::Floats;
use super::format::{Format, binade};
use super::library::power_share;
use super::op::{Node, Op};
use super::power::rewrite;
use super::real::defined_part;
use crate::number::Interval;
use crate::number::round::{add_up, mul_up};

/// A power of two that divides every value of a node, given such grains of its operands.
///
/// Rounding keeps a multiple of a power of two one: it either changes nothing, or lands where the
/// floats are further apart than that power.
pub(crate) fn grain(node: &Node, value: Floats, grains: [f64; 3]) -> f64 {
    let spacing = node.format.gap_above(value.mignitude());
    let inherited = match node.op {
        _ if value.lo == value.hi => lowest_bit(value.lo),
        Op::Whole(_) | Op::Exponent(_) | Op::Bitwise(_) => 1.0,
        _ => exact_grain(node.op, grains),
    };
    if inherited > spacing { inherited } else { spacing }
}

/// The grain before rounding, or 0 if there is none.
fn exact_grain(op: Op, [a, b, c]: [f64; 3]) -> f64 {
    let least = |a: f64, b: f64| if a < b { a } else { b };
    match op {
        Op::Neg | Op::Abs | Op::Cast => a,
        Op::Add | Op::Sub | Op::Rem | Op::Min | Op::Max => least(a, b),
        Op::Mul => least(a * b, HUGE),
        Op::MulAdd => least(a * b, c),
        Op::Select => least(b, c),
        _ => 0.0,
    }
}

/// The greatest power of two, which stands for the grain of zero.
const HUGE: f64 = f64::from_bits(0x7fe << 52);

fn lowest_bit(x: f64) -> f64 {
    let (size, bits) = (x.abs(), x.abs().to_bits());
    if x == 0.0 {
        HUGE
    } else if binade(size) == size {
        size
    } else {
        size - f64::from_bits(bits & (bits - 1))
    }
}

/// The error of an operation that does not fault and gives `value`.
pub(crate) fn rounding(
    node: &Node,
    args: &[Floats; 3],
    grains: [f64; 3],
    value: Floats,
    ulps: f64,
) -> Interval {
    let (format, [a, b, _]) = (node.format, *args);
    match node.op {
        _ if matches!(format, Format::Exact) => return Interval::ZERO,
        Op::Pi => return value.reals() - Interval::PI,
        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::MulAdd | Op::Sqrt | Op::Cast => {}
        op if op.is_library() => return Interval::around(library(node, args, value, ulps)),
        _ => return Interval::ZERO,
    }
    // The exact result lies in the binade of its float, unless that float is a power of two.
    let mut size = value.magnitude();
    if binade(size) == size {
        size = exact(node, args).magnitude();
    }
    // Multiples of a grain that the floats of this size resolve are floats. Sterbenz's lemma is
    // a case of this.
    let gap = format.gap_below(size);
    if size == 0.0 || exact_grain(node.op, grains) >= gap {
        return Interval::ZERO;
    }
    // Half the least `f64` is no `f64`, so there the bound is a whole gap.
    let half = |gap: f64| if gap > Format::F64.tiny() { gap * 0.5 } else { gap };
    let scaling = |x: Floats| x.lo == x.hi && binade(x.magnitude()) == x.magnitude();
    let bound = match node.op {
        // Scaling by a power of two rounds only when it shrinks a number into the subnormals.
        Op::Mul | Op::Div if scaling(b) || (node.op == Op::Mul && scaling(a)) => {
            let factor = if scaling(b) { b.magnitude() } else { a.magnitude() };
            let grows = if node.op == Op::Mul { factor >= 1.0 } else { factor <= 1.0 };
            let normal = format.gap_above(value.mignitude()) > format.tiny();
            if grows || normal { 0.0 } else { half(format.tiny()) }
        }
        // Each operand is a float, so the nearest float is no further than the other operand.
        Op::Add | Op::Sub => half(gap).min(a.magnitude()).min(b.magnitude()),
        _ => half(gap),
    };
    let points = a.lo == a.hi && b.lo == b.hi && args[2].lo == args[2].hi;
    if points && bound > 0.0 {
        return Interval::around(bound).intersect(residual(node, args, value.lo));
    }
    Interval::around(bound)
}

/// A share of the exact result's size, and a constant, that together bound the error of an operation
/// that does not fault and gives `value`.
///
/// The gap at a number is at most ε times its size, or else the least float. Rounding errs by half
/// a gap, and a library by `ulps` gaps. A sum among the subnormals is exact.
pub(crate) fn relative_rounding(
    node: &Node,
    args: &[Floats; 3],
    value: Floats,
    ulps: f64,
) -> Option<(f64, f64)> {
    let format = node.format;
    let (share, floats) = match node.op {
        _ if format == Format::Exact => (0.0, 0.0),
        Op::Neg | Op::Abs | Op::Min | Op::Max => (0.0, 0.0),
        Op::Add | Op::Sub => (0.5 * format.epsilon(), 0.0),
        Op::Mul | Op::Div | Op::MulAdd | Op::Sqrt | Op::Cast => (0.5 * format.epsilon(), 1.0),
        Op::Powi(n @ 1..) => {
            let steps = f64::from(n - 1);
            (power_share(format, steps).max(ulps * format.epsilon()), steps.max(ulps).ceil())
        }
        Op::Call(_) | Op::Call2(_) if rewrite(node, args).is_none() => {
            (ulps * format.epsilon(), ulps.ceil())
        }
        _ => return None,
    };
    // A float this far above the subnormals comes from a normal number.
    let is_normal = value.mignitude() > 4.0 * format.tiny() / format.epsilon();
    Some((share, if is_normal { 0.0 } else { floats * format.tiny() }))
}

/// The exact results on these floats.
fn exact(node: &Node, args: &[Floats; 3]) -> Interval {
    defined_part(node, &Floats::all_reals(args)).0
}

/// The error at single operands, with its sign.
fn residual(node: &Node, args: &[Floats; 3], value: f64) -> Interval {
    let (a, b) = (args[0].lo, args[1].lo);
    // A fused multiply-add rounds once, so its neighbours enclose the exact value.
    let fused = |a: f64, b: f64, c: f64| {
        let near = a.mul_add(b, c);
        if near.is_finite() {
            Interval::raw(near.next_down(), near.next_up())
        } else {
            Interval::ENTIRE
        }
    };
    let enclosed = value - exact(node, args);
    enclosed.intersect(match node.op {
        // Taking the larger operand from a rounded sum is exact (Dekker).
        Op::Add | Op::Sub if node.format == Format::F64 => {
            let b = if node.op == Op::Sub { -b } else { b };
            Interval::point(if a.abs() >= b.abs() { value - a - b } else { value - b - a })
        }
        Op::Mul => fused(-a, b, value),
        Op::Div => fused(value, b, -a) / b,
        Op::Sqrt if value > 0.0 => fused(value, value, -a) / (value + Interval::point(a).sqrt()),
        _ => enclosed,
    })
}

/// The error of a library call, as it is written or as it is optimised.
fn library(node: &Node, args: &[Floats; 3], value: Floats, ulps: f64) -> f64 {
    let error = as_written(node, args, value, ulps);
    let Some(rewrite) = rewrite(node, args) else { return error };
    let own = as_written(&rewrite.node, &rewrite.args, value, ulps.min(1.0));
    error.max((own + rewrite.drift()).next_up())
}

/// The assumed error of a library function. An ulp at a power of two is the gap below it.
fn as_written(node: &Node, args: &[Floats; 3], value: Floats, ulps: f64) -> f64 {
    // The ulp is that of the exact value, which is in no higher a binade than its float unless
    // that float is at or just below a power of two.
    let (format, mut size) = (node.format, value.magnitude());
    let reach = size + 4.0 * (ulps + 1.0) * format.gap_above(size);
    if binade(size) == size || binade(reach) > binade(size) {
        size = reach.min(exact(node, args).magnitude().max(size));
    }
    let assumed = (ulps * format.gap_below(size)).next_up();
    match node.op {
        Op::Powi(..0) => add_up(assumed, exact(node, args).magnitude()),
        // Below 1 in size, later factors only shrink what an underflow lost.
        Op::Powi(n) if n > 2 => {
            let (steps, size) = (f64::from(n - 1), exact(node, args).magnitude());
            assumed.max(add_up(mul_up(size, power_share(format, steps)), steps * format.tiny()))
        }
        _ => assumed,
    }
}
