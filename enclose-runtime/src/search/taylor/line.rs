//! Minimises a function of one variable with Taylor models.

use crate::budget::Budget;
use crate::eval::taylor::TaylorModel;
use crate::graph::{Graph, Model, Node, NodeId};
use crate::number::{Interval, Wide, meter};
use crate::search::{Extreme, Witness};
use std::rc::Rc;

/// The orders of models in `f64` and in [`Wide`] numbers.
const ORDER: usize = 10;
const WIDE_ORDER: usize = 20;

/// The fuel for one product of series of those orders.
const FUEL: usize = 12;
const WIDE_FUEL: usize = 400;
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

struct Piece {
    place: Interval,
    lower: f64,
    model: Rc<TaylorModel>,
    wide: bool,
    depth: u32,
}

struct Search<'a> {
    model: &'a Model,
    value: NodeId,
    negate: bool,
    nodes: Vec<NodeId>,
    /// The products of series that one model takes, roughly.
    operations: usize,
    /// The floats that lie in the true range.
    inner: Interval,
    best: f64,
    witness: Option<f64>,
}

/// Encloses the infimum of `value`, or of `-value` if `negate`, until `done` accepts the
/// enclosure or nothing is left to spend. `None` unless there is one variable, and it is bounded.
pub(crate) fn minimize(
    model: &Model,
    (value, negate): (NodeId, bool),
    budget: &mut Budget,
    done: impl Fn(Interval) -> bool,
) -> Option<Extreme> {
    let [(lo, hi)] = model.ends()[..] else { return None };
    let outer = Some(Interval::raw(lo.lo(), hi.hi())).filter(|outer| outer.is_bounded())?;
    let (nodes, inner) = (model.graph.below(&[value]), Interval::or_empty(lo.hi(), hi.lo()));
    let operations = nodes.iter().map(|&id| operations(&model.graph, id)).sum();
    let mut search = Search {
        model,
        value,
        negate,
        nodes,
        operations,
        inner,
        best: f64::INFINITY,
        witness: None,
    };
    let first = search.fit(outer, false, budget)?;
    let mut pieces = Vec::from_iter(search.bound(outer, first, false, 0));
    while let Some(index) =
        (0..pieces.len()).min_by(|&a, &b| pieces[a].lower.total_cmp(&pieces[b].lower))
    {
        let piece = &pieces[index];
        let least = Interval::raw(piece.lower.min(search.best), search.best);
        let halves = if done(least) { None } else { search.bisect(piece, pieces.len(), budget) };
        let Some(halves) = halves else {
            return Some(Extreme {
                value: least,
                witness: search.witness.map(|x| Witness::at(vec![x])),
            });
        };
        pieces.swap_remove(index);
        pieces.extend(halves.into_iter().flatten());
    }
    Some(Extreme { value: Interval::EMPTY, witness: None })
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

impl Search<'_> {
    fn fit(&self, place: Interval, wide: bool, budget: &mut Budget) -> Option<Rc<TaylorModel>> {
        // The estimate is one product for each node, and the meter takes the rest.
        let fuel = if wide { WIDE_FUEL } else { FUEL };
        meter::add((fuel * (self.operations - self.nodes.len())) as u64);
        budget.burn(fuel * self.nodes.len()).ok()?;
        let (graph, nodes, deadline) = (&self.model.graph, &self.nodes, budget.deadline);
        let model = if wide {
            TaylorModel::new::<Wide>(graph, nodes, place, WIDE_ORDER, deadline)?
        } else {
            TaylorModel::new::<Interval>(graph, nodes, place, ORDER, deadline)?
        };
        Some(Rc::new(if self.negate { model.negated() } else { model }))
    }

    fn bisect(
        &mut self,
        piece: &Piece,
        open: usize,
        budget: &mut Budget,
    ) -> Option<[Option<Piece>; 2]> {
        let (lo, middle, hi) = (piece.place.lo(), piece.place.mid(), piece.place.hi());
        (lo < middle && middle < hi && budget.may_bisect(piece.depth)).then_some(())?;
        let negligible = NEGLIGIBLE * (self.best - piece.lower).min(f64::MAX);
        let rounding = piece.model.rounding();
        // Turning wide early pays: the higher order needs far fewer pieces.
        let is_blurred = rounding > BLUR * piece.model.at_centre().mag()
            && piece.model.truncation() < WIDE_GAIN * rounding;
        let wide = piece.wide || is_blurred || rounding > negligible.max(piece.model.truncation());
        let keep = piece.model.truncation() + rounding <= negligible;
        let mut half = |place: Interval| {
            budget.step(30 + open / 32).ok()?;
            let model = if keep { piece.model.clone() } else { self.fit(place, wide, budget)? };
            let bounded = self.bound(place, model, wide, piece.depth + 1);
            Some(bounded.map(|half| Piece { lower: half.lower.max(piece.lower), ..half }))
        };
        Some([half(Interval::raw(lo, middle))?, half(Interval::raw(middle, hi))?])
    }

    /// `None` if the piece has no feasible point where the value is defined.
    fn bound(
        &mut self,
        place: Interval,
        model: Rc<TaylorModel>,
        wide: bool,
        depth: u32,
    ) -> Option<Piece> {
        let (plain, _) = self.plain(place)?;
        let range = Some(model.range(place).intersect(plain)).filter(|range| !range.is_empty())?;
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
        Some(Piece { place, lower: range.lo(), model, wide, depth })
    }

    fn plain(&self, place: Interval) -> Option<(Interval, bool)> {
        let (range, sure) = self.model.value_over(self.value, &[place])?;
        Some((if self.negate { -range } else { range }, sure))
    }
}
