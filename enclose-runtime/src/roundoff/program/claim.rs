//! The attribute's expressions, which are over the reals, as nodes of a kernel's program.

use super::dag::Program;
use crate::graph::{Graph, Node, NodeId, Relation, Term};
use crate::number::{Binary, Function, Rational};
use crate::roundoff::model::{self, Format, Id, Op};

/// The node of a program that each variable and parameter of a graph stands for.
pub type Names = Vec<(Node, Id)>;

/// The variables and parameters in an expression.
pub fn names_in(graph: &Graph, root: NodeId) -> Vec<Node> {
    let nodes = graph.below(&[root]).into_iter().map(|id| graph.node(id));
    nodes.filter(|node| matches!(node, Node::Var(_) | Node::Param(_))).collect()
}

/// The parts of a claim that reads `abs(error) <= constant * scale`.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    /// A float less its specification.
    pub(crate) error: Id,
    pub(crate) scale: Option<Id>,
}

/// Adds the expressions of one graph to a program.
pub(super) struct Translator<'a> {
    graph: &'a Graph,
    program: &'a mut Program,
    nodes: Vec<Id>,
    /// Whether the condition is assumed, so that a search gains from splitting cases on it.
    assumed: bool,
}

impl<'a> Translator<'a> {
    /// A claim, or an expression in one.
    pub fn claim(graph: &'a Graph, root: NodeId, names: &Names, program: &'a mut Program) -> Id {
        Self::new(graph, root, names, program, false).nodes[root.0 as usize]
    }

    /// The parts of a claim, if it is one of accuracy.
    pub fn accuracy(
        graph: &'a Graph,
        root: NodeId,
        names: &Names,
        program: &'a mut Program,
    ) -> Option<Accuracy> {
        let Node::Compare(Relation::Less | Relation::LessEqual, value) = graph.node(root) else {
            return None;
        };
        let Node::Sum(constant, terms) = graph.node(value) else { return None };
        let (above, below): (Vec<&Term>, _) = graph
            .terms(terms)
            .iter()
            .filter(|term| !graph.constant(term.coefficient).is_zero())
            .partition(|term| graph.constant(term.coefficient).signum() > 0);
        let (&[size], scale) = (&above[..], below.first().map(|term| term.node)) else {
            return None;
        };
        let (size, scale) = match graph.node(size.node) {
            Node::Div(size, divisor) if scale.is_none() => (size, Some(divisor)),
            _ => (
                size.node,
                scale.filter(|_| below.len() == 1 && graph.constant(constant).is_zero()),
            ),
        };
        let Node::Unary(Function::Abs, error) = graph.node(size) else { return None };
        let this = Self::new(graph, root, names, program, false);
        let accuracy = Accuracy { error: this.of(error), scale: scale.map(|id| this.of(id)) };
        (this.program.format(accuracy.error) == Format::Exact).then_some(accuracy)
    }

    /// The condition of a `where` clause: that `value` stands in this relation to zero.
    pub fn assumption(
        graph: &'a Graph,
        (relation, value): (Relation, NodeId),
        names: &Names,
        program: &'a mut Program,
    ) -> Id {
        Self::new(graph, value, names, program, true).compare(relation, value)
    }

    fn new(
        graph: &'a Graph,
        root: NodeId,
        names: &Names,
        program: &'a mut Program,
        assumed: bool,
    ) -> Self {
        let mut translator = Self { graph, program, nodes: vec![0; root.0 as usize + 1], assumed };
        for id in graph.below(&[root]) {
            translator.nodes[id.0 as usize] = translator.node(graph.node(id), names);
        }
        translator
    }

    fn of(&self, id: NodeId) -> Id {
        self.nodes[id.0 as usize]
    }

    fn exact(&mut self, op: Op, args: &[Id]) -> Id {
        self.program.apply(op, Format::Exact, args)
    }

    fn node(&mut self, node: Node, names: &Names) -> Id {
        let graph = self.graph;
        match node {
            Node::Const(value) => self.program.fraction(graph.constant(value)),
            Node::Pi => self.exact(Op::Pi, &[]),
            Node::Var(_) | Node::Param(_) => {
                names.iter().find(|(name, _)| *name == node).expect("every name has a meaning").1
            }
            Node::Sum(constant, terms) => {
                let terms = graph.terms(terms).iter();
                let terms = terms.map(|term| (graph.constant(term.coefficient), term.node));
                let (sum, constant) = (self.sum(terms), graph.constant(constant));
                let offset = self.program.fraction(constant);
                if constant.is_zero() { sum } else { self.exact(Op::Add, &[sum, offset]) }
            }
            Node::Product(factors) => {
                let factors: Vec<_> = graph.factors(factors).iter().map(|&a| self.of(a)).collect();
                factors[1..].iter().fold(factors[0], |a, &b| self.exact(Op::Mul, &[a, b]))
            }
            Node::Div(a, b) => self.exact(Op::Div, &[self.of(a), self.of(b)]),
            Node::Powi(a, n) => self.exact(Op::Powi(n), &[self.of(a)]),
            Node::Unary(Function::Abs, a) => {
                self.program.apply(Op::Abs, self.program.format(self.of(a)), &[self.of(a)])
            }
            Node::Unary(function, a) => self.exact(Op::Call(function), &[self.of(a)]),
            Node::Binary(function, a, b) => {
                let op = match function {
                    Binary::Min => Op::Min,
                    Binary::Max => Op::Max,
                    _ => Op::Call2(function),
                };
                // The lesser of two floats is a float, and may be one that the function has too.
                let (a, b) = (self.of(a), self.of(b));
                let is_float = !op.is_library() && self.program.format(a) == self.program.format(b);
                self.program.apply(
                    op,
                    if is_float { self.program.format(a) } else { Format::Exact },
                    &[a, b],
                )
            }
            Node::Compare(relation, value) => self.compare(relation, value),
            Node::Not(a) => self.program.not(self.of(a)),
            Node::And(a, b) => self.program.and(self.of(a), self.of(b)),
            Node::Or(a, b) => self.program.or(self.of(a), self.of(b)),
            Node::If(c, a, b) => {
                self.program.select(Format::Exact, self.of(c), self.of(a), self.of(b))
            }
        }
    }

    fn sum<'c>(&mut self, terms: impl Iterator<Item = (&'c Rational, NodeId)>) -> Id {
        let mut sum = None;
        for (coefficient, node) in terms {
            let mut term = self.of(node);
            if !coefficient.is_one() {
                let factor = self.program.fraction(coefficient);
                term = self.exact(Op::Mul, &[factor, term]);
            }
            sum = Some(sum.map_or(term, |sum| self.exact(Op::Add, &[sum, term])));
        }
        sum.unwrap_or_else(|| self.program.fraction(&Rational::ZERO))
    }

    fn compare(&mut self, relation: Relation, value: NodeId) -> Id {
        if relation == Relation::Equal {
            let (below, above) = (self.sign(value, true), self.sign(value, false));
            let unequal = self.program.or(below, above);
            return self.program.not(unequal);
        }
        let strict = self.sign(value, relation == Relation::Less);
        if relation == Relation::Less { strict } else { self.program.not(strict) }
    }

    /// The condition `value < 0` if `negative`, and otherwise `value > 0`.
    fn sign(&mut self, value: NodeId, negative: bool) -> Id {
        let (graph, one) = (self.graph, Rational::ONE);
        let (mut limit, mut terms): (_, Vec<_>) = match graph.node(value) {
            Node::Sum(constant, terms) => {
                let terms = graph.terms(terms).iter();
                let terms = terms.map(|term| (graph.constant(term.coefficient), term.node));
                (-graph.constant(constant), terms.collect())
            }
            _ => (Rational::ZERO, vec![(&one, value)]),
        };
        // A name for a constant belongs to the limit.
        terms.retain(|&(coefficient, node)| {
            let value = self.program.rational(self.of(node));
            value.inspect(|value| limit = &limit - &(coefficient * value)).is_none()
        });
        if let [(coefficient, node)] = terms[..]
            && let Some(inverse) = coefficient.recip()
        {
            let below = negative == (coefficient.signum() > 0);
            return self.program.beyond(self.of(node), &(&limit * &inverse), below, self.assumed);
        }
        let sum = self.sum(terms.iter().copied());
        let general = self.program.beyond(sum, &limit, negative, self.assumed);
        // Two floats may be equal on a whole box, where no bound on their difference decides.
        if let [(first, a), (second, b)] = terms[..]
            && let (a, b) = (self.of(a), self.of(b))
            && let format @ (Format::F32 | Format::F64) = self.program.format(a)
            && format == self.program.format(b)
            && limit.is_zero()
            && !first.is_zero()
            && *first == -second
        {
            let (a, b) = if negative == (first.signum() > 0) { (a, b) } else { (b, a) };
            let by_cases = self.less_by_cases(format, a, b, 6);
            if self.assumed || self.program.value(by_cases).is_some() {
                return by_cases;
            }
            return self.exact(Op::Equivalent, &[by_cases, general]);
        }
        general
    }

    /// The condition `a < b` on floats, pushed through the choices that make them.
    fn less_by_cases(&mut self, format: Format, a: Id, b: Id, depth: u32) -> Id {
        // A NaN is not less than anything, though `min` passes over it.
        let chooses = |id: Id| match self.program.nodes[id] {
            model::Node { op: Op::Min | Op::Max, args, .. } => {
                !args.iter().any(|&x| self.program.may_be_nan(x))
            }
            node => node.op == Op::Select,
        };
        if depth == 0 || a == b || !(chooses(a) || chooses(b)) {
            return self.program.less(format, a, b);
        }
        let left = chooses(a);
        let choice = self.program.nodes[if left { a } else { b }];
        let [x, y] = [choice.arity - 2, choice.arity - 1].map(|place| {
            let (a, b) = if left { (choice.args[place], b) } else { (a, choice.args[place]) };
            self.less_by_cases(format, a, b, depth - 1)
        });
        match choice.op {
            Op::Select => self.program.either(choice.args[0], x, y),
            op if (op == Op::Min) == left => self.program.or(x, y),
            _ => self.program.and(x, y),
        }
    }
}
