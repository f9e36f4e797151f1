//! A margin that shrinks with its one input, as that of a relative error does.
//!
//! Across hundreds of binades no search resolves such a margin. But `prove` settles one that is
//! exactly zero at zero in a few steps, by its derivatives.

use crate::graph::{Builder, Model, Node, Variable};
use crate::number::{Interval, Rational};

/// A margin that falls to this share of itself, or a side that comes this near zero, is a contact.
const NEAR: f64 = 1e-6;

/// The model from zero on, less its margin there, if that is next to nothing and is not negative.
///
/// Where its output is at least zero, the original's is at least that margin. So it proves the
/// original, and strictly too if the margin is positive.
pub(super) fn from_zero(model: &Model, strict: bool) -> Option<Model> {
    let ([(lo, hi)], []) = (&model.ends()[..], &model.constraints[..]) else { return None };
    let side = Interval::raw(lo.lo(), hi.hi());
    if side.mig() > NEAR * side.mag() {
        return None;
    }
    let mut build = Builder::from_graph(model.graph.clone());
    let (zero, output) = (build.constant(Rational::ZERO), model.outputs[0]);
    let at_zero = build.import(&model.graph, &[output], |_, id| matches!(model.graph.node(id), Node::Var(_)).then_some(zero))[0];
    let least = build.graph().as_constant(at_zero).filter(|least| least.signum() >= strict.into())?;
    let far = Interval::point(if side.hi() > -side.lo() { side.hi() } else { side.lo() });
    let (margin, _) = model.value_over(output, &[far])?;
    if least.enclosure().lo() > NEAR * margin.hi() {
        return None;
    }
    let Variable { name, lo, hi } = model.variables[0].clone();
    let (lo, hi) = (if side.lo() > 0.0 { Some(zero) } else { lo }, if side.hi() < 0.0 { Some(zero) } else { hi });
    let outputs = vec![build.sub(output, at_zero)];
    Some(Model { graph: build.finish().ok()?, variables: vec![Variable { name, lo, hi }], constraints: Vec::new(), outputs })
}
