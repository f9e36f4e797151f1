//! A whole problem: variables, constraints and outputs over one graph.

use super::{Graph, NodeId};
use crate::error::Error;
use std::borrow::Cow;

/// The most variables that a model may have.
pub const MAX_VARIABLES: usize = 10_000;

/// A variable and its closed range.
#[derive(Clone, Debug)]
pub struct Variable {
    /// The name that the user wrote.
    pub name: Cow<'static, str>,
    /// The lower end, a defined expression without variables. `None` is `-inf`.
    pub lo: Option<NodeId>,
    /// The upper end, likewise. `None` is `inf`.
    pub hi: Option<NodeId>,
    /// Whether it takes only whole values. Its ends are then whole constants.
    pub whole: bool,
}

impl Variable {
    /// A variable that takes every real value between its ends.
    pub fn real(name: Cow<'static, str>, lo: Option<NodeId>, hi: Option<NodeId>) -> Self {
        Self { name, lo, hi, whole: false }
    }
}

/// `value <= 0`, or `value < 0` when strict. A point where `value` is undefined is not feasible.
#[derive(Clone, Copy, Debug)]
pub struct Constraint {
    /// The left side less the right.
    pub value: NodeId,
    /// Whether equality is left out.
    pub strict: bool,
}

/// What the parser makes and every solver reads.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// All expressions.
    pub graph: Graph,
    /// `Node::Var(i)` is `variables[i]`.
    pub variables: Vec<Variable>,
    /// The `where` clause.
    pub constraints: Vec<Constraint>,
    /// The expressions to bound, or the one condition that a claim asserts.
    pub outputs: Vec<NodeId>,
}

impl Model {
    /// Every node that the model names: the ends, the constraints, and then the outputs.
    pub(crate) fn roots_mut(&mut self) -> impl Iterator<Item = &mut NodeId> {
        let ends = self.variables.iter_mut().flat_map(|x| [&mut x.lo, &mut x.hi]).flatten();
        let values = self.constraints.iter_mut().map(|constraint| &mut constraint.value);
        ends.chain(values).chain(&mut self.outputs)
    }

    /// The variables and the constraints with these outputs, for a graph that is yet to be built.
    pub(crate) fn outline(&self, outputs: &[NodeId]) -> Self {
        let (variables, constraints) = (self.variables.clone(), self.constraints.clone());
        Self { graph: Graph::default(), variables, constraints, outputs: outputs.to_vec() }
    }

    /// Whether some variable takes only whole values.
    pub(crate) fn has_integers(&self) -> bool {
        self.variables.iter().any(|variable| variable.whole)
    }

    #[cold]
    pub(crate) fn too_many_variables() -> Error {
        Error::new("the problem has more than the limit of 10,000 variables")
    }
}
