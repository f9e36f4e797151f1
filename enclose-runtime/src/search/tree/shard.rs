//! One thread's share of a search in floats.

use super::bisector::Cuts;
use super::{Cell, Tree};
use crate::search::domain::Task;
use crate::search::incumbent::{Incumbent, basin::Basin};
use crate::search::prune::pass::Knowledge;

#[derive(Debug)]
pub struct Shard {
    pub tree: Tree<Cuts>,
    pub known: Knowledge,
}

impl Shard {
    pub fn new(task: &Task, incumbent: Incumbent, ceiling: f64) -> Self {
        let mut tree = Tree::new(task.ranges.len(), task.rules.max_depth);
        tree.keep_ties = task.rules.keep_ties;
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
