//! Decides the sign of a function of two variables with Taylor models.

use crate::budget::{Budget, Spent};
use crate::eval::taylor::surface::bound;
use crate::graph::{Model, NodeId};
use crate::number::Interval;
use crate::search::tree::{Bounder, Cell, Tree, driver, halves};

/// The fuel for one node on one box.
const NODE_FUEL: usize = 30;
/// Boxes that are cut more often than this lie at a contact or a singularity.
const MAX_DEPTH: u32 = 36;
/// The most cuts by which the variable that a model prefers may lead the other.
const MAX_LEAD: u32 = 6;

/// The bisections of each variable so far.
type Cuts = [u32; 2];

struct Search<'a> {
    model: &'a Model,
    nodes: Vec<NodeId>,
    is_met: &'a dyn Fn(f64) -> bool,
    witness: Option<[f64; 2]>,
}

/// `Ok` if `is_met` accepts a lower bound of the model's output on every feasible box. Otherwise
/// a feasible point where it seems to fail, if one was met.
pub(super) fn sign(
    model: &Model,
    is_met: &dyn Fn(f64) -> bool,
    budget: &mut Budget,
) -> Result<(), Option<[f64; 2]>> {
    let whole = model.sides();
    if !whole.iter().all(|side| side.is_bounded()) {
        return Err(None);
    }
    // A box is bounded when it is taken, so the first to be retired are halves past the limit.
    let mut tree = Tree::new(2, budget.max_depth().min(MAX_DEPTH) + 1);
    tree.add(Cell { lower: f64::NEG_INFINITY, depth: 0, note: [0; 2] }, &whole, true);
    let nodes = model.graph.below(&model.outputs[..1]);
    let mut search = Search { model, nodes, is_met, witness: None };
    driver::run(&mut search, &mut tree, budget, u64::MAX);
    if tree.is_empty() { Ok(()) } else { Err(search.witness) }
}

impl Bounder<Cuts> for Search<'_> {
    fn is_open(&self, _: &f64) -> bool {
        self.witness.is_none()
    }

    fn branch(&mut self, tree: &mut Tree<Cuts>, budget: &mut Budget) -> Result<(), Spent> {
        budget.step(NODE_FUEL * self.nodes.len())?;
        let (Cell { lower, depth, note: mut cuts }, sides) = tree.parent(0);
        let (model, is_met, value) = (self.model, self.is_met, self.model.outputs[0]);
        let range = model.value_over(value, sides).map_or(Interval::EMPTY, |(range, _)| range);
        if range.is_empty() || is_met(range.lo()) {
            return Ok(());
        }
        let (sides, mut axis) = ([sides[0], sides[1]], usize::from(cuts[1] < cuts[0]));
        if let Some((at_centre, least, widest)) = bound(model, &self.nodes, sides) {
            let centre = sides.map(Interval::mid);
            if is_met(least) {
                return Ok(());
            } else if !is_met(at_centre.hi())
                && matches!(model.value_over(value, &centre.map(Interval::point)), Some((_, true)))
            {
                self.witness = Some(centre);
            }
            axis = widest.filter(|&widest| cuts[widest] < cuts[axis] + MAX_LEAD).unwrap_or(axis);
        }
        cuts[axis] += 1;
        for half in halves(&sides, axis).iter().rev() {
            tree.add(Cell { lower, depth: depth + 1, note: cuts }, half, true);
        }
        Ok(())
    }
}
