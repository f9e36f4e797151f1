//! Evaluates a graph at an exact place. Counterexamples and exact witnesses rest on this.
//!
//! Intervals do the work. Where they cannot tell a sign that matters, the place is substituted
//! into the expression, and algebra or more digits decide.

use crate::algebra::poly::Poly;
use crate::algebra::{Algebra, Identities, Number};
use crate::budget::Deadline;
use crate::graph::{Builder, Graph, Node, NodeId};
use crate::number::{Binary, Function, Interval, Rational};

/// Below this, the whole numbers beside one are floats too.
const MAX_WHOLE: f64 = 1e15;

/// A node at the place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    /// Defined, with a value in this interval. A condition's is 0, 1 or both.
    Value(Interval),
    /// Undefined, because this operation is.
    Undefined(NodeId),
    Unsure,
}

/// The graph with all coordinates put in, except perhaps one.
pub struct Slice {
    pub algebra: Algebra,
    coordinates: Vec<NodeId>,
}

impl Slice {
    pub fn new(
        graph: &Graph,
        coordinates: &[Number],
        free: Option<usize>,
        deadline: Deadline,
    ) -> Self {
        let mut build = Builder::new().until(deadline);
        let node = |(index, number): (usize, &Number)| match free {
            Some(free) if free == index => build.var(0),
            _ => number.import(&mut build, graph),
        };
        let coordinates = coordinates.iter().enumerate().map(node).collect();
        Self { algebra: Algebra::new(build), coordinates }
    }

    /// A node of the original graph. The free variable is number 0 here.
    pub fn import(&mut self, graph: &Graph, node: NodeId) -> NodeId {
        let coordinate = |id| match graph.node(id) {
            Node::Var(index) => Some(self.coordinates[index as usize]),
            _ => None,
        };
        self.algebra.build.import(graph, &[node], |_, id| coordinate(id))[0]
    }
}

/// A point, a zero of `vanishing` that is known to lie on a short segment, or any point of a box.
pub struct Evaluation<'a> {
    pub graph: &'a Graph,
    pub coordinates: &'a [Number],
    enclosures: Vec<Interval>,
    slice: Option<Slice>,
    vanishing: Option<Poly>,
    /// In a box there are no coordinates, and only intervals tell anything.
    is_box: bool,
    states: Vec<State>,
    deadline: Deadline,
}

impl<'a> Evaluation<'a> {
    pub fn at(graph: &'a Graph, coordinates: &'a [Number], deadline: Deadline) -> Self {
        let enclosures = coordinates.iter().map(Number::enclosure).collect();
        Self {
            graph,
            coordinates,
            enclosures,
            slice: None,
            vanishing: None,
            is_box: false,
            states: Vec::new(),
            deadline,
        }
    }

    /// What this finds holds at every point of the box.
    pub fn within(graph: &'a Graph, sides: Vec<Interval>, deadline: Deadline) -> Self {
        Self { enclosures: sides, is_box: true, ..Self::at(graph, &[], deadline) }
    }

    /// At a zero of `vanishing`, a polynomial in the slice's atoms, with the free variable `axis`
    /// in `segment`. The caller has proved that there is one.
    pub fn at_zero(
        mut self,
        slice: Slice,
        vanishing: Poly,
        axis: usize,
        segment: Interval,
    ) -> Self {
        self.enclosures[axis] = segment;
        Self { slice: Some(slice), vanishing: Some(vanishing), ..self }
    }

    fn slice(&mut self) -> Option<&mut Slice> {
        let whole = || Slice::new(self.graph, self.coordinates, None, self.deadline);
        if self.is_box { None } else { Some(self.slice.get_or_insert_with(whole)) }
    }

    /// Evaluates `nodes`, which are in order and hold their operands.
    pub fn run(&mut self, nodes: &[NodeId]) {
        self.states.resize(nodes.last().map_or(0, |last| last.0 as usize + 1), State::Unsure);
        for &id in nodes {
            self.states[id.0 as usize] = self.evaluate(id).unwrap_or(State::Unsure);
        }
    }

    pub fn state(&self, id: NodeId) -> State {
        self.states[id.0 as usize]
    }

    fn range(&self, id: NodeId) -> Interval {
        if let State::Value(range) = self.state(id) { range } else { Interval::ENTIRE }
    }

    /// The truth of a condition, if it is defined and known.
    pub fn truth(&self, condition: NodeId) -> Option<bool> {
        self.range(condition).sign().map(|sign| sign > 0)
    }

    /// The sign of what `shape` makes of a defined node, where intervals do not tell.
    pub fn exact_sign(
        &mut self,
        node: NodeId,
        shape: impl FnOnce(&mut Builder, NodeId) -> NodeId,
    ) -> Option<i32> {
        let graph = self.graph;
        let node = self.slice()?.import(graph, node);
        let algebra = &mut self.slice.as_mut()?.algebra;
        let node = shape(&mut algebra.build, node);
        let sign = if algebra.is_constant(node) {
            let sign = algebra.sign(node);
            sign.or_else(|| {
                (!algebra.is_late()).then(|| algebra.graph().long_digits(node)?.sign())?
            })
        } else {
            algebra.expand(node, Identities::Few)?.top.divide(self.vanishing.as_ref()?).map(|_| 0)
        };
        algebra.trusted(sign).ok()?
    }

    /// The sign of a defined node less a whole number.
    pub fn compare(&mut self, node: NodeId, with: f64) -> Option<i32> {
        (self.range(node) - with).sign().or_else(|| {
            let offset = Rational::from_f64(-with)?;
            self.exact_sign(node, |build, node| build.sum(offset, &[(Rational::ONE, node)]))
        })
    }

    /// The floor of a defined node, or its ceiling, and whether the node is that whole number.
    fn round(&mut self, node: NodeId, function: Function) -> Option<(Interval, bool)> {
        let range = self.range(node);
        let (whole, rounded) = (range.integers(), function.range(range));
        if whole.is_empty() {
            return Some((rounded, false));
        }
        if !whole.is_point() || whole.magnitude() >= MAX_WHOLE {
            return None;
        }
        let sign = self.compare(node, whole.lo())?;
        let step = if function == Function::Floor { sign.min(0) } else { sign.max(0) };
        Some((whole + f64::from(step), sign == 0))
    }

    /// `None` is unsure.
    fn evaluate(&mut self, id: NodeId) -> Option<State> {
        let (graph, node) = (self.graph, self.graph.node(id));
        let (mut undefined, mut unsure) = (None, false);
        graph.for_each_eager_operand(id, |operand| match self.state(operand) {
            State::Undefined(cause) => undefined = undefined.or(Some(cause)),
            State::Unsure => unsure = true,
            State::Value(_) => {}
        });
        if unsure || undefined.is_some() {
            return undefined.map(State::Undefined);
        }
        let value = |range| Some(State::Value(range));
        let defined = match node {
            Node::Var(index) => return value(self.enclosures[index as usize]),
            Node::Compare(relation, a) => {
                let truth = self.compare(a, 0.0).map(|sign| relation.holds(sign));
                return value(truth.map_or(Interval::raw(0.0, 1.0), |t| Interval::point(t.into())));
            }
            Node::Not(a) => return value(1.0 - self.range(a)),
            Node::And(a, b) => return Some(self.state(if self.truth(a)? { b } else { a })),
            Node::Or(a, b) => return Some(self.state(if self.truth(a)? { a } else { b })),
            Node::If(c, a, b) => return Some(self.state(if self.truth(c)? { a } else { b })),
            Node::Unary(function @ (Function::Floor | Function::Ceil), a) => {
                let rounded = self.round(a, function).map(|(rounded, _)| rounded);
                return value(rounded.unwrap_or_else(|| function.range(self.range(a))));
            }
            // No polynomial shows that these vanish with their operand.
            Node::Unary(Function::Abs | Function::Sqrt | Function::Cbrt, a)
                if self.vanishing.is_some() && self.compare(a, 0.0) == Some(0) =>
            {
                return value(Interval::ZERO);
            }
            Node::Div(_, a) | Node::Powi(a, ..0) | Node::Unary(Function::Recip, a) => {
                self.compare(a, 0.0)? != 0
            }
            Node::Unary(function, a) if function.is_defined_on(self.range(a)) => true,
            Node::Unary(Function::Tan, a) => {
                self.exact_sign(a, |build, a| build.unary(Function::Cos, a))? != 0
            }
            Node::Unary(function, a) => {
                function.edges().try_fold(true, |inside, (edge, inward, included)| {
                    Some(
                        inside
                            && i64::from(self.compare(a, edge as f64)?) * inward
                                >= (!included).into(),
                    )
                })?
            }
            Node::Binary(function, a, b)
                if function.is_defined_on(self.range(a), self.range(b)) =>
            {
                true
            }
            Node::Binary(Binary::Atan2, y, x) => match [y, x].map(|a| self.compare(a, 0.0)) {
                [Some(0), Some(0)] => false,
                signs => {
                    signs.iter().any(|sign| sign.is_some_and(|sign| sign != 0)).then_some(true)?
                }
            },
            Node::Binary(Binary::Pow, a, b) => match self.compare(a, 0.0)? {
                0 => self.compare(b, 0.0)? >= 0,
                sign => sign > 0 || self.round(b, Function::Floor)?.1,
            },
            _ => true,
        };
        if !defined {
            return Some(State::Undefined(id));
        }
        let range = graph.range_from(id, |operand| self.range(operand));
        (!range.is_empty()).then_some(State::Value(range))
    }
}

impl Evaluation<'_> {
    /// A defined node's value to many digits, and an enclosure. The first is exact for a rational.
    pub fn value(&mut self, node: NodeId) -> Option<(Result<Rational, Rational>, Interval)> {
        let graph = self.graph;
        let slice = self.slice()?;
        let node = slice.import(graph, node);
        slice.algebra.build.check().ok()?;
        match slice.algebra.graph().as_constant(node) {
            Some(value) => Some((Ok(value.clone()), value.enclosure())),
            None => slice.algebra.graph().digits(node).map(|w| (Err(w.middle()), w.range())),
        }
    }
}
