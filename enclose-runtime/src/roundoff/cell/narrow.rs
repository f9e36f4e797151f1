//! What a limit on a node says of its operands.

use super::slot::Slot;
use crate::number::round::{add_up, sub_down};
use crate::roundoff::model::{Floats, Format, Node, Op, Whole, least_with_exponent};

const INF: f64 = f64::INFINITY;

/// Cuts the operands of a node to the floats that can give `value`. `None` if there are none.
pub(super) fn narrow(nodes: &[Node], slots: &mut [Slot], node: &Node, value: Floats) -> Option<()> {
    let [a, b, _] = node.args;
    let (x, y, format) = (slots[a].value, slots[b].value, nodes[a].format);
    let other = nodes[b].format;
    slots[a].value = match (node.op, value.truth()) {
        (Op::Less, Some(true)) => {
            slots[b].value = y.within(other, other.after(x.lo), INF)?.numbers()?;
            x.within(format, -INF, -format.after(-y.hi))?.numbers()?
        }
        // Beside a NaN, the other operand may be anything.
        (Op::Less, Some(false)) => {
            slots[b].value = if x.nan { y } else { y.within(other, -INF, x.hi)? };
            if y.nan { x } else { x.within(format, y.lo, INF)? }
        }
        (Op::Negative, Some(true)) => x.intersect(Floats { lo: -INF, hi: -0.0, nan: true })?,
        (Op::Negative, Some(false)) => x.intersect(Floats { lo: 0.0, hi: INF, nan: true })?,
        (Op::Nan, Some(true)) => x.intersect(Floats::NAN)?,
        (Op::Nan, Some(false)) => x.numbers()?,
        (Op::Infinite, Some(true)) => x.intersect(Floats::point(INF))?,
        (Op::Infinite, Some(false)) => x.within(format, -INF, format.greatest())?,
        (Op::Whole(whole), _) if value.is_finite() => {
            let (lo, hi) = before_whole(whole, format, value);
            x.within(format, lo, hi)?
        }
        (Op::Ulp(gaps), _) if x.is_finite() && x.magnitude() <= gaps.greatest() => {
            // The floats with a gap g are those from g/ε to below 2g/ε, and all the subnormals.
            let least = if value.lo > gaps.tiny() { value.lo / gaps.epsilon() } else { 0.0 };
            with_size(format, x, least, -format.after(-2.0 * value.hi / gaps.epsilon()))?
        }
        (Op::Exponent(of), _) if x.is_finite() && of == format => {
            let least =
                if value.lo >= 1.0 { least_with_exponent(of, value.lo.floor()) } else { 0.0 };
            with_size(
                format,
                x,
                least,
                -format.after(-least_with_exponent(of, value.hi.ceil() + 1.0)),
            )?
        }
        _ => x,
    };
    Some(())
}

/// The floats of `x` whose size is from `least` to `most`.
fn with_size(format: Format, x: Floats, least: f64, most: f64) -> Option<Floats> {
    let lo = if x.lo > -least { least } else { -most };
    x.within(format, lo, if x.hi < least { -least } else { most })
}

/// Ends around the numbers of a format that round to these whole numbers.
fn before_whole(whole: Whole, format: Format, Floats { lo, hi, .. }: Floats) -> (f64, f64) {
    let (below, above) = (format.after(sub_down(lo, 1.0)), -format.after(-add_up(hi, 1.0)));
    match whole {
        Whole::Floor => (lo, above),
        Whole::Ceil => (below, hi),
        Whole::Trunc => (if lo > 0.0 { lo } else { below }, if hi < 0.0 { hi } else { above }),
        Whole::Round | Whole::RoundTiesEven => (sub_down(lo, 0.5), add_up(hi, 0.5)),
    }
}
