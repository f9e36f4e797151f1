//! The function that is drawn, and its bounds over parts of the picture.

use crate::budget::Options;
use crate::error::Error;
use crate::graph::{Builder, Model, Node, NodeId, Relation, Value};
use crate::number::{Binary, Function, Interval, Rational};
use crate::problem::enclose_outputs;
use crate::syntax::Kind;

/// The two ends of one side of a box.
pub type Side = (f64, f64);

#[derive(Clone, Copy, PartialEq)]
pub enum Feasible {
    Everywhere,
    Partly,
    Nowhere,
}

/// A model that can be drawn.
pub struct Subject {
    /// Its one output is the expression, or a claim's margin. A system has none, and is only framed.
    pub(super) model: Model,
    pub(super) is_claim: bool,
    pub(super) sides: Vec<Side>,
}

impl Subject {
    /// Fails if the model cannot be drawn. The message names `asker`, a flag or a method.
    pub fn new(model: &Model, kind: Kind, asker: &str) -> Result<Self, Error> {
        let refuse = |fault: &str| Err(Error::new(format!("{asker} {fault}")));
        if kind == Kind::Ranges {
            return refuse("draws one expression, not a list");
        }
        if let count @ (0 | 3..) = model.variables.len() {
            return refuse(&format!("draws one or two variables, but the problem has {count}"));
        }
        let sides: Vec<_> = model.ends().iter().map(|(lo, hi)| (lo.lo(), hi.hi())).collect();
        if let Some(at) = sides.iter().position(|(lo, hi)| lo.is_infinite() || hi.is_infinite()) {
            let name = &model.variables[at].name;
            return refuse(&format!("needs finite ranges: give `{name}` one"));
        }
        let (mut model, is_claim) = (model.clone(), kind == Kind::Claim);
        // The picture is cut anywhere, and not only between whole numbers.
        model.variables.iter_mut().for_each(|variable| variable.whole = false);
        if is_claim {
            let mut builder = Builder::from_graph(model.graph);
            model.outputs[0] = margin(&mut builder, model.outputs[0]);
            model.graph = builder.finish()?;
        }
        Ok(Self { model, is_claim, sides })
    }

    pub(super) fn name(&self, variable: usize) -> &str {
        &self.model.variables[variable].name
    }

    /// How many boxes can be searched in about a second.
    pub(super) fn affordable_boxes(&self) -> usize {
        16_000_000 / (self.model.graph.nodes().len() + 50)
    }

    fn values(&self, sides: &[Side]) -> Vec<Value> {
        let side = |&(lo, hi): &Side| Interval::new(lo, hi).unwrap_or(Interval::ENTIRE);
        self.model.graph.intervals(&Vec::from_iter(sides.iter().map(side)))
    }

    /// Whether plain intervals prove the function defined on all of a box.
    pub(super) fn is_defined(&self, sides: &[Side]) -> bool {
        self.values(sides)[self.model.outputs[0].0 as usize].defined
    }

    /// What plain intervals say of a box: the function's bounds, and whether it is feasible.
    pub(super) fn glance(&self, sides: &[Side]) -> (Interval, Feasible) {
        let values = self.values(sides);
        let of = |id: NodeId| values[id.0 as usize];
        let constraints = || self.model.constraints.iter().map(|c| of(c.value));
        let feasible = if constraints().any(|value| value.range.lo() > 0.0) {
            Feasible::Nowhere
        } else if constraints().all(|value| value.defined && value.range.hi() <= 0.0) {
            Feasible::Everywhere
        } else {
            Feasible::Partly
        };
        (of(self.model.outputs[0]).range, feasible)
    }

    /// The function near a point, if it is feasible and defined there.
    pub(super) fn value(&self, at: &[f64]) -> Option<f64> {
        let (range, feasible) = self.glance(&Vec::from_iter(at.iter().map(|&x| (x, x))));
        let is_bounded = range.lo().is_finite() && range.hi().is_finite();
        (feasible != Feasible::Nowhere && is_bounded).then(|| range.mid())
    }

    /// Proved bounds over the feasible part of a box, from a search of at most `boxes` boxes.
    pub(super) fn bound(&self, sides: &[Side], boxes: u64) -> (Interval, Feasible) {
        let (plain, feasible) = self.glance(sides);
        if feasible == Feasible::Nowhere || plain.is_empty() {
            return (Interval::EMPTY, feasible);
        }
        let mut model = self.model.clone();
        let mut builder = Builder::from_graph(model.graph);
        for (variable, &(lo, hi)) in model.variables.iter_mut().zip(sides) {
            [variable.lo, variable.hi] =
                [lo, hi].map(|end| Some(builder.constant(Rational::from_f64(end)?)));
        }
        let Ok(graph) = builder.finish() else { return (plain, feasible) };
        model.graph = graph;
        let options = Options::new().relative(1e-3).max_boxes(boxes).threads(1);
        let range = enclose_outputs(&model, &options).map_or(plain, |ranges| ranges[0].interval());
        (range.intersect(plain), feasible)
    }
}

/// A number that is positive where a claim holds with room to spare, and negative where it fails.
fn margin(builder: &mut Builder, claim: NodeId) -> NodeId {
    let mut margins: Vec<NodeId> = Vec::new();
    for id in (0..=claim.0).map(NodeId) {
        let of = |id: NodeId| margins[id.0 as usize];
        let margin = match builder.graph().node(id) {
            Node::Const(value) if builder.graph().constant(value).is_zero() => {
                builder.constant(Rational::MINUS_ONE)
            }
            Node::Compare(Relation::Equal, a) => {
                let distance = builder.unary(Function::Abs, a);
                builder.neg(distance)
            }
            Node::Compare(_, a) => builder.neg(a),
            Node::Not(a) => builder.neg(of(a)),
            Node::And(a, b) => {
                let both = builder.binary(Binary::Min, of(a), of(b));
                builder.select(a, both, of(a))
            }
            Node::Or(a, b) => {
                let either = builder.binary(Binary::Max, of(a), of(b));
                builder.select(a, of(a), either)
            }
            Node::If(condition, a, b) => builder.select(condition, of(a), of(b)),
            _ => id,
        };
        margins.push(margin);
    }
    margins[claim.0 as usize]
}
