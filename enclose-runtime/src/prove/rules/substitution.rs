//! Changes of variable. Each maps every point of a goal to a point of a premise, with the same sign.

use super::goal::{Goal, Limit};
use super::kernel::Unproved::DoesNotApply;
use super::kernel::{Kernel, Proving, Tactics, require};
use crate::algebra::{Algebra, Fact, MAX_ROOT};
use crate::graph::NodeId;
use crate::number::{Binary, Interval, Rational, narrow};
use num_integer::Integer;
use std::collections::BTreeMap;

/// The share by which an irrational end may move outward, to a plain fraction.
const SLACK: f64 = 0.01;

/// Dividing a point other than the origin by its largest magnitude moves it to a face of the cube
/// `-1..1`, and keeps the sign of the value and of each fact that has a degree.
pub fn scaling(k: &mut Kernel<impl Tactics>, goal: &Goal) -> Proving {
    let variables = k.algebra.variables(&[goal.value]);
    require(k.algebra.degree(goal.value).is_some())?;
    let mut cone = goal.clone();
    cone.region.facts.retain(|fact| {
        k.algebra.variables(&[fact.value]).iter().all(|used| variables.contains(used))
            && k.algebra.degree(fact.value).is_some()
    });
    let mut at_origin = Vec::new();
    for (&largest, sign) in variables.iter().flat_map(|variable| [(variable, 1), (variable, -1)]) {
        let x = k.algebra.var(largest);
        at_origin.push(Fact::weak(k.algebra.affine(0, sign, x)));
        let others = variables.iter().copied().filter(|&other| other != largest);
        if let Some(face) = face(&cone, (largest, sign), others, &mut k.algebra) {
            k.need(&face)?;
        }
    }
    let origin = goal.clone().assuming(&at_origin, &mut k.algebra);
    k.need(&origin)?;
    k.conclude(goal)
}

/// The goal on the face where `largest` is `sign`, or `None` if no point moves there. The others
/// range over their ratios to it, and one that cannot be zero keeps that end open.
fn face(
    goal: &Goal,
    (largest, sign): (usize, i64),
    others: impl Iterator<Item = usize>,
    algebra: &mut Algebra,
) -> Option<Goal> {
    let (hull, mut face) = (goal.region.hull(), goal.clone());
    let size = (hull[largest] * sign as f64).intersect(Interval::NONNEGATIVE);
    if size.hi() <= 0.0 {
        return None;
    }
    for variable in others {
        let ratio = (hull[variable] / size).intersect(Interval::UNIT);
        if ratio.is_empty() {
            return None;
        }
        for (limit, end) in face.region.ranges[variable].iter_mut().zip([ratio.lo(), ratio.hi()]) {
            let moved = Limit::float(end, algebra);
            if end != 0.0 || ratio.is_point() || limit.map(|l| l.at) != moved.map(|l| l.at) {
                *limit = moved;
            }
        }
    }
    Some(face.substitute(algebra.var(largest), algebra.integer(sign), algebra))
}

/// A variable that is not negative is sⁿ for some s ≥ 0 between the n-th roots of its ends. Its
/// fractional powers then become whole ones.
pub fn whole_powers<'a, T: Tactics>(
    k: &mut Kernel<'a, T>,
    goal: &Goal,
    how: impl FnOnce(&mut Kernel<'a, T>, &Goal) -> Proving,
) -> Proving {
    let (algebra, hull) = (&mut k.algebra, goal.region.hull());
    let nodes = algebra.graph().below(&goal.roots()).into_iter();
    let roots = nodes.filter_map(|id| Some((id, algebra.as_root(id)?)));
    let roots = Vec::from_iter(roots.filter(|(_, (x, _))| hull[*x as usize].lo() >= 0.0));
    require(!roots.is_empty())?;
    let mut degrees = BTreeMap::new();
    for &(_, (index, (_, bottom))) in &roots {
        let degree = degrees.entry(index).or_insert(1);
        *degree = bottom.lcm(degree);
        require(*degree <= MAX_ROOT)?;
    }
    let (mut powers, mut moved) = (BTreeMap::new(), goal.clone());
    for (id, (index, (top, bottom))) in roots {
        powers.insert(id, (index, top * degrees[&index] / bottom));
    }
    for (&index, &degree) in &degrees {
        powers.insert(algebra.build.var(index), (index, degree));
        for (side, limit) in moved.region.ranges[index as usize].iter_mut().enumerate() {
            *limit = limit.and_then(|limit| root_of_end(limit, side, degree, algebra));
        }
    }
    let (copy, roots) = algebra.extract(&goal.roots(), |build, id| {
        let &(index, power) = powers.get(&id)?;
        let s = build.var(index);
        Some(build.powi(s, narrow(power)))
    })?;
    let premise = moved.with_roots(&algebra.build.import(&copy, &roots, |_, _| None));
    k.need_by(&premise, how)?;
    k.conclude(goal)
}

/// The root of an end if that is rational, and otherwise a plain fraction outside it, or none.
fn root_of_end(end: Limit, side: usize, degree: i64, algebra: &mut Algebra) -> Option<Limit> {
    let exponent = algebra.build.constant(Rational::fraction(1, degree));
    let root = Limit::closed(algebra.build.binary(Binary::Pow, end.at, exponent), algebra);
    if algebra.graph().as_constant(root.at).is_some() {
        return Some(Limit { open: end.open, ..root });
    }
    let (lo, hi) = (root.enclosure.lo(), root.enclosure.hi());
    let outside = [[lo * (1.0 - SLACK), lo], [hi, hi * (1.0 + SLACK)]];
    let [lo, hi] = outside[side].map(Rational::from_f64);
    Some(Limit::closed(algebra.build.constant(Rational::simplest(&lo?, &hi?)), algebra))
}

/// A part whose variables occur nowhere else in the value can be one variable, which ranges over
/// all the values of that part. Facts about those variables are dropped.
pub fn independent_part(k: &mut Kernel<impl Tactics>, goal: &Goal, part: NodeId) -> Proving {
    let (algebra, mut premise) = (&mut k.algebra, goal.clone());
    let (own, range) =
        (algebra.variables(&[part]), algebra.ranges(&[part], &goal.region.hull())[0]);
    require(algebra.is_independent(goal.value, part) && !range.is_empty())?;
    let &variable = own.first().ok_or(DoesNotApply)?;
    let is_apart = |fact: &Fact| !algebra.variables(&[fact.value]).iter().any(|x| own.contains(x));
    premise.region.facts.retain(is_apart);
    premise.region.ranges[variable] =
        [range.lo(), range.hi()].map(|end| Limit::float(end, algebra));
    let x = algebra.var(variable);
    premise.value = algebra.substitute(&[goal.value], part, x)[0];
    k.need(&premise)?;
    k.conclude(goal)
}
