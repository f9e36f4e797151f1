//! A box around a constrained local minimum in which no feasible point is much better.
//!
//! Bisection is slow to close in on such a minimum, since boxes that touch the constraint cluster
//! around it. Its multipliers settle the whole cluster at once, and all of a convex problem.

use crate::eval::simd::{LANES, Mask, Pack, lanes};
use crate::eval::{Batch, Constraint, Input, Mode, Spring};
use crate::number::{Interval, round};
use crate::search::domain::Task;
use crate::search::incumbent::interior_point::LocalMinimum;

/// Springs make the Lagrangian convex across its constraints, but widen its Hessian. So they are
/// tried at these multiples of the stiffness that the local solver suggests.
const SPRING_FACTORS: [f64; 3] = [0.0, 1.0, 8.0];

#[derive(Clone, Debug)]
pub struct Basin {
    sides: Vec<Interval>,
    /// No feasible point of the box has a lower value.
    lower: f64,
}

impl Basin {
    /// The largest of eight boxes, from `hull` down to the point, whose bound is at least `enough`.
    ///
    /// For any multipliers, f is at least the weighted sum at a feasible point, and the second-order expansion
    /// bounds that sum wherever its terms are smooth. So a wrong `local` only makes the bound weak.
    pub fn find(
        task: &Task,
        batch: &mut Batch,
        hull: &[Interval],
        local: &LocalMinimum,
        enough: f64,
    ) -> Option<Self> {
        let has_springs = local.springs.iter().any(|&spring| spring > 0.0);
        let mut best: Option<(usize, Self)> = None;
        for &factor in &SPRING_FACTORS[..if has_springs { SPRING_FACTORS.len() } else { 1 }] {
            let found = Self::with_springs(task, batch, hull, (local, factor), enough);
            batch.springs.clear();
            best = best.into_iter().chain(found).min_by_key(|found| found.0);
            if best.as_ref().is_some_and(|best| best.0 == 0) {
                break;
            }
        }
        best.map(|best| best.1)
    }

    /// A basin, and how often the hull was halved for it.
    fn with_springs(
        task: &Task,
        batch: &mut Batch,
        hull: &[Interval],
        (local, factor): (&LocalMinimum, f64),
        enough: f64,
    ) -> Option<(usize, Self)> {
        let tape = task.tape;
        for (variable, (side, &x)) in hull.iter().zip(&local.point).enumerate() {
            for lane in 0..LANES {
                let end =
                    |end: f64| if lane == 0 { end } else { x + (end - x) / (1 << lane) as f64 };
                batch.boxes[variable].set(lane, Interval::raw(end(side.lo()), end(side.hi())));
                batch.centres[variable].set(lane, Interval::point(x));
            }
        }
        batch.forward(tape, Input::Boxes, Mode::Full, Mask::MAX);
        batch.weights[0] = Pack([task.sign; LANES]);
        let mut smooth = batch.flags(tape.objective).smooth;
        for (index, &multiplier) in local.multipliers.iter().enumerate() {
            let weight = if multiplier.is_finite() { multiplier } else { 0.0 };
            batch.weights[index + 1] = Pack([weight; LANES]);
            let (constraint, stiffness) = (&tape.constraints[index], factor * local.springs[index]);
            if weight != 0.0 {
                smooth &= batch.flags(constraint.slot).smooth;
                let spring = spring(batch, constraint, weight, stiffness);
                batch.springs.extend(spring);
            }
        }
        batch.reverse(tape);
        batch.hessian(tape);
        batch.forward(tape, Input::Centres, Mode::Slopes, Mask::MAX);
        batch.reverse(tape);
        let newton = batch.newton(tape, smooth, 0.5 * (local.value - enough).max(0.0));
        let lane = lanes(newton.convex).find(|&lane| newton.bound.0[lane] >= enough)?;
        let sides = batch.boxes[..hull.len()].iter().map(|side| side.lane(lane)).collect();
        Some((lane, Self { sides, lower: newton.bound.0[lane] }))
    }

    /// A lower bound for the feasible points of a box, given another.
    pub fn raise(&self, lower: f64, sides: impl Iterator<Item = Interval>) -> f64 {
        let inside = sides.zip(&self.sides).all(|(side, &own)| side.is_subset(own));
        if inside { lower.max(self.lower) } else { lower }
    }
}

/// A spring that holds a constraint at the limit which its weight w is about, as stiff as is `wanted`
/// and sound. At a feasible point, the distance d from that limit has w·d = −|w|·|d|. So the weighted
/// sum stays below the objective if it also gains k·d²/2, for any k up to 2·|w|/|d|.
fn spring(batch: &Batch, constraint: &Constraint, weight: f64, wanted: f64) -> Option<Spring> {
    let (slot, limits) = (constraint.slot, constraint.limits.outer);
    let rest = if weight > 0.0 { limits.hi() } else { limits.lo() };
    if !(wanted > 0.0 && wanted.is_finite() && rest.is_finite()) {
        return None;
    }
    let stiffness = std::array::from_fn(|lane| {
        let farthest = (batch.value(slot).lane(lane).intersect(limits) - rest).magnitude();
        let most = round::mul_down(2.0, round::div_down(weight.abs(), farthest));
        if farthest == 0.0 {
            wanted
        } else if most > 0.0 {
            wanted.min(most)
        } else {
            0.0
        }
    });
    Some(Spring { slot, rest, stiffness: Pack(stiffness) })
}
