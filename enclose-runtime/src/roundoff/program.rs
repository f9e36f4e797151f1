//! A function's operations as a DAG. Equal operations are shared, and nothing is rewritten that
//! could change a float or an ideal value.

use super::float::{Fault, compute};
use super::op::{Id, Node, Op};
use super::real::real;
use super::{Floats, Format};
use std::collections::HashMap;

/// Operations on floats and conditions.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(super) nodes: Vec<Node>,
    /// For each node, whether it holds an expression of a claim that may be undefined.
    partial: Vec<bool>,
    shared: HashMap<Node, Id>,
}

impl Program {
    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// A float, which is its own ideal value.
    pub fn constant(&mut self, format: Format, value: f64) -> Id {
        self.insert(Op::Const(value.to_bits()), format, &[])
    }

    /// A constant condition.
    pub fn truth(&mut self, value: bool) -> Id {
        self.constant(Format::Exact, f64::from(value))
    }

    /// The value of a constant node. Conditions are 0 or 1.
    pub fn value(&self, id: Id) -> Option<f64> {
        if let Op::Const(bits) = self.nodes[id].op { Some(f64::from_bits(bits)) } else { None }
    }

    /// The operation at `id`.
    pub fn op(&self, id: Id) -> Op {
        self.nodes[id].op
    }

    /// The format of the node at `id`.
    pub fn format(&self, id: Id) -> Format {
        self.nodes[id].format
    }

    /// The opposite of a condition.
    pub fn not(&mut self, a: Id) -> Id {
        match self.nodes[a] {
            Node { op: Op::Not, args, .. } => args[0],
            _ => self.apply(Op::Not, Format::Exact, &[a]),
        }
    }

    /// Both conditions.
    pub fn and(&mut self, a: Id, b: Id) -> Id {
        self.connect(Op::And, 1.0, a, b)
    }

    /// Either condition.
    pub fn or(&mut self, a: Id, b: Id) -> Id {
        self.connect(Op::Or, 0.0, a, b)
    }

    /// `if condition { a } else { b }` for conditions.
    pub fn either(&mut self, condition: Id, a: Id, b: Id) -> Id {
        if a == b {
            return a;
        }
        let opposite = self.not(condition);
        let (first, second) = (self.and(condition, a), self.and(opposite, b));
        self.or(first, second)
    }

    fn connect(&mut self, op: Op, neutral: f64, a: Id, b: Id) -> Id {
        match (self.value(a), self.value(b)) {
            (Some(value), _) if value == neutral => b,
            (Some(_), _) => a,
            (_, Some(value)) if value == neutral => a,
            // Only a claim's own expressions can be undefined, and so must be kept.
            (_, Some(_)) if !self.partial[a] => b,
            _ if a == b => a,
            _ => self.insert(op, Format::Exact, &[a, b]),
        }
    }

    /// The condition `a < b`.
    pub fn less(&mut self, format: Format, a: Id, b: Id) -> Id {
        // Comparing `x` twice instead of `|x|` once lets a case split narrow `x` itself.
        let (left, right) = (self.nodes[a], self.nodes[b]);
        let (x, y) = (left.args[0], right.args[0]);
        match (self.value(a), self.value(b)) {
            (Some(a), Some(b)) => self.truth(a < b),
            (Some(end), None) if end.is_infinite() => self.truth(end < 0.0),
            (None, Some(end)) if end.is_infinite() => self.truth(end > 0.0),
            (None, Some(limit)) if left.op == Op::Abs => {
                let opposite = self.constant(format, -limit);
                let (below, above) = (self.less(format, x, b), self.less(format, opposite, x));
                self.and(below, above)
            }
            (Some(limit), None) if right.op == Op::Abs => {
                let opposite = self.constant(format, -limit);
                let (above, below) = (self.less(format, a, y), self.less(format, y, opposite));
                self.or(above, below)
            }
            _ if a == b => self.truth(false),
            _ => self.insert(Op::Less, format, &[a, b]),
        }
    }

    /// The condition `a <= b`. It relies on the checks that no NaN arises.
    pub fn at_most(&mut self, format: Format, a: Id, b: Id) -> Id {
        let greater = self.less(format, b, a);
        self.not(greater)
    }

    /// The condition `a == b`.
    pub fn equal(&mut self, format: Format, a: Id, b: Id) -> Id {
        let (first, second) = (self.at_most(format, a, b), self.at_most(format, b, a));
        self.and(first, second)
    }

    /// `if condition { a } else { b }` for numbers.
    pub fn select(&mut self, format: Format, condition: Id, a: Id, b: Id) -> Id {
        match self.value(condition) {
            Some(0.0) => b,
            Some(_) => a,
            None if a == b && format != Format::Exact => a,
            None => self.insert(Op::Select, format, &[condition, a, b]),
        }
    }

    /// Any other operation. It folds to a constant only if nothing is rounded.
    pub fn apply(&mut self, op: Op, format: Format, args: &[Id]) -> Id {
        let neutral = if op == Op::Min { f64::INFINITY } else { f64::NEG_INFINITY };
        match (op, args) {
            (Op::Min | Op::Max, &[a, b]) if self.value(a) == Some(neutral) => return b,
            (Op::Min | Op::Max, &[a, b]) if self.value(b) == Some(neutral) => return a,
            (Op::Neg, &[a]) => {
                if let Some(value) = self.value(a) {
                    return self.constant(format, -value);
                }
            }
            (Op::Add | Op::Mul, &[a, b]) if a > b => return self.apply(op, format, &[b, a]),
            _ => {}
        }
        match self.fold(op, format, args) {
            Some((value, true)) => self.constant(format, value),
            _ => self.insert(op, format, args),
        }
    }

    /// An operation that shares its node with no other call, as each call may give another float.
    pub fn apply_anew(&mut self, op: Op, format: Format, args: &[Id]) -> Id {
        self.shared.remove(&Self::node(op, format, args));
        self.apply(op, format, args)
    }

    /// The nodes that a test of a sign depends on, in order. For any other, `0.0` and `-0.0` lead
    /// to the same numbers.
    pub fn signed(&self) -> Vec<Id> {
        self.needed((0..self.size()).filter(|&id| self.op(id) == Op::Negative))
    }

    /// The finite float that an operation makes of constants, and whether it is exact.
    pub fn fold(&self, op: Op, format: Format, args: &[Id]) -> Option<(f64, bool)> {
        if op.is_library() || args.is_empty() {
            return None;
        }
        let mut values = [Floats::FALSE; 3];
        for (value, &arg) in values.iter_mut().zip(args) {
            *value = Floats::point(self.value(arg).filter(|value| value.is_finite())?);
        }
        let node = Self::node(op, format, args);
        let (value, Fault::No) = compute(&node, &values, 1.0) else { return None };
        let (ideal, _) = real(&node, &values);
        let single = value.lo.to_bits() == value.hi.to_bits();
        single.then_some((value.lo, op.is_condition() || ideal == value))
    }

    fn node(op: Op, format: Format, args: &[Id]) -> Node {
        let mut all = [args.first().copied().unwrap_or(0); 3];
        all[..args.len()].copy_from_slice(args);
        Node { op, format, args: all, arity: args.len() }
    }

    fn insert(&mut self, op: Op, format: Format, args: &[Id]) -> Id {
        let (node, next) = (Self::node(op, format, args), self.nodes.len());
        // Rust does not promise that two calls of `sin` with one argument give the same float.
        let unique = op.is_library() && format != Format::Exact;
        let id = if unique { next } else { *self.shared.entry(node).or_insert(next) };
        if id == next {
            let partial = format == Format::Exact && op.can_fault();
            self.partial.push(partial || args.iter().any(|&arg| self.partial[arg]));
            self.nodes.push(node);
        }
        id
    }

    /// The nodes that `roots` depend on, operands first.
    pub fn needed(&self, roots: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut needed = vec![false; self.nodes.len()];
        roots.into_iter().for_each(|root| needed[root] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if needed[id] {
                node.args[..node.arity].iter().for_each(|&arg| needed[arg] = true);
            }
        }
        (0..needed.len()).filter(|&id| needed[id]).collect()
    }
}
