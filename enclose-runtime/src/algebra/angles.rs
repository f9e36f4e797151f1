//! Linear relations between constant angles, such as 2·atan(√2) + acos(1/3) = π.

use super::Algebra;
use super::identities::{Turn, add_turns, repeat_turn};
use crate::algebra::poly::{Fraction, Poly};
use crate::graph::{Node, NodeId};
use crate::number::{Function, Interval, Rational, whole};

/// The most angles that are compared, and the greatest multiple of each.
const MAX_ANGLES: usize = 12;
const MAX_MULTIPLE: i32 = 6;

/// A constant `asin` or `atan`.
struct Angle {
    atom: NodeId,
    value: Interval,
    /// A positive multiple of its cosine and its sine.
    direction: Turn,
}

impl Algebra {
    /// Whether a polynomial is seen to be zero once its angles are written in as few as possible.
    pub(super) fn angles_cancel(&mut self, poly: &Poly) -> bool {
        let atoms = poly.atoms().into_iter();
        let angles = Vec::from_iter(atoms.filter_map(|atom| self.angle(atom)).take(MAX_ANGLES));
        let (mut reduced, mut basis) = (None, Vec::new());
        for angle in angles {
            let Some(value) = basis.iter().find_map(|base| self.relate(&angle, base)) else {
                basis.push(angle);
                continue;
            };
            let so_far: &Poly = reduced.as_ref().unwrap_or(poly);
            let Some(next) = so_far.substitute(angle.atom, &value, &Poly::integer(1)) else {
                return false;
            };
            reduced = Some(next);
        }
        reduced.is_some_and(|poly| self.is_zero(&poly))
    }

    /// Both functions have their values between −π/2 and π/2, where the cosine is not negative.
    fn angle(&mut self, atom: NodeId) -> Option<Angle> {
        let Node::Unary(function @ (Function::Asin | Function::Atan), a) = self.graph().node(atom)
        else {
            return None;
        };
        if !self.is_constant(atom) || self.is_late() {
            return None;
        }
        let (sine, one) = (self.argument(a)?, Fraction::integer(1));
        let cosine = if function == Function::Asin {
            self.sqrt(&self.without_squared_roots(&one.sub(&sine.mul(&sine)?)?)?)?
        } else {
            one
        };
        Some(Angle { atom, value: self.enclosure(atom), direction: (cosine, sine) })
    }

    /// α as a polynomial in β and π, if mα − nβ = kπ/12 for small m and n. Floats guess that. It counts
    /// if the difference is less than π in size, and its sine is exactly zero.
    fn relate(&mut self, alpha: &Angle, beta: &Angle) -> Option<Poly> {
        let multiples = 1..=MAX_MULTIPLE;
        let pairs =
            multiples.clone().flat_map(|m| multiples.clone().flat_map(move |n| [(m, n), (m, -n)]));
        let (m, n, k) = pairs.into_iter().find_map(|(m, n)| {
            let twelfths =
                (alpha.value * f64::from(m) - beta.value * f64::from(n)) * 12.0 / Interval::PI;
            let nearest = twelfths.mid().round();
            let is_near = twelfths.contains(nearest) && twelfths.width() < 1.0;
            is_near.then(|| whole::<i32>(nearest)).flatten().map(|k| (m, n, k))
        })?;
        let turn =
            add_turns(&repeat_turn(&alpha.direction, m)?, &repeat_turn(&beta.direction, -n)?)?;
        let (_, sine) = add_turns(&turn, &self.twelfths(-k)?)?;
        let share = Poly::atom(beta.atom).scale(&Rational::fraction(n.into(), m.into()));
        let shift =
            Poly::atom(self.build.pi()).scale(&Rational::fraction(k.into(), (12 * m).into()));
        self.is_zero(&sine.top).then(|| &share + &shift)
    }
}

#[cfg(test)]
mod tests {
    use crate::algebra::{Algebra, Identities};
    use crate::graph::Builder;
    use crate::oracle;

    /// Floats take each of these for zero.
    #[test]
    fn only_true_relations_cancel() {
        for (sum, is_zero) in [
            ("atan(1/2) + atan(1/3) - pi/4", true),
            ("atan(1/2) + atan(1/3 - 1e-18) - pi/4", false),
            ("2*atan(-1/2) + asin(4/5)", true),
            ("2*atan(1e-18 - 1/2) + asin(4/5)", false),
        ] {
            let model = oracle::model(&format!("x in 0..1 => {sum}"));
            let mut algebra = Algebra::new(Builder::from_graph(model.graph));
            let poly = algebra.expand(model.outputs[0], Identities::All).unwrap().top;
            assert_eq!(algebra.angles_cancel(&poly), is_zero, "{sum}");
        }
    }
}
