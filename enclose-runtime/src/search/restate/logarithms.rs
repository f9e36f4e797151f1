//! Carries a value that may be beyond the floats as eᴸ·m, until a logarithm, a product or a quotient
//! brings it back.

use super::rewriter::Rewriter;
use crate::graph::{Builder, Model, Node, NodeId, Value};
use crate::number::{Binary, Function, Interval, Rational};
use std::collections::BTreeMap;

/// A magnitude above this, or below its reciprocal, is at the edge of the floats.
const HUGE: f64 = 1e290;
/// A coefficient within this many binary places of 1 stays in the mantissa.
const MODERATE_BITS: i64 = 64;

/// `exp(exponent) * mantissa`. The value is defined exactly where both are.
#[derive(Clone, Copy)]
struct Scaled {
    exponent: NodeId,
    mantissa: NodeId,
}

/// The old nodes that may be beyond the floats, or are made of such.
pub struct Scales {
    values: Vec<Value>,
    scaled: BTreeMap<NodeId, Scaled>,
}

impl Scales {
    pub fn new(model: &Model) -> Self {
        Self { values: model.graph.intervals(&model.sides()), scaled: BTreeMap::new() }
    }

    pub fn restate(&mut self, to: &mut Rewriter, id: NodeId) -> Option<NodeId> {
        use Function::{Ln, Ln1p, Log2, Log10};
        let mut inherits = false;
        to.old.for_each_operand(id, |operand| inherits |= self.scaled.contains_key(&operand));
        let node = to.old.node(id);
        if let Node::Unary(function @ (Ln | Ln1p | Log2 | Log10), a) = node {
            return Some(self.scaled.get(&a)?.logarithm(function, &mut to.algebra.build));
        }
        if !inherits && !self.is_extreme(to, id) {
            return None;
        }
        let scaled = self.scale(to, id)?;
        self.scaled.insert(id, scaled);
        // Adding terms brings nothing back within the floats.
        let adds = matches!(node, Node::Sum(_, terms) if to.old.terms(terms).len() > 1);
        (inherits && !adds).then(|| scaled.value(&mut to.algebra.build))
    }

    /// A new node with the sign and the domain of an old one that may be beyond the floats.
    pub fn mantissa(&self, id: NodeId, build: &mut Builder) -> Option<NodeId> {
        self.scaled.get(&id).map(|scaled| build.where_defined(scaled.mantissa, &[scaled.exponent]))
    }

    fn range(&self, id: NodeId) -> Interval {
        self.values[id.0 as usize].range
    }

    /// Whether a node may overflow, or may underflow where it is not zero. An unbounded operand
    /// stays so in logarithms, and does not count.
    fn is_extreme(&self, to: &Rewriter, id: NodeId) -> bool {
        let (range, mut is_off_zero, mut is_bounded) = (self.range(id), true, true);
        to.old.for_each_operand(id, |operand| {
            is_off_zero &= !self.range(operand).contains(0.0);
            is_bounded &= self.range(operand).is_bounded();
        });
        let is_tiny = range.mignitude() < 1.0 / HUGE;
        match to.old.node(id) {
            _ if !is_bounded => false,
            Node::Unary(Function::Exp | Function::Exp2, _) => range.magnitude() > HUGE || is_tiny,
            Node::Unary(..) => range.magnitude() > HUGE,
            Node::Binary(Binary::Pow, a, _) => {
                self.range(a).lo() > 0.0 && (range.magnitude() > HUGE || is_tiny)
            }
            Node::Product(_) | Node::Div(..) | Node::Powi(..) => {
                is_off_zero && (range.magnitude() > HUGE || is_tiny)
            }
            _ => false,
        }
    }

    /// Any operand in that form. One that keeps a strict sign is e^(ln |a|) times that sign.
    fn operand(&self, to: &mut Rewriter, id: NodeId) -> Scaled {
        let (copy, algebra) = (to.copy(id), &mut to.algebra);
        match (self.scaled.get(&id), self.range(id).sign()) {
            (Some(&scaled), _) => scaled,
            (None, Some(sign @ (1 | -1))) => {
                let size = algebra.affine(0, sign.into(), copy);
                let exponent = algebra.build.unary(Function::Ln, size);
                Scaled { exponent, mantissa: algebra.integer(sign.into()) }
            }
            _ => Scaled::plain(copy, &mut algebra.build),
        }
    }

    fn scale(&self, to: &mut Rewriter, id: NodeId) -> Option<Scaled> {
        match to.old.node(id) {
            Node::Sum(..) => {
                let (constant, terms) = to.old.summands(id);
                let (one, build) = (to.algebra.integer(1), &mut to.algebra.build);
                let mut sum =
                    (!constant.is_zero()).then(|| Scaled::plain(one, build).times(constant, build));
                for (coefficient, node) in terms {
                    let (term, build) = (self.operand(to, node), &mut to.algebra.build);
                    let term = term.times(coefficient, build);
                    sum = Some(sum.map_or(term, |sum| sum.plus(term, build)));
                }
                sum
            }
            Node::Product(factors) => {
                let all =
                    Vec::from_iter(to.old.factors(factors).iter().map(|&a| self.operand(to, a)));
                let exponents = Vec::from_iter(all.iter().map(|a| (Rational::ONE, a.exponent)));
                let mantissas = Vec::from_iter(all.iter().map(|a| a.mantissa));
                let exponent = to.algebra.build.sum(Rational::ZERO, &exponents);
                Some(Scaled { exponent, mantissa: to.algebra.build.product(&mantissas) })
            }
            Node::Div(a, b) => {
                let (a, b, build) =
                    (self.operand(to, a), self.operand(to, b), &mut to.algebra.build);
                let exponent = build.sub(a.exponent, b.exponent);
                Some(Scaled { exponent, mantissa: build.div(a.mantissa, b.mantissa) })
            }
            Node::Powi(a, n) => {
                let n = to.algebra.integer(n.into());
                Some(self.operand(to, a).power(n, &mut to.algebra.build))
            }
            Node::Binary(Binary::Pow, a, b) => {
                Some(self.operand(to, a).power(to.copy(b), &mut to.algebra.build))
            }
            Node::Unary(function, a) => self.call(to, function, a),
            _ => None,
        }
    }

    fn call(&self, to: &mut Rewriter, function: Function, a: NodeId) -> Option<Scaled> {
        use Function::{Abs, Cbrt, Cosh, Exp, Exp2, ExpM1, Ln, Sinh, Sqrt};
        let (x, operand, build) = (to.copy(a), self.scaled.get(&a), &mut to.algebra.build);
        let [one, two] = [1, 2].map(|n| build.constant(n.into()));
        let exp = |exponent| Scaled { exponent, mantissa: one };
        Some(match function {
            Exp => exp(x),
            Exp2 => {
                let scale = build.unary(Ln, two);
                exp(build.mul(scale, x))
            }
            ExpM1 => exp(x).plus(Scaled::plain(build.neg(one), build), build),
            Sinh | Cosh => {
                let sign = Rational::from(if function == Cosh { 1 } else { -1 });
                let mirrored = exp(build.neg(x)).times(sign, build);
                exp(x).plus(mirrored, build).times(Rational::fraction(1, 2), build)
            }
            Abs | Sqrt | Cbrt => {
                let degree = [Abs, Sqrt, Cbrt].into_iter().zip(1..).find(|f| f.0 == function)?.1;
                let exponent = build.scale(Rational::fraction(1, degree), operand?.exponent);
                Scaled { exponent, mantissa: build.unary(function, operand?.mantissa) }
            }
            _ => return None,
        })
    }
}

impl Scaled {
    fn plain(mantissa: NodeId, build: &mut Builder) -> Self {
        Self { exponent: build.constant(Rational::ZERO), mantissa }
    }

    fn value(self, build: &mut Builder) -> NodeId {
        let scale = build.unary(Function::Exp, self.exponent);
        build.mul(scale, self.mantissa)
    }

    /// A factor far from 1 goes into the exponent. Of it and its reciprocal, the greater has a
    /// logarithm that floats can tell is defined.
    fn times(self, factor: Rational, build: &mut Builder) -> Self {
        let Some(inverse) = factor.recip().filter(|_| factor.scale().abs() > MODERATE_BITS) else {
            return Self { mantissa: build.scale(factor, self.mantissa), ..self };
        };
        let size = build.constant(factor.abs().max(inverse.abs()));
        let shift = (Rational::from(factor.scale().signum()), build.unary(Function::Ln, size));
        let exponent = build.sum(Rational::ZERO, &[(Rational::ONE, self.exponent), shift]);
        Self { exponent, mantissa: build.scale(i64::from(factor.signum()).into(), self.mantissa) }
    }

    /// The mantissa has the value's sign, so its power has the same domain.
    fn power(self, power: NodeId, build: &mut Builder) -> Self {
        let mantissa = build.binary(Binary::Pow, self.mantissa, power);
        Self { exponent: build.mul(self.exponent, power), mantissa }
    }

    /// The greater exponent is drawn out. What is left of a is a − max(a, b) = min(a − b, 0).
    fn plus(self, other: Self, build: &mut Builder) -> Self {
        let zero = build.constant(Rational::ZERO);
        let [first, second] = [(self, other), (other, self)].map(|(own, other)| {
            let lead = build.sub(own.exponent, other.exponent);
            Self { exponent: build.binary(Binary::Min, lead, zero), ..own }.value(build)
        });
        let exponent = build.binary(Binary::Max, self.exponent, other.exponent);
        Self { exponent, mantissa: build.add(first, second) }
    }

    /// ln(eᴸ·m) = L + ln m, and either side is defined where m is positive.
    fn logarithm(self, function: Function, build: &mut Builder) -> NodeId {
        let of = |value: Self, build: &mut Builder| {
            let rest = build.unary(Function::Ln, value.mantissa);
            build.add(value.exponent, rest)
        };
        let base = match function {
            Function::Log2 => 2,
            Function::Log10 => 10,
            Function::Ln1p => {
                let one = Self::plain(build.constant(Rational::ONE), build);
                return of(self.plus(one, build), build);
            }
            _ => return of(self, build),
        };
        let (natural, base) = (of(self, build), build.constant(base.into()));
        let scale = build.unary(Function::Ln, base);
        build.div(natural, scale)
    }
}
