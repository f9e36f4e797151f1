//! Decides the sign of a polynomial under polynomial constraints, by halving Bernstein coefficients.

use crate::algebra::poly::{Bernstein, Span};
use crate::budget::{Budget, Spent};
use crate::number::{Rational, narrow};
use crate::search::Finding;
use crate::search::tree::{Bounder, Cell, Tree, driver, halves};
use std::rc::Rc;

const MAX_BOXES: u64 = 256;
const MAX_DEPTH_PER_AXIS: usize = 12;

/// The coefficients of each polynomial on one box.
type Polys = Rc<Vec<Bernstein>>;

struct Search<'a> {
    axes: Vec<usize>,
    strict: bool,
    refutes: &'a dyn Fn(&[Rational]) -> bool,
    witness: Option<Vec<Rational>>,
}

/// Whether the first of `polys` is at least zero, or above it when strict, wherever in `spans` none
/// of the others is negative. It ends early at a corner that `refutes`.
pub(crate) fn subdivide(
    polys: Vec<Bernstein>,
    spans: Vec<Span>,
    strict: bool,
    refutes: &dyn Fn(&[Rational]) -> bool,
    budget: &mut Budget,
) -> Finding {
    let axes: Vec<_> = (0..spans.len())
        .filter(|&axis| spans[axis].ends().is_some_and(|(lo, hi)| lo < hi))
        .collect();
    let max_depth = budget.max_depth().min(narrow(MAX_DEPTH_PER_AXIS * axes.len()));
    // A box is bounded when it is taken, so the first to be retired are halves past the limit.
    let mut tree = Tree::new(spans.len(), max_depth + 1);
    tree.add(Cell { lower: f64::NEG_INFINITY, depth: 0, note: Rc::new(polys) }, &spans, true);
    let mut search = Search { axes, strict, refutes, witness: None };
    driver::run(&mut search, &mut tree, budget, MAX_BOXES);
    if tree.is_empty() {
        return Finding::proved();
    }
    search.witness.map_or(Finding::NOTHING, Finding::fails_at)
}

impl Bounder<Polys, Span> for Search<'_> {
    fn is_open(&self, _: &f64) -> bool {
        self.witness.is_none()
    }

    fn branch(&mut self, tree: &mut Tree<Polys, Span>, budget: &mut Budget) -> Result<(), Spent> {
        let (cell, spans) = tree.parent(0);
        let (polys, spans) = (&cell.note, spans.to_vec());
        budget.step(polys.iter().map(Bernstein::size).sum())?;
        if polys[0].is_positive(self.strict, &spans)
            || polys[1..].iter().any(Bernstein::is_negative)
        {
            return Ok(());
        }
        self.witness = Some(polys[0].least_corner(&spans)).filter(|at| (self.refutes)(at));
        if self.witness.is_some() || self.axes.is_empty() {
            tree.add(cell, &spans, false);
            return Ok(());
        }
        let axis = self.axes[cell.depth as usize % self.axes.len()];
        let [mut low, high] = halves(&spans, axis);
        // The cut belongs to the upper half alone.
        low[axis].hi_open = true;
        let (left, right) = polys.iter().map(|poly| poly.bisect(axis).into()).unzip();
        for (polys, half) in [(right, high), (left, low)] {
            tree.add(Cell { depth: cell.depth + 1, note: Rc::new(polys), ..cell }, &half, true);
        }
        Ok(())
    }
}
