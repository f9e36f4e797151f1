//! Nodes up to their sign. Rounding is odd, so the sign passes through most operations exactly.

use crate::roundoff::model::{Format, Id, Node, Op, Whole};
use crate::roundoff::program::{Finite, Program};
use std::collections::HashMap;

/// The float of a node, or its opposite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Signed {
    pub id: Id,
    pub negated: bool,
}

impl Signed {
    /// A node, seen through its negations.
    pub fn of(nodes: &[Node], id: Id) -> Self {
        let mut signed = Self { id, negated: false };
        while let Op::Neg = nodes[signed.id].op {
            signed = Self { id: nodes[signed.id].args[0], negated: !signed.negated };
        }
        signed
    }

    pub fn neg(self) -> Self {
        self.neg_if(true)
    }

    pub fn neg_if(self, negate: bool) -> Self {
        Self { id: self.id, negated: self.negated != negate }
    }

    /// The two floats of which it is the rounded sum, if it is a sum or a difference.
    pub fn terms(self, nodes: &[Node]) -> Option<[Self; 2]> {
        let Node { op: op @ (Op::Add | Op::Sub), args: [a, b, _], .. } = nodes[self.id] else {
            return None;
        };
        let second = Self::of(nodes, b).neg_if(matches!(op, Op::Sub));
        Some([Self::of(nodes, a).neg_if(self.negated), second.neg_if(self.negated)])
    }
}

/// For a choice by `x < y` or by its opposite: `x` and `y`, and the branches where that holds and
/// not.
pub(super) fn comparison(nodes: &[Node], choice: &Node) -> Option<([Id; 2], [Id; 2])> {
    let Node { op: Op::Select, args: [condition, a, b], .. } = *choice else { return None };
    let (test, branches) = match nodes[condition] {
        Node { op: Op::Not, args, .. } => (nodes[args[0]], [b, a]),
        test => (test, [a, b]),
    };
    (test.op == Op::Less).then_some(([test.args[0], test.args[1]], branches))
}

/// For each node in `order`, the first one that has the same size at every input, by its structure.
///
/// The two are equal as numbers, or both NaN, though their zeros may differ in sign. Only a division
/// by zero can show that, and only where its infinity is a value.
pub(super) fn mirrors(program: &Program, order: &[Id]) -> Vec<Signed> {
    let mut mirrors = Vec::from_iter((0..program.size()).map(|id| Signed { id, negated: false }));
    let mut first = HashMap::new();
    for &id in order {
        let Node { op, format, args, .. } = program.nodes[id];
        let [a, b, c] = args.map(|arg| mirrors[arg]);
        let (low, high) = (a.id.min(b.id), a.id.max(b.id));
        let product = a.negated != b.negated;
        // What decides its size, and whether it is the opposite of that.
        let (op, operands, differ, negated) = match op {
            _ if format == Format::Exact => continue,
            Op::Neg => {
                mirrors[id] = a.neg();
                continue;
            }
            Op::Const(bits) => {
                let value = f64::from_bits(bits);
                (Op::Const(value.abs().to_bits()), [0; 3], false, value < 0.0)
            }
            Op::Add | Op::Sub => {
                let b = b.neg_if(op == Op::Sub);
                (Op::Add, [low, high, 0], a.negated != b.negated, a.min(b).negated)
            }
            Op::Mul => (op, [low, high, 0], false, product),
            Op::Div
                if program.finite() == Finite::All
                    || program.value(args[1]).is_some_and(f64::is_normal) =>
            {
                (op, [a.id, b.id, 0], false, product)
            }
            Op::MulAdd => (op, [low, high, c.id], product != c.negated, product),
            Op::Abs => (op, [a.id; 3], false, false),
            Op::Sqrt => (op, [a.id; 3], a.negated, false),
            Op::Cast | Op::Whole(Whole::Trunc | Whole::Round | Whole::RoundTiesEven) => {
                (op, [a.id; 3], false, a.negated)
            }
            _ => continue,
        };
        let known = first.entry((op, format, operands, differ)).or_insert(Signed { id, negated });
        mirrors[id] = known.neg_if(negated);
    }
    mirrors
}
