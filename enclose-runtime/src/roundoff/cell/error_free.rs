//! The operations of the error-free sum and product, which recover a rounding error exactly.
//!
//! Let `s = a + b` and `z = s - a` in floats, with no overflow. Then `s - z`, `b - z`, `a - (s - z)`
//! and the sum of the last two are all exact, in binary and with subnormals too (Knuth's two-sum).
//! The error of a product is a float unless it underflows, and a fused multiply-add finds it.

use super::signed::{Signed, comparison};
use super::slot::Slot;
use crate::number::Interval;
use crate::roundoff::model::{Id, Node, Op};

struct Steps<'a> {
    nodes: &'a [Node],
    slots: &'a [Slot],
}

/// The `s`, `a` and `b` behind a `z`.
#[derive(Clone, Copy)]
struct TwoSum {
    z: Signed,
    s: Signed,
    a: Signed,
    b: Signed,
}

/// The rounding error of a node that does not fault, if it is one of these operations.
pub(super) fn residual_error(nodes: &[Node], slots: &[Slot], id: Id) -> Option<Interval> {
    let (steps, node) = (Steps { nodes, slots }, &nodes[id]);
    if let Op::MulAdd = node.op {
        let [a, b, c] = node.args.map(|arg| Signed::of(nodes, arg));
        let Node { op: Op::Mul, args: [p, q, _], .. } = nodes[c.id] else { return None };
        let (p, q) = (Signed::of(nodes, p), Signed::of(nodes, q));
        let is_opposite = (a.negated != b.negated) != (c.negated != (p.negated != q.negated));
        let is_same = (a.id, b.id) == (p.id, q.id) || (a.id, b.id) == (q.id, p.id);
        // The error is a multiple of both grains, and has no more digits than a float.
        let (tiny, grain) =
            (node.format.tiny(), slots[node.args[0]].grain * slots[node.args[1]].grain);
        let bound = Interval::around(if grain >= tiny { 0.0 } else { tiny });
        return (is_same && is_opposite && slots[c.id].is_regular()).then_some(bound);
    }
    steps.is_exact(Signed { id, negated: false }).then_some(Interval::ZERO)
}

/// For a choice between `b - (s - a)` and `a - (s - b)` that takes the larger operand from `s` first,
/// the three nodes with which it is `a + b - s`. In that order both steps are exact (Dekker), which
/// is what Neumaier's sum rests on. The ideal value of either branch is the same sum of ideal values.
pub(super) fn chosen_residual(nodes: &[Node], slots: &[Slot], id: Id) -> Option<[Signed; 3]> {
    let ([x, y], [less, other]) = comparison(nodes, &nodes[id])?;
    let [x, y] = [x, y]
        .map(|size| (nodes[size].op == Op::Abs).then(|| Signed::of(nodes, nodes[size].args[0]).id));
    let (steps, found) = (Steps { nodes, slots }, std::cell::Cell::new(None));
    // `less` is chosen where |x| < |y|, and `other` where |y| <= |x|.
    steps
        .is_rest_of_b(Signed::of(nodes, less), &|one| {
            found.set(Some([one.a, one.b, one.s.neg()]));
            (Some(one.a.id), Some(one.b.id)) == (y, x)
                && steps.is_rest_of_b(Signed::of(nodes, other), &|two| {
                    (two.a, two.b, two.s) == (one.b, one.a, one.s)
                })
        })
        .then(|| found.get())?
}

impl Steps<'_> {
    /// Whether `test` holds of the terms of a sum that does not overflow, in either order.
    fn any(&self, sum: Signed, test: &dyn Fn(Signed, Signed) -> bool) -> bool {
        let terms = sum.terms(self.nodes).filter(|_| self.slots[sum.id].is_regular());
        terms.is_some_and(|[p, q]| test(p, q) || test(q, p))
    }

    /// Whether `z` is `s - a` in a two-sum of which `test` holds.
    fn is_z(&self, z: Signed, test: &dyn Fn(TwoSum) -> bool) -> bool {
        self.any(z, &|s, less| self.any(s, &|a, b| a == less.neg() && test(TwoSum { z, s, a, b })))
    }

    /// Likewise for `s - z`.
    fn is_part_of_a(&self, node: Signed, test: &dyn Fn(TwoSum) -> bool) -> bool {
        self.any(node, &|s, less| self.is_z(less.neg(), &|it| it.s == s && test(it)))
    }

    /// Likewise for `b - z`.
    fn is_rest_of_b(&self, node: Signed, test: &dyn Fn(TwoSum) -> bool) -> bool {
        self.any(node, &|b, less| self.is_z(less.neg(), &|it| it.b == b && test(it)))
    }

    /// Likewise for `a - (s - z)`.
    fn is_rest_of_a(&self, node: Signed, test: &dyn Fn(TwoSum) -> bool) -> bool {
        self.any(node, &|a, less| self.is_part_of_a(less.neg(), &|it| it.a == a && test(it)))
    }

    fn is_exact(&self, node: Signed) -> bool {
        let is_total = |p, q| {
            self.is_rest_of_a(p, &|one| {
                self.is_rest_of_b(q, &|other| (one.z, one.a) == (other.z, other.a))
            })
        };
        self.is_part_of_a(node, &|_| true)
            || self.is_rest_of_b(node, &|_| true)
            || self.is_rest_of_a(node, &|_| true)
            || self.any(node, &is_total)
    }
}
