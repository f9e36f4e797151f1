//! What the definition of a function says about its value, wherever that is defined.

use super::poly::{End, Span};
use super::{Algebra, Fact};
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Interval, Rational};

/// A little less than a quarter turn. An angle that stays within it needs no fact about π.
const SHORT_QUARTER: f64 = 1.57;

impl Algebra {
    /// A span that holds the node's values, and facts about them that `range` does not show.
    pub fn describe(&mut self, atom: NodeId, range: Interval) -> (Span, Vec<Fact>) {
        use Function::*;
        let open = |lo: End, hi: End| Span { lo, hi, lo_open: true, hi_open: true };
        // Bounds in quarter turns, and whether each is strict.
        let angles: &[(i64, bool)] = match self.graph().node(atom) {
            Node::Unary(Asin, _) => &[(-1, false), (1, false)],
            Node::Unary(Acos, _) => &[(2, false)],
            Node::Unary(Atan, _) => &[(-1, true), (1, true)],
            Node::Binary(Binary::Atan2, ..) => &[(-2, true), (2, false)],
            Node::Unary(Exp | Exp2, _) => return (open(End::ZERO, End::Above), Vec::new()),
            Node::Unary(Erfc, _) => return (open(End::ZERO, End::At(2.into())), Vec::new()),
            Node::Unary(Tanh | Erf, _) => {
                return (open(End::At((-1).into()), End::At(Rational::ONE)), Vec::new());
            }
            Node::Unary(function @ (Floor | Ceil), a) => {
                let (high, low) = if function == Floor { (a, atom) } else { (atom, a) };
                let gap = self.build.sub(high, low);
                return (
                    Span::ENTIRE,
                    vec![Fact::weak(gap), Fact::strict(self.affine(1, -1, gap))],
                );
            }
            _ => &[],
        };
        let mut facts = Vec::new();
        for &(quarters, strict) in angles {
            let side = quarters.signum();
            if (range * side as f64).hi() > SHORT_QUARTER * quarters.abs() as f64 {
                let turn = (Rational::fraction(quarters.abs(), 2), self.build.pi());
                let value = self.build.sum(Rational::ZERO, &[turn, ((-side).into(), atom)]);
                facts.push(Fact { value, strict });
            }
        }
        (Span::ENTIRE, facts)
    }

    /// Values that are not negative, from 1 + u ≤ exp(u) and 1 − 1/u ≤ ln(u) ≤ u − 1.
    pub fn tangents(&mut self, atom: NodeId) -> Vec<NodeId> {
        let gaps = match self.graph().node(atom) {
            Node::Unary(Function::Exp, u) => vec![[(1, atom), (-1, u)]],
            Node::Unary(Function::Ln, u) => {
                vec![[(1, u), (-1, atom)], [(1, atom), (1, self.build.powi(u, -1))]]
            }
            _ => Vec::new(),
        };
        let gap = |terms: [(i64, _); 2]| {
            self.build.sum((-1).into(), &terms.map(|(k, id)| (k.into(), id)))
        };
        gaps.into_iter().map(gap).collect()
    }
}
