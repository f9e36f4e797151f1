//! Evaluates one promising point of each box, for the incumbent and for expansions about it.

use super::pass::{Pass, Worker};
use crate::eval::simd::{Pack, has, lanes};
use crate::eval::{Input, Mode};
use crate::number::Interval;
use crate::search::tree::bisector::cut_point;

/// Adding this many widths and taking them away again rounds to 2⁻²⁴ of a width.
const ROUNDER: f64 = 1.5 * (1 << 28) as f64;

/// The choice of point is a guess. It counts only after the incumbent's rigorous evaluation, and
/// then no box whose bound is above its value can hold a minimiser.
pub fn prune(pass: &mut Pass) {
    let (task, Worker { batch, freedom, .. }) = (pass.task, &mut *pass.worker);
    for (variable, (range, freedom)) in task.ranges.iter().zip(freedom).enumerate() {
        for lane in lanes(pass.live) {
            let side = batch.boxes[variable].lane(lane);
            let x = if has(freedom.tied & pass.proposed, lane) {
                batch.centres[variable].lane(lane).lo()
            } else if has(pass.regular.continuous & !freedom.tied, lane) {
                stationary_guess(side, batch.gradient[variable].lane(lane))
            } else {
                f64::NAN
            };
            let x = if x.is_finite() { x } else { cut_point(side).unwrap_or_else(|| side.mid()) };
            let witness = range.witness(x.max(side.lo()).min(side.hi()));
            let on_end = side.hi() <= range.inner_lo || side.lo() >= range.inner_hi;
            let whole = on_end && !has(freedom.tied, lane);
            batch.centres[variable].set(lane, if whole { witness.hull(side) } else { witness });
        }
    }
    let mode = if pass.second_order { Mode::Slopes } else { Mode::Values };
    batch.forward(task.tape, Input::Centres, mode, pass.live);
    for lane in lanes(pass.known.incumbent.update(task, batch, pass.live)) {
        let value = task.objective(batch, lane);
        if value.is_bounded() {
            pass.noise[lane] = value.hi() - 2.0 * (value.hi() - value.lo());
        }
    }
    pass.raise(&Pack::default(), 0);
}

/// Where the slope would be zero if it rose evenly across the side. This centre also gives the best
/// mean-value bound. It is rounded to a short binary fraction, to hit round optima exactly.
fn stationary_guess(side: Interval, slope: Interval) -> f64 {
    if slope.lo() >= 0.0 {
        return side.lo();
    } else if slope.hi() <= 0.0 {
        return side.hi();
    }
    let width = side.hi() - side.lo();
    let x = side.lo() + width * (slope.lo() / (slope.lo() - slope.hi()));
    let grid = f64::from_bits(width.to_bits() & f64::INFINITY.to_bits()) * ROUNDER;
    x + grid - grid
}
