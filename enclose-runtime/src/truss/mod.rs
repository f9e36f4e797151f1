//! Plane pin-jointed trusses with uncertain geometry, sections, materials and loads.

mod density;
mod model;
mod solution;
mod stiffness;

pub use model::{Member, Node, Support, Truss};
pub use solution::Solution;

use crate::error::Error;
use crate::linear::Solver;

impl Truss {
    /// Bounds the forces, stresses and displacements of every truss within the tolerances.
    ///
    /// It keeps track of what each result owes to each uncertain number, so the bounds exceed the
    /// true ranges only by terms of second order in the tolerances.
    ///
    /// # Errors
    ///
    /// If a number is empty or unbounded, an area or a modulus may not be positive, a member may
    /// have zero length, a node belongs to another truss, or the truss may be a mechanism.
    /// Also on a thread that flushes subnormal numbers to zero.
    pub fn solve(&self) -> Result<Solution, Error> {
        density::solve(self, &self.check()?)
    }

    /// Like [`solve`](Self::solve), but through the interval stiffness matrix.
    ///
    /// Its entries vary independently, so the bounds are far wider, and a large truss fails.
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve), and if the solver fails.
    pub fn solve_with(&self, solver: Solver) -> Result<Solution, Error> {
        stiffness::solve(self, &self.check()?, solver)
    }
}
