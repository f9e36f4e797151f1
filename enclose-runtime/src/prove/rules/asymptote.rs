//! The rule for the last stretch before an end, which may be infinite or a singularity.

use super::cases::beside;
use super::goal::Goal;
use super::kernel::Unproved::DoesNotApply;
use super::kernel::{Kernel, Proving, Tactics, require};
use crate::algebra::Approach;
use crate::number::Rational;

/// Each point is at the end, on the approach to it, or past the start of that. On the approach, a
/// series shows that the value has its sign or, if a `fact` is given, that this fails.
pub fn asymptote(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    approach: Approach,
    fact: Option<usize>,
) -> Proving {
    let Approach { variable, end, inward, start, .. } = approach;
    let side = [1, -1].iter().position(|&way| way == inward).ok_or(DoesNotApply)?;
    let (limit, hull) = (goal.region.ranges[variable][side], goal.region.hull());
    require(
        end == limit.map(|limit| limit.at) && end.is_none_or(|at| k.algebra.is_defined(at, &[])),
    )?;
    let Goal { value, strict, .. } = goal.or_failing(fact, &mut k.algebra).ok_or(DoesNotApply)?;
    let least = k.algebra.sign_near(value, approach, &hull, k.budget).ok_or(DoesNotApply)?.lo();
    require(least > 0.0 || least == 0.0 && !strict)?;

    let step = &Rational::from_f64(start).ok_or(DoesNotApply)? * &inward.into();
    let cut = match end {
        Some(end) => {
            k.algebra.build.sum(step.recip().ok_or(DoesNotApply)?, &[(Rational::ONE, end)])
        }
        None => k.algebra.build.constant(-step),
    };
    if let Some(limit) = limit.filter(|limit| !limit.open) {
        let x = k.algebra.var(variable);
        let at_end = goal.substitute(x, limit.at, &mut k.algebra);
        k.need(&at_end)?;
    }
    let past = beside(goal, (variable, side), (cut, false), &mut k.algebra);
    k.need(&past)?;
    k.conclude(goal)
}
