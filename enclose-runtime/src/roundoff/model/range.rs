//! The floats that one operation can give.
//!
//! A correctly rounded operation is monotone in each operand wherever the real one is, also with
//! `-0.0` below `0.0`. So running it at the corners gives its exact range. Computing `+ - * /` or
//! a root of `f32`s in `f64` and rounding again gives the `f32` result, as 53 ≥ 2 × 24 + 2.

use super::discrete::{exponents, look_up};
use super::floats::Floats;
use super::format::{Format, single};
use super::library::{Library, call};
use super::op::{Node, Op};
use super::real::{defined_part, logic, remainder};
use super::run::at_landmarks;

const INF: f64 = f64::INFINITY;

/// The floats that a node gives for these operands, as IEEE 754 has them.
pub(crate) fn compute(node: &Node, args: &[Floats; 3], library: Library) -> Floats {
    let (&[a, b, c], format) = (args, node.format);
    let square = node.args[0] == node.args[1];
    let range = match node.op {
        Op::Const(bits) => return Floats::point(f64::from_bits(bits)),
        Op::Less | Op::Not | Op::And | Op::Or | Op::Equivalent | Op::Select => {
            return logic(node.op, args);
        }
        _ if matches!(format, Format::Exact) => {
            let (range, defined) = defined_part(node, &Floats::all_reals(args));
            return Floats { nan: !defined, ..range.into() };
        }
        Op::Exponent(format) => return exponents(format, a),
        Op::Table(table) => return look_up(table, a),
        Op::Bitwise(op) => return op.range(a, b),
        Op::Pi => Floats::point(std::f64::consts::PI),
        Op::Nan => return Floats::condition(a.lo > a.hi, a.nan),
        Op::Infinite => return Floats::condition(a == Floats::point(INF), a.hi == INF),
        // Rust leaves the sign of a NaN open.
        Op::Negative if a.nan => return Floats::condition(false, true),
        Op::Negative => Floats::condition(a.hi.is_sign_negative(), a.lo.is_sign_negative()),
        Op::Powi(_) | Op::Call(_) | Op::Call2(_) => return call(node, args, library),
        Op::Rem => return any_remainder(format, a, b),
        _ if !(a.is_finite() && b.is_finite() && c.is_finite()) => return irregular(node, args),
        Op::Div if b.lo <= 0.0 && b.hi >= 0.0 => return irregular(node, args),
        Op::Sqrt if a.lo < 0.0 => return irregular(node, args),
        Op::Input(_) | Op::Fraction(..) | Op::Roundoff | Op::Ulp(_) | Op::Cast => a,
        Op::Neg => a.neg(),
        Op::Abs => a.abs(),
        Op::Add => Floats::new(a.lo + b.lo, a.hi + b.hi),
        Op::Sub if square => Floats::point(0.0),
        Op::Sub => Floats::new(a.lo - b.hi, a.hi - b.lo),
        Op::Mul if square => {
            Floats::new(a.mignitude() * a.mignitude(), a.magnitude() * a.magnitude())
        }
        Op::Mul if a.lo > 0.0 && b.lo > 0.0 => Floats::new(a.lo * b.lo, a.hi * b.hi),
        Op::Mul => corners(a, b, |a, b| a * b),
        Op::Div => corners(a, b, |a, b| a / b),
        Op::MulAdd => {
            let fused = |a: f64, b: f64, c: f64| match format {
                Format::F32 => single(a).mul_add(single(b), single(c)).into(),
                _ => a.mul_add(b, c),
            };
            let (a, b) = if square { (a.abs(), a.abs()) } else { (a, b) };
            let (low, high) = (|a, b| fused(a, b, c.lo), |a, b| fused(a, b, c.hi));
            Floats::new(corners(a, b, low).lo, corners(a, b, high).hi)
        }
        Op::Sqrt => Floats::new(a.lo.sqrt(), a.hi.sqrt()),
        Op::Min => either_zero(Floats::new(a.lo.min(b.lo), a.hi.min(b.hi)), a, b),
        Op::Max => either_zero(Floats::new(a.lo.max(b.lo), a.hi.max(b.hi)), a, b),
        Op::Whole(whole) => Floats::new(whole.of(a.lo), whole.of(a.hi)),
    };
    match format {
        Format::F32 => Floats::new(single(range.lo).into(), single(range.hi).into()),
        _ => range,
    }
}

#[inline(always)]
fn corners(a: Floats, b: Floats, f: impl Fn(f64, f64) -> f64) -> Floats {
    let first = Floats::spanning(f(a.lo, b.lo), f(a.hi, b.hi));
    if (a.lo == a.hi && a.lo != 0.0) || (b.lo == b.hi && b.lo != 0.0) {
        return first;
    }
    first.hull(Floats::spanning(f(a.lo, b.hi), f(a.hi, b.lo)))
}

/// Of two zeros, `min` and `max` may return either.
fn either_zero(range: Floats, a: Floats, b: Floats) -> Floats {
    let are_zeros = a.mignitude() == 0.0 && b.mignitude() == 0.0;
    if are_zeros { Floats { nan: range.nan, ..Floats::between(range.lo, range.hi) } } else { range }
}

/// An operation that may meet a NaN, an infinity or the edge of its domain.
///
/// The landmarks cut each operand into NaN, infinities, zeros and runs of finite floats of one
/// sign. On each combination of those the operation is NaN throughout, or monotone in each operand.
fn irregular(node: &Node, args: &[Floats; 3]) -> Floats {
    let range = at_landmarks(node, args, |_| true);
    if matches!(node.op, Op::Min | Op::Max) { either_zero(range, args[0], args[1]) } else { range }
}

/// `a % b` is NaN for an infinite `a` or a zero `b`, and is `a` for an infinite `b`. Otherwise it
/// is a float of a smaller size than `b`.
fn any_remainder(format: Format, a: Floats, b: Floats) -> Floats {
    let nan = !a.is_finite() || b.nan || b.mignitude() == 0.0;
    let Some(a) = a.finite_part(format) else { return Floats::NAN };
    let range = match b.finite_part(format) {
        Some(b) if b.magnitude() > 0.0 => {
            let (range, most) = (remainder(a, b), format.floor(b.magnitude().next_down()));
            range.intersect(Floats::between(-most, most)).unwrap_or(range)
        }
        _ => Floats::NONE,
    };
    Floats { nan, ..if b.magnitude() == INF { range.hull(a) } else { range } }
}
