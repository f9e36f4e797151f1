//! One thread's share of a search in floats.
//!
//! A long search is split into shards that run in fixed rounds. Their number depends only on the
//! work done, never on the threads, so results are the same bits for any thread count.

use super::bisector::Cuts;
use super::{Cell, Tree};
use crate::search::domain::Task;
use crate::search::incumbent::{Incumbent, basin::Basin};
use crate::search::prune::pass::Knowledge;

const MAX_SHARDS: u64 = 64;
/// Passes that each shard makes in a round.
pub const ROUND: u64 = 64;
/// A search gains a shard for this many passes.
const PASSES_PER_SHARD: u64 = 512;
/// Boxes for a shard that has run dry. Most leave at once, and a round must not end for want of them.
const REFILL: usize = 1024;
/// Boxes for a shard that still has work, but is among the worst one in so many.
const TOP_UP: usize = 32;
const TOPPED_UP: usize = 8;

#[derive(Debug)]
pub struct Shard<K = Knowledge> {
    pub tree: Tree<Cuts>,
    pub known: K,
}

impl Shard {
    pub fn new(task: &Task, incumbent: Incumbent, ceiling: f64) -> Self {
        let mut tree = Tree::new(task.ranges.len(), task.rules.max_depth);
        // Each whole point that floats leave open may yet be settled exactly.
        tree.keep_ties = task.rules.keep_ties || task.has_integers();
        Self { tree, known: Knowledge { incumbent, ceiling, ..Knowledge::default() } }
    }

    /// A shard of the same search, with no boxes.
    pub fn sibling(&self, task: &Task) -> Self {
        Self::new(task, self.known.incumbent.clone(), self.known.ceiling)
    }

    /// Raises the bounds of the boxes in a basin, now and from now on.
    pub fn adopt(&mut self, basin: &Basin) {
        for (cell, sides) in self.tree.queue.drain().iter() {
            let lower = basin.raise(cell.lower, sides.iter().copied());
            self.tree.queue.push(Cell { lower, ..cell }, sides);
        }
        self.known.basin = Some(basin.clone());
    }
}

/// Adds shards as the search grows, sorts them, and passes good boxes from the best to the worst.
pub fn rebalance<K>(
    shards: &mut Vec<Shard<K>>,
    passes: u64,
    open: f64,
    sibling: impl Fn(&Shard<K>) -> Shard<K>,
) {
    let pairs = (passes / PASSES_PER_SHARD).min(MAX_SHARDS) / 2;
    while (shards.len() as u64) < 2 * pairs {
        shards.push(sibling(&shards[0]));
    }
    let count = shards.len();
    if count == 1 {
        return;
    }
    shards.sort_by(|a, b| a.tree.queue.lower().total_cmp(&b.tree.queue.lower()));
    let (better, worse) = shards.split_at_mut(count / 2);
    for (rank, (giver, taker)) in better.iter_mut().zip(worse.iter_mut().rev()).enumerate() {
        if taker.tree.queue.lower() >= open {
            giver.tree.queue.share(&mut taker.tree.queue, REFILL, open);
        } else if rank <= count / TOPPED_UP {
            giver.tree.queue.share(&mut taker.tree.queue, TOP_UP, open);
        }
    }
}
