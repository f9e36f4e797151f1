//! Operations over the reals: their values and their slopes.

use super::discrete::{exponents, look_up};
use super::floats::Floats;
use super::op::{Node, Op};
use crate::number::{self, Binary, Function, Interval};

/// A node's values over the reals, and whether it is defined for all of these operands.
///
/// Where it may be undefined, the values include the 0 that stands in for it.
#[inline(always)]
pub(crate) fn real(node: &Node, args: &[Interval; 3]) -> (Interval, bool) {
    let (range, defined) = defined_part(node, args);
    (if defined { range } else { range.hull(Interval::ZERO) }, defined)
}

/// Like [`real`], but only over the operands for which it is defined.
pub(crate) fn defined_part(node: &Node, &[a, b, c]: &[Interval; 3]) -> (Interval, bool) {
    let square = node.args[0] == node.args[1];
    let range = match node.op {
        Op::Input(_) | Op::Roundoff | Op::Cast => a,
        Op::Const(bits) => {
            let value = Floats::point(f64::from_bits(bits));
            return (value.reals(), value.is_finite());
        }
        Op::Fraction(_, [lo, hi]) => Interval::raw(f64::from_bits(lo), f64::from_bits(hi)),
        Op::Pi => Interval::PI,
        Op::Ulp(format) => Interval::raw(format.ulp(a.mignitude()), format.ulp(a.magnitude())),
        Op::Neg => -a,
        Op::Abs => Interval::raw(a.mignitude(), a.magnitude()),
        Op::Add => a + b,
        Op::Sub if square => Interval::ZERO,
        Op::Sub => a - b,
        Op::Mul if square => a.sqr(),
        Op::Mul => a * b,
        Op::MulAdd => (if square { a.sqr() } else { a * b }) + c,
        Op::Div => return (a / b, !b.contains(0.0)),
        Op::Rem => return (remainder(a.into(), b.into()).reals(), !b.contains(0.0)),
        Op::Sqrt => return (a.sqrt(), a.lo() >= 0.0),
        Op::Min => a.min(b),
        Op::Max => a.max(b),
        Op::Whole(whole) => Interval::raw(whole.of(a.lo()), whole.of(a.hi())),
        Op::Exponent(format) => exponents(format, a.into()).reals(),
        Op::Table(table) => look_up(table, a.into()).reals(),
        Op::Bitwise(op) => op.range(a.into(), b.into()).reals(),
        Op::Powi(n) => return (a.powi(n), n >= 0 || !a.contains(0.0)),
        Op::Call(function) => return (function.range(a), function.is_defined_on(a)),
        Op::Call2(binary) => return (binary.range(a, b), binary.is_defined_on(a, b)),
        Op::Negative => Floats::condition(a.hi() < 0.0, a.lo() <= 0.0).reals(),
        Op::Nan | Op::Infinite => Interval::ZERO,
        Op::Less | Op::Not | Op::And | Op::Or | Op::Equivalent | Op::Select => {
            logic(node.op, &[a.into(), b.into(), c.into()]).reals()
        }
    };
    (range, true)
}

/// Comparisons, connectives and choices, which are the same for floats and reals.
pub(super) fn logic(op: Op, &[a, b, c]: &[Floats; 3]) -> Floats {
    match op {
        Op::Less => Floats::condition(a.hi < b.lo && !a.nan && !b.nan, a.lo < b.hi),
        Op::Not => Floats::condition(a.hi == 0.0, a.lo == 0.0),
        Op::And => Floats::condition(a.lo > 0.0 && b.lo > 0.0, a.hi > 0.0 && b.hi > 0.0),
        Op::Or => Floats::condition(a.lo > 0.0 || b.lo > 0.0, a.hi > 0.0 || b.hi > 0.0),
        Op::Equivalent if a.lo == a.hi => a,
        Op::Equivalent => b,
        _ if a.lo > 0.0 => b,
        _ if a.hi == 0.0 => c,
        _ => b.hull(c),
    }
}

/// The whole number of times that `b` fits in `a`, if it is the same for all of them.
fn quotient(a: Interval, b: Interval) -> Option<f64> {
    let quotient = a / b;
    let whole = quotient.lo().trunc();
    (!b.contains(0.0) && quotient.is_bounded() && whole == quotient.hi().trunc()).then_some(whole)
}

/// `a % b`, which is exact for floats. It has the sign of `a` and is no larger than either.
pub(super) fn remainder(a: Floats, b: Floats) -> Floats {
    let points = a.is_point() && b.is_point() && b.lo != 0.0;
    if points || (b.is_point() && quotient(a.reals(), b.reals()).is_some()) {
        return Floats::spanning(a.lo % b.lo, a.hi % b.lo);
    }
    let signed =
        Floats::between(a.lo.min(0.0).max(-b.magnitude()), a.hi.max(0.0).min(b.magnitude()));
    let linear = quotient(a.reals(), b.reals()).map(|whole| a.reals() - b.reals() * whole);
    linear.and_then(|linear| signed.intersect(linear.into())).unwrap_or(signed)
}

/// Slopes `s` such that `f(x) - f(y)` is in `s · (x - y)` for all operands `x` and `y` in these
/// ranges, or `None` if the operation is not defined and continuous there.
pub(crate) fn slopes(op: Op, &[a, b, _]: &[Interval; 3]) -> Option<[Interval; 3]> {
    const ZERO: Interval = Interval::ZERO;
    const ONE: Interval = Interval::ONE;
    const MINUS_ONE: Interval = Interval::point(-1.0);
    const EITHER: Interval = Interval::raw(0.0, 1.0);
    Some(match op {
        Op::Cast => [ONE, ZERO, ZERO],
        Op::Neg => [MINUS_ONE, ZERO, ZERO],
        Op::Abs if a.lo() >= 0.0 => [ONE, ZERO, ZERO],
        Op::Abs if a.hi() <= 0.0 => [MINUS_ONE, ZERO, ZERO],
        Op::Abs => [Interval::UNIT, ZERO, ZERO],
        Op::Add => [ONE, ONE, ZERO],
        Op::Sub => [ONE, MINUS_ONE, ZERO],
        Op::Mul => [b, a, ZERO],
        Op::MulAdd => [b, a, ONE],
        Op::Div if !b.contains(0.0) => [ONE / b, -(a / b / b), ZERO],
        Op::Rem => [ONE, Interval::point(-quotient(a, b)?), ZERO],
        Op::Sqrt if a.lo() >= 0.0 && a.hi() > 0.0 => [Interval::point(0.5) / a.sqrt(), ZERO, ZERO],
        Op::Min if a.hi() <= b.lo() => [ONE, ZERO, ZERO],
        Op::Min if b.hi() <= a.lo() => [ZERO, ONE, ZERO],
        Op::Max if a.hi() <= b.lo() => [ZERO, ONE, ZERO],
        Op::Max if b.hi() <= a.lo() => [ONE, ZERO, ZERO],
        Op::Min | Op::Max => [EITHER, EITHER, ZERO],
        Op::Whole(whole) if whole.of(a.lo()) == whole.of(a.hi()) => [ZERO; 3],
        Op::Powi(n) if n > 0 || !a.contains(0.0) => {
            [a.powi(n.checked_sub(1)?) * f64::from(n), ZERO, ZERO]
        }
        Op::Call(function) => [slope(function, a)?, ZERO, ZERO],
        Op::Call2(binary) => {
            let (first, second) = match binary {
                // The jump is below the negative axis, so the closed upper half plane is smooth.
                Binary::Atan2 if a.lo() >= 0.0 && binary.is_defined_on(a, b) => {
                    let square = a.sqr() + b.sqr();
                    (b / square, -a / square)
                }
                Binary::Pow if b.is_point() => match number::whole::<i32>(b.lo()) {
                    Some(n @ 1..) => (b * a.powi(n - 1), ZERO),
                    _ => binary.partials(a, b)?,
                },
                _ => binary.partials(a, b)?,
            };
            [first, second, ZERO]
        }
        _ => return None,
    })
}

fn slope(function: Function, x: Interval) -> Option<Interval> {
    let jet = function.jet(x);
    (jet.defined && jet.continuous).then_some(jet.slope)
}
