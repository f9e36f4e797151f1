//! Operations with a kink or a jump, as smooth pieces.

use super::{Algebra, Fact};
use crate::graph::{Node, NodeId, Relation};
use crate::number::{Binary, Function, Interval, Rational, whole};

/// The most values of a `floor` or a `ceil` to go through, and a size below which floats count them.
const MAX_STEPS: f64 = 512.0;
const MAX_HEIGHT: f64 = 1e15;

/// What a node equals, by cases. They speak of the points of a box where the node is defined.
pub struct Pieces {
    /// Each is a value, and the facts under which the node has it.
    pub cases: Vec<(NodeId, Vec<Fact>)>,
    /// Whether every such point meets the facts of some case.
    pub is_complete: bool,
    /// The cases are right only where this node is not negative.
    pub base: Option<NodeId>,
}

impl Algebra {
    pub fn pieces(&mut self, node: NodeId, hull: &[Interval]) -> Option<Pieces> {
        let (mut is_complete, mut base) = (true, None);
        let cases = match self.graph().node(node) {
            Node::Unary(Function::Abs, a) => {
                [a, self.build.neg(a)].map(|a| (a, vec![Fact::weak(a)])).into()
            }
            Node::Binary(function @ (Binary::Min | Binary::Max), a, b) => {
                let case = |(high, low)| {
                    let value = if function == Binary::Max { high } else { low };
                    (value, vec![Fact::weak(self.build.sub(high, low))])
                };
                [(a, b), (b, a)].map(case).into()
            }
            Node::Compare(relation, a) => {
                let mut cases = Vec::new();
                for truth in [true, false] {
                    for literal in self.comparison(relation, a, truth) {
                        cases.push((self.integer(truth.into()), self.facts(literal)));
                    }
                }
                cases
            }
            Node::Unary(function @ (Function::Floor | Function::Ceil), a) => {
                let steps = self.ranges(&[node], hull)[0];
                if steps.is_empty() || steps.width() >= MAX_STEPS || steps.magnitude() >= MAX_HEIGHT
                {
                    return None;
                }
                let side = if function == Function::Floor { 1 } else { -1 };
                let case = |k: i64| {
                    let reached = Fact::weak(self.affine(-side * k, side, a));
                    let short = Fact::strict(self.affine(side * k + 1, -side, a));
                    (self.integer(k), vec![reached, short])
                };
                (whole(steps.lo())?..=whole(steps.hi())?).map(case).collect()
            }
            // a^b is exp(b ln a) or, at a = 0, whether b is 0.
            Node::Binary(Binary::Pow, a, b) => {
                base = Some(a);
                let build = &mut self.build;
                let logarithm = build.unary(Function::Ln, a);
                let exponent = build.mul(b, logarithm);
                vec![
                    (build.unary(Function::Exp, exponent), vec![Fact::strict(a)]),
                    (build.compare(Relation::Equal, b), vec![Fact::weak(build.neg(a))]),
                ]
            }
            // atan(y/x) right of the origin, and ±π/2 − atan(x/y) above or below it.
            Node::Binary(Binary::Atan2, y, x) => {
                is_complete = false;
                let slopes = [self.build.div(y, x), self.build.div(x, y)];
                let [right, upright] = slopes.map(|slope| self.build.unary(Function::Atan, slope));
                let mut cases = vec![(right, vec![Fact::strict(x)])];
                for side in [1, -1] {
                    let turn = (Rational::fraction(side, 2), self.build.pi());
                    let angle = self.build.sum(Rational::ZERO, &[turn, ((-1).into(), upright)]);
                    cases.push((angle, vec![Fact::strict(self.affine(0, side, y))]));
                }
                cases
            }
            _ => return None,
        };
        Some(Pieces { cases, is_complete, base })
    }
}
