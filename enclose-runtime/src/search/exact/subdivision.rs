//! Decides the sign of a polynomial under polynomial constraints, by halving Bernstein coefficients.

use crate::algebra::poly::{Bernstein, End, Span};
use crate::budget::Budget;
use crate::number::Rational;
use crate::search::Finding;

const MAX_BOXES: usize = 256;
const MAX_DEPTH_PER_AXIS: usize = 12;

/// Whether the first of `polys` is at least zero, or above it when strict, wherever in `spans` none
/// of the others is negative. It ends early at a corner that `refutes`.
pub(crate) fn subdivide(
    polys: Vec<Bernstein>,
    spans: Vec<Span>,
    strict: bool,
    refutes: &dyn Fn(&[Rational]) -> bool,
    budget: &mut Budget,
) -> Finding {
    let axes: Vec<_> = (0..spans.len())
        .filter(|&axis| spans[axis].ends().is_some_and(|(lo, hi)| lo < hi))
        .collect();
    let mut pending = vec![(polys, spans, 0)];
    for _ in 0..MAX_BOXES {
        let Some((polys, spans, depth)) = pending.pop() else { return Finding::proved() };
        if budget.step(polys.iter().map(Bernstein::size).sum()).is_err() {
            break;
        }
        if polys[0].is_positive(strict, &spans) || polys[1..].iter().any(Bernstein::is_negative) {
            continue;
        }
        let corner = polys[0].least_corner(&spans);
        if refutes(&corner) {
            return Finding::fails_at(corner);
        }
        if !budget.may_bisect(depth) || depth as usize >= MAX_DEPTH_PER_AXIS * axes.len() {
            break;
        }
        let axis = axes[depth as usize % axes.len()];
        let (mut low, mut high) = (spans.clone(), spans);
        // The cut belongs to the upper half alone.
        let cut = End::At(low[axis].middle());
        (low[axis].hi, low[axis].hi_open) = (cut.clone(), true);
        (high[axis].lo, high[axis].lo_open) = (cut, false);
        let (left, right) = polys.iter().map(|poly| poly.bisect(axis).into()).unzip();
        pending.extend([(left, low, depth + 1), (right, high, depth + 1)]);
    }
    Finding::NOTHING
}
