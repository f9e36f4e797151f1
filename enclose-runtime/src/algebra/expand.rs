//! Multiplies an expression out into a fraction of polynomials in atoms.

use super::Algebra;
use crate::algebra::poly::{Fraction, Poly};
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Rational};

/// The size budget of one expansion: the sizes of all nodes' fractions together.
pub(super) const MAX_WORK: usize = 200_000;

/// What expansion knows of functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Identities {
    /// Square roots only. Any other function is an atom as the user wrote it, with a tight range.
    Few,
    /// Those of exponentials, logarithms and trigonometry too, so that related atoms cancel.
    All,
}

impl Algebra {
    /// A fraction that equals `root` wherever that is defined. `None` past the size budget.
    pub fn expand(&mut self, root: NodeId, identities: Identities) -> Option<Fraction> {
        // Expansions in a coarser unit are right, but do not cancel against the finer ones.
        for _ in 0..2 {
            let fraction = self.expand_once(root, identities);
            if !std::mem::take(&mut self.refined) {
                return fraction;
            }
            self.expansions[identities as usize].clear();
        }
        self.expand_once(root, identities)
    }

    pub(super) fn expand_once(&mut self, root: NodeId, identities: Identities) -> Option<Fraction> {
        let (kind, mut work) = (identities as usize, 0);
        for id in self.graph().below(&[root]) {
            if self.expansions[kind].contains_key(&root) {
                break;
            }
            if !self.expansions[kind].contains_key(&id) {
                if self.is_late() {
                    return None;
                }
                let fraction = self.expand_node(id, identities);
                if fraction.is_none() {
                    self.wasted += self.wasted_on(id, identities);
                }
                work += fraction.as_ref().map_or(1, Fraction::size);
                self.expansions[kind].insert(id, fraction);
                if work > MAX_WORK {
                    self.wasted += MAX_WORK;
                    self.expansions[kind].insert(root, None);
                }
            }
        }
        self.expansions[kind].get(&root)?.clone()
    }

    /// What a node cost before it proved too large: nothing if an operand had failed already, and
    /// otherwise about a product of the operands.
    fn wasted_on(&self, id: NodeId, identities: Identities) -> usize {
        let (known, mut size) = (&self.expansions[identities as usize], Some(0));
        self.graph().for_each_operand(id, |operand| {
            let fraction = known.get(&operand).and_then(Option::as_ref);
            size = size.zip(fraction).map(|(size, fraction)| size + fraction.size());
        });
        size.map_or(0, |size: usize| size.saturating_mul(size).min(MAX_WORK))
    }

    fn expand_node(&mut self, id: NodeId, identities: Identities) -> Option<Fraction> {
        let known = &self.expansions[identities as usize];
        let (graph, of) = (self.build.graph(), |id: NodeId| known.get(&id)?.clone());
        let atom = Fraction::from(Poly::atom(id));
        match graph.node(id) {
            Node::Const(value) => Some(Poly::constant(graph.constant(value).clone()).into()),
            Node::Pi | Node::Var(_) | Node::Param(_) => Some(atom),
            Node::Sum(constant, terms) => {
                let mut parts = vec![Poly::constant(graph.constant(constant).clone()).into()];
                for term in graph.terms(terms) {
                    let coefficient = graph.constant(term.coefficient);
                    if !coefficient.is_zero() {
                        parts.push(of(term.node)?.scale(coefficient));
                    }
                }
                Fraction::sum(&parts)
            }
            Node::Product(factors) => (graph.factors(factors).iter())
                .try_fold(Fraction::integer(1), |product, &factor| {
                    product.mul(&of(factor)?).filter(|_| !self.is_late())
                }),
            Node::Div(a, b) => of(a)?.div(&of(b)?),
            Node::Powi(a, exponent) => of(a)?.powi(exponent),
            Node::Unary(function, a) => {
                let expanded = of(a).and_then(|a| self.expand_unary(function, &a, identities));
                Some(expanded.unwrap_or(atom))
            }
            Node::Binary(function, a, b) => {
                let operands = of(a).zip(of(b));
                let expanded =
                    operands.and_then(|(a, b)| self.expand_binary(function, &a, &b, identities));
                Some(expanded.unwrap_or(atom))
            }
            Node::Compare(relation, a) => {
                let sign = of(a).and_then(|a| self.sign_of_fraction(&a));
                Some(sign.map_or(atom, |sign| Fraction::integer(relation.holds(sign).into())))
            }
            Node::Not(a) => Fraction::integer(1).sub(&of(a)?),
            node @ (Node::And(first, _) | Node::Or(first, _) | Node::If(first, ..)) => {
                let truth = of(first).and_then(|first| first.as_constant());
                match (node, truth.map(|truth| !truth.is_zero())) {
                    (_, None) => Some(atom),
                    (Node::If(_, a, b), Some(truth)) => of(if truth { a } else { b }),
                    (Node::And(_, b), Some(true)) | (Node::Or(_, b), Some(false)) => of(b),
                    _ => of(first),
                }
            }
        }
    }

    /// `None` leaves the node an atom.
    fn expand_unary(
        &mut self,
        function: Function,
        a: &Fraction,
        identities: Identities,
    ) -> Option<Fraction> {
        match function {
            Function::Recip => a.recip(),
            Function::Sqrt if identities == Identities::All => {
                let plain = self.without_squared_roots(a).filter(|a| a.as_constant().is_some());
                self.root_of_exponential(a).or_else(|| self.sqrt(plain.as_ref().unwrap_or(a)))
            }
            Function::Sqrt => self.sqrt(a),
            Function::Abs => Some(a.scale(&Rational::from(i64::from(self.sign_of_fraction(a)?)))),
            Function::Floor => self.floor(a),
            Function::Ceil => {
                let minus_one = Rational::from(-1);
                Some(self.floor(&a.scale(&minus_one))?.scale(&minus_one))
            }
            _ if identities == Identities::All => {
                let a = self.without_squared_roots(a)?;
                self.elementary(function, &a)
            }
            _ => None,
        }
    }

    fn expand_binary(
        &mut self,
        function: Binary,
        a: &Fraction,
        b: &Fraction,
        identities: Identities,
    ) -> Option<Fraction> {
        match function {
            Binary::Hypot => self.sqrt(&a.mul(a)?.add(&b.mul(b)?)?),
            Binary::Min | Binary::Max => {
                let less = self.sign_of_fraction(&a.sub(b)?)? < 0;
                Some(if less == (function == Binary::Min) { a } else { b }.clone())
            }
            Binary::Pow => {
                let halves = b.as_constant().and_then(|b| (&b + &b).to_i32());
                match halves {
                    Some(halves) if halves % 2 == 0 => a.powi(halves / 2),
                    Some(halves) => self.sqrt(a)?.powi(halves),
                    None if identities == Identities::All => self.power(a, b),
                    None => None,
                }
            }
            Binary::Atan2 if identities == Identities::All => self.atan2(a, b),
            Binary::Atan2 => None,
        }
    }

    /// Puts in the squares of square roots, so that equal arguments look alike.
    pub(super) fn without_squared_roots(&self, a: &Fraction) -> Option<Fraction> {
        let mut top = a.top.clone();
        for atom in a.top.atoms().into_iter().rev() {
            if let (Node::Unary(Function::Sqrt, _), Some(square)) =
                (self.graph().node(atom), self.square_of(atom))
                && top.degree_in(atom) > 1
            {
                let (even, odd) = top.split_root(atom, square)?;
                top = &even + &odd.mul(&Poly::atom(atom))?;
            }
        }
        Some(Fraction { top, bottom: a.bottom.clone() })
    }

    /// The floor of a constant.
    fn floor(&mut self, a: &Fraction) -> Option<Fraction> {
        let nearest = Rational::from_f64(self.constant_range(a)?.mid())?.nearest_integer();
        let less = |k: i64| Fraction::from(Poly::constant(&nearest - &Rational::from(k)));
        let k = i64::from(self.sign_of_fraction(&a.sub(&less(0))?)? < 0);
        let within = self.sign_of_fraction(&a.sub(&less(k))?)? >= 0
            && self.sign_of_fraction(&a.sub(&less(k - 1))?)? < 0;
        within.then(|| less(k))
    }

    /// √(n/d) = √(n d)/√(d²), which leaves only polynomials under roots.
    pub(super) fn sqrt(&mut self, a: &Fraction) -> Option<Fraction> {
        if let Some(value) = a.as_constant() {
            return self.sqrt_of_rational(&value);
        }
        let Some(poly) = a.as_poly() else {
            let bottom = a.denominator()?;
            return self.radical(a.top.mul(&bottom)?).div(&self.radical(bottom.mul(&bottom)?));
        };
        Some(self.radical(poly.clone()))
    }

    /// √(c π²ⁿ) = √c πⁿ, and the same for any other positive constant.
    fn root_of_even_power(&mut self, square: &Poly) -> Option<Fraction> {
        let [(monomial, factor)] = square.terms() else { return None };
        let &[(atom, power)] = monomial.powers() else { return None };
        if power % 2 != 0 || !self.is_constant(atom) || self.enclosure(atom).sign() != Some(1) {
            return None;
        }
        self.sqrt_of_rational(factor)?.mul(&Poly::atom(atom).pow(power / 2)?.into())
    }

    /// The atom √`square`.
    pub(super) fn radical(&mut self, square: Poly) -> Fraction {
        if let Some(root) = self.root_of_even_power(&square) {
            return root;
        }
        let node = self.poly_node(&square);
        let root = self.apply(Function::Sqrt, node);
        if let [atom] = root.top.atoms()[..]
            && square.atoms().last().is_none_or(|&latest| latest < atom)
        {
            self.squares.insert(atom, square);
        }
        root
    }

    /// The function of a node, as an atom unless it folds to a constant.
    pub(super) fn apply(&mut self, function: Function, node: NodeId) -> Fraction {
        let node = self.build.unary(function, node);
        self.graph().as_constant(node).cloned().map_or(Poly::atom(node), Poly::constant).into()
    }
}
