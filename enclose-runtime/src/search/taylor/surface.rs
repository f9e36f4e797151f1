//! Decides the sign of a function of two variables with Taylor models.

use crate::budget::Budget;
use crate::eval::taylor::surface::bound;
use crate::graph::Model;
use crate::number::Interval;

/// The fuel for one node on one box.
const NODE_FUEL: usize = 30;
/// Boxes that are cut more often than this lie at a contact or a singularity.
const MAX_DEPTH: u32 = 36;

/// `Ok` if `is_met` accepts a lower bound of the model's output on every feasible box. Otherwise
/// a feasible point where it seems to fail, if one was met.
pub(super) fn sign(
    model: &Model,
    is_met: impl Fn(f64) -> bool,
    budget: &mut Budget,
) -> Result<(), Option<[f64; 2]>> {
    let ends: [_; 2] = model.ends().try_into().map_err(|_| None)?;
    let whole = ends.map(|(lo, hi)| Interval::raw(lo.lo(), hi.hi()));
    whole.iter().all(|side| side.is_bounded()).then_some(()).ok_or(None)?;
    let (value, nodes) = (model.outputs[0], model.graph.below(&model.outputs[..1]));
    let mut pending = vec![(whole, [0u32; 2])];
    while let Some((sides, mut cuts)) = pending.pop() {
        budget.step(NODE_FUEL * nodes.len()).map_err(|_| None)?;
        let Some((range, _)) = model.value_over(value, &sides) else { continue };
        if range.is_empty() || is_met(range.lo()) {
            continue;
        }
        let mut axis = usize::from(cuts[1] < cuts[0]);
        if let Some((at_centre, lower, widest)) = bound(model, &nodes, sides) {
            let centre = sides.map(Interval::mid);
            if is_met(lower) {
                continue;
            } else if !is_met(at_centre.hi())
                && matches!(model.value_over(value, &centre.map(Interval::point)), Some((_, true)))
            {
                return Err(Some(centre));
            }
            axis = widest.filter(|&widest| cuts[widest] < cuts[axis] + 6).unwrap_or(axis);
        }
        let depth = cuts[0] + cuts[1];
        (depth < MAX_DEPTH && budget.may_bisect(depth)).then_some(()).ok_or(None)?;
        cuts[axis] += 1;
        let (side, mut halves) = (sides[axis], [sides; 2]);
        halves[0][axis] = Interval::raw(side.lo(), side.mid());
        halves[1][axis] = Interval::raw(side.mid(), side.hi());
        pending.extend(halves.map(|half| (half, cuts)));
    }
    Ok(())
}
