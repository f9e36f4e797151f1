//! The cell queue: boxes in order of their lower bounds.

use super::bisector::Cuts;
use crate::number::{Interval, narrow};
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// What is known of a box, apart from its sides.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// No feasible point of the box has a smaller value. Never NaN.
    pub lower: f64,
    pub depth: u32,
    pub cuts: Cuts,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Entry {
    lower: f64,
    depth: u32,
    place: u32,
}

impl Eq for Entry {}

impl Ord for Entry {
    /// Among equal bounds the deepest comes first, so that a plateau is not searched in breadth.
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .lower
            .partial_cmp(&self.lower)
            .unwrap_or(Ordering::Equal)
            .then(self.depth.cmp(&other.depth))
    }
}

impl PartialOrd for Entry {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The heap holds 16 bytes a box. Sides stay in place in one array, whose gaps are reused.
#[derive(Debug)]
pub struct Queue {
    variables: usize,
    heap: BinaryHeap<Entry>,
    sides: Vec<Interval>,
    cuts: Vec<Cuts>,
    free: Vec<u32>,
}

impl Queue {
    pub fn new(variables: usize) -> Self {
        Self {
            variables,
            heap: BinaryHeap::new(),
            sides: Vec::new(),
            cuts: Vec::new(),
            free: Vec::new(),
        }
    }

    /// The memory that one box takes.
    pub fn bytes_per_box(&self) -> usize {
        size_of::<Entry>()
            + size_of::<Cuts>()
            + size_of::<u32>()
            + self.variables * size_of::<Interval>()
    }

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    /// The least lower bound, or ∞.
    pub fn lower(&self) -> f64 {
        self.heap.peek().map_or(f64::INFINITY, |entry| entry.lower)
    }

    /// The box with the least lower bound.
    pub fn peek(&self) -> Option<&[Interval]> {
        self.heap.peek().map(|entry| self.sides(entry))
    }

    fn sides(&self, entry: &Entry) -> &[Interval] {
        &self.sides[entry.place as usize * self.variables..][..self.variables]
    }

    fn cell(&self, entry: &Entry) -> Cell {
        Cell { lower: entry.lower, depth: entry.depth, cuts: self.cuts[entry.place as usize] }
    }

    pub fn push(&mut self, cell: Cell, sides: &[Interval]) {
        let place = if let Some(place) = self.free.pop() {
            self.cuts[place as usize] = cell.cuts;
            self.sides[place as usize * self.variables..][..self.variables].copy_from_slice(sides);
            place
        } else {
            self.cuts.push(cell.cuts);
            self.sides.extend_from_slice(sides);
            narrow(self.cuts.len() - 1)
        };
        self.heap.push(Entry { lower: cell.lower, depth: cell.depth, place });
    }

    pub fn pop(&mut self) -> Option<(Cell, &[Interval])> {
        let entry = self.heap.pop()?;
        self.free.push(entry.place);
        Some((self.cell(&entry), self.sides(&entry)))
    }

    /// Every box, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (Cell, &[Interval])> {
        self.heap.iter().map(|entry| (self.cell(entry), self.sides(entry)))
    }

    /// Moves up to `count` boxes to `other`: every second one, from the front to a bound of `open`.
    pub fn share(&mut self, other: &mut Self, count: usize, open: f64) {
        let mut kept = Vec::new();
        while kept.len() < count && self.len() > 1 && self.lower() < open {
            kept.extend(self.heap.pop());
            if let Some((cell, sides)) = self.pop() {
                other.push(cell, sides);
            }
        }
        self.heap.extend(kept);
    }

    /// Removes all but the best `count` boxes, and shows each to `evicted`.
    pub fn truncate(&mut self, count: usize, mut evicted: impl FnMut(Cell, &[Interval])) {
        let mut entries = std::mem::take(&mut self.heap).into_vec();
        if count < entries.len() {
            entries.select_nth_unstable_by(count, |a, b| b.cmp(a));
            for entry in entries.drain(count..) {
                evicted(self.cell(&entry), self.sides(&entry));
                self.free.push(entry.place);
            }
        }
        self.heap = entries.into();
    }
}
