//! An expression that sees all its variables through one subexpression, such as a radius.
//!
//! If f(x) = g(d(x)), then f is extreme on whole surfaces, which no number of boxes covers closely.
//! But every value of f is a value of g on the range of d, and g has one variable. That gives the
//! outer bounds. The inner ones are values of f itself, at points where d is near g's optimisers.

use crate::budget::{Budget, Stop};
use crate::eval::Goal;
use crate::graph::{Builder, Graph, Model, Node, NodeId, Variable};
use crate::number::{Interval, Rational};
use crate::search::domain::{self, Task};
use crate::search::engine::Engine;
use crate::search::incumbent::{Incumbent, evaluate_at};
use crate::search::range::{RangeSearch, has_converged};
use crate::search::{Extreme, Extremes, Witness};
use std::collections::BTreeSet;
use std::sync::Arc;

/// The boxes that each of the two smaller searches may take.
const MAX_BOXES: u64 = 4096;
/// Their shares of the gap that the options ask for.
const INNER_SHARE: f64 = 1e-4;
const OUTER_SHARE: f64 = 0.5;
/// The halvings of the segment on which a witness is looked for.
const HALVINGS: usize = 64;

/// The lowest node on every path from `output` to a variable, if it is a number of several variables.
fn neck(graph: &Graph, output: NodeId) -> Option<NodeId> {
    let mut varies = Vec::with_capacity(graph.nodes().len());
    for (id, node) in (0..=output.0).zip(graph.nodes()) {
        let mut any = matches!(node, Node::Var(_));
        graph.for_each_operand(NodeId(id), |operand| any |= varies[operand.0 as usize]);
        varies.push(any);
    }
    let (mut frontier, mut lowest) = (BTreeSet::from([output]), output);
    while let Some(id) = frontier.pop_last() {
        if frontier.is_empty() {
            lowest = id;
        }
        if matches!(graph.node(id), Node::Var(_)) {
            break;
        }
        graph.for_each_operand(id, |operand| {
            frontier.extend(varies[operand.0 as usize].then_some(operand));
        });
    }
    match graph.node(lowest) {
        Node::Var(_) | Node::Compare(..) | Node::Not(_) | Node::And(..) | Node::Or(..) => None,
        _ => (lowest != output).then_some(lowest),
    }
}

/// The model of g, whose one variable stands for `neck` and covers `range`.
fn outer_model(model: &Model, output: NodeId, neck: NodeId, range: Interval) -> Option<Model> {
    let mut builder = Builder::new();
    let [lo, hi] =
        [range.lo(), range.hi()].map(|end| Some(builder.constant(Rational::from_f64(end)?)));
    let outputs =
        builder.import(&model.graph, &[output], |builder, id| (id == neck).then(|| builder.var(0)));
    let variables = vec![Variable::real("t".into(), lo, hi)];
    Some(Model { graph: builder.finish().ok()?, variables, constraints: Vec::new(), outputs })
}

/// Narrows `so_far` if the output has a neck. Its stop becomes `Converged` if that is enough.
pub(crate) fn funnel(
    model: &Model,
    output: NodeId,
    budget: &mut Budget,
    so_far: &mut Extremes,
) -> Option<()> {
    let neck = neck(&model.graph, output).filter(|_| model.constraints.is_empty())?;
    let boxes = MAX_BOXES.min(budget.boxes_left() / 2);
    if boxes == 0 || budget.is_late() {
        return None;
    }
    let mut search = |model: &Model, output: NodeId, share: f64| {
        let mut search = RangeSearch::new(model, output, budget.part(boxes), false);
        let stop = search.enclose_closer(share);
        budget.settle(search.budget());
        search.extremes(stop)
    };
    let inner = search(model, neck, INNER_SHARE);
    let ends = [inner.min.witness?.point, inner.max.witness?.point];
    let outer = outer_model(model, output, neck, inner.min.value.hull(inner.max.value))?;
    let outer = search(&outer, outer.outputs[0], OUTER_SHARE);
    if outer.min.value.is_empty() || budget.is_late() {
        return None;
    }

    let extreme = |target: Extreme, sign: f64| {
        let best =
            target.witness.map(|t| attain(model, [neck, output], &ends, t.point[0], sign, budget));
        let (value, witness) =
            best.map_or((f64::INFINITY, None), |(value, witness)| (value, Some(witness)));
        let value = if sign > 0.0 {
            Interval::raw(target.value.lo(), value)
        } else {
            Interval::raw(-value, target.value.hi())
        };
        Extreme { value, witness }
    };
    let (min, max) = (extreme(outer.min, 1.0), extreme(outer.max, -1.0));
    *so_far = so_far.clone().narrowed_by(Extremes { min, max, ..outer });
    if has_converged(&budget.options, [so_far.min.value, so_far.max.value]) {
        so_far.stop = Stop::Converged;
    }
    Some(())
}

/// Bisects the segment between the two `ends` for a point where the neck is `target`, and evaluates
/// the output there. The bisection only proposes the point.
fn attain(
    model: &Model,
    [neck, output]: [NodeId; 2],
    ends: &[Vec<f64>; 2],
    target: f64,
    sign: f64,
    budget: &Budget,
) -> (f64, Witness) {
    let (mut planner, all) = domain::prepare(model);
    let mut engine = Engine::new(budget.part(0), false);
    let tapes = [neck, output].map(|id| Arc::new(planner.plan(&Goal::node(id), &[])));
    // Both tapes have the variables below the neck, in the same order.
    let variables = &tapes[0].variables;
    let ranges: Vec<_> = variables.iter().map(|&x| all[x]).collect();
    let [level, whole] =
        tapes.each_ref().map(|tape| Task { tape, ranges: &ranges, sign, rules: engine.rules });
    let [mut low, mut high] =
        ends.each_ref().map(|end| Vec::from_iter(variables.iter().map(|&x| end[x])));
    let batch = &mut engine.worker.batch;
    for _ in (0..HALVINGS).take_while(|_| !budget.is_late()) {
        let middle: Vec<f64> = low.iter().zip(&high).map(|(&a, &b)| a.midpoint(b)).collect();
        evaluate_at(&level, batch, &middle);
        let is_low = batch.value(level.tape.objective).lane(0).mid() < target;
        (low, high) = if is_low { (middle, high) } else { (low, middle) };
    }
    let mut best = Incumbent::default();
    best.offer(&whole, batch, &low);
    best.offer(&whole, batch, &high);
    let mut point = ends[0].clone();
    variables.iter().zip(best.point()).for_each(|(&x, value)| point[x] = value);
    (
        best.value,
        Witness::within(point.iter().zip(&all).map(|(&x, range)| range.witness(x)).collect()),
    )
}
