//! How an expression scales with its variables.

use super::Algebra;
use crate::graph::{Builder, LimitReached, Node, NodeId};
use crate::number::{Binary, Function, Rational, narrow};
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

    /// Puts top/w in the place of some variables, and multiplies each of `roots` by the power of w
    /// that clears those denominators. w is `base` to the power `exponent`, and must be positive.
    ///
    /// Each node becomes some h/wᵈ. A sum takes the greatest d of its terms, products and powers pass
    /// it on, and any other node keeps its denominators inside.
    pub fn homogenised(
        &mut self,
        roots: &[NodeId],
        tops: &[(usize, NodeId)],
        (base, exponent): (NodeId, Rational),
    ) -> Result<Vec<NodeId>, LimitReached> {
        let power = |build: &mut Builder, degree: &Rational| {
            let exponent = build.constant(degree * &exponent);
            if degree.is_zero() {
                build.integer(1)
            } else {
                build.binary(Binary::Pow, base, exponent)
            }
        };
        let (nodes, w) = (self.graph().below(roots), power(&mut self.build, &Rational::ONE));
        let top = |x: u32| tops.iter().find(|top| top.0 == narrow(x)).map(|top| top.1);
        let (copy, copies) = self.extract(&nodes, |_, _| None)?;
        let plain = self.build.import(&copy, &copies, |build, id| {
            let Node::Var(x) = copy.node(id) else { return None };
            Some(build.div(top(x)?, w))
        });
        let mut cleared: BTreeMap<NodeId, (NodeId, Rational)> = BTreeMap::new();
        for (id, plain) in nodes.into_iter().zip(plain) {
            let (node, factors) = (self.graph().node(id), self.factors(id));
            let build = &mut self.build;
            let of = |id: NodeId| cleared[&id].clone();
            let entry = match node {
                Node::Var(x) => top(x).map(|top| (top, Rational::ONE)),
                Node::Sum(..) => {
                    let (first, terms) = build.graph().summands(id);
                    let mut terms = Vec::from_iter(terms.into_iter().map(|(k, a)| (k, of(a))));
                    terms.push((first, (build.integer(1), Rational::ZERO)));
                    terms.retain(|term| !term.0.is_zero());
                    terms.iter().map(|term| term.1.1.clone()).max().map(|degree| {
                        let lift = |(factor, (top, own)): (Rational, (NodeId, Rational))| {
                            let missing = power(build, &(&degree - &own));
                            (factor, build.mul(top, missing))
                        };
                        let terms = Vec::from_iter(terms.into_iter().map(lift));
                        (build.sum(Rational::ZERO, &terms), degree)
                    })
                }
                Node::Unary(function @ (Function::Abs | Function::Sqrt | Function::Cbrt), a) => {
                    let index = match function {
                        Function::Abs => 1,
                        Function::Sqrt => 2,
                        _ => 3,
                    };
                    Some((build.unary(function, of(a).0), &of(a).1 * &Rational::fraction(1, index)))
                }
                Node::Binary(Binary::Pow, a, b) => (build.graph().as_constant(b).cloned())
                    .map(|exponent| (build.binary(Binary::Pow, of(a).0, b), &of(a).1 * &exponent)),
                _ => factors.map(|factors| {
                    let powers =
                        Vec::from_iter(factors.iter().map(|&(a, n)| build.powi(of(a).0, n)));
                    let degrees = factors.iter().map(|&(a, n)| &of(a).1 * &i64::from(n).into());
                    (build.product(&powers), degrees.fold(Rational::ZERO, |sum, own| &sum + &own))
                }),
            };
            let entry = entry.filter(|(_, degree)| degree.bits() <= MAX_BITS);
            cleared.insert(id, entry.unwrap_or((plain, Rational::ZERO)));
        }
        self.trusted(roots.iter().map(|root| cleared[root].0).collect())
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
