//! A quick search for whether an expression is defined at every feasible point.

use super::domain::{self, Task};
use super::engine::Engine;
use super::incumbent::{feasible, maybe_feasible};
use super::tree::bisector::{Cuts, Lane, Merit, cut_point, fill, relative_width};
use super::tree::queue::{Cell, Queue};
use crate::budget::Budget;
use crate::eval::simd::{LANES, first_lanes, lanes};
use crate::eval::{Goal, Input, Mode};
use crate::graph::{Model, NodeId};
use crate::number::Interval;
use std::sync::Arc;

const MAX_PASSES: u64 = 96;

#[derive(Clone, Debug)]
pub(crate) enum Definedness {
    Everywhere,
    /// A feasible point where it is undefined.
    NotAt(Vec<f64>),
    Unknown,
}

/// Bisects, depth first, the boxes that are neither defined throughout nor infeasible, and tries a
/// round point of each.
pub(crate) fn definedness(model: &Model, output: NodeId, budget: &Budget) -> Definedness {
    if !domain::fits(model, output) {
        return Definedness::Unknown;
    }
    let (mut planner, all) = domain::prepare(model);
    let tape = Arc::new(planner.plan(&Goal::node(output), &model.constraints));
    let ranges: Vec<_> = tape.variables.iter().map(|&variable| all[variable]).collect();
    let mut engine = Engine::new(budget.part(u64::MAX), false);
    let task = Task { tape: &tape, ranges: &ranges, sign: 1.0, rules: engine.rules };
    let mut sides: Vec<Interval> = ranges.iter().map(|range| range.outer).collect();
    let (mut queue, mut cells) = (Queue::new(ranges.len()), [Lane::default(); LANES]);
    queue.push(Cell { lower: 0.0, depth: 0, cuts: Cuts::default() }, &sides);
    let mut stuck = false;
    let batch = &mut engine.worker.batch;
    batch.prepare(&tape);

    for _ in 0..MAX_PASSES.min(budget.max_boxes / LANES as u64 + 1) {
        let filled = fill(&task, &mut queue, f64::INFINITY, LANES, &mut batch.boxes, &mut cells);
        let filled = first_lanes(filled);
        batch.forward(&tape, Input::Boxes, Mode::Full, filled);
        let open = maybe_feasible(batch, &tape, filled) & !batch.flags(tape.objective).defined;
        for lane in lanes(open) {
            let mut merits = Vec::with_capacity(ranges.len());
            for (variable, range) in ranges.iter().enumerate() {
                let side = batch.boxes[variable].lane(lane);
                sides[variable] = side;
                batch.centres[variable].set(lane, range.witness(roundest(side)));
                merits.push(Merit {
                    score: cut_point(side).map_or(0.0, |_| relative_width(side, range)),
                    faces: false,
                });
            }
            let cell =
                Cell { lower: 0.0, depth: cells[lane].depth, cuts: Cuts::choose(&mut merits) };
            if cell.cuts.is_empty() || cell.depth >= task.rules.max_depth {
                stuck = true;
            } else {
                queue.push(cell, &sides);
            }
        }
        batch.forward(&tape, Input::Centres, Mode::Values, open);
        if let Some(lane) =
            lanes(feasible(batch, &tape, open) & !batch.flags(tape.objective).possible).next()
        {
            let mut point: Vec<f64> = all.iter().map(|range| range.witness(0.0).mid()).collect();
            tape.variables
                .iter()
                .zip(&batch.centres)
                .for_each(|(&x, centre)| point[x] = centre.lane(lane).mid());
            return Definedness::NotAt(point);
        }
        if stuck || queue.len() == 0 || budget.is_late() {
            break;
        }
    }
    if stuck || queue.len() > 0 { Definedness::Unknown } else { Definedness::Everywhere }
}

/// The number in `x` with the most trailing zero bits. Poles are often at round numbers.
fn roundest(x: Interval) -> f64 {
    if x.contains(0.0) {
        return 0.0;
    }
    let (near, far) = (x.mig().to_bits(), x.mag().min(f64::MAX).to_bits());
    let differing = u64::MAX.checked_shr(((near - 1) ^ far).leading_zeros() + 1).unwrap_or(0);
    f64::from_bits(far & !differing).copysign(x.hi())
}
