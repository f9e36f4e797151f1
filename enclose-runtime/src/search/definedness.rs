//! A quick search for whether an expression is defined at every feasible point.

use super::domain::{self, Range};
use super::feasibility::{feasible, maybe_feasible};
use super::tree::bisector::{Bisector, Cuts, fill};
use super::tree::{Bounder, Cell, Tree, driver};
use crate::budget::{Budget, Spent};
use crate::eval::simd::{LANES, Mask, first_lanes, lanes};
use crate::eval::{Band, Batch, Goal, Input, Mode, Tape};
use crate::graph::{Model, NodeId};
use crate::number::Interval;

const MAX_PASSES: u64 = 96;

#[derive(Clone, Debug)]
pub(crate) enum Definedness {
    Everywhere,
    /// A feasible point where it is undefined.
    NotAt(Vec<f64>),
    Unknown,
}

struct Search<'a> {
    tape: &'a Tape,
    ranges: &'a [Range],
    batch: Batch,
    cells: [Cell<Cuts>; LANES],
    /// A lane whose centre is feasible and undefined.
    found: Option<usize>,
}

/// Bisects, depth first, the boxes that are neither defined throughout nor infeasible, and tries a
/// round point of each.
pub(crate) fn definedness(model: &Model, output: NodeId, budget: &Budget) -> Definedness {
    if !domain::fits(model, output) {
        return Definedness::Unknown;
    }
    let (mut planner, all) = domain::prepare(model);
    let bands = Vec::from_iter(model.constraints.iter().copied().map(Band::from));
    let tape = &planner.plan(&Goal::node(output), &bands);
    let ranges = &Vec::from_iter(tape.variables.iter().map(|&variable| all[variable]));
    let mut search =
        Search { tape, ranges, batch: Batch::default(), cells: Default::default(), found: None };
    search.batch.prepare(tape);
    domain::load_whole(ranges, &mut search.batch);
    let mut tree = Tree::new(ranges.len(), budget.max_depth());
    search.bound(first_lanes(1), &mut tree);
    // These few passes are not counted, so they run even when the boxes are spent.
    let mut own = budget.part(0);
    own.max_boxes = LANES as u64;
    driver::run(
        &mut search,
        &mut tree,
        &mut own,
        (MAX_PASSES - 1).min(budget.max_boxes / LANES as u64),
    );
    if let Some(lane) = search.found {
        let mut point: Vec<f64> = all.iter().map(|range| range.witness(0.0).mid()).collect();
        for (&x, centre) in tape.variables.iter().zip(&search.batch.centres) {
            point[x] = centre.lane(lane).mid();
        }
        return Definedness::NotAt(point);
    }
    if tree.is_empty() { Definedness::Everywhere } else { Definedness::Unknown }
}

impl Search<'_> {
    fn bound(&mut self, filled: Mask, tree: &mut Tree<Cuts>) {
        let (tape, ranges, batch) = (self.tape, self.ranges, &mut self.batch);
        batch.forward(tape, Input::Boxes, Mode::Full, filled);
        let open = maybe_feasible(batch, tape, filled) & !batch.flags(tape.objective).defined;
        for lane in lanes(open) {
            let sides = Vec::from_iter(batch.boxes.iter().map(|side| side.lane(lane)));
            for ((centre, range), &side) in batch.centres.iter_mut().zip(ranges).zip(&sides) {
                centre.set(lane, range.witness(roundest(side)));
            }
            let cuts = Bisector::default().choose(&sides, ranges, |_| 0.0, |_| false);
            tree.add(Cell { note: cuts, ..self.cells[lane] }, &sides, !cuts.is_empty());
        }
        batch.forward(tape, Input::Centres, Mode::Values, open);
        self.found =
            lanes(feasible(batch, tape, open) & !batch.flags(tape.objective).possible).next();
    }
}

impl Bounder<Cuts> for Search<'_> {
    const BATCH: usize = LANES;

    fn is_open(&self, _: &f64) -> bool {
        self.found.is_none()
    }

    fn branch(&mut self, tree: &mut Tree<Cuts>, budget: &mut Budget) -> Result<(), Spent> {
        let (boxes, room) = (&mut self.batch.boxes, budget.boxes_left());
        let filled = fill(tree, self.ranges, room, boxes, &mut self.cells);
        self.bound(first_lanes(filled), tree);
        Ok(())
    }
}

/// The number in `x` with the most trailing zero bits. Poles are often at round numbers.
fn roundest(x: Interval) -> f64 {
    if x.contains(0.0) {
        return 0.0;
    }
    let (near, far) = (x.mignitude().to_bits(), x.magnitude().min(f64::MAX).to_bits());
    let differing = u64::MAX.checked_shr(((near - 1) ^ far).leading_zeros() + 1).unwrap_or(0);
    f64::from_bits(far & !differing).copysign(x.hi())
}
