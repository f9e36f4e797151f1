//! What the float model knows on one branch of a function, while a front end still lowers it.
//!
//! A front end asks this to leave out branches that no input takes, and so to end loops.

use super::cell::{Cell, Evaluator};
use super::model::{Floats, Id};
use super::program::Kernel;

/// Besides those that the conditions read, so many of the latest nodes are bounded anew.
const RECENT: usize = 400;

/// The inputs for which some conditions hold, and bounds on the floats of earlier nodes there.
#[derive(Clone, Debug, Default)]
pub struct Branch {
    conditions: Vec<Id>,
    floats: Vec<Floats>,
}

impl Branch {
    /// Holds the floats of a node on the branch.
    pub fn floats(&self, id: Id) -> Floats {
        self.floats.get(id).copied().unwrap_or(Floats::ALL)
    }

    /// The part of it where a condition holds, or `None` if no input is left.
    pub fn given(&self, kernel: &Kernel, condition: Id, ulps: f64) -> Option<Self> {
        let (mut branch, size) = (self.clone(), kernel.program.size());
        branch.conditions.push(condition);
        let mut cell = Cell::whole(kernel);
        branch.conditions.iter().for_each(|&id| cell.require(&kernel.program, id, true));
        let roots = branch.conditions.iter().copied().chain(size.saturating_sub(RECENT)..size);
        let mut evaluator = Evaluator::new(kernel, ulps, &[], &Vec::from_iter(roots));
        evaluator.evaluate(&mut cell)?;
        branch.floats.resize(size, Floats::ALL);
        for &id in &evaluator.order {
            branch.floats[id] = branch.floats[id].intersect(evaluator.slots[id].value)?;
        }
        Some(branch)
    }

    /// A branch that holds the inputs of both.
    pub fn join(&self, other: &Self) -> Self {
        let common = self.conditions.iter().zip(&other.conditions).take_while(|(a, b)| a == b);
        Self {
            conditions: common.map(|(&id, _)| id).collect(),
            floats: self.floats.iter().zip(&other.floats).map(|(a, b)| a.hull(*b)).collect(),
        }
    }
}
