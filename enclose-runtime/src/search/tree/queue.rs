//! The cell queue: boxes in order of their lower bounds.

use super::cell::{Cell, Lower, Side};
use crate::number::narrow;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Stands for a box that a queue stores.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Ticket<L> {
    lower: L,
    depth: u32,
    place: u32,
}

impl<L: Lower> Ticket<L> {
    /// Pads an array.
    pub(super) const BLANK: Self = Self { lower: L::ABOVE, depth: 0, place: u32::MAX };
}

impl<L: Lower> Eq for Ticket<L> {}

impl<L: Lower> Ord for Ticket<L> {
    /// Among equal bounds the deepest comes first, so that a plateau is not searched in breadth.
    /// A search that gives all its boxes one bound is therefore depth first.
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let by_bound = other.lower.partial_cmp(&self.lower).unwrap_or(Ordering::Equal);
        by_bound.then(self.depth.cmp(&other.depth))
    }
}

impl<L: Lower> PartialOrd for Ticket<L> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The heap holds only tickets. Sides and notes stay in place in arrays, whose gaps are reused.
#[derive(Debug)]
pub struct Queue<N, S, L> {
    variables: usize,
    pub(super) heap: BinaryHeap<Ticket<L>>,
    sides: Vec<S>,
    notes: Vec<N>,
    free: Vec<u32>,
}

impl<N: Clone, S: Side, L: Lower> Queue<N, S, L> {
    pub fn new(variables: usize) -> Self {
        let heap = BinaryHeap::new();
        Self { variables, heap, sides: Vec::new(), notes: Vec::new(), free: Vec::new() }
    }

    /// Returns the whole queue, and leaves an empty one.
    pub fn drain(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.variables))
    }

    /// The memory that one box takes here.
    pub fn bytes_per_box(&self) -> usize {
        size_of::<Ticket<L>>() + size_of::<N>() + size_of::<u32>() + self.variables * size_of::<S>()
    }

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    /// The least lower bound.
    pub fn lower(&self) -> L {
        self.heap.peek().map_or(L::ABOVE, |ticket| ticket.lower.clone())
    }

    /// The box with the least lower bound.
    pub fn peek(&self) -> Option<&[S]> {
        self.heap.peek().map(|ticket| self.get(ticket).1)
    }

    /// What is known of that box.
    pub fn best(&self) -> Option<Cell<N, L>> {
        self.heap.peek().map(|ticket| self.get(ticket).0)
    }

    pub(super) fn get(&self, ticket: &Ticket<L>) -> (Cell<N, L>, &[S]) {
        let (Ticket { lower, depth, .. }, place) = (ticket.clone(), ticket.place as usize);
        let sides = &self.sides[place * self.variables..][..self.variables];
        (Cell { lower, depth, note: self.notes[place].clone() }, sides)
    }

    pub fn push(&mut self, cell: Cell<N, L>, sides: &[S]) {
        let place = if let Some(place) = self.free.pop() {
            self.notes[place as usize] = cell.note;
            self.sides[place as usize * self.variables..][..self.variables].clone_from_slice(sides);
            place
        } else {
            self.notes.push(cell.note);
            self.sides.extend_from_slice(sides);
            narrow(self.notes.len() - 1)
        };
        self.heap.push(Ticket { lower: cell.lower, depth: cell.depth, place });
    }

    /// Forgets a box whose ticket has left the heap.
    pub(super) fn release(&mut self, ticket: &Ticket<L>) {
        self.free.push(ticket.place);
    }

    /// Every box, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (Cell<N, L>, &[S])> {
        self.heap.iter().map(|ticket| self.get(ticket))
    }

    /// Moves up to `count` boxes to `other`: every second one, from the front to a bound of `open`.
    pub fn share(&mut self, other: &mut Self, count: usize, open: L) {
        let mut kept = Vec::new();
        while kept.len() < count && self.len() > 1 && self.lower() < open {
            kept.extend(self.heap.pop());
            if let Some(ticket) = self.heap.pop() {
                let (cell, sides) = self.get(&ticket);
                other.push(cell, sides);
                self.release(&ticket);
            }
        }
        self.heap.extend(kept);
    }

    /// Keeps the best `count` boxes of more than that many. The others that matter come back as one
    /// box, their hull with their least bound.
    #[cold]
    pub(super) fn evict(
        &mut self,
        count: usize,
        matters: impl Fn(&L) -> bool,
    ) -> Option<(Cell<N, L>, Vec<S>)> {
        let (mut tickets, mut merged) = (std::mem::take(&mut self.heap).into_vec(), None);
        tickets.select_nth_unstable_by(count, |a, b| b.cmp(a));
        for ticket in tickets.drain(count..) {
            if matters(&ticket.lower) {
                let (cell, sides) = self.get(&ticket);
                let (all, hull) = merged.get_or_insert_with(|| (cell.clone(), sides.to_vec()));
                if cell.lower < all.lower {
                    all.lower = cell.lower;
                }
                hull.iter_mut().zip(sides).for_each(|(side, other)| *side = side.join(other));
            }
            self.release(&ticket);
        }
        self.heap = tickets.into();
        merged
    }
}
