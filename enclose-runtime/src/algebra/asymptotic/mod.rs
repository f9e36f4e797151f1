//! The sign of an expression near one end of a variable's range, where floats see only 0/0, ∞ − ∞
//! or an overflow.
//!
//! The variable is written in a large parameter t, and each node becomes a series in falling rates
//! of growth. Terms cancel exactly, and an interval bounds all that is left out.

mod definitions;
mod expansion;
mod functions;
mod scale;
mod series;
#[cfg(test)]
mod tests;

use super::poly::Fraction;
use super::{Algebra, Identities};
use crate::budget::Budget;
use crate::graph::NodeId;
use crate::number::{Interval, Rational, narrow};
use expansion::Expansion;
use scale::{Power, Scale};
use series::{Arithmetic, Series};
use std::collections::BTreeMap;

/// The least start. Scales need one above e.
pub const LEAST_START: f64 = 4.0;
/// The most nodes of an expression, and the most terms of a series.
const MAX_NODES: usize = 400;
const MAX_ORDER: usize = 64;

/// The points `end + inward/t` of a variable, or `-inward*t` if it has no such end, for t ≥ `start`.
#[derive(Clone, Copy)]
pub struct Approach {
    pub variable: usize,
    pub end: Option<NodeId>,
    /// 1 at a lower end, and -1 at an upper one.
    pub inward: i64,
    pub start: f64,
    /// The terms that a series keeps.
    pub order: usize,
}

impl Algebra {
    /// An interval that holds the values of `root` on the approach, each times some positive number.
    /// The other variables are within `hull`, and the end is a defined constant.
    pub fn sign_near(
        &mut self,
        root: NodeId,
        approach: Approach,
        hull: &[Interval],
        budget: &mut Budget,
    ) -> Option<Interval> {
        self.series(root, approach, hull, budget).map(|(_, range)| range)
    }

    /// The series of `root`, and that interval.
    fn series(
        &mut self,
        root: NodeId,
        approach: Approach,
        hull: &[Interval],
        budget: &mut Budget,
    ) -> Option<(Series, Interval)> {
        let Approach { variable, end, inward, start, order } = approach;
        let is_small = self.graph().below(&[root]).len() <= MAX_NODES;
        if !(is_small && start >= LEAST_START && (1..=MAX_ORDER).contains(&order)) {
            return None;
        }
        let t = Scale::from(Power(Rational::ONE, Rational::ZERO));
        let terms = match end {
            Some(end) => {
                let end = self.expand(end, Identities::All)?;
                vec![(Scale::ONE, end), (t.recip(), Fraction::integer(inward))]
            }
            None => vec![(t, Fraction::integer(-inward))],
        };
        let atoms = BTreeMap::new();
        let mut arithmetic = Arithmetic { algebra: self, budget, start, order, hull, atoms };
        let x = arithmetic.collect(terms, Vec::new())?;
        let known = BTreeMap::from([(arithmetic.algebra.build.var(narrow(variable)), x)]);
        let mut expansion = Expansion { arithmetic, variable, known };
        let series = expansion.run(root)?;
        let (_, range) = expansion.arithmetic.bound(&series);
        self.trusted((series, range)).ok().filter(|_| !range.is_empty())
    }
}
