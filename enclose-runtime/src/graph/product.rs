//! The normal form of products, quotients and powers.

use super::sum::{is_moderate, sort};
use super::{Builder, LimitReached, Node, NodeId, Span};
use crate::number::{Binary, Function, Rational, exact_root, narrow};
use num_traits::ToPrimitive;

/// Inner products are copied while the outer one has at most this many factors, so that a chain
/// of products is built in linear time.
const MAX_COPIED_FACTORS: usize = 32;

impl Builder {
    /// `a * b`
    pub fn mul(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.product(&[a, b])
    }

    /// The product of any number of factors.
    pub fn product(&mut self, factors: &[NodeId]) -> NodeId {
        let mut coefficient = Rational::ONE;
        for &factor in factors {
            if let Some(value) = self.graph.as_constant(factor).cloned() {
                coefficient = self.times(&coefficient, &value);
            } else {
                let rest = self.pull(&mut coefficient, factor, 1);
                self.gather_factor(rest);
            }
            // An extreme constant is applied where it was written: `x/1e308*x` must not overflow.
            if coefficient.scale().abs() > 256 && !self.powers.is_empty() {
                let so_far = self.close_product(std::mem::replace(&mut coefficient, Rational::ONE));
                self.powers.push((so_far, 1));
            }
        }
        self.close_product(coefficient)
    }

    /// If `a` is `k * rest`, multiplies `coefficient` by `k^exponent` and returns `rest`, provided
    /// that the numbers stay moderate. Otherwise returns `a`.
    fn pull(&self, coefficient: &mut Rational, a: NodeId, exponent: i32) -> NodeId {
        if let Node::Sum(constant, terms) = self.graph.node(a)
            && let [term] = self.graph.terms(terms)
            && self.graph.constant(constant).is_zero()
            && let k = self.graph.constant(term.coefficient)
            && !k.is_zero()
            && (k.bits() - 1) * u64::from(exponent.unsigned_abs()) <= 256
            && let Some(power) = k.checked_pow(exponent).filter(is_moderate)
            && let Some(pulled) = Some(&*coefficient * &power).filter(is_moderate)
        {
            *coefficient = pulled;
            return term.node;
        }
        a
    }

    fn gather_factor(&mut self, factor: NodeId) {
        let mut factors = std::slice::from_ref(&factor);
        if let Node::Product(inner) = self.graph.node(factor)
            && self.powers.len() + inner.1 as usize <= MAX_COPIED_FACTORS
        {
            factors = self.graph.factors(inner);
        }
        for &factor in factors {
            self.powers.push(match self.graph.node(factor) {
                Node::Powi(base, exponent) => (base, exponent.into()),
                _ => (factor, 1),
            });
        }
    }

    /// Powers of one base merge only if their exponents have one sign: `x * x^-1` is undefined
    /// at 0, and 1 is not.
    fn close_product(&mut self, coefficient: Rational) -> NodeId {
        let mut powers = std::mem::take(&mut self.powers);
        let key = |&(base, exponent): &(NodeId, i64)| (base, exponent < 0);
        sort(&mut powers, key);
        let start = self.graph.factors.len();
        for run in powers.chunk_by(|a, b| key(a) == key(b)) {
            let (base, exponent) = (run[0].0, run.iter().map(|power| power.1).sum::<i64>());
            let factor = match i32::try_from(exponent) {
                Ok(1) => base,
                Ok(exponent) => self.intern(Node::Powi(base, exponent)),
                Err(_) => {
                    let exponent = self.constant(exponent.into());
                    self.intern(Node::Binary(Binary::Pow, base, exponent))
                }
            };
            self.graph.factors.push(factor);
        }
        powers.clear();
        self.powers = powers;
        let factors = &mut self.graph.factors[start..];
        sort(factors, |&factor| factor);
        let product = match *factors {
            [] => return self.constant(coefficient),
            [factor] => {
                self.graph.factors.pop();
                factor
            }
            // A merged power can equal a factor that was there already.
            _ if factors.windows(2).any(|pair| pair[0] == pair[1]) => {
                let factors = self.graph.factors.split_off(start);
                self.powers.extend(factors.into_iter().map(|factor| (factor, 1)));
                return self.close_product(coefficient);
            }
            _ => {
                let factors = Span(narrow(start), narrow(factors.len()));
                self.intern(Node::Product(factors))
            }
        };
        self.scale(coefficient, product)
    }

    /// `a / b`
    pub fn div(&mut self, a: NodeId, b: NodeId) -> NodeId {
        if let Some(inverse) = self.graph.as_constant(b).and_then(Rational::recip) {
            return self.scale(inverse, a);
        }
        let mut coefficient = Rational::ONE;
        let a = self.pull(&mut coefficient, a, 1);
        let b = self.pull(&mut coefficient, b, -1);
        let quotient = self.intern(Node::Div(a, b));
        self.scale(coefficient, quotient)
    }

    /// `a` to a whole power. `a^0` is 1 wherever `a` is defined.
    pub fn powi(&mut self, a: NodeId, exponent: i32) -> NodeId {
        match exponent {
            0 => return self.sum(Rational::ONE, &[(Rational::ZERO, a)]),
            1 => return a,
            _ => {}
        }
        if let Some(base) = self.graph.as_constant(a).cloned()
            && (exponent > 0 || !base.is_zero())
        {
            let power = self.raised(&base, exponent);
            return self.constant(power);
        }
        let mut coefficient = Rational::ONE;
        let a = self.pull(&mut coefficient, a, exponent);
        let mut power = Node::Powi(a, exponent);
        // Two negative exponents would make a positive one, and hide the pole.
        if let Node::Powi(base, inner) = self.graph.node(a)
            && (inner > 0 || exponent > 0)
            && let Some(both) = inner.checked_mul(exponent)
        {
            power = Node::Powi(base, both);
        }
        let power = self.intern(power);
        self.scale(coefficient, power)
    }

    /// `a^b`
    pub(super) fn pow(&mut self, a: NodeId, b: NodeId) -> NodeId {
        let (base, exponent) = (self.graph.as_constant(a), self.graph.as_constant(b));
        if let Some(whole) = exponent.and_then(Rational::to_i32) {
            return self.powi(a, whole);
        }
        let folded = match (base, exponent) {
            (_, Some(half)) if half.to_small() == Some((1, 2)) => {
                Some(self.unary(Function::Sqrt, a))
            }
            (Some(two), None) if two.to_i32() == Some(2) => Some(self.unary(Function::Exp2, b)),
            (Some(base), Some(exponent)) => self.exact_power(&base.clone(), &exponent.clone()),
            _ => None,
        };
        folded.unwrap_or_else(|| self.intern(Node::Binary(Binary::Pow, a, b)))
    }

    /// A constant to a constant power that is no `i32`, where that is defined and rational.
    #[cold]
    fn exact_power(&mut self, base: &Rational, exponent: &Rational) -> Option<NodeId> {
        let value = match base.to_i32() {
            Some(0) => (exponent.signum() > 0).then_some(Rational::ZERO)?,
            Some(1) => Rational::ONE,
            Some(-1) if exponent.is_integer() => {
                if exponent.to_big().numer().bit(0) {
                    Rational::MINUS_ONE
                } else {
                    Rational::ONE
                }
            }
            _ if exponent.is_integer() => self.pass(LimitReached::Bits),
            _ if base.signum() < 0 || base.bits() > 256 => return None,
            _ => {
                let (power, degree) = exponent.to_small()?;
                self.raised(&exact_root(base, degree.to_u8()?.into())?, power.to_i32()?)
            }
        };
        Some(self.constant(value))
    }
}
