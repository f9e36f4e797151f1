//! Symbolic work on a graph: substitution, expansion into fractions, derivatives, exact signs.
//!
//! Each rewrite gives an expression that is defined, and has the same value, wherever the
//! original is defined. It may be defined at more points.

mod angles;
mod asymptotic;
mod atoms;
mod constants;
mod continuity;
mod derivative;
mod domain;
mod expand;
mod homogeneity;
mod identities;
mod inverse;
mod linear;
mod number;
mod pieces;
pub mod poly;
mod roots;
mod shape;

pub use asymptotic::{Approach, LEAST_START};
pub use domain::{Fact, Literal};
pub use expand::Identities;
pub use homogeneity::MAX_ROOT;
pub use linear::Linear;
pub use number::Number;
pub use pieces::Pieces;
pub use shape::Term;

use crate::graph::{Builder, Graph, LimitReached, Node, NodeId};
use crate::number::{Binary, Interval, Rational, narrow};
use poly::{Fraction, Monomial, Poly};
use std::collections::BTreeMap;

/// A growing graph, and what has been worked out about its nodes.
pub struct Algebra {
    pub build: Builder,
    /// For each kind of [`Identities`]. `None` marks a node that is too large to expand.
    expansions: [BTreeMap<NodeId, Option<Fraction>>; 2],
    /// The squares of radical atoms, in earlier atoms.
    squares: BTreeMap<NodeId, Poly>,
    /// The steps whose multiples occur in exponents (`false`) and in angles (`true`).
    units: BTreeMap<(bool, Monomial), Vec<Rational>>,
    /// Whether a unit has become finer since expansion began.
    refined: bool,
    /// The fuel that expansions have spent on results too large to keep.
    wasted: usize,
}

impl Algebra {
    pub fn new(build: Builder) -> Self {
        Self {
            build,
            expansions: Default::default(),
            squares: BTreeMap::new(),
            units: BTreeMap::new(),
            refined: false,
            wasted: 0,
        }
    }

    pub fn is_late(&self) -> bool {
        self.build.deadline().has_passed()
    }

    /// The fuel spent on failed expansions since the last call.
    pub fn take_wasted(&mut self) -> usize {
        std::mem::take(&mut self.wasted)
    }

    pub fn graph(&self) -> &Graph {
        self.build.graph()
    }

    /// `result`, unless a limit of the graph was reached on the way to it.
    pub fn trusted<T>(&self, result: T) -> Result<T, LimitReached> {
        self.build.check().map(|()| result)
    }

    pub fn integer(&mut self, value: i64) -> NodeId {
        self.build.integer(value)
    }

    pub fn var(&mut self, variable: usize) -> NodeId {
        self.build.var(narrow(variable))
    }

    /// A whole power, which need not fit the exponent of a [`Node::Powi`].
    fn power_of(&mut self, base: NodeId, exponent: u32) -> NodeId {
        match i32::try_from(exponent) {
            Ok(exponent) => self.build.powi(base, exponent),
            Err(_) => {
                let exponent = self.integer(exponent.into());
                self.build.binary(Binary::Pow, base, exponent)
            }
        }
    }

    /// `offset + factor * node`
    pub fn affine(&mut self, offset: i64, factor: i64, node: NodeId) -> NodeId {
        self.build.affine(offset, factor, node)
    }

    /// The variables that `roots` use, in ascending order.
    pub fn variables(&self, roots: &[NodeId]) -> Vec<usize> {
        self.graph().variables(roots)
    }

    pub fn uses(&self, node: NodeId, variable: usize) -> bool {
        self.variables(&[node]).contains(&variable)
    }

    pub fn is_constant(&self, node: NodeId) -> bool {
        self.variables(&[node]).is_empty()
    }

    /// A graph of `roots` alone, and their ids in it. `replace` is as in [`Builder::import`].
    pub fn extract(
        &self,
        roots: &[NodeId],
        replace: impl FnMut(&mut Builder, NodeId) -> Option<NodeId>,
    ) -> Result<(Graph, Vec<NodeId>), LimitReached> {
        let mut copy = Builder::new().until(self.build.deadline());
        let roots = copy.import(self.build.graph(), roots, replace);
        Ok((copy.finish()?, roots))
    }

    /// `roots` with each occurrence of `old` replaced by `new`. Like the builder's own operations,
    /// it records a limit instead of failing.
    pub fn substitute(&mut self, roots: &[NodeId], old: NodeId, new: NodeId) -> Vec<NodeId> {
        match self.extract(roots, |build, id| (id == old).then(|| build.param(0))) {
            Ok((copy, roots)) => {
                let replace = |id| matches!(copy.node(id), Node::Param(_)).then_some(new);
                self.build.import(&copy, &roots, |_, id| replace(id))
            }
            Err(limit) => {
                self.build.pass(limit);
                roots.to_vec()
            }
        }
    }

    /// A node with constants put in for some variables.
    pub fn at(&mut self, node: NodeId, place: &[(usize, NodeId)]) -> NodeId {
        place.iter().fold(node, |node, &(variable, value)| {
            let x = self.var(variable);
            self.substitute(&[node], x, value)[0]
        })
    }

    /// Whether intervals show that a node is defined on all of a box.
    pub fn is_defined(&self, node: NodeId, variables: &[Interval]) -> bool {
        self.graph().intervals_of(&self.graph().below(&[node]), variables)[&node].defined
    }

    /// Intervals that hold the values of `roots` over a box.
    pub fn ranges(&self, roots: &[NodeId], variables: &[Interval]) -> Vec<Interval> {
        let values = self.graph().intervals_of(&self.graph().below(roots), variables);
        roots.iter().map(|root| values[root].range).collect()
    }

    /// Holds the value of a constant expression.
    pub fn enclosure(&self, constant: NodeId) -> Interval {
        match self.graph().as_constant(constant) {
            Some(value) => value.enclosure(),
            None => self.ranges(&[constant], &[])[0],
        }
    }

    pub fn poly_node(&mut self, poly: &Poly) -> NodeId {
        let mut terms = Vec::new();
        for (monomial, coefficient) in poly.terms() {
            let mut factors = vec![self.integer(1)];
            factors.extend(monomial.powers().iter().map(|&(a, n)| self.power_of(a, n)));
            terms.push((coefficient.clone(), self.build.product(&factors)));
        }
        self.build.sum(Rational::ZERO, &terms)
    }

    pub fn fraction_node(&mut self, fraction: &Fraction) -> NodeId {
        let mut node = self.poly_node(&fraction.top);
        for (factor, power) in &fraction.bottom {
            let factor = self.poly_node(factor);
            let factor = self.power_of(factor, *power);
            node = self.build.div(node, factor);
        }
        node
    }

    /// The square of an atom that is a radical.
    pub fn square_of(&self, atom: NodeId) -> Option<&Poly> {
        self.squares.get(&atom)
    }
}
