//! The mean value theorem in terms of *channels*: the largest subexpressions with one variable.
//!
//! Ackley's function sees each x only through x² and cos 2πx. Write the objective as G(u), let A
//! enclose the gradient of G over the hull of each channel's values, and let c be the incumbent.
//! Then f(x) − f(c) lies in Σ Aₖ·(uₖ(x) − uₖ(c)), a sum with one *gain* for each variable.
//!
//! Moving one variable alone to c takes away its gain. So a piece whose gain is positive holds no
//! minimiser. That is enough to drop it, since a continuous function on bounded pieces has one.

use super::piece::Piece;
use crate::eval::simd::{LANES, Mask, Pack, first_lanes, has};
use crate::eval::{Batch, Input, Mode, Slot, Tape};
use crate::number::Interval;
use crate::number::round::{add_down, sub_down};
use crate::search::domain::Task;
use crate::search::incumbent::evaluate_at;
use std::collections::BTreeSet;

pub(super) const MOST_PIECES: usize = 256;
/// The pieces of a variable that cost as much as one pass.
const PIECES_PER_PASS: u64 = 4;

#[derive(Debug)]
pub(super) struct Dominance {
    /// G. Its variables are the slots of the channels.
    outer: Tape,
    /// The variable of each channel.
    owners: Vec<usize>,
}

/// A channel on a piece: its range, and its affine form at the two ends.
#[derive(Clone, Copy)]
struct Sample([Interval; 3]);

impl Dominance {
    pub fn plan(task: &Task) -> Option<Self> {
        let tape = task.tape;
        let mut channels = BTreeSet::new();
        let count = |slot: Slot| tape.dependencies(slot).map(<[u32]>::len);
        for slot in 0..tape.ops.len() {
            if count(slot)? > 1 {
                tape.for_each_input(slot, &mut |input| {
                    channels.extend((count(input) == Some(1)).then_some(input));
                });
            }
        }
        // With bare variables for channels, this is only the monotonicity test.
        let useful = channels.last().is_some_and(|&slot| slot >= tape.variables.len());
        if !useful
            || count(tape.objective)? < 2
            || !task.ranges.iter().all(|range| range.outer.is_bounded())
        {
            return None;
        }
        let channels = Vec::from_iter(channels);
        let owners = channels.iter().map(|&slot| Some(tape.dependencies(slot)?[0] as usize));
        let owners = owners.collect::<Option<_>>()?;
        Some(Self { outer: tape.extract(&channels, &[(Interval::ONE, tape.objective)]), owners })
    }

    pub fn cost(pieces: &[Vec<Piece>]) -> u64 {
        2 + pieces.iter().map(Vec::len).max().unwrap_or(0) as u64 / PIECES_PER_PASS
    }

    /// Raises the bound of each piece, and returns the point that the gradient of G at c favours.
    /// It does nothing unless the channels and G are continuous.
    pub fn bound(
        &self,
        task: &Task,
        batch: &mut Batch,
        pieces: &mut [Vec<Piece>],
        best: &[f64],
    ) -> Option<Vec<f64>> {
        let outer = &self.outer;
        let samples = self.sample(task, batch, pieces).filter(|_| !best.is_empty())?;
        evaluate_at(task, batch, best);
        let at_best: Vec<_> =
            outer.variables.iter().map(|&slot| batch.value(slot).lane(0)).collect();
        let defined = outer.variables.iter().all(|&slot| has(batch.flags(slot).defined, 0));

        // Lane 0 has the hulls and lane 1 has c. Plain intervals treat the channels as independent.
        batch.prepare(outer);
        for ((side, samples), &own) in batch.boxes.iter_mut().zip(&samples).zip(&at_best) {
            side.set(0, samples.iter().fold(own, |hull, sample| hull.hull(sample.0[0])));
            side.set(1, own);
        }
        batch.forward(outer, Input::Boxes, Mode::Slopes, first_lanes(2));
        if !defined || !(0..2).all(|lane| has(batch.flags(outer.objective).continuous, lane)) {
            return None;
        }
        batch.weights[0] = Pack([task.sign; LANES]);
        batch.reverse(outer);

        let mut gains: Vec<_> = pieces
            .iter()
            .map(|pieces| vec![([Interval::ZERO; 3], [0.0; 2]); pieces.len()])
            .collect();
        for (channel, &x) in self.owners.iter().enumerate() {
            let (slope, local) =
                (batch.adjoint(channel).lane(0), batch.adjoint(channel).lane(1).mid());
            for ((gain, guess), Sample(values)) in gains[x].iter_mut().zip(&samples[channel]) {
                *gain = [0, 1, 2].map(|k| gain[k] + slope * (values[k] - at_best[channel]));
                *guess = [0, 1].map(|end| guess[end] + local * values[end + 1].mid());
            }
        }
        // The least gain over A and the forms' errors is concave along a piece, so least at an end.
        let least = |[plain, low, high]: [Interval; 3]| plain.lo().max(low.lo().min(high.lo()));
        let floors: Vec<f64> = (gains.iter())
            .map(|gains| gains.iter().map(|gain| least(gain.0)).fold(f64::MAX, f64::min))
            .collect();
        let value = task.signed(batch.value(outer.objective).lane(1)).lo();
        let total = floors.iter().fold(value, |sum, &floor| add_down(sum, floor));
        let mut point = best.to_vec();
        for (x, pieces) in pieces.iter_mut().enumerate() {
            let mut favourite = f64::INFINITY;
            for (piece, &(gain, guess)) in pieces.iter_mut().zip(&gains[x]) {
                let bound = add_down(total, sub_down(least(gain), floors[x]));
                piece.raise(if least(gain) > 0.0 { f64::INFINITY } else { bound });
                for end in [0, 1] {
                    if guess[end] < favourite {
                        (favourite, point[x]) = (guess[end], piece.end(end == 1));
                    }
                }
            }
        }
        Some(point)
    }

    /// Each channel on each piece of its variable. One lane takes a piece of every variable.
    fn sample(
        &self,
        task: &Task,
        batch: &mut Batch,
        pieces: &[Vec<Piece>],
    ) -> Option<Vec<Vec<Sample>>> {
        let (tape, mut samples) = (task.tape, vec![Vec::new(); self.owners.len()]);
        batch.prepare(tape);
        for first in (0..pieces.iter().map(Vec::len).max()?).step_by(LANES) {
            if task.rules.deadline.has_passed() {
                return None;
            }
            for (side, pieces) in batch.boxes.iter_mut().zip(pieces) {
                (0..LANES)
                    .for_each(|lane| side.set(lane, pieces[(first + lane) % pieces.len()].side));
            }
            batch.forward(tape, Input::Boxes, Mode::Full, Mask::MAX);
            for ((&slot, &x), samples) in
                self.outer.variables.iter().zip(&self.owners).zip(&mut samples)
            {
                if batch.flags(slot).continuous != Mask::MAX {
                    return None;
                }
                for lane in 0..LANES.min(pieces[x].len().saturating_sub(first)) {
                    let mut slope = 0.0;
                    let rest = batch.linearise((tape, slot), lane, |_, own| slope = own);
                    samples.push(Sample([
                        batch.value(slot).lane(lane),
                        rest - slope,
                        rest + slope,
                    ]));
                }
            }
        }
        Some(samples)
    }
}
