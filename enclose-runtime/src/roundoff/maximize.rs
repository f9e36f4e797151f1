//! The greatest value of some bound over a kernel's inputs, by the driver of `search`.
//!
//! The highest bound among the cells always holds. A probe of a cell only says when to stop.

use super::cell::{Cell, Evaluator, Split};
use super::model::Id;
use super::program::Kernel;
use super::settings::Settings;
use super::translate::Engine;
use crate::budget::{Budget, Spent};
use crate::search::tree::{self, Bounder, driver};
use std::rc::Rc;

/// The work that the engine may do to narrow cells.
const NARROWING_WORK: u64 = 200_000;
/// A split that improves a bound by less than this share has stalled.
const STALL: f64 = 1e-4;
/// So many splits each get a probe, and after that one in this many.
const EARLY_PROBES: u64 = 100;
const PROBE_PERIOD: u64 = 8;
/// The most searches for the results of one kernel.
const MAX_GROUPS: usize = 16;

pub(super) trait Objective {
    /// An upper bound on a cell that was just evaluated, or `None` if it holds no input.
    fn bound(&mut self, evaluator: &mut Evaluator, cell: &mut Cell) -> Option<f64>;
    /// Where to split the cell that was just bounded.
    fn split(&self, evaluator: &mut Evaluator, cell: &Cell) -> Option<Split>;
    /// A bound that is good enough, as no search would get much below it.
    fn probe(&mut self, evaluator: &mut Evaluator, cell: &Cell, turn: u64) -> Option<f64>;
}

type Note = Rc<(Cell, Option<Split>)>;

/// The driver minimises, so a cell's lower bound there is the opposite of its upper bound here.
struct Search<'a, 'e, O> {
    evaluator: &'a mut Evaluator<'e>,
    objective: &'a mut O,
    settings: &'a Settings,
    engine: Engine,
    enough: f64,
    /// The highest bound of the cells that were low enough to drop.
    dropped: f64,
    splits: u64,
}

/// An upper bound on the cells of `whole`, which need not be lower than `enough`.
pub(super) fn maximize(
    (evaluator, whole): (&mut Evaluator, Cell),
    objective: &mut impl Objective,
    (settings, work): (&Settings, u64),
    enough: f64,
) -> f64 {
    let mut budget = settings.budget(work, evaluator);
    let (engine, mut tree) = (Engine::new(&budget), tree::Tree::new(0, budget.max_depth()));
    let mut search = Search {
        evaluator,
        objective,
        settings,
        engine,
        enough,
        dropped: f64::NEG_INFINITY,
        splits: 0,
    };
    search.add(whole, f64::INFINITY, &mut tree, &mut budget);
    driver::run(&mut search, &mut tree, &mut budget, u64::MAX);
    search.dropped.max(-tree.lowest().lower())
}

impl<O: Objective> Search<'_, '_, O> {
    fn add(
        &mut self,
        mut cell: Cell,
        ceiling: f64,
        tree: &mut tree::Tree<Note>,
        budget: &mut Budget,
    ) {
        let bound = self.bound(&mut cell);
        budget.charge(1 + self.settings.surcharge(self.evaluator));
        let Some(bound) = bound else { return };
        let stuck = bound >= ceiling - STALL * ceiling.abs() || bound == f64::INFINITY;
        cell.stalls = if stuck { cell.stalls + 1 } else { 0 };
        if bound <= self.enough {
            self.dropped = self.dropped.max(bound.min(ceiling));
        } else {
            let (split, depth) = (self.objective.split(self.evaluator, &cell), cell.depth);
            tree.add(
                tree::Cell { lower: -bound.min(ceiling), depth, note: Rc::new((cell, split)) },
                &[],
                split.is_some(),
            );
        }
    }

    fn bound(&mut self, cell: &mut Cell) -> Option<f64> {
        self.evaluator.evaluate(cell)?;
        let cases = cell.cases();
        if cases > cell.narrowed.map_or(0, |(before, _)| before)
            && self.engine.work < NARROWING_WORK
            && self.evaluator.inputs.len() > 1
        {
            self.engine.narrow(self.evaluator, cell)?;
        }
        self.objective.bound(self.evaluator, cell)
    }
}

impl<O: Objective> Bounder<Note> for Search<'_, '_, O> {
    fn is_open(&self, &lower: &f64) -> bool {
        -lower > self.enough
    }

    fn branch(&mut self, tree: &mut tree::Tree<Note>, budget: &mut Budget) -> Result<(), Spent> {
        let tree::Cell { lower, note, .. } = tree.parent(0).0;
        let (cell, split) = &*note;
        if self.splits < EARLY_PROBES || self.splits.is_multiple_of(PROBE_PERIOD) {
            let turn = self.splits.min(EARLY_PROBES)
                + self.splits.saturating_sub(EARLY_PROBES) / PROBE_PERIOD;
            self.enough = self
                .objective
                .probe(self.evaluator, cell, turn)
                .map_or(self.enough, |at| at.max(self.enough));
        }
        self.splits += 1;
        match split.filter(|_| self.is_open(&lower)) {
            Some(split) => cell
                .split(self.evaluator.kernel, split)
                .into_iter()
                .for_each(|part| self.add(part, -lower, tree, budget)),
            None => self.dropped = self.dropped.max(-lower),
        }
        Ok(())
    }

    fn extra_bytes(&self) -> usize {
        Cell::bytes(self.evaluator.kernel)
    }
}

/// The results in groups that are searched apart, and the work that each may take.
///
/// The components of a vector read different inputs. One search would split each input in the
/// cells of every other component.
pub(super) fn groups(kernel: &Kernel, work: u64) -> impl Iterator<Item = (&[Id], u64)> {
    let groups = kernel.results.chunks(kernel.results.len().div_ceil(MAX_GROUPS).max(1));
    let work = 2 * work / (groups.len() as u64).max(2);
    groups.map(move |group| (group, work))
}
