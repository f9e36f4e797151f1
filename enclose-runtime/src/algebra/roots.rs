//! Solves a polynomial equation for one atom, where a formula does so.

use super::Algebra;
use super::poly::{Fraction, Poly};
use crate::graph::NodeId;
use crate::number::{Binary, Function, Rational, narrow};

/// Wherever the polynomial is zero and its leading coefficient is not, the atom has one of these
/// values, which is then defined.
pub struct Roots {
    /// Of two, the first is never below the second. For `a*x^n + b` it is the one that is not negative.
    pub values: Vec<NodeId>,
    /// What is under an even root. It is then not negative.
    pub radicand: Option<NodeId>,
}

impl Algebra {
    /// The roots of a quadratic in `atom`, or of a xⁿ + b.
    pub fn roots(&mut self, poly: &Poly, atom: NodeId) -> Option<Roots> {
        let over = |top: &Poly, bottom: &Poly| Fraction::from(-top).div(&bottom.clone().into());
        let parts = poly.coefficients(atom);
        let degree: i64 = narrow(parts.len() - 1);
        // (x − middle)ⁿ = power
        let (middle, power) = match &parts[..] {
            [c, b, a] => {
                let middle = over(b, a)?.scale(&Rational::fraction(1, 2));
                let square = middle.powi(2)?.add(&over(c, a)?)?;
                (middle, square)
            }
            [b, inner @ .., a] if inner.iter().all(Poly::is_zero) => {
                (Fraction::integer(0), over(b, a)?)
            }
            _ => return None,
        };
        let [middle, power] = [middle, power].map(|part| self.fraction_node(&part));
        let build = &mut self.build;
        let exponent = build.constant(Rational::fraction(1, degree));
        let values = match degree {
            1 => vec![power],
            3 => vec![build.unary(Function::Cbrt, power)],
            _ if degree % 2 == 0 => {
                let reach = build.binary(Binary::Pow, power, exponent);
                vec![build.add(middle, reach), build.sub(middle, reach)]
            }
            // A fractional power needs a base that is not negative, so each sign has its own.
            _ => {
                let opposite = build.neg(power);
                let [up, down] = [power, opposite].map(|a| build.binary(Binary::Pow, a, exponent));
                vec![up, build.neg(down)]
            }
        };
        Some(Roots { values, radicand: (degree % 2 == 0).then_some(power) })
    }
}
