//! A box around a constrained local minimum in which no feasible point is much better.
//!
//! Bisection is slow to close in on such a minimum, since boxes that touch the constraint cluster
//! around it. Its multipliers settle the whole cluster at once, and all of a convex problem.

use crate::eval::simd::{LANES, Mask, Pack, lanes};
use crate::eval::{Batch, Input, Mode};
use crate::number::Interval;
use crate::search::domain::Task;
use crate::search::incumbent::interior_point::LocalMinimum;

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
            if weight != 0.0 {
                smooth &= batch.flags(tape.constraints[index].slot).smooth;
            }
        }
        batch.reverse(tape);
        batch.hessian(tape);
        batch.forward(tape, Input::Centres, Mode::Slopes, Mask::MAX);
        batch.reverse(tape);
        let newton = batch.newton(tape, smooth, 0.5 * (local.value - enough).max(0.0));
        let lane = lanes(newton.convex).find(|&lane| newton.bound.0[lane] >= enough)?;
        let sides = batch.boxes[..hull.len()].iter().map(|side| side.lane(lane)).collect();
        Some(Self { sides, lower: newton.bound.0[lane] })
    }

    /// A lower bound for the feasible points of a box, given another.
    pub fn raise(&self, lower: f64, sides: impl Iterator<Item = Interval>) -> f64 {
        let inside = sides.zip(&self.sides).all(|(side, &own)| side.is_subset(own));
        if inside { lower.max(self.lower) } else { lower }
    }
}
