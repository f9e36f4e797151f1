//! Makes nodes: each distinct one once, with constants folded exactly.
//!
//! Every rewrite here and in the sibling files keeps both the value and the set of points where
//! the expression is defined.

use super::{ConstId, Graph, Index, LimitReached, Node, NodeId, Relation, Value};
use crate::budget::Deadline;
use crate::number::{Binary, Function, Rational, narrow};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

/// The most nodes that a graph may have.
pub const MAX_NODES: usize = 1_000_000;

/// The word operations that long constants may cost in any graph, and for each node more.
const WORK_ALLOWED: (u64, u64) = (1 << 26, 512);

/// An operation that costs at most this goes ahead even after the deadline.
const QUICK_WORK: u64 = 1 << 12;

/// Builds a graph in normal form.
///
/// No operation fails. Once a limit is reached the results mean nothing: [`Self::check`] says so,
/// and [`Self::finish`] gives no graph.
#[derive(Debug)]
pub struct Builder {
    pub(super) graph: Graph,
    node_index: Index,
    constant_index: Index,
    /// The values of the first nodes over all reals. They are worked out only when asked for.
    values: Vec<Value>,
    /// One word a node for the operation in hand. All are zero between operations.
    pub(super) marks: Vec<u32>,
    pub(super) summands: Vec<Summand>,
    pub(super) powers: Vec<(NodeId, i64)>,
    /// The derivative of each expression by each variable so far, and the operands that they took.
    pub(super) derivatives: BTreeMap<(NodeId, NodeId), NodeId>,
    pub(super) visits: usize,
    work: u64,
    deadline: Deadline,
    /// The nodes of the largest graph that was copied from. A copy may cost what that one could.
    pub(super) source_nodes: usize,
    passed: Option<LimitReached>,
    stamp: u64,
}

/// A term of the sum being built.
#[derive(Debug)]
pub(super) struct Summand {
    pub coefficient: Rational,
    pub node: NodeId,
    pub depth: u8,
    pub opened: bool,
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

impl Builder {
    /// An empty graph.
    pub fn new() -> Self {
        Self::from_graph(Graph {
            nodes: Vec::with_capacity(32),
            terms: Vec::with_capacity(16),
            factors: Vec::with_capacity(16),
            constants: Vec::with_capacity(12),
        })
    }

    /// Goes on building `graph`, whose nodes keep their ids.
    pub fn from_graph(graph: Graph) -> Self {
        static STAMPS: AtomicU64 = AtomicU64::new(0);
        let mut node_index = Index::new(64);
        let mut constant_index = Index::new(32);
        for (position, &node) in graph.nodes.iter().enumerate() {
            node_index.insert(graph.hash(node), position);
        }
        for (position, constant) in graph.constants.iter().enumerate() {
            constant_index.insert(Index::hash(constant), position);
        }
        let mut marks = Vec::with_capacity(graph.nodes.capacity());
        marks.resize(graph.nodes.len(), 0);
        let (values, summands, powers) =
            (Vec::new(), Vec::with_capacity(12), Vec::with_capacity(8));
        Self {
            graph,
            node_index,
            constant_index,
            values,
            marks,
            summands,
            powers,
            derivatives: BTreeMap::new(),
            visits: 0,
            work: 0,
            deadline: Deadline::default(),
            source_nodes: 0,
            passed: None,
            stamp: STAMPS.fetch_add(1, Ordering::Relaxed),
        }
    }

    /// Makes arithmetic with long constants end at a deadline.
    pub(crate) fn until(self, deadline: Deadline) -> Self {
        Self { deadline, ..self }
    }

    pub(crate) fn deadline(&self) -> Deadline {
        self.deadline
    }

    /// A number that no other builder has. Under one stamp, a node's id never changes its meaning.
    pub(crate) fn stamp(&self) -> u64 {
        self.stamp
    }

    /// The graph so far.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The finished graph, unless a limit was reached.
    pub fn finish(self) -> Result<Graph, LimitReached> {
        self.check().map(|()| self.graph)
    }

    /// Fails if a limit has been passed.
    #[inline]
    pub fn check(&self) -> Result<(), LimitReached> {
        self.passed.map_or(Ok(()), Err)
    }

    /// Records a limit, and gives a value to go on with.
    #[cold]
    pub(crate) fn pass(&mut self, limit: LimitReached) -> Rational {
        self.passed.get_or_insert(limit);
        Rational::ONE
    }

    /// Finds or adds a node. The terms or factors of a sum or product must be the last stored.
    pub(super) fn intern(&mut self, node: Node) -> NodeId {
        let graph = &mut self.graph;
        let hash = graph.hash(node);
        let mut found = self.node_index.find(hash, |at| graph.same(graph.nodes[at], node));
        if found.is_none() && graph.nodes.len() >= MAX_NODES {
            self.passed.get_or_insert(LimitReached::Nodes);
            found = Some(0);
        }
        if let Some(position) = found {
            match node {
                Node::Sum(_, terms) => graph.terms.truncate(terms.0 as usize),
                Node::Product(factors) => graph.factors.truncate(factors.0 as usize),
                _ => {}
            }
            return NodeId(narrow(position));
        }
        self.node_index.insert(hash, graph.nodes.len());
        graph.nodes.push(node);
        self.marks.push(0);
        NodeId(narrow(graph.nodes.len() - 1))
    }

    pub(super) fn intern_constant(&mut self, mut value: Rational) -> ConstId {
        if value.to_small().is_none() {
            value = self.admit(8 * words(&value), || value);
        }
        let constants = &mut self.graph.constants;
        let hash = Index::hash(&value);
        let found = self.constant_index.find(hash, |at| constants[at] == value);
        ConstId(narrow(found.unwrap_or_else(|| {
            self.constant_index.insert(hash, constants.len());
            constants.push(value);
            constants.len() - 1
        })))
    }

    /// Computes a long constant that costs about `work` word operations, if the limits allow.
    #[cold]
    pub(crate) fn admit(&mut self, work: u64, compute: impl FnOnce() -> Rational) -> Rational {
        self.work += work;
        let nodes = self.graph.nodes.len().max(self.source_nodes);
        let allowed = WORK_ALLOWED.0 + WORK_ALLOWED.1 * nodes as u64;
        if self.passed.is_some() || self.work > allowed {
            return self.pass(LimitReached::Work);
        }
        if work > QUICK_WORK && self.deadline.has_passed() {
            return self.pass(LimitReached::Time);
        }
        let value = compute();
        if value.bits() > Rational::MAX_BITS { self.pass(LimitReached::Bits) } else { value }
    }

    pub(super) fn plus(&mut self, a: &Rational, b: &Rational) -> Rational {
        if a.to_small().is_some() && b.to_small().is_some() {
            return a + b;
        }
        self.admit(words(a) * words(b), || a + b)
    }

    pub(crate) fn times(&mut self, a: &Rational, b: &Rational) -> Rational {
        if a.to_small().is_some() && b.to_small().is_some() {
            return a * b;
        }
        self.admit(words(a) * words(b), || a * b)
    }

    /// `base` must not be zero if `exponent` is negative.
    pub(crate) fn raised(&mut self, base: &Rational, exponent: i32) -> Rational {
        if self.passed.is_some() {
            return Rational::ONE;
        }
        match base.checked_pow(exponent) {
            Some(power) if power.to_small().is_some() => power,
            Some(power) => self.admit(words(&power).pow(2) / 16, || power),
            None => self.pass(LimitReached::Bits),
        }
    }

    /// What interval arithmetic proves of a node when every variable may be any real.
    pub(crate) fn value(&mut self, id: NodeId) -> Value {
        self.graph.extend_values(&mut self.values, id.0 as usize + 1, &[]);
        self.values[id.0 as usize]
    }

    /// Whether a node is proved defined for all values of the variables.
    pub(super) fn is_total(&mut self, id: NodeId) -> bool {
        matches!(self.graph.node(id), Node::Const(_) | Node::Var(_)) || self.value(id).defined
    }

    /// An exact constant.
    pub fn constant(&mut self, value: Rational) -> NodeId {
        let value = self.intern_constant(value);
        self.intern(Node::Const(value))
    }

    pub(crate) fn integer(&mut self, value: i64) -> NodeId {
        self.constant(value.into())
    }

    /// The number π.
    pub fn pi(&mut self) -> NodeId {
        self.intern(Node::Pi)
    }

    /// A variable of the model.
    pub fn var(&mut self, index: u32) -> NodeId {
        self.intern(Node::Var(index))
    }

    /// A value from the surrounding Rust code.
    pub fn param(&mut self, index: u32) -> NodeId {
        self.intern(Node::Param(index))
    }

    /// A function of one argument.
    pub fn unary(&mut self, function: Function, a: NodeId) -> NodeId {
        if function == Function::Recip {
            let one = self.constant(Rational::ONE);
            return self.div(one, a);
        }
        if let Some(argument) = self.graph.as_constant(a).cloned() {
            // An exact root or logarithm costs a few long multiplications.
            let argument = self.admit(words(&argument).pow(2), || argument);
            if let Some(value) = function.exact(&argument) {
                let value = self.admit(words(&value).pow(2) / 16, || value);
                return self.constant(value);
            }
        }
        self.intern(Node::Unary(function, a))
    }

    /// A function of two arguments.
    pub fn binary(&mut self, function: Binary, a: NodeId, b: NodeId) -> NodeId {
        let constants = self.graph.as_constant(a).zip(self.graph.as_constant(b));
        match (function, constants) {
            (Binary::Pow, _) => self.pow(a, b),
            (Binary::Min | Binary::Max, _) if a == b => a,
            (Binary::Min | Binary::Max, Some(_)) => {
                let difference = self.sub(a, b);
                let less = self.graph.as_constant(difference).is_some_and(|d| d.signum() < 0);
                if less == (function == Binary::Min) { a } else { b }
            }
            (Binary::Hypot, Some((x, y))) if x.bits().max(y.bits()) < 256 => {
                match Function::Sqrt.exact(&(&(x * x) + &(y * y))) {
                    Some(length) => self.constant(length),
                    None => self.intern(Node::Binary(function, a.min(b), a.max(b))),
                }
            }
            (Binary::Atan2, Some((y, x))) if y.is_zero() && x.signum() > 0 => a,
            (Binary::Atan2, Some((y, x))) if y.is_zero() && x.signum() < 0 => self.pi(),
            (Binary::Atan2, _) => self.intern(Node::Binary(function, a, b)),
            _ => self.intern(Node::Binary(function, a.min(b), a.max(b))),
        }
    }

    /// `a` held within `min..max`. It is undefined where `min > max`, as `f64::clamp` panics there.
    pub fn clamp(&mut self, a: NodeId, min: NodeId, max: NodeId) -> NodeId {
        let raised = self.binary(Binary::Max, a, min);
        let held = self.binary(Binary::Min, raised, max);
        let width = self.sub(max, min);
        if self.graph.as_constant(width).is_some_and(|width| width.signum() >= 0) {
            return held;
        }
        let ordered = self.unary(Function::Sqrt, width);
        self.where_defined(held, &[ordered])
    }

    /// The constant condition: 1 for true and 0 for false.
    pub fn truth(&mut self, holds: bool) -> NodeId {
        self.integer(holds.into())
    }

    pub(crate) fn as_truth(&self, condition: NodeId) -> Option<bool> {
        self.graph.as_constant(condition).map(|value| !value.is_zero())
    }

    /// The condition that `a` stands in this relation to zero.
    pub fn compare(&mut self, relation: Relation, a: NodeId) -> NodeId {
        match self.graph.as_constant(a) {
            Some(value) => self.truth(relation.holds(value.signum())),
            None => self.intern(Node::Compare(relation, a)),
        }
    }

    /// The condition that `a - b` stands in this relation to zero.
    pub(crate) fn relate(&mut self, a: NodeId, relation: Relation, b: NodeId) -> NodeId {
        let difference = self.sub(a, b);
        self.compare(relation, difference)
    }

    /// The opposite of a condition.
    pub fn not(&mut self, a: NodeId) -> NodeId {
        match (self.as_truth(a), self.graph.node(a)) {
            (Some(holds), _) => self.truth(!holds),
            (_, Node::Not(inner)) => inner,
            _ => self.intern(Node::Not(a)),
        }
    }

    /// `a && b`
    pub fn and(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.connect(Node::And(a, b), false, a, b)
    }

    /// `a || b`
    pub fn or(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.connect(Node::Or(a, b), true, a, b)
    }

    /// An operand that equals `decisive` is the result. Only `b` may go unevaluated.
    fn connect(&mut self, node: Node, decisive: bool, a: NodeId, b: NodeId) -> NodeId {
        match (self.as_truth(a), self.as_truth(b)) {
            (Some(first), _) if first == decisive => a,
            (Some(_), _) => b,
            (_, Some(second)) if second != decisive => a,
            (_, Some(_)) if self.is_total(a) => b,
            _ if a == b => a,
            _ => self.intern(node),
        }
    }

    /// `if condition { a } else { b }`
    pub fn select(&mut self, condition: NodeId, a: NodeId, b: NodeId) -> NodeId {
        match self.as_truth(condition) {
            Some(true) => a,
            Some(false) => b,
            None if a == b && self.is_total(condition) => a,
            None => self.intern(Node::If(condition, a, b)),
        }
    }
}

/// A constant's length in words, plus two for the cost of handling it at all.
fn words(value: &Rational) -> u64 {
    value.bits() / 64 + 2
}

impl Graph {
    /// The value of a node that is a constant.
    pub fn as_constant(&self, id: NodeId) -> Option<&Rational> {
        match self.node(id) {
            Node::Const(value) => Some(self.constant(value)),
            _ => None,
        }
    }

    fn hash(&self, node: Node) -> u32 {
        match node {
            Node::Sum(constant, terms) => Index::hash((constant, self.terms(terms))),
            Node::Product(factors) => Index::hash(self.factors(factors)),
            _ => Index::hash(node),
        }
    }

    fn same(&self, a: Node, b: Node) -> bool {
        match (a, b) {
            (Node::Sum(c, s), Node::Sum(d, t)) => c == d && self.terms(s) == self.terms(t),
            (Node::Product(s), Node::Product(t)) => self.factors(s) == self.factors(t),
            _ => a == b,
        }
    }
}
