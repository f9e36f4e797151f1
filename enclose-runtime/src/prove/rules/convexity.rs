//! The rule for a box around an isolated contact in several variables.

use super::goal::Goal;
use super::kernel::Unproved::DoesNotApply;
use super::kernel::{Kernel, Proving, Tactics, require};
use crate::graph::NodeId;
use crate::number::{Interval, Rational};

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

/// A convex function lies above its tangent plane. At a contact where the value is not negative
/// and the gradient is zero, or points inward on an edge, that plane is at least zero. A variable
/// whose slope points inward on the whole box can move to its edge first, so only the others need
/// to be convex. The box has the first of `radii` that will do, and the rest of the region is the
/// premise. The contact gives a defined constant for each variable of the value, in order.
///
/// A symbolic derivative has no kink or jump, so it is continuous where it is defined. With all of
/// them defined on the box, the value is twice continuously differentiable there.
pub fn convex(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    contact: &[(usize, NodeId)],
    mut radii: impl Iterator<Item = Rational>,
) -> Proving {
    let algebra = &mut k.algebra;
    require(!goal.strict && contact.iter().map(|at| at.0).eq(algebra.variables(&[goal.value])))?;
    require(contact.iter().all(|at| algebra.is_constant(at.1) && algebra.is_defined(at.1, &[])))?;
    let value = algebra.at(goal.value, contact);
    require(algebra.sign(value).is_some_and(|sign| sign >= 0))?;
    let continuous = |value, &(variable, _): &_| algebra.continuous_part(value, variable);
    let mut roots = vec![contact.iter().try_fold(goal.value, continuous).ok_or(DoesNotApply)?];
    let (mut curvatures, mut inwards) = (Vec::new(), Vec::new());
    for (row, &(variable, at)) in contact.iter().enumerate() {
        let slope = algebra.derivative(goal.value, variable).ok_or(DoesNotApply)?;
        let at_contact = algebra.at(slope, contact);
        let sign = algebra.sign(at_contact).ok_or(DoesNotApply)?;
        let mut ends = goal.region.ranges[variable].into_iter().zip([1, -1]);
        let inward = ends.find(|(end, _)| end.is_some_and(|end| end.at == at)).map(|end| end.1);
        require(sign == 0 || inward == Some(sign))?;
        inwards.push(inward);
        roots.push(slope);
        for &(other, _) in &contact[..=row] {
            curvatures.push(algebra.derivative(slope, other).ok_or(DoesNotApply)?);
        }
    }
    let count = roots.len();
    roots.extend(curvatures);
    let (graph, roots) = algebra.extract(&roots, |_, _| None)?;

    let will_do = |radius: &Rational| {
        let mut place = goal.region.hull();
        for &(variable, at) in contact {
            let at = algebra.enclosure(at);
            let reach = at + radius.enclosure() * Interval::UNIT;
            place[variable] = place[variable].intersect(reach).hull(at);
        }
        let values = graph.intervals(&place);
        let of = |index: usize| values[roots[index].0 as usize];
        let rises = |row: usize| {
            inwards[row].is_some_and(|inward| (of(1 + row).range * f64::from(inward)).lo() >= 0.0)
        };
        let others = Vec::from_iter((0..contact.len()).filter(|&row| !rises(row)));
        let row = |&i: &usize| {
            let entries =
                others.iter().filter(|&&j| j <= i).map(|j| of(count + i * (i + 1) / 2 + j));
            entries.map(|entry| entry.defined.then_some(entry.range)).collect()
        };
        (0..count).all(|index| of(index).defined)
            && others.iter().map(row).collect::<Option<_>>().is_some_and(is_positive_definite)
    };
    let radius = radii.find(will_do).ok_or(DoesNotApply)?;

    // The slabs around the box, each within the box on the variables before its own.
    let (mut rest, mut slabs) = (goal.clone(), Vec::new());
    for &(variable, at) in contact {
        for (side, offset) in [(0, -&radius), (1, radius.clone())] {
            let (edge, mut slab) =
                (algebra.build.sum(offset, &[(Rational::ONE, at)]), rest.clone());
            require(slab.region.cut(variable, 1 - side, (edge, true), algebra))?;
            require(rest.region.cut(variable, side, (edge, false), algebra))?;
            slabs.push(slab);
        }
    }
    slabs.iter().try_for_each(|slab| k.need(slab))?;
    k.conclude(goal)
}
