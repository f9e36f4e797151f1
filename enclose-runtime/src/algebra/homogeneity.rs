//! How an expression scales with its variables.

use super::Algebra;
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Rational};
use std::collections::BTreeMap;

/// The longest degree that is followed.
const MAX_BITS: u64 = 64;
/// The greatest numerator and denominator of a fractional power.
const MAX_POWER: u64 = 100;
pub const MAX_ROOT: i64 = 20;

impl Algebra {
    /// The k for which scaling all variables by any s > 0 scales `root` by sᵏ. Every node below has
    /// such a degree too, so scaling keeps the points where `root` is defined.
    pub fn degree(&self, root: NodeId) -> Option<Rational> {
        let graph = self.graph();
        let mut degrees: BTreeMap<NodeId, Rational> = BTreeMap::new();
        for id in graph.below(&[root]) {
            let of = |id: NodeId| degrees[&id].clone();
            let is_zero = |id| graph.as_constant(id).is_some_and(Rational::is_zero);
            let common = |a, b| shared([a, b].into_iter().filter(|&id| !is_zero(id)).map(of));
            let degree = match graph.node(id) {
                Node::Var(_) => Rational::ONE,
                Node::Sum(first, terms) => {
                    let terms = graph.terms(terms).iter();
                    let terms = terms.filter(|term| !graph.constant(term.coefficient).is_zero());
                    let first = (!graph.constant(first).is_zero()).then_some(Rational::ZERO);
                    shared(terms.map(|term| of(term.node)).chain(first))?
                }
                Node::Product(factors) => {
                    graph.factors(factors).iter().fold(Rational::ZERO, |sum, &id| &sum + &of(id))
                }
                Node::Div(a, b) => &of(a) - &of(b),
                Node::Powi(a, exponent) => &of(a) * &Rational::from(i64::from(exponent)),
                Node::Unary(Function::Abs, a) => of(a),
                Node::Unary(Function::Sqrt, a) => &of(a) * &Rational::fraction(1, 2),
                Node::Unary(Function::Cbrt, a) => &of(a) * &Rational::fraction(1, 3),
                Node::Unary(_, a) => Some(of(a)).filter(Rational::is_zero)?,
                Node::Binary(Binary::Pow, a, b) => match graph.as_constant(b) {
                    Some(exponent) => &of(a) * exponent,
                    None => shared([Rational::ZERO, of(a), of(b)].into_iter())?,
                },
                Node::Binary(Binary::Atan2, y, x) => common(y, x).map(|_| Rational::ZERO)?,
                Node::Binary(Binary::Min | Binary::Max | Binary::Hypot, a, b)
                | Node::If(_, a, b) => common(a, b)?,
                Node::Const(_) | Node::Pi | Node::Param(_) => Rational::ZERO,
                Node::Compare(..) | Node::Not(_) | Node::And(..) | Node::Or(..) => Rational::ZERO,
            };
            degrees.insert(id, Some(degree).filter(|degree| degree.bits() <= MAX_BITS)?);
        }
        degrees.remove(&root)
    }

    /// A node that is a variable to a fractional power: the variable, and that fraction.
    pub fn as_root(&self, id: NodeId) -> Option<(u32, (i64, i64))> {
        let graph = self.graph();
        let (base, exponent) = match graph.node(id) {
            Node::Unary(Function::Sqrt, a) => (a, (1, 2)),
            Node::Unary(Function::Cbrt, a) => (a, (1, 3)),
            Node::Binary(Binary::Pow, a, b) => (a, graph.as_constant(b)?.to_small()?),
            _ => return None,
        };
        let Node::Var(index) = graph.node(base) else { return None };
        (exponent.0.unsigned_abs() <= MAX_POWER && exponent.1 <= MAX_ROOT)
            .then_some((index, exponent))
    }
}

/// The one degree that all have.
fn shared(mut degrees: impl Iterator<Item = Rational>) -> Option<Rational> {
    let first = degrees.next().unwrap_or(Rational::ZERO);
    degrees.all(|degree| degree == first).then_some(first)
}
