//! Settles a bound that is attained along a curve, where the slope in one variable is zero.

use super::Prover;
use crate::algebra::Identities;
use crate::algebra::poly::{Fraction, Poly};
use crate::graph::{Node, NodeId};
use crate::number::{Function, Rational};
use crate::prove::goal::Goal;

/// The most functions that are undone to solve for a variable.
const MAX_INVERSIONS: u32 = 3;

impl Prover<'_> {
    /// Whether the goal holds on such a curve, and never falls on the way out from it. Each point
    /// lies on one side of the curve, provided that the curve is defined.
    pub(super) fn by_valley(&mut self, goal: &Goal, variable: usize) -> bool {
        let Some(slope) = self.algebra.derivative(goal.value, variable) else { return false };
        let floors = self.guess_zeros(slope, variable, MAX_INVERSIONS).unwrap_or_default();
        let (region, bounds) = self.bounds_on(&goal.region, variable);
        floors.into_iter().any(|floor| {
            (0..2).all(|side| {
                let far = Vec::from_iter(bounds.iter().filter(|b| b.0 != side).map(|b| b.1));
                self.rises_from(goal, &region, (variable, slope), (side, floor, false), &far)
                    == Some(true)
            }) && self.proves_defined(&region, &[floor])
        })
    }

    /// Expressions in the other variables at which `value` seems to be zero. No proof rests on
    /// its being so.
    fn guess_zeros(
        &mut self,
        value: NodeId,
        variable: usize,
        inversions: u32,
    ) -> Option<Vec<NodeId>> {
        let (_, rest) = self.algebra.expand(value, Identities::Few)?.top.split_content()?;
        let mut atoms = rest.atoms();
        atoms.retain(|&atom| self.algebra.variables(&[atom]).contains(&variable));
        let [atom] = atoms[..] else {
            let rest = self.algebra.poly_node(&rest);
            let (constant, terms) = self.terms(rest);
            let offset = self.algebra.build.constant(constant);
            let peeled = self.peel(offset, &terms)?;
            return self.guess_zeros(peeled, variable, inversions.checked_sub(1)?);
        };
        let levels = self.solve_for(&rest, atom)?;
        let (inverse, argument) = match self.algebra.graph().node(atom) {
            Node::Var(_) => return Some(levels),
            Node::Unary(Function::Ln, a) => (Function::Exp, a),
            Node::Unary(Function::Exp, a) => (Function::Ln, a),
            _ => return None,
        };
        let level = self.algebra.build.unary(inverse, levels[0]);
        let gap = self.algebra.build.sub(argument, level);
        self.guess_zeros(gap, variable, inversions.checked_sub(1)?)
    }

    /// The roots of a polynomial that is linear or quadratic in `atom`, the greater first.
    fn solve_for(&mut self, poly: &Poly, atom: NodeId) -> Option<Vec<NodeId>> {
        let over = |top: &Poly, bottom: &Poly| Fraction::from(-top).div(&bottom.clone().into());
        match &poly.coefficients(atom)[..] {
            [c, b] => Some(vec![self.algebra.fraction_node(&over(c, b)?)]),
            [c, b, a] => {
                let middle = over(b, a)?.scale(&Rational::fraction(1, 2));
                let square = self.algebra.fraction_node(&middle.powi(2)?.add(&over(c, a)?)?);
                let middle = self.algebra.fraction_node(&middle);
                let build = &mut self.algebra.build;
                let reach = build.unary(Function::Sqrt, square);
                Some(vec![build.add(middle, reach), build.sub(middle, reach)])
            }
            _ => None,
        }
    }
}
