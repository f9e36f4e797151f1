//! The change of variables that brings infinity within reach of a search.

use super::goal::{Goal, Limit};
use super::kernel::Unproved::DoesNotApply;
use super::kernel::{Kernel, Proving, Tactics, Unproved, require};
use crate::algebra::Algebra;
use crate::number::{Interval, Rational};

/// Of some variables, either none is beyond `radius`, or the largest in magnitude is ±1/w for some w
/// in `0..1/radius`. The others are then y/w, each for a y in `-1..1` with its own sign. `how` proves
/// the goal on each of these boxes, the inner one first.
pub fn charts<'a, T: Tactics>(
    k: &mut Kernel<'a, T>,
    goal: &Goal,
    (variables, radius): (&[usize], &Rational),
    mut how: impl FnMut(&mut Kernel<'a, T>, &Goal) -> Proving,
) -> Proving {
    require(radius.signum() > 0 && variables.is_sorted_by(|a, b| a < b))?;
    let (mut inner, mut outer) = (goal.clone(), Vec::new());
    for (&variable, side) in variables.iter().flat_map(|variable| [(variable, 0), (variable, 1)]) {
        let sign = [-1, 1][side];
        let at = k.algebra.build.constant(radius * &sign.into());
        require(inner.region.cut(variable, side, (at, false), &mut k.algebra))?;
        let mut beyond = goal.region.clone();
        require(beyond.cut(variable, 1 - side, (at, true), &mut k.algebra))?;
        if !beyond.is_empty() {
            outer.push(chart(goal, (variables, radius), (variable, sign), &mut k.algebra)?);
        }
    }
    for premise in [inner].iter().chain(&outer) {
        k.need_by(premise, &mut how)?;
    }
    k.conclude(goal)
}

/// The goal where `largest` is sign/w, and stands for w. The value and each fact are multiplied by a
/// power of w, which keeps their signs.
fn chart(
    goal: &Goal,
    (variables, radius): (&[usize], &Rational),
    (largest, sign): (usize, i64),
    algebra: &mut Algebra,
) -> Result<Goal, Unproved> {
    let (hull, w) = (goal.region.hull(), algebra.var(largest));
    let top = |&x: &usize| (x, if x == largest { algebra.integer(sign) } else { algebra.var(x) });
    let tops = Vec::from_iter(variables.iter().map(top));
    let mut chart =
        goal.with_roots(&algebra.homogenised(&goal.roots(), &tops, (w, Rational::ONE))?);
    for &variable in variables {
        let sides = (hull[variable] * Interval::NONNEGATIVE).intersect(Interval::UNIT);
        let mut range = [sides.lo(), sides.hi()].map(|end| Limit::float(end, algebra));
        for (end, own) in range.iter_mut().zip(goal.region.ranges[variable]) {
            *end = own
                .filter(|own| {
                    end.is_some_and(|end| end.at == own.at && end.enclosure == Interval::ZERO)
                })
                .or(*end);
        }
        chart.region.ranges[variable] = range;
    }
    let ends = [algebra.integer(0), algebra.build.constant(radius.recip().ok_or(DoesNotApply)?)];
    let [zero, far] = ends.map(|at| Limit::closed(at, algebra));
    chart.region.ranges[largest] = [Some(Limit { open: true, ..zero }), Some(far)];
    let facts = std::mem::take(&mut chart.region.facts);
    Ok(chart.assuming(&facts, algebra))
}
