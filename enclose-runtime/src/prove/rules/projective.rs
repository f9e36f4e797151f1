//! The change of variables that brings infinity within reach of a search.

use super::goal::{Goal, Limit};
use super::kernel::Unproved::{DoesNotApply, Fails};
use super::kernel::{Kernel, Proving, Tactics, Unproved, require};
use crate::algebra::Algebra;
use crate::number::{Interval, Rational};

/// Of some variables, either none is beyond `radius`, or the largest in magnitude is ±1/w for some w
/// in `0..1/radius`. The others are then y/w, each for a y in `-1..1` with its own sign. These outer
/// boxes need the goal or, if a `fact` is given, that this fails. `how` proves the inner one.
pub fn charts<'a, T: Tactics>(
    k: &mut Kernel<'a, T>,
    goal: &Goal,
    (variables, radius): (&[usize], &Rational),
    fact: Option<usize>,
    how: impl FnOnce(&mut Kernel<'a, T>, &Goal) -> Proving,
) -> Proving {
    require(radius.signum() > 0 && variables.is_sorted_by(|a, b| a < b))?;
    let (mut inner, outer) =
        (goal.clone(), goal.or_failing(fact, &mut k.algebra).ok_or(DoesNotApply)?);
    for (&largest, side) in variables.iter().flat_map(|variable| [(variable, 0), (variable, 1)]) {
        let sign = [-1, 1][side];
        let (at, mut beyond) =
            (k.algebra.build.constant(radius * &sign.into()), goal.region.clone());
        require(inner.region.cut(largest, side, (at, false), &mut k.algebra))?;
        require(beyond.cut(largest, 1 - side, (at, true), &mut k.algebra))?;
        if !beyond.is_empty() {
            let mut chart = chart(&outer, (variables, radius), (largest, sign), &mut k.algebra)?;
            // A fact mostly fails at infinity too, and a search is faster without an open end.
            chart.region.ranges[largest][0].iter_mut().for_each(|end| end.open &= fact.is_none());
            k.need(&chart).map_err(|why| match why {
                Fails(point) if fact.is_none() => original(point, variables, (largest, sign)),
                _ => DoesNotApply,
            })?;
        }
    }
    k.need_by(&inner, how)?;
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
    let (hull, w, zero) = (goal.region.hull(), algebra.var(largest), algebra.integer(0));
    let top = |&x: &usize| (x, if x == largest { algebra.integer(sign) } else { algebra.var(x) });
    let tops = Vec::from_iter(variables.iter().map(top));
    let roots = algebra.homogenised(&goal.roots(), &tops, (w, Rational::ONE))?;
    let mut chart = goal.with_roots(&roots);
    for &variable in variables {
        let sides = (hull[variable] * Interval::NONNEGATIVE).intersect(Interval::UNIT);
        let range = chart.region.ranges[variable].iter_mut();
        for (limit, end) in range.zip([sides.lo(), sides.hi()]) {
            // An end at zero stays, since it may be open.
            if limit.is_none_or(|limit| limit.at != zero) {
                *limit = Limit::float(end, algebra);
            }
        }
    }
    let far = algebra.build.constant(radius.recip().ok_or(DoesNotApply)?);
    let [zero, far] = [zero, far].map(|at| Limit::closed(at, algebra));
    chart.region.ranges[largest] = [Some(Limit { open: true, ..zero }), Some(far)];
    let facts = std::mem::take(&mut chart.region.facts);
    Ok(chart.assuming(&facts, algebra))
}

/// A point where a chart seems to fail, in the goal's own variables.
fn original(
    mut point: Vec<Rational>,
    variables: &[usize],
    (largest, sign): (usize, i64),
) -> Unproved {
    let Some(size) = point.get(largest).and_then(Rational::recip) else { return DoesNotApply };
    point[largest] = sign.into();
    variables.iter().for_each(|&variable| point[variable] = &point[variable] * &size);
    Fails(point)
}
