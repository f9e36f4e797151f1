//! One thread's share of a search: its queue, its incumbent and the boxes that it gave up on.

use super::bisector::Cuts;
use super::queue::{Cell, Queue};
use crate::budget::Stop;
use crate::number::Interval;
use crate::search::incumbent::Incumbent;
use crate::search::incumbent::basin::Basin;
use crate::search::prune::payoff::Payoff;

#[derive(Debug)]
pub struct Shard {
    pub queue: Queue,
    /// Boxes that will not be cut again. Unless ties are kept, only record lows are stored.
    pub retired: Queue,
    /// Why the lowest retired box was retired.
    pub reason: Stop,
    pub incumbent: Incumbent,
    /// Values above this are of no interest, even without an incumbent.
    pub ceiling: f64,
    pub basin: Option<Basin>,
    pub contraction: Payoff,
    pub second_order: Payoff,
    /// Work not yet reported to the engine.
    pub boxes: u64,
    pub depth: u32,
}

impl Shard {
    pub fn new(variables: usize, incumbent: Incumbent, ceiling: f64) -> Self {
        Self {
            queue: Queue::new(variables),
            retired: Queue::new(variables),
            reason: Stop::Resolution,
            incumbent,
            ceiling,
            basin: None,
            contraction: Payoff::default(),
            second_order: Payoff::default(),
            boxes: 0,
            depth: 0,
        }
    }

    /// Points with a greater value need not be kept.
    pub fn cutoff(&self) -> f64 {
        self.incumbent.value.min(self.ceiling)
    }

    /// Raises the bounds of the boxes in a basin, now and from now on.
    pub fn adopt(&mut self, basin: &Basin) {
        let old = std::mem::replace(&mut self.queue, Queue::new(basin.variables()));
        for (cell, sides) in old.iter() {
            self.queue.push(Cell { lower: basin.raise(cell.lower, sides), ..cell }, sides);
        }
        self.basin = Some(basin.clone());
    }

    pub fn retire(&mut self, cell: Cell, sides: &[Interval], reason: Stop, keep_ties: bool) {
        let record = cell.lower < self.retired.lower();
        if record {
            self.reason = reason;
        }
        if record || keep_ties {
            self.retired.push(cell, sides);
        }
    }

    /// Keeps both queues within `capacity` boxes. The worse half of a full queue is retired as one
    /// box, its hull with its least bound, so nothing that it proved or held is lost.
    pub fn cap(&mut self, capacity: usize, keep_ties: bool) {
        let cutoff = self.cutoff();
        if self.queue.len() > capacity
            && let Some((cell, hull)) = evict(&mut self.queue, capacity / 2, cutoff)
        {
            self.retire(cell, &hull, Stop::Memory, keep_ties);
        }
        if self.retired.len() > capacity
            && let Some((cell, hull)) = evict(&mut self.retired, capacity / 2, cutoff)
        {
            self.retired.push(cell, &hull);
        }
    }
}

#[cold]
fn evict(queue: &mut Queue, keep: usize, cutoff: f64) -> Option<(Cell, Vec<Interval>)> {
    let mut merged: Option<(Cell, Vec<Interval>)> = None;
    queue.truncate(keep, |cell, sides| {
        if cell.lower <= cutoff {
            let (all, hull) = merged
                .get_or_insert_with(|| (Cell { cuts: Cuts::default(), ..cell }, sides.to_vec()));
            all.lower = all.lower.min(cell.lower);
            hull.iter_mut().zip(sides).for_each(|(side, &other)| *side = side.hull(other));
        }
    });
    merged
}
