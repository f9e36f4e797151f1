//! Bounds for many variables at once, from a separate list of pieces for each.
//!
//! Boxes multiply: a few doubtful places for each of fifty variables make more boxes than any queue
//! holds. Lists only add. Where the objective's shape allows it, [`elimination`] or [`dominance`]
//! bounds it over every combination of pieces without visiting them.
//!
//! Like the queue, the grid keeps this true: the infimum is the cutoff, or the grid holds every
//! point that attains or approaches it.

mod dominance;
mod elimination;
mod piece;

use crate::eval::Batch;
use crate::number::Interval;
use crate::search::domain::Task;
use crate::search::tree::bisector::cut_point;
use dominance::Dominance;
use elimination::Elimination;
use piece::Piece;

/// With fewer variables than this, boxes do as well.
pub const MIN_VARIABLES: usize = 6;

#[derive(Debug)]
enum Shape {
    Chain(Elimination),
    Channels(Box<Dominance>),
}

#[derive(Debug)]
pub struct Grid {
    shape: Shape,
    /// For each variable.
    pieces: Vec<Vec<Piece>>,
}

impl Grid {
    /// A grid of four pieces a variable, if the objective has a shape that suits one.
    pub fn new(task: &Task) -> Option<Self> {
        let shape = match Elimination::plan(task.tape) {
            Some(plan) => Shape::Chain(plan),
            None => Shape::Channels(Box::new(Dominance::plan(task)?)),
        };
        let whole = |side| vec![Piece { side, lower: f64::NEG_INFINITY }];
        let pieces = task.ranges.iter().map(|range| whole(range.outer)).collect();
        let mut grid = Self { shape, pieces };
        (grid.split(f64::INFINITY) && grid.split(f64::INFINITY)).then_some(grid)
    }

    /// The work of the next [`Grid::bound`], in passes of the search over boxes.
    pub fn cost(&self, task: &Task) -> u64 {
        match &self.shape {
            Shape::Chain(plan) => plan.cost(task.tape, &self.pieces),
            Shape::Channels(_) => Dominance::cost(&self.pieces),
        }
    }

    /// Raises the bounds of the pieces, and returns a promising point. `best` is the incumbent.
    pub fn bound(&mut self, task: &Task, batch: &mut Batch, best: &[f64]) -> Option<Vec<f64>> {
        match &self.shape {
            Shape::Chain(plan) => plan.bound(task, batch, &mut self.pieces),
            Shape::Channels(plan) => plan.bound(task, batch, &mut self.pieces, best),
        }
    }

    /// Drops the pieces whose points all exceed the cutoff. Returns a lower bound on the rest and
    /// their hull, unless nothing is left.
    pub fn prune(&mut self, cutoff: f64) -> Option<(f64, Vec<Interval>)> {
        let (mut lower, mut hull) = (f64::NEG_INFINITY, Vec::with_capacity(self.pieces.len()));
        for pieces in &mut self.pieces {
            pieces.retain(|piece| piece.lower <= cutoff && piece.lower < f64::INFINITY);
            // Every point has one of this variable's pieces, so their least bound holds for all.
            lower = lower.max(pieces.iter().map(|piece| piece.lower).reduce(f64::min)?);
            hull.push(pieces.iter().map(|piece| piece.side).reduce(Interval::hull)?);
        }
        Some((lower, hull))
    }

    /// Halves the pieces below `threshold`, lowest first while there is room. Returns whether any was.
    pub fn split(&mut self, threshold: f64) -> bool {
        let most = match &self.shape {
            Shape::Chain(plan) => plan.most_pieces,
            Shape::Channels(_) => dominance::MOST_PIECES,
        };
        let mut changed = false;
        for pieces in &mut self.pieces {
            pieces.sort_by(|a, b| a.lower.total_cmp(&b.lower));
            for index in 0..pieces.len() {
                let Piece { side, lower } = pieces[index];
                if let Some(cut) =
                    cut_point(side).filter(|_| lower < threshold && pieces.len() < most)
                {
                    pieces[index].side = Interval::raw(side.lo(), cut);
                    pieces.push(Piece { side: Interval::raw(cut, side.hi()), lower });
                    changed = true;
                }
            }
        }
        changed
    }
}
