//! The constant bounds that a proved claim puts on nodes, which tighten the report.

use super::dag::Program;
use crate::roundoff::model::{Floats, Id, Op};

/// Holds the values of `node` wherever `claim` holds.
pub(super) fn promised(program: &Program, claim: Id, node: Id) -> Floats {
    let constant = |id: Id| match program.op(id) {
        Op::Const(bits) => Some(Floats::point(f64::from_bits(bits))),
        Op::Fraction(_, [lo, hi]) => Some(Floats::new(f64::from_bits(lo), f64::from_bits(hi))),
        _ => None,
    };
    let mut bounds = Floats::new(f64::NEG_INFINITY, f64::INFINITY);
    let mut seen = vec![false; claim + 1];
    // Conditions, each with the truth value that it must have.
    let mut pending = vec![(claim, true)];
    while let Some((id, truth)) = pending.pop() {
        let [a, b, _] = program.nodes[id].args;
        match (program.op(id), truth) {
            _ if std::mem::replace(&mut seen[id], true) => {}
            (Op::Not, _) => pending.push((a, !truth)),
            (Op::And, true) | (Op::Or, false) => pending.extend([(a, truth), (b, truth)]),
            (Op::Less, _) => {
                let (low, high) = if truth { (a, b) } else { (b, a) };
                match (constant(low), constant(high)) {
                    (_, Some(limit)) if low == node => bounds.hi = bounds.hi.min(limit.hi),
                    (Some(limit), _) if high == node => bounds.lo = bounds.lo.max(limit.lo),
                    _ => {}
                }
            }
            _ => {}
        }
    }
    bounds
}
