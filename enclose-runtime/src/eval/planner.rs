//! Lowers graph nodes to a tape, with constants as intervals.

use super::jet::Curve;
use super::layout::{Layout, Slot};
use super::limits::Band;
use super::tape::{Constraint, Op, Tape, Term};
use crate::graph::{Graph, Node, NodeId, Span};
use crate::number::{Binary, Function, Interval};

/// The objective of a tape. It need not be a node: a search may take a sum or a product apart.
#[derive(Clone, Debug)]
pub(crate) enum Goal {
    Sum(Interval, Vec<(Interval, NodeId)>),
    Product(Vec<NodeId>),
}

impl Goal {
    pub const ZERO: Self = Self::Sum(Interval::ZERO, Vec::new());

    pub fn node(id: NodeId) -> Self {
        Self::Product(vec![id])
    }

    pub fn nodes(&self) -> Vec<NodeId> {
        match self {
            Self::Sum(_, terms) => terms.iter().map(|&(_, id)| id).collect(),
            Self::Product(factors) => factors.clone(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Lowered {
    /// Not part of the tape in hand.
    Absent,
    /// Part of it, and not yet lowered.
    Pending,
    /// Defined, and free of variables. This holds for every tape.
    Constant(Interval),
    /// A multiple of a slot. A sum absorbs the factor; other users need a slot of their own.
    Scaled(Interval, Slot),
}

/// Plans any number of tapes over one graph, each in time proportional to its own size.
pub(crate) struct Planner<'a> {
    graph: &'a Graph,
    /// Which of the model's variables have an infinite end.
    unbounded: Vec<bool>,
    lowered: Vec<Lowered>,
    tape: Tape,
}

impl<'a> Planner<'a> {
    pub fn new(graph: &'a Graph, unbounded: Vec<bool>) -> Self {
        let lowered = Vec::with_capacity(graph.nodes().len());
        let mut planner = Self { graph, unbounded, lowered, tape: Tape::default() };
        for &node in graph.nodes() {
            let constant = planner.fold(node).filter(|value| !value.is_empty());
            planner.lowered.push(constant.map_or(Lowered::Absent, Lowered::Constant));
        }
        planner
    }

    /// The node's value, if it has no variables and is proved defined.
    pub fn constant(&self, id: NodeId) -> Option<Interval> {
        match self.lowered[id.0 as usize] {
            Lowered::Constant(value) => Some(value),
            _ => None,
        }
    }

    fn fold(&self, node: Node) -> Option<Interval> {
        match node {
            Node::Const(id) => Some(self.graph.constant(id).enclosure()),
            Node::Pi => Some(Interval::PI),
            Node::Sum(constant, terms) => {
                let mut sum = Interval::ZERO;
                for term in self.graph.terms(terms) {
                    let value = self.constant(term.node)?;
                    sum += value * self.graph.constant(term.coefficient).enclosure();
                }
                Some(sum + self.graph.constant(constant).enclosure())
            }
            Node::Product(factors) => (self.graph.factors(factors).iter())
                .try_fold(Interval::ONE, |product, &id| Some(self.constant(id)? * product)),
            Node::Div(a, b) => {
                Some(self.constant(a)? / self.constant(b).filter(|b| !b.contains(0.0))?)
            }
            Node::Powi(a, n) => {
                Some(self.constant(a).filter(|a| n > 0 || !a.contains(0.0))?.powi(n))
            }
            Node::Unary(f, a) => Some(f.range(self.constant(a).filter(|&a| f.is_defined_on(a))?)),
            Node::Binary(f, a, b) => {
                let (a, b) = (self.constant(a)?, self.constant(b)?);
                f.is_defined_on(a, b).then(|| f.range(a, b))
            }
            _ => None,
        }
    }

    pub fn plan(&mut self, goal: &Goal, constraints: &[Band]) -> Tape {
        self.plan_over(&[], goal, constraints)
    }

    /// A tape that has these variables too, used or not.
    pub fn plan_over(&mut self, variables: &[NodeId], goal: &Goal, constraints: &[Band]) -> Tape {
        let mut roots = goal.nodes();
        roots.extend(variables);
        roots.extend(constraints.iter().map(|constraint| constraint.value));
        let order = self.reach(roots);
        self.tape.ops.reserve(order.len() + 4);
        self.tape.terms.reserve(order.len() + 4);
        for &id in &order {
            if let Node::Var(variable) = self.graph.node(id) {
                self.tape.variables.push(variable as usize);
                self.lowered[id.0 as usize] =
                    Lowered::Scaled(Interval::ONE, self.push(Op::Variable));
            }
        }
        for &id in &order {
            if let Lowered::Pending = self.lowered[id.0 as usize] {
                self.lowered[id.0 as usize] = self.lower(id);
            }
        }
        let objective = match goal {
            Goal::Sum(constant, terms) => self.sum(*constant, terms),
            Goal::Product(factors) => self.product(factors),
        };
        self.tape.objective = self.materialise(objective);
        for &Band { value, limits } in constraints {
            let slot = self.slot(value);
            self.tape.constraints.push(Constraint { slot, limits });
        }
        for id in order {
            self.lowered[id.0 as usize] = Lowered::Absent;
        }
        let mut tape = std::mem::take(&mut self.tape);
        tape.layout = Layout::new(&tape);
        tape
    }

    /// Marks the nodes that the roots need, and returns them with operands first.
    fn reach(&mut self, mut stack: Vec<NodeId>) -> Vec<NodeId> {
        let mut order = Vec::with_capacity(16);
        while let Some(id) = stack.pop() {
            if let Lowered::Absent = self.lowered[id.0 as usize] {
                self.lowered[id.0 as usize] = Lowered::Pending;
                order.push(id);
                self.graph.for_each_operand(id, |operand| stack.push(operand));
            }
        }
        order.sort_unstable();
        order
    }

    fn lower(&mut self, id: NodeId) -> Lowered {
        let op = match self.graph.node(id) {
            Node::Sum(constant, terms) => {
                return self.sum(self.graph.constant(constant).enclosure(), &self.terms(terms));
            }
            Node::Product(factors) => return self.product(self.graph.factors(factors)),
            Node::Div(a, b) => match (self.constant(a), self.constant(b)) {
                (_, Some(divisor)) if !divisor.contains(0.0) && is_moderate(divisor) => {
                    return self.sum(Interval::ZERO, &[(divisor.recip(), a)]);
                }
                (Some(dividend), _) if is_moderate(dividend) => {
                    return Lowered::Scaled(dividend, self.reciprocal(b));
                }
                _ => Op::Div(self.slot(a), self.slot(b)),
            },
            Node::Powi(a, -1) => return Lowered::Scaled(Interval::ONE, self.reciprocal(a)),
            Node::Powi(a, n) => {
                let base = if n < 0 { self.reciprocal(a) } else { self.slot(a) };
                Op::Curve(Curve::Power(n.unsigned_abs()), base)
            }
            Node::Unary(function, a) => Op::Curve(Curve::Function(function), self.slot(a)),
            Node::Binary(function, a, b) => self.binary(function, a, b),
            Node::Compare(relation, a) => Op::Compare(relation, self.slot(a)),
            Node::Not(a) => return self.sum(Interval::ONE, &[(-Interval::ONE, a)]),
            Node::And(first, a) => {
                let b = self.linear(Interval::ZERO, &[]);
                Op::If { condition: self.slot(first), a: self.slot(a), b }
            }
            Node::Or(first, b) => {
                let a = self.linear(Interval::ONE, &[]);
                Op::If { condition: self.slot(first), a, b: self.slot(b) }
            }
            Node::If(condition, a, b) => {
                Op::If { condition: self.slot(condition), a: self.slot(a), b: self.slot(b) }
            }
            Node::Const(_) | Node::Pi | Node::Var(_) | Node::Param(_) => {
                unreachable!("constants are folded, variables placed and Rust values bound")
            }
        };
        Lowered::Scaled(Interval::ONE, self.push(op))
    }

    /// The terms of a sum, with their coefficients enclosed.
    pub fn terms(&self, terms: Span) -> Vec<(Interval, NodeId)> {
        let terms = self.graph.terms(terms).iter();
        terms.map(|term| (self.graph.constant(term.coefficient).enclosure(), term.node)).collect()
    }

    fn binary(&mut self, function: Binary, a: NodeId, b: NodeId) -> Op {
        let fractional = self.constant(b).filter(|power| power.lo().ceil() > power.hi());
        if let (Binary::Pow, Some(power)) = (function, fractional) {
            return Op::Curve(Curve::RealPower(power), self.slot(a));
        }
        let (a, b) = (self.slot(a), self.slot(b));
        let sign = match function {
            Binary::Max => Interval::ONE,
            Binary::Min => -Interval::ONE,
            _ => return Op::Surface(function, a, b),
        };
        let lead = self.linear(Interval::ZERO, &[(sign, a), (-sign, b)]);
        Op::Extremum { a, b, lead, larger: function == Binary::Max }
    }

    fn sum(&mut self, mut constant: Interval, terms: &[(Interval, NodeId)]) -> Lowered {
        let mut summands = Vec::with_capacity(terms.len());
        let mut powers = Vec::new();
        for &(coefficient, id) in terms {
            match (self.lowered[id.0 as usize], self.unbounded_power(id)) {
                (Lowered::Constant(value), _) => constant += coefficient * value,
                (_, Some((variable, n))) => powers.push((variable, n, coefficient)),
                (Lowered::Scaled(factor, slot), _) if factor == Interval::ONE => {
                    summands.push((coefficient, slot));
                }
                (Lowered::Scaled(factor, slot), _) => summands.push((coefficient * factor, slot)),
                _ => unreachable!("operands are lowered first"),
            }
        }
        if !powers.is_empty() {
            self.horner(powers, &mut summands);
        }
        match summands[..] {
            [(factor, slot)] if constant == Interval::ZERO => Lowered::Scaled(factor, slot),
            _ => Lowered::Scaled(Interval::ONE, self.linear(constant, &summands)),
        }
    }

    fn unbounded_power(&self, id: NodeId) -> Option<(NodeId, u32)> {
        let (base, n) = match self.graph.node(id) {
            Node::Powi(base, n) if n > 0 => (base, n.unsigned_abs()),
            _ => (id, 1),
        };
        matches!(self.graph.node(base), Node::Var(v) if self.unbounded[v as usize])
            .then_some((base, n))
    }

    /// Nests the powers of each unbounded variable. Far out, x⁴ − 3x² is ∞ − ∞ for intervals, but
    /// x²·(x² − 3) is plainly large.
    #[cold]
    fn horner(
        &mut self,
        mut powers: Vec<(NodeId, u32, Interval)>,
        sum: &mut Vec<(Interval, Slot)>,
    ) {
        powers.sort_by_key(|&(variable, n, _)| (variable, std::cmp::Reverse(n)));
        for polynomial in powers.chunk_by(|a, b| a.0 == b.0) {
            let x = self.slot(polynomial[0].0);
            let mut nested: Option<(Interval, Slot)> = None;
            for (index, &(_, n, coefficient)) in polynomial.iter().enumerate() {
                let power = match n - polynomial.get(index + 1).map_or(0, |next| next.1) {
                    0 => self.linear(Interval::ONE, &[]),
                    1 => x,
                    step => self.push(Op::Curve(Curve::Power(step), x)),
                };
                nested = Some(match nested {
                    None => (coefficient, power),
                    Some(higher) => {
                        let inner = self.linear(coefficient, &[higher]);
                        (Interval::ONE, self.push(Op::Mul(inner, power)))
                    }
                });
            }
            sum.extend(nested);
        }
    }

    fn product(&mut self, factors: &[NodeId]) -> Lowered {
        if let [only] = factors {
            return self.lowered[only.0 as usize];
        }
        let (mut constant, mut product) = (Interval::ONE, None);
        for &id in factors {
            if let Some(value) = self.constant(id).filter(|&value| is_moderate(constant * value)) {
                constant *= value;
            } else {
                let slot = self.slot(id);
                product = Some(product.map_or(slot, |so_far| self.push(Op::Mul(so_far, slot))));
            }
        }
        product.map_or(Lowered::Constant(constant), |slot| Lowered::Scaled(constant, slot))
    }

    fn reciprocal(&mut self, id: NodeId) -> Slot {
        let slot = self.slot(id);
        self.push(Op::Curve(Curve::Function(Function::Recip), slot))
    }

    fn slot(&mut self, id: NodeId) -> Slot {
        let lowered = self.lowered[id.0 as usize];
        let slot = self.materialise(lowered);
        if let Lowered::Scaled(..) = lowered {
            self.lowered[id.0 as usize] = Lowered::Scaled(Interval::ONE, slot);
        }
        slot
    }

    fn materialise(&mut self, lowered: Lowered) -> Slot {
        match lowered {
            Lowered::Constant(value) => self.linear(value, &[]),
            Lowered::Scaled(factor, slot) if factor == Interval::ONE => slot,
            Lowered::Scaled(factor, slot) => self.linear(Interval::ZERO, &[(factor, slot)]),
            Lowered::Absent | Lowered::Pending => unreachable!("operands are lowered first"),
        }
    }

    fn linear(&mut self, constant: Interval, terms: &[(Interval, Slot)]) -> Slot {
        let start = self.tape.terms.len();
        self.tape.terms.extend(terms.iter().map(|&(factor, slot)| Term::new(factor, slot)));
        self.push(Op::Linear(constant, start..start + terms.len()))
    }

    fn push(&mut self, op: Op) -> Slot {
        self.tape.ops.push(op);
        self.tape.ops.len() - 1
    }
}

/// Whether moving this factor elsewhere is unlikely to overflow or underflow. Either is sound, but
/// loses accuracy.
fn is_moderate(factor: Interval) -> bool {
    (1e-20..1e20).contains(&factor.magnitude())
}
