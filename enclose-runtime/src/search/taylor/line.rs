//! Minimises a function of one variable with Taylor models.

use crate::budget::{Budget, Spent};
use crate::eval::taylor::TaylorModel;
use crate::graph::{Graph, Model, Node, NodeId};
use crate::number::{Interval, Wide, meter};
use crate::search::tree::{Bounder, Cell, Side, Tree, driver};
use crate::search::{Extreme, Witness};
use std::rc::Rc;

/// The orders of models in `f64` and in [`Wide`] numbers.
const ORDER: usize = 10;
const WIDE_ORDER: usize = 20;

/// The fuel for one piece, and for one product of series of those orders.
const PIECE_FUEL: usize = 30;
const FUEL: usize = 12;
const WIDE_FUEL: usize = 400;
/// Each so many open pieces add one to the fuel of a piece, so that a search which only spreads ends.
const OPEN_PER_FUEL: usize = 32;
/// The products that the series of a function takes, with its first coefficient.
const FUNCTION_OPERATIONS: usize = 12;
/// The terms of a sum that cost as much as one product.
const TERMS_PER_OPERATION: usize = 8;

/// A piece keeps its parent's model while that model's error is this small a share of the gap.
const NEGLIGIBLE: f64 = 1.0 / 8.0;

/// Floats will not do once rounding is this share of the values themselves.
const BLUR: f64 = 1.0 / 64.0;

/// About how much less a wide model truncates, on a piece where one in `f64` is nearly enough.
const WIDE_GAIN: f64 = 1e5;

/// A model that holds on a piece, and whether it was made from wide numbers.
type Fit = (Rc<TaylorModel>, bool);

struct Search<'a> {
    model: &'a Model,
    value: NodeId,
    negate: bool,
    nodes: Vec<NodeId>,
    /// The products of series that one model takes, roughly.
    operations: usize,
    /// The floats that lie in the true range.
    inner: Interval,
    done: &'a dyn Fn(Interval) -> bool,
    best: f64,
    witness: Option<f64>,
}

/// Encloses the infimum of `value`, or of `-value` if `negate`, until `done` accepts the
/// enclosure or nothing is left to spend. `None` unless there is one variable, which is real and bounded.
pub(crate) fn minimize(
    model: &Model,
    (value, negate): (NodeId, bool),
    budget: &mut Budget,
    done: impl Fn(Interval) -> bool,
) -> Option<Extreme> {
    let [(lo, hi)] = model.ends()[..] else { return None };
    let outer = Interval::raw(lo.lo(), hi.hi());
    if !outer.is_bounded() || model.has_integers() {
        return None;
    }
    let (nodes, inner) = (model.graph.below(&[value]), Interval::or_empty(lo.hi(), hi.lo()));
    let operations = nodes.iter().map(|&id| operations(&model.graph, id)).sum();
    let mut search = Search {
        model,
        value,
        negate,
        nodes,
        operations,
        inner,
        done: &done,
        best: f64::INFINITY,
        witness: None,
    };
    let mut tree = Tree::new(1, budget.max_depth());
    let note = (search.fit(outer, false, budget).ok()?, false);
    search.visit(Cell { lower: f64::NEG_INFINITY, depth: 0, note }, outer, &mut tree);
    driver::run(&mut search, &mut tree, budget, u64::MAX);
    if tree.is_empty() {
        return Some(Extreme { value: Interval::EMPTY, witness: None });
    }
    let witness = search.witness.map(|x| Witness::at(vec![x]));
    Some(Extreme { value: search.least(tree.lowest().lower()), witness })
}

/// The products of series that one node takes, roughly.
fn operations(graph: &Graph, id: NodeId) -> usize {
    match graph.node(id) {
        Node::Sum(_, terms) => 1 + graph.terms(terms).len() / TERMS_PER_OPERATION,
        Node::Product(factors) => graph.factors(factors).len() - 1,
        Node::Unary(..) | Node::Binary(..) => FUNCTION_OPERATIONS,
        _ => 1,
    }
}

impl Bounder<Fit> for Search<'_> {
    fn is_open(&self, &lower: &f64) -> bool {
        !(self.done)(self.least(lower))
    }

    fn branch(&mut self, tree: &mut Tree<Fit>, budget: &mut Budget) -> Result<(), Spent> {
        let (Cell { lower, depth, note: (model, wide) }, sides) = tree.parent(0);
        let negligible = NEGLIGIBLE * (self.best - lower).min(f64::MAX);
        let (rounding, truncation) = (model.rounding(), model.truncation());
        // Turning wide early pays: the higher order needs far fewer pieces.
        let is_blurred =
            rounding > BLUR * model.at_centre().magnitude() && truncation < WIDE_GAIN * rounding;
        let wide = wide || is_blurred || rounding > negligible.max(truncation);
        let keep = truncation + rounding <= negligible;
        let fuel = PIECE_FUEL + (tree.queue.len() + 1) / OPEN_PER_FUEL;
        for place in sides[0].halves().into_iter().rev() {
            budget.step(fuel)?;
            let model = if keep { model.clone() } else { self.fit(place, wide, budget)? };
            self.visit(Cell { lower, depth: depth + 1, note: (model, wide) }, place, tree);
        }
        Ok(())
    }

    fn extra_bytes(&self) -> usize {
        size_of::<TaylorModel>() + WIDE_ORDER * size_of::<Interval>()
    }
}

impl Search<'_> {
    /// Holds the infimum, given the least bound of the pieces.
    fn least(&self, lower: f64) -> Interval {
        Interval::raw(lower.min(self.best), self.best)
    }

    fn fit(
        &self,
        place: Interval,
        wide: bool,
        budget: &mut Budget,
    ) -> Result<Rc<TaylorModel>, Spent> {
        // The estimate is one product for each node, and the meter takes the rest.
        let fuel = if wide { WIDE_FUEL } else { FUEL };
        meter::add((fuel * (self.operations - self.nodes.len())) as u64);
        budget.burn(fuel * self.nodes.len())?;
        let (graph, nodes, deadline) = (&self.model.graph, &self.nodes, budget.deadline);
        let model = if wide {
            TaylorModel::new::<Wide>(graph, nodes, place, WIDE_ORDER, deadline).ok_or(Spent)?
        } else {
            TaylorModel::new::<Interval>(graph, nodes, place, ORDER, deadline).ok_or(Spent)?
        };
        Ok(Rc::new(if self.negate { model.negated() } else { model }))
    }

    /// Adds a piece, unless it has no feasible point where the value is defined.
    fn visit(&mut self, cell: Cell<Fit>, place: Interval, tree: &mut Tree<Fit>) {
        let (Some((plain, _)), (model, _)) = (self.plain(place), &cell.note) else { return };
        let range = model.range(place).intersect(plain);
        if range.is_empty() {
            return;
        }
        let own = place.intersect(self.inner);
        if !own.is_empty() && range.lo() < self.best {
            let ends = [self.inner.lo(), self.inner.hi()].into_iter().filter(|&x| own.contains(x));
            for x in ends.chain([own.mid()]) {
                let modelled = model.range(Interval::point(x));
                if modelled.lo() < self.best
                    && let Some((plain, true)) = self.plain(Interval::point(x))
                    && modelled.hi().min(plain.hi()) < self.best
                {
                    (self.best, self.witness) = (modelled.hi().min(plain.hi()), Some(x));
                }
            }
        }
        let can_cut = place.lo() < place.mid() && place.mid() < place.hi();
        tree.add(Cell { lower: range.lo().max(cell.lower), ..cell }, &[place], can_cut);
    }

    fn plain(&self, place: Interval) -> Option<(Interval, bool)> {
        let (range, sure) = self.model.value_over(self.value, &[place])?;
        Some((if self.negate { -range } else { range }, sure))
    }
}
