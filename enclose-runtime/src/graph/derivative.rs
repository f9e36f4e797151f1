//! The partial derivative of any expression, undefined where there is none.
//!
//! A derivative exists where those from the right and from the left do, and agree. One-sided
//! derivatives obey the chain rule through kinks too, so `x*abs(x)` has one at 0, and so has an `if`
//! whose branches meet smoothly. Wherever a node that is built here is defined, what it says is true.

use super::{Builder, Graph, Node, NodeId, Relation};
use crate::number::{Binary, Function, Rational};
use std::collections::BTreeMap;

/// Where there is no derivative, this number is divided by zero. Messages then name `diff`.
const NO_DERIVATIVE: i64 = 0xd1ff;

impl Graph {
    /// Whether a node stands for a derivative that does not exist.
    pub(super) fn is_missing_derivative(&self, node: Node) -> bool {
        let Node::Div(a, b) = node else { return false };
        [a, b].map(|id| self.as_constant(id))
            == [Some(&NO_DERIVATIVE.into()), Some(&Rational::ZERO)]
    }
}

/// What a node does as the variable moves a little way in one direction.
#[derive(Clone, Copy)]
struct Motion {
    /// For a number, its rate of change. Where that is defined, the number does not jump.
    slope: NodeId,
    /// For a number, the condition that it keeps this very rate for a while.
    straight: NodeId,
    /// For a condition, its truth on the way.
    truth: NodeId,
    /// The condition that it, or a part that it evaluates, is at a kink or a jump. Elsewhere, the
    /// other direction has the opposite rate.
    kinked: NodeId,
}

struct Mover<'a> {
    build: &'a mut Builder,
    /// A node that does not depend on the variable has no entry.
    motions: BTreeMap<NodeId, Motion>,
}

impl Builder {
    /// The derivative of `root` by the variable whose node is `x`.
    pub(crate) fn diff(&mut self, root: NodeId, x: NodeId) -> NodeId {
        let nodes = self.graph.below(&[root]);
        let right = Mover::along(self, &nodes, x, 1);
        if self.as_truth(right.kinked) == Some(false) {
            return self.where_defined(right.slope, &[root]);
        }
        let left = Mover::along(self, &nodes, x, -1);
        let bend = self.add(right.slope, left.slope);
        let agree = self.compare(Relation::Equal, bend);
        let smooth = self.requirement(right.kinked, agree);
        self.where_defined(right.slope, &[root, smooth])
    }

    /// Zero, which is undefined where `case` holds and `needed` does not.
    fn requirement(&mut self, case: NodeId, needed: NodeId) -> NodeId {
        let zero = self.integer(0);
        let tag = self.integer(NO_DERIVATIVE);
        let undefined = self.div(tag, zero);
        let checked = self.select(needed, zero, undefined);
        self.select(case, checked, zero)
    }

    /// Chooses by whether `a` is below zero, is zero or is above it.
    fn by_sign(&mut self, a: NodeId, [below, at, above]: [NodeId; 3]) -> NodeId {
        let [is_below, is_at] = [Relation::Less, Relation::Equal].map(|how| self.compare(how, a));
        let rest = self.select(is_at, at, above);
        self.select(is_below, below, rest)
    }
}

impl Mover<'_> {
    /// The motion of the last of `nodes`, which are in order and hold their operands.
    fn along(build: &mut Builder, nodes: &[NodeId], x: NodeId, direction: i64) -> Motion {
        let mut mover = Mover { build, motions: BTreeMap::new() };
        let slope = mover.build.integer(direction);
        let start = Motion { slope, ..mover.motion(x) };
        mover.motions.insert(x, start);
        for &id in nodes {
            let varying = mover.varying_operands(id);
            if !varying.is_empty() && mover.build.check().is_ok() {
                let motion = mover.operation(id, &varying);
                mover.motions.insert(id, motion);
            }
        }
        mover.motion(nodes[nodes.len() - 1])
    }

    fn motion(&mut self, id: NodeId) -> Motion {
        self.motions.get(&id).copied().unwrap_or_else(|| Motion {
            slope: self.build.integer(0),
            straight: self.build.truth(true),
            truth: id,
            kinked: self.build.truth(false),
        })
    }

    /// A term that is multiplied by zero does not count.
    fn varying_operands(&self, id: NodeId) -> Vec<NodeId> {
        let (graph, mut operands) = (self.build.graph(), Vec::new());
        if let Node::Sum(_, terms) = graph.node(id) {
            let terms = graph.terms(terms).iter();
            let terms = terms.filter(|term| !graph.constant(term.coefficient).is_zero());
            operands.extend(terms.map(|term| term.node));
        } else {
            graph.for_each_operand(id, |operand| operands.push(operand));
        }
        operands.retain(|operand| self.motions.contains_key(operand));
        operands
    }

    /// The condition that these numbers stay as they are for a while.
    fn flat(&mut self, numbers: &[NodeId]) -> NodeId {
        let mut all = self.build.truth(true);
        for &number in numbers {
            let Motion { slope, straight, .. } = self.motion(number);
            let is_level = self.build.compare(Relation::Equal, slope);
            let is_flat = self.build.and(straight, is_level);
            all = self.build.and(all, is_flat);
        }
        all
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
            Node::Unary(Function::Floor, a) => self.stairs(id, a, 1),
            Node::Unary(Function::Ceil, a) => self.stairs(id, a, -1),
            Node::Binary(pick @ (Binary::Min | Binary::Max), a, b) => self.extremum(pick, a, b),
            Node::Binary(Binary::Hypot, a, b) => self.length(id, a, b),
            Node::Binary(Binary::Atan2, y, x) => self.angle(y, x),
            Node::Binary(Binary::Pow, a, b) => self.power(id, a, b),
            _ => self.smooth(id, varying),
        };
        for &operand in varying {
            own.kinked = self.build.or(own.kinked, self.motions[&operand].kinked);
        }
        own
    }

    /// A number that is at no kink of its own.
    fn number(&mut self, slope: NodeId, straight: NodeId) -> Motion {
        let no = self.build.truth(false);
        Motion { slope, straight, truth: no, kinked: no }
    }

    /// Any function of flat operands is flat, even where its own slope is infinite.
    fn smooth(&mut self, id: NodeId, varying: &[NodeId]) -> Motion {
        use Function::{Acos, Acosh, Asin, Cbrt, Sqrt};
        let motions = &self.motions;
        let slope = self.build.chain_rule(id, &|a| motions.get(&a).map(|motion| motion.slope));
        let mut slope = slope.expect("the other operations have rules of their own");
        let node = self.build.graph().node(id);
        let is_linear = match (node, varying) {
            (Node::Sum(..), _) | (Node::Product(_), [_]) => true,
            (Node::Div(_, divisor), &[only]) => only != divisor,
            _ => false,
        };
        let mut straight = self.build.truth(true);
        for &operand in varying {
            let own =
                if is_linear { self.motions[&operand].straight } else { self.flat(&[operand]) };
            straight = self.build.and(straight, own);
        }
        if let Node::Unary(Sqrt | Cbrt | Asin | Acos | Acosh, _) = node {
            let zero = self.build.integer(0);
            slope = self.build.select(straight, zero, slope);
        } else if let Node::Product(factors) = node {
            // A factor that stays zero makes the product flat.
            for factor in self.build.graph().factors(factors).to_vec() {
                if !self.motions.contains_key(&factor) {
                    let is_zero = self.build.compare(Relation::Equal, factor);
                    straight = self.build.or(straight, is_zero);
                }
            }
        }
        self.number(slope, straight)
    }

    /// Each operand adds a term, unless it is flat. Nor does `a^0` vary, or `0^b` for b > 0.
    fn power(&mut self, id: NodeId, a: NodeId, b: NodeId) -> Motion {
        let [flat_a, flat_b] = [a, b].map(|operand| self.flat(&[operand]));
        let [da, db] = [a, b].map(|operand| self.motion(operand).slope);
        let build = &mut *self.build;
        let (zero, lowered) = (build.integer(0), build.affine(-1, 1, b));
        let [zero_a, zero_b] = [a, b].map(|operand| build.compare(Relation::Equal, operand));
        let positive_b = build.relate(zero, Relation::Less, b);
        let vanishes = build.and(zero_a, positive_b);
        let by_base = [b, build.binary(Binary::Pow, a, lowered), da];
        let by_exponent = [id, build.unary(Function::Ln, a), db];
        let terms = [(flat_a, flat_b, zero_b, by_base), (flat_b, flat_a, vanishes, by_exponent)];
        let [first, second] = terms.map(|(flat, other_flat, is_trivial, factors)| {
            let is_fixed = build.and(other_flat, is_trivial);
            let (is_idle, term) = (build.or(flat, is_fixed), build.product(&factors));
            build.select(is_idle, zero, term)
        });
        let (slope, straight) = (build.add(first, second), build.and(flat_a, flat_b));
        self.number(slope, straight)
    }

    fn magnitude(&mut self, a: NodeId) -> Motion {
        let Motion { slope, straight, .. } = self.motion(a);
        let cases = [self.build.neg(slope), self.build.unary(Function::Abs, slope), slope];
        let slope = self.build.by_sign(a, cases);
        Motion { kinked: self.build.compare(Relation::Equal, a), ..self.number(slope, straight) }
    }

    /// The one that leads stays ahead for a while if neither jumps. In a tie, the slopes decide.
    fn extremum(&mut self, pick: Binary, a: NodeId, b: NodeId) -> Motion {
        let (first, second) = (self.motion(a), self.motion(b));
        let build = &mut *self.build;
        let lead = if pick == Binary::Max { build.sub(a, b) } else { build.sub(b, a) };
        let tied = build.binary(pick, first.slope, second.slope);
        let slope = build.by_sign(lead, [second.slope, tied, first.slope]);
        let slope = build.where_defined(slope, &[first.slope, second.slope]);
        let both = build.and(first.straight, second.straight);
        let straight = build.by_sign(lead, [second.straight, both, first.straight]);
        Motion { kinked: build.compare(Relation::Equal, lead), ..self.number(slope, straight) }
    }

    /// From the origin, the length grows at the length of the slopes.
    fn length(&mut self, id: NodeId, a: NodeId, b: NodeId) -> Motion {
        let [da, db] = [a, b].map(|operand| self.motion(operand).slope);
        let (straight, build) = (self.flat(&[a, b]), &mut *self.build);
        let [along_a, along_b] = [(a, da), (b, db)].map(|(side, slope)| build.mul(side, slope));
        let along = build.add(along_a, along_b);
        let (kinked, outward) =
            (build.compare(Relation::Equal, id), build.binary(Binary::Hypot, da, db));
        let elsewhere = build.div(along, id);
        let slope = build.select(kinked, outward, elsewhere);
        Motion { kinked, ..self.number(slope, straight) }
    }

    /// The condition that `a` is flat, or moves to this side.
    fn keeps_to(&mut self, a: NodeId, side: i64) -> NodeId {
        let (flat, slope) = (self.flat(&[a]), self.motion(a).slope);
        let against = self.build.affine(0, -side, slope);
        let moves = self.build.compare(Relation::Less, against);
        self.build.or(flat, moves)
    }

    /// On the negative axis, the angle jumps unless `y` stays at zero or rises.
    fn angle(&mut self, y: NodeId, x: NodeId) -> Motion {
        let [dy, dx] = [y, x].map(|operand| self.motion(operand).slope);
        let (stays, straight) = (self.keeps_to(y, 1), self.flat(&[y, x]));
        let build = &mut *self.build;
        let (on_axis, is_left) =
            (build.compare(Relation::Equal, y), build.compare(Relation::Less, x));
        let kinked = build.and(on_axis, is_left);
        let [ahead, behind, xx, yy] =
            [(x, dy), (y, dx), (x, x), (y, y)].map(|(a, b)| build.mul(a, b));
        let (top, bottom) = (build.sub(ahead, behind), build.add(xx, yy));
        let (slope, no_jump) = (build.div(top, bottom), build.requirement(kinked, stays));
        let slope = build.where_defined(slope, &[no_jump]);
        Motion { kinked, ..self.number(slope, straight) }
    }

    /// `floor` or `ceil`, whose steps reach to this side of a whole number. It is flat if its operand
    /// does not jump, and does not leave a whole number to the other side.
    fn stairs(&mut self, id: NodeId, a: NodeId, side: i64) -> Motion {
        let (stays, inner) = (self.keeps_to(a, side), self.motion(a).slope);
        let build = &mut *self.build;
        let kinked = build.relate(a, Relation::Equal, id);
        let no_jump = build.requirement(kinked, stays);
        let (slope, straight) = (build.where_defined(no_jump, &[inner]), build.truth(true));
        Motion { kinked, ..self.number(slope, straight) }
    }

    /// A number that does not jump keeps its sign. Zero takes the sign of its slope, or stays zero if
    /// it is flat. Where it only touches zero, nothing is known.
    fn comparison(&mut self, relation: Relation, a: NodeId) -> Motion {
        let (flat, slope) = (self.flat(&[a]), self.motion(a).slope);
        let build = &mut *self.build;
        let [kinked, is_level] = [a, slope].map(|number| build.compare(Relation::Equal, number));
        let is_known = build.requirement(is_level, flat);
        let cases = [(slope, is_known), (a, slope)].map(|(number, needed)| {
            let number = build.where_defined(number, &[needed]);
            build.compare(relation, number)
        });
        let truth = build.select(kinked, cases[0], cases[1]);
        Motion { truth, kinked, ..self.number(slope, flat) }
    }

    /// On the way, a choice follows the branch that its condition then picks. If that is not the
    /// branch taken here, the two must meet.
    fn choice(&mut self, condition: NodeId, a: NodeId, b: NodeId) -> Motion {
        let [test, first, second] = [condition, a, b].map(|operand| self.motion(operand));
        let build = &mut *self.build;
        let fails = build.not(test.truth);
        let switches = match test.truth == condition {
            true => build.truth(false),
            false => build.select(condition, fails, test.truth),
        };
        let meet = build.relate(a, Relation::Equal, b);
        let no_jump = build.requirement(switches, meet);
        let slope = build.select(test.truth, first.slope, second.slope);
        let kinked = build.select(condition, first.kinked, second.kinked);
        Motion {
            slope: build.where_defined(slope, &[no_jump]),
            straight: build.select(test.truth, first.straight, second.straight),
            truth: build.select(test.truth, first.truth, second.truth),
            kinked: build.or(test.kinked, kinked),
        }
    }
}
