//! The leaves of a search tree: the boxes that wait to be cut, and those that never will be.

use super::cell::{Cell, Lower, Side};
use super::queue::{Queue, Ticket};
use crate::budget::Stop;
use crate::eval::simd::LANES;
use crate::number::Interval;

/// The boxes that a queue may hold, however little memory there is.
const LEAST_CAPACITY: usize = 32;

#[derive(Debug)]
pub struct Tree<N, S = Interval, L = f64> {
    pub queue: Queue<N, S, L>,
    /// Boxes that will not be cut again. Unless ties are kept, only record lows are stored: each
    /// stands for the higher ones after it.
    pub retired: Queue<N, S, L>,
    /// Why the lowest retired box was retired.
    pub reason: Stop,
    pub max_depth: u32,
    pub keep_ties: bool,
    /// The number of trees that share the budget's memory.
    pub sharers: usize,
    /// During a wave, the boxes that have yet to be cut in it.
    pub(super) wave: Option<Queue<N, S, L>>,
    /// The first `parents` of these are being cut. They have left the heap, but are still stored.
    taken: [Ticket<L>; LANES / 2],
    parents: usize,
}

impl<N: Clone, S: Side, L: Lower> Tree<N, S, L> {
    /// A tree that waits for its root.
    pub fn new(variables: usize, max_depth: u32) -> Self {
        Self {
            queue: Queue::new(variables),
            retired: Queue::new(variables),
            reason: Stop::Resolution,
            max_depth,
            keep_ties: false,
            sharers: 1,
            wave: None,
            taken: [Ticket::BLANK; LANES / 2],
            parents: 0,
        }
    }

    /// Queues a box, or retires it if it cannot or may not be cut.
    #[inline]
    pub fn add(&mut self, cell: Cell<N, L>, sides: &[S], can_cut: bool) {
        if !can_cut {
            self.retire(cell, sides, Stop::Resolution);
        } else if cell.depth >= self.max_depth {
            self.retire(cell, sides, Stop::MaxDepth);
        } else {
            self.queue.push(cell, sides);
        }
    }

    fn retire(&mut self, cell: Cell<N, L>, sides: &[S], reason: Stop) {
        let record = self.retired.len() == 0 || cell.lower < self.retired.lower();
        if record {
            self.reason = reason;
        }
        if record || self.keep_ties {
            self.retired.push(cell, sides);
        }
    }

    /// The number of boxes that are being cut.
    pub fn parents(&self) -> usize {
        self.parents
    }

    pub fn parent(&self, index: usize) -> (Cell<N, L>, &[S]) {
        self.wave.as_ref().unwrap_or(&self.queue).get(&self.taken[..self.parents][index])
    }

    /// Takes up to `most` of the best boxes as parents, while they are open.
    pub(super) fn take(&mut self, most: usize, is_open: impl Fn(&L) -> bool) {
        let source = self.wave.as_mut().unwrap_or(&mut self.queue);
        while self.parents < most && source.len() > 0 && is_open(&source.lower()) {
            self.taken[self.parents] = source.heap.pop().expect("the queue is not empty");
            self.parents += 1;
        }
    }

    /// Forgets the parents if their pieces have replaced them, and otherwise puts them back.
    pub(super) fn finish(&mut self, replaced: bool) {
        let source = self.wave.as_mut().unwrap_or(&mut self.queue);
        for ticket in &self.taken[..std::mem::take(&mut self.parents)] {
            if replaced { source.release(ticket) } else { source.heap.push(ticket.clone()) }
        }
    }

    /// Whether a retired box has the least bound, so that no cut can raise it.
    pub fn is_stuck(&self) -> bool {
        self.retired.len() > 0 && self.retired.lower() <= self.queue.lower()
    }

    /// The queue with the least bound. It is empty only if the whole tree is.
    pub fn lowest(&self) -> &Queue<N, S, L> {
        if self.is_stuck() { &self.retired } else { &self.queue }
    }

    pub fn is_empty(&self) -> bool {
        self.queue.len() + self.retired.len() == 0
    }

    /// Keeps both queues within their share of `memory`, when each box owns `extra` bytes elsewhere.
    /// The worse half of a full queue is retired as one box, so nothing that it proved or held is lost.
    pub(super) fn cap(&mut self, memory: usize, extra: usize, matters: impl Fn(&L) -> bool) {
        let bytes = (self.queue.bytes_per_box() + extra).saturating_mul(self.sharers);
        let evict = |queue: &mut Queue<N, S, L>| {
            if queue.len() <= LEAST_CAPACITY || queue.len().saturating_mul(bytes) <= memory {
                return None;
            }
            queue.evict((memory / bytes).max(LEAST_CAPACITY) / 2, &matters)
        };
        if let Some((cell, hull)) = evict(&mut self.queue) {
            self.retire(cell, &hull, Stop::Memory);
        }
        if let Some((cell, hull)) = evict(&mut self.retired) {
            self.retired.push(cell, &hull);
        }
    }
}
