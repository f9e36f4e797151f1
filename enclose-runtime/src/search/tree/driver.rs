//! The one loop of branch and bound.
//!
//! Once its root is added, a tree covers the domain: whatever the search must keep lies in a box that
//! is queued or retired. So the least bound in the tree holds for all of it, whenever the search ends.
//! A box leaves in only two ways. [`step`] forgets it after the bounder has accounted for all of it,
//! and puts it back if the budget ran out halfway; pieces that were added by then only cover some
//! points twice. A full queue, or the end of a wave, drops it if the bounder says that it does not
//! matter, and otherwise keeps it or a hull around it.

use super::cell::{Lower, Side};
use super::frontier::Tree;
use crate::budget::{Budget, Spent, Stop};
use crate::number::{Interval, narrow};

/// A way to bound boxes that have notes `N`, sides `S` and lower bounds `L`.
pub trait Bounder<N, S = Interval, L = f64> {
    /// The most pieces of one step, up to eight. It takes at most half as many boxes.
    const BATCH: usize = 2;
    /// Whether to go on when a retired box has the least bound.
    const PERSISTS: bool = false;

    /// Whether a box with this bound needs more work.
    fn is_open(&self, lower: &L) -> bool;

    /// Cuts the tree's parents, of which there is at least one, and pays for and bounds the pieces.
    /// Unless it fails, each piece is added to the tree or proved not to be needed. A depth-first
    /// search may instead bound the parent, and add its pieces with the bound that they inherit.
    fn branch(&mut self, tree: &mut Tree<N, S, L>, budget: &mut Budget) -> Result<(), Spent>;

    /// Whether a box with this bound must be kept.
    fn matters(&self, _lower: &L) -> bool {
        true
    }

    /// About how much memory the numbers and the note of one box point to.
    fn extra_bytes(&self) -> usize {
        0
    }
}

/// The budget that has run out, if any. A cut makes two boxes.
pub fn exhausted(budget: &Budget) -> Option<Stop> {
    if budget.boxes_left() < 2 { Some(Stop::MaxBoxes) } else { Stop::at(budget.deadline) }
}

/// Replaces the best boxes by their pieces, or tells why not.
pub fn step<N: Clone, S: Side, L: Lower, B: Bounder<N, S, L>>(
    bounder: &mut B,
    tree: &mut Tree<N, S, L>,
    budget: &mut Budget,
) -> Result<(), Stop> {
    if !B::PERSISTS && tree.is_stuck() {
        return Err(tree.reason);
    } else if let Some(stop) = exhausted(budget) {
        return Err(stop);
    }
    let room: usize = narrow(budget.boxes_left().min(B::BATCH as u64));
    tree.take(room / 2, |lower| bounder.is_open(lower));
    if tree.parents() == 0 {
        return Err(Stop::Converged);
    }
    let outcome = bounder.branch(tree, budget);
    tree.finish(outcome.is_ok());
    outcome.map_err(|Spent| budget.stop().unwrap_or(Stop::MaxBoxes))?;
    // A wave is short, and its purpose is to tell boxes apart.
    if tree.wave.is_none() {
        tree.cap(budget.memory, bounder.extra_bytes(), |lower| bounder.matters(lower));
    }
    Ok(())
}

/// Takes at most `steps` steps, best first.
pub fn run<N: Clone, S: Side, L: Lower>(
    bounder: &mut impl Bounder<N, S, L>,
    tree: &mut Tree<N, S, L>,
    budget: &mut Budget,
    steps: u64,
) {
    let _stop = (0..steps).try_for_each(|_| step(bounder, tree, budget));
}

/// Cuts each open box once, while the budget has spent fewer boxes than `end`.
pub fn wave<N: Clone, S: Side, L: Lower>(
    bounder: &mut impl Bounder<N, S, L>,
    tree: &mut Tree<N, S, L>,
    budget: &mut Budget,
    end: u64,
) {
    tree.wave = Some(tree.queue.drain());
    while budget.boxes() < end && step(bounder, tree, budget).is_ok() {}
    let rest = tree.wave.take();
    for (cell, sides) in rest.iter().flat_map(|rest| rest.iter()) {
        if bounder.matters(&cell.lower) {
            tree.queue.push(cell, sides);
        }
    }
}
