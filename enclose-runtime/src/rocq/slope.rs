//! The slope of a term in one variable, as loose as Interval finds it.

use super::lowering::lower;
use crate::graph::{Builder, Graph, NodeId};
use crate::number::{Interval, Rational, narrow};
use crate::syntax::{Op, Term};

const MAX_OCCURRENCES: usize = 200;

/// Each occurrence is a variable of its own, so that nothing cancels. The slope is the sum of the
/// derivatives by all of them.
pub struct Slope {
    graph: Graph,
    root: NodeId,
    occurrences: usize,
}

impl Slope {
    pub fn of(term: &Term) -> Option<Self> {
        let mut occurrences = 0;
        let apart = term.map(&mut |part| {
            if !matches!(part.op(), Op::Variable(_)) {
                return part;
            }
            occurrences += 1;
            Op::Variable(occurrences - 1).of([])
        });
        if occurrences > MAX_OCCURRENCES {
            return None;
        }
        let (mut verbatim, mut build) = (Builder::new(), Builder::new());
        let root = lower(&mut verbatim, &apart, &[], 0);
        let root = build.import(verbatim.graph(), &[root], |_, _| None)[0];
        let parts = Vec::from_iter((0..occurrences).map(|index| {
            let x = build.var(narrow(index));
            (Rational::ONE, build.diff(root, x))
        }));
        let root = build.sum(Rational::ZERO, &parts);
        Some(Self { graph: build.finish().ok()?, root, occurrences })
    }

    /// `None` unless it is defined on all of the side.
    pub fn range(&self, side: Interval) -> Option<Interval> {
        let value = self.graph.intervals(&vec![side; self.occurrences])[self.root.0 as usize];
        value.defined.then_some(value.range)
    }
}
