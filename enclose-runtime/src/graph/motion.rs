//! What each node does as one variable moves a little way in one direction.
//!
//! One-sided limits and slopes obey the chain rule through kinks and jumps too, since on the way
//! each choice keeps to one branch. Where that branch cannot be told, they are left undefined.

use super::{Builder, Graph, LimitReached, Node, NodeId, Relation};
use crate::number::{Binary, Function, Rational};
use std::collections::BTreeMap;

/// Where there is no derivative, this number is divided by zero. Messages then name `diff`.
const NO_DERIVATIVE: i64 = 0xd1ff;
/// The most operands that all derivatives in one graph may look at.
const MAX_VISITS: usize = 30_000_000;

/// After a step t, a number is `limit + slope*t + o(t)`, if both of those are defined. A condition
/// has the truth of its `limit`, if that is defined.
#[derive(Clone, Copy)]
pub(super) struct Motion {
    pub limit: NodeId,
    pub slope: NodeId,
    /// For a number, the condition that there is no o(t) for a while.
    straight: NodeId,
    /// The condition that it, or a part that it evaluates, is at a kink or a jump. Elsewhere its limit
    /// is its value, and the other direction has the opposite slope.
    pub kinked: NodeId,
}

struct Mover<'a> {
    build: &'a mut Builder,
    /// A node that does not depend on the variable has no entry.
    motions: BTreeMap<NodeId, Motion>,
}

impl Graph {
    /// Whether a node stands for a derivative that does not exist.
    pub(super) fn is_missing_derivative(&self, node: Node) -> bool {
        let Node::Div(a, b) = node else { return false };
        [a, b].map(|id| self.as_constant(id))
            == [Some(&NO_DERIVATIVE.into()), Some(&Rational::ZERO)]
    }
}

impl Builder {
    /// Zero, which is undefined where `case` holds and `needed` does not.
    pub(super) fn requirement(&mut self, case: NodeId, needed: NodeId) -> NodeId {
        let [zero, tag] = [0, NO_DERIVATIVE].map(|value| self.integer(value));
        let undefined = self.div(tag, zero);
        let checked = self.select(needed, zero, undefined);
        self.select(case, checked, zero)
    }

    fn is_zero(&mut self, a: NodeId) -> NodeId {
        self.compare(Relation::Equal, a)
    }

    /// Chooses by whether `a` is below zero, is zero or is above it.
    fn by_sign(&mut self, a: NodeId, [below, at, above]: [NodeId; 3]) -> NodeId {
        let [is_below, is_at] = [Relation::Less, Relation::Equal].map(|how| self.compare(how, a));
        let rest = self.select(is_at, at, above);
        self.select(is_below, below, rest)
    }
}

impl Motion {
    /// That of the last of `nodes`, which are in order and hold their operands.
    pub fn along(build: &mut Builder, nodes: &[NodeId], x: NodeId, direction: i64) -> Self {
        let mut mover = Mover { build, motions: BTreeMap::new() };
        let start = Self { slope: mover.build.integer(direction), ..mover.motion(x) };
        mover.motions.insert(x, start);
        for &id in nodes {
            let mut varying = Vec::new();
            mover.build.graph().for_each_operand(id, |operand| varying.push(operand));
            mover.build.visits += 1 + varying.len();
            if mover.build.visits > MAX_VISITS {
                mover.build.pass(LimitReached::Derivatives);
            }
            varying.retain(|operand| mover.motions.contains_key(operand));
            if !varying.is_empty() && mover.build.check().is_ok() {
                let motion = mover.operation(id, &varying);
                mover.motions.insert(id, motion);
            }
        }
        mover.motion(nodes[nodes.len() - 1])
    }

    /// The condition that a number stays at its limit for a while.
    fn flat(self, build: &mut Builder) -> NodeId {
        let is_level = build.is_zero(self.slope);
        build.and(self.straight, is_level)
    }

    /// Zero, which is undefined where the number is at a `threshold` and only touches it: it may
    /// then leave to either side.
    fn is_decided(self, build: &mut Builder, threshold: NodeId) -> NodeId {
        let is_level = build.is_zero(self.slope);
        let touches = build.and(threshold, is_level);
        let decided = build.requirement(touches, self.straight);
        build.where_defined(decided, &[self.slope])
    }
}

impl Mover<'_> {
    fn motion(&mut self, id: NodeId) -> Motion {
        self.motions.get(&id).copied().unwrap_or_else(|| Motion {
            limit: id,
            slope: self.build.integer(0),
            straight: self.build.truth(true),
            kinked: self.build.truth(false),
        })
    }

    fn operation(&mut self, id: NodeId, varying: &[NodeId]) -> Motion {
        let (yes, no) = (self.build.truth(true), self.build.truth(false));
        let mut own = match self.build.graph().node(id) {
            Node::If(condition, a, b) => return self.choice(condition, a, b),
            Node::And(a, b) => return self.choice(a, b, no),
            Node::Or(a, b) => return self.choice(a, yes, b),
            Node::Not(a) => return self.choice(a, no, yes),
            Node::Compare(relation, a) => self.comparison(relation, a),
            Node::Unary(Function::Abs, a) => self.magnitude(a),
            Node::Unary(round @ (Function::Floor | Function::Ceil), a) => self.stairs(id, round, a),
            Node::Binary(pick @ (Binary::Min | Binary::Max), a, b) => self.extremum(pick, a, b),
            Node::Binary(Binary::Hypot, a, b) => self.length(id, a, b),
            Node::Binary(Binary::Atan2, y, x) => self.angle(y, x),
            Node::Binary(Binary::Pow, a, b) => self.power(a, b),
            _ => self.smooth(id, varying),
        };
        for &operand in varying {
            own.kinked = self.build.or(own.kinked, self.motions[&operand].kinked);
        }
        own
    }

    /// Any function of flat operands is flat, even where its own slope is infinite.
    fn smooth(&mut self, id: NodeId, varying: &[NodeId]) -> Motion {
        use Function::{Acos, Acosh, Asin, Cbrt, Sqrt};
        let (build, motions) = (&mut *self.build, &self.motions);
        let limit_of = |a: NodeId| motions.get(&a).map_or(a, |motion| motion.limit);
        let has_moved = varying.iter().any(|&a| limit_of(a) != a);
        let limit = if has_moved { build.with_operands(id, &limit_of) } else { id };
        let slope = build.chain_rule(id, &|a| motions.get(&a).map(|motion| motion.slope), &|a| {
            if a == id { limit } else { limit_of(a) }
        });
        let mut slope = slope.expect("the other operations have rules of their own");
        let node = build.graph().node(id);
        let is_linear = match (node, varying) {
            (Node::Sum(..), _) | (Node::Product(_), [_]) => true,
            (Node::Div(_, divisor), &[only]) => only != divisor,
            _ => false,
        };
        // A term that is multiplied by zero only needs to stay defined.
        let idle = match node {
            Node::Sum(..) => build.graph().summands(id).1,
            _ => Vec::new(),
        };
        let idle =
            Vec::from_iter(idle.into_iter().filter(|term| term.0.is_zero()).map(|term| term.1));
        let (mut straight, mut needed) = (build.truth(true), Vec::new());
        for operand in varying {
            let motion = motions[operand];
            if idle.binary_search(operand).is_ok() {
                needed.push(motion.slope);
            } else {
                let own = if is_linear { motion.straight } else { motion.flat(build) };
                straight = build.and(straight, own);
            }
        }
        if let Node::Unary(Sqrt | Cbrt | Asin | Acos | Acosh, _) = node {
            let zero = build.integer(0);
            slope = build.select(straight, zero, slope);
        }
        // A factor that stays zero makes the whole flat.
        let factors = match node {
            Node::Product(factors) => build.graph().factors(factors).to_vec(),
            Node::Div(dividend, _) => vec![dividend],
            _ => Vec::new(),
        };
        for factor in factors.into_iter().filter(|factor| !motions.contains_key(factor)) {
            let is_zero = build.is_zero(factor);
            straight = build.or(straight, is_zero);
        }
        Motion {
            limit,
            slope: build.where_defined(slope, &needed),
            straight,
            kinked: build.truth(false),
        }
    }

    /// Each operand adds a term, unless it is flat. Nor does `a^0` vary, or `0^b` for b > 0.
    fn power(&mut self, a: NodeId, b: NodeId) -> Motion {
        let ([base, exponent], build) = ([a, b].map(|id| self.motion(id)), &mut *self.build);
        let [flat_a, flat_b] = [base, exponent].map(|motion| motion.flat(build));
        let (a, b) = (base.limit, exponent.limit);
        let (zero, lowered, limit) =
            (build.integer(0), build.affine(-1, 1, b), build.binary(Binary::Pow, a, b));
        let [zero_a, zero_b] = [a, b].map(|operand| build.is_zero(operand));
        let positive_b = build.relate(zero, Relation::Less, b);
        let vanishes = build.and(zero_a, positive_b);
        let by_base = [b, build.binary(Binary::Pow, a, lowered), base.slope];
        let by_exponent = [limit, build.unary(Function::Ln, a), exponent.slope];
        let terms = [(flat_a, flat_b, zero_b, by_base), (flat_b, flat_a, vanishes, by_exponent)];
        let [first, second] = terms.map(|(flat, other_flat, is_trivial, factors)| {
            let is_fixed = build.and(other_flat, is_trivial);
            let (is_idle, term) = (build.or(flat, is_fixed), build.product(&factors));
            build.select(is_idle, zero, term)
        });
        let slope = build.add(first, second);
        let slope = build.where_defined(slope, &[base.slope, exponent.slope]);
        Motion { limit, slope, straight: build.and(flat_a, flat_b), kinked: build.truth(false) }
    }

    fn magnitude(&mut self, a: NodeId) -> Motion {
        let (Motion { limit, slope, straight, .. }, build) = (self.motion(a), &mut *self.build);
        let cases = [build.neg(slope), build.unary(Function::Abs, slope), slope];
        let (slope, kinked) = (build.by_sign(limit, cases), build.is_zero(a));
        Motion { limit: build.unary(Function::Abs, limit), slope, straight, kinked }
    }

    /// The one whose limit leads stays ahead for a while. In a tie, the slopes decide.
    fn extremum(&mut self, pick: Binary, a: NodeId, b: NodeId) -> Motion {
        let ([first, second], build) = ([a, b].map(|id| self.motion(id)), &mut *self.build);
        let [lead, gain] = [(first.limit, second.limit), (first.slope, second.slope)]
            .map(|(a, b)| if pick == Binary::Max { build.sub(a, b) } else { build.sub(b, a) });
        let tied = build.binary(pick, first.slope, second.slope);
        let slope = build.by_sign(lead, [second.slope, tied, first.slope]);
        let both = build.and(first.straight, second.straight);
        let tied = build.by_sign(gain, [second.straight, both, first.straight]);
        Motion {
            limit: build.binary(pick, first.limit, second.limit),
            slope: build.where_defined(slope, &[first.slope, second.slope]),
            straight: build.by_sign(lead, [second.straight, tied, first.straight]),
            kinked: build.relate(a, Relation::Equal, b),
        }
    }

    /// From the origin, the length grows at the length of the slopes.
    fn length(&mut self, id: NodeId, a: NodeId, b: NodeId) -> Motion {
        let ([a, b], build) = ([a, b].map(|id| self.motion(id)), &mut *self.build);
        let [flat_a, flat_b] = [a, b].map(|side| side.flat(build));
        let [along_a, along_b] = [a, b].map(|side| build.mul(side.limit, side.slope));
        let (limit, along) =
            (build.binary(Binary::Hypot, a.limit, b.limit), build.add(along_a, along_b));
        let (at_origin, outward) =
            (build.is_zero(limit), build.binary(Binary::Hypot, a.slope, b.slope));
        let elsewhere = build.div(along, limit);
        let slope = build.select(at_origin, outward, elsewhere);
        Motion { limit, slope, straight: build.and(flat_a, flat_b), kinked: build.is_zero(id) }
    }

    /// On the negative axis, the angle has a slope only if `y` stays at zero or rises.
    fn angle(&mut self, y: NodeId, x: NodeId) -> Motion {
        let ([up, across], build) = ([y, x].map(|id| self.motion(id)), &mut *self.build);
        let [kinked, on_cut] = [(y, x), (up.limit, across.limit)].map(|(y, x)| {
            let (on_axis, is_left) = (build.is_zero(y), build.compare(Relation::Less, x));
            build.and(on_axis, is_left)
        });
        let ([flat_y, flat_x], zero) =
            ([up, across].map(|side| side.flat(build)), build.integer(0));
        let rises = build.relate(zero, Relation::Less, up.slope);
        let (y, x, stays) = (up.limit, across.limit, build.or(flat_y, rises));
        let [ahead, behind, xx, yy] =
            [(x, up.slope), (y, across.slope), (x, x), (y, y)].map(|(a, b)| build.mul(a, b));
        let (top, bottom) = (build.sub(ahead, behind), build.add(xx, yy));
        let (slope, no_jump) = (build.div(top, bottom), build.requirement(on_cut, stays));
        let (limit, slope) =
            (build.binary(Binary::Atan2, y, x), build.where_defined(slope, &[no_jump]));
        Motion { limit, slope, straight: build.and(flat_y, flat_x), kinked }
    }

    /// Steps are flat. Just below a number u, the floor is `ceil(u) - 1`, and just above it, the
    /// ceiling is `floor(u) + 1`.
    fn stairs(&mut self, id: NodeId, round: Function, a: NodeId) -> Motion {
        let (inner, build) = (self.motion(a), &mut *self.build);
        let (other, side) =
            if round == Function::Floor { (Function::Ceil, 1) } else { (Function::Floor, -1) };
        let [rounded, beyond] = [round, other].map(|round| build.unary(round, inner.limit));
        let (beyond, onward) = (build.affine(-side, 1, beyond), build.affine(0, side, inner.slope));
        let leaves = build.compare(Relation::Less, onward);
        let is_whole = build.relate(inner.limit, Relation::Equal, rounded);
        Motion {
            limit: build.select(leaves, beyond, rounded),
            slope: inner.is_decided(build, is_whole),
            straight: build.truth(true),
            kinked: build.relate(a, Relation::Equal, id),
        }
    }

    /// A number keeps the sign of its limit. From zero, it takes the sign of its slope.
    fn comparison(&mut self, relation: Relation, a: NodeId) -> Motion {
        let (inner, build) = (self.motion(a), &mut *self.build);
        let is_zero = build.is_zero(inner.limit);
        let decided = inner.is_decided(build, is_zero);
        let [from_zero, elsewhere] =
            [(inner.slope, decided), (inner.limit, inner.slope)].map(|(number, needed)| {
                let number = build.where_defined(number, &[needed]);
                build.compare(relation, number)
            });
        Motion {
            limit: build.select(is_zero, from_zero, elsewhere),
            kinked: build.is_zero(a),
            ..inner
        }
    }

    /// On the way, a choice follows the branch that its condition then picks.
    fn choice(&mut self, condition: NodeId, a: NodeId, b: NodeId) -> Motion {
        let ([test, a, b], build) = ([condition, a, b].map(|id| self.motion(id)), &mut *self.build);
        let [limit, slope, straight] =
            [(a.limit, b.limit), (a.slope, b.slope), (a.straight, b.straight)]
                .map(|(a, b)| build.select(test.limit, a, b));
        let kinked = build.select(condition, a.kinked, b.kinked);
        Motion { limit, slope, straight, kinked: build.or(test.kinked, kinked) }
    }
}
