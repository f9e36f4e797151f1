//! Settles a box around an isolated contact in several variables by slopes and convexity.

use super::contact::Place;
use super::{Outcome, Prover};
use crate::number::{Interval, Rational};
use crate::prove::goal::Goal;

/// Whether every symmetric matrix within this lower triangle is positive definite: Cholesky's
/// method in intervals holds the pivots of each.
fn is_positive_definite(mut rows: Vec<Vec<Interval>>) -> bool {
    (0..rows.len()).all(|k| {
        let pivot = rows[k][k];
        for i in k + 1..rows.len() {
            for j in k + 1..=i {
                let product = if i == j { rows[i][k].sqr() } else { rows[i][k] * rows[j][k] };
                rows[i][j] -= product / pivot;
            }
        }
        !pivot.is_empty() && pivot.lo() > 0.0
    })
}

impl Prover<'_> {
    /// A convex function lies above its tangent plane. At a contact where the gradient is zero,
    /// or points inward on an edge, that plane is at least zero. A variable whose slope points
    /// inward on the whole box can move to its edge first, so only the others need to be convex.
    pub(super) fn by_convexity(&mut self, goal: &Goal, contact: &Place) -> Option<Outcome> {
        let value = self.at(goal.value, contact);
        (!goal.strict && self.algebra.sign(value)? >= 0).then_some(())?;
        let continuous = |value, &(variable, _): &_| self.algebra.continuous_part(value, variable);
        let mut roots = vec![contact.iter().try_fold(goal.value, continuous)?];
        let (mut curvatures, mut inwards) = (Vec::new(), Vec::new());
        for (row, &(variable, at)) in contact.iter().enumerate() {
            let slope = self.algebra.derivative(goal.value, variable)?;
            let at_contact = self.at(slope, contact);
            let sign = self.algebra.sign(at_contact)?;
            let side = goal.region.ranges[variable]
                .iter()
                .position(|end| end.is_some_and(|end| end.at == at));
            let inward = side.map(|side| [1, -1][side]);
            (sign == 0 || inward == Some(sign)).then_some(())?;
            inwards.push(inward);
            roots.push(slope);
            for &(other, _) in &contact[..=row] {
                curvatures.push(self.algebra.derivative(slope, other)?);
            }
        }
        let count = roots.len();
        roots.extend(curvatures);
        let (graph, roots) = self.algebra.extract(&roots, |_, _| None).ok()?;
        let centre: Vec<_> = contact.iter().map(|&(_, at)| self.algebra.enclosure(at)).collect();

        let radius =
            (0..16).map(|halvings| Rational::fraction(4, 1 << halvings)).find(|radius| {
                let mut place = goal.region.hull();
                for (&(variable, _), &at) in contact.iter().zip(&centre) {
                    let reach = at + radius.enclosure() * Interval::raw(-1.0, 1.0);
                    place[variable] = place[variable].intersect(reach).hull(at);
                }
                let values = graph.intervals(&place);
                let of = |index: usize| values[roots[index].0 as usize];
                let rises = |row: usize| {
                    inwards[row]
                        .is_some_and(|inward| (of(1 + row).range * f64::from(inward)).lo() >= 0.0)
                };
                let others = Vec::from_iter((0..contact.len()).filter(|&row| !rises(row)));
                let row = |&i: &usize| {
                    let entries = others
                        .iter()
                        .take_while(|&&j| j <= i)
                        .map(|j| of(count + i * (i + 1) / 2 + j));
                    entries.map(|entry| entry.defined.then_some(entry.range)).collect()
                };
                (0..count).all(|index| of(index).defined)
                    && others
                        .iter()
                        .map(row)
                        .collect::<Option<_>>()
                        .is_some_and(is_positive_definite)
            })?;

        // The slabs around the box, each within the box on the variables before its own.
        let (mut rest, mut slabs) = (goal.clone(), Vec::new());
        for &(variable, at) in contact {
            for (side, offset) in [(0, -&radius), (1, radius.clone())] {
                let edge = self.algebra.build.sum(offset, &[(Rational::ONE, at)]);
                let mut slab = rest.clone();
                let has_points =
                    slab.region.cut(variable, 1 - side, (edge, true), &mut self.algebra)?;
                slabs.push(has_points.then_some(slab));
                rest.region.cut(variable, side, (edge, false), &mut self.algebra)?.then_some(())?;
            }
        }
        Some(self.prove_all(slabs)).filter(|outcome| *outcome != Outcome::Open)
    }
}
