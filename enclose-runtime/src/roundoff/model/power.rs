//! What an optimised build makes of `powf`.
//!
//! LLVM turns `pow(2^n, y)` into `exp2(n * y)` once it knows the base, with no fast-math flag
//! (`replacePowWithExp` in `SimplifyLibCalls.cpp`). Inlining can make a constant of any base, so
//! the model allows both forms wherever the base may be such a power.

use super::floats::Floats;
use super::format::Format;
use super::op::{Node, Op};
use crate::number::{Binary, Function, Interval};

/// LLVM needs the base, or its reciprocal, to fit a signed integer of 64 bits.
const MAX_LOGARITHM: u8 = 62;

/// `exp2` of a rounded product, in place of a `powf`.
pub(super) struct Rewrite {
    /// The call of `exp2`, and the floats that it takes.
    pub node: Node,
    pub args: [Floats; 3],
    /// A bound on how far rounding has moved the product.
    shift: f64,
}

/// The rewrite of a node, if it is a `powf` whose rewrite can round the product. Scaling by an `n`
/// that is a power of two is exact, so `exp2` then stands within the error assumed of `powf`.
pub(super) fn rewrite(node: &Node, &[base, exponent, _]: &[Floats; 3]) -> Option<Rewrite> {
    if node.op != Op::Call2(Binary::Pow) || node.format == Format::Exact {
        return None;
    }
    let mut found: Option<(Floats, f64)> = None;
    for size in (1..=MAX_LOGARITHM).filter(|size| !size.is_power_of_two()) {
        let power = (1u64 << size) as f64;
        for (value, n) in [(power, f64::from(size)), (1.0 / power, -f64::from(size))] {
            if base.lo <= value && value <= base.hi {
                let (product, shift) = scaled(node.format, n, exponent);
                let (all, most) = found.unwrap_or((product, shift));
                found = Some((all.hull(product), most.max(shift)));
            }
        }
    }
    let (product, shift) = found.filter(|&(_, shift)| shift > 0.0)?;
    Some(Rewrite {
        node: Node { op: Op::Call(Function::Exp2), ..*node },
        args: [product; 3],
        shift,
    })
}

/// The floats `n * y`, and a bound on their rounding: half a gap, or less for a single `y`.
/// Rounding is monotone, so the ends decide. `exp2` takes an overflow as it takes the greatest
/// float.
fn scaled(format: Format, n: f64, y: Floats) -> (Floats, f64) {
    let most = format.greatest();
    let [a, b] = [y.lo, y.hi].map(|end| format.nearest(n * end).clamp(-most, most));
    let product = Floats::spanning(a, b);
    let half_gap = (format.gap_above(product.magnitude()) * 0.5).max(format.tiny());
    let moved = product.reals() - y.reals() * Interval::point(n);
    (product, half_gap.min(moved.magnitude()))
}

impl Rewrite {
    /// A bound on the distance of the exact `exp2` of the rounded product `p` from the exact power.
    /// By the mean value theorem it is at most `shift` times the slope ln 2 × 2^(p + shift).
    pub fn drift(&self) -> f64 {
        let size = Function::Exp2.range(Interval::point(self.args[0].hi) + self.shift);
        (size * std::f64::consts::LN_2.next_up() * self.shift).hi()
    }
}
