//! Rules that use an equation among the facts: to replace a variable, or to even out degrees.

use super::goal::Goal;
use super::kernel::Unproved::{DoesNotApply, OutOfBudget};
use super::kernel::{Kernel, Premise, Proving, Tactics, Unproved, require};
use crate::algebra::{Fact, Identities, Linear};
use crate::graph::NodeId;
use crate::number::Rational;

/// Where a linear form and a negative multiple of it are both at least zero, it is zero. This gives
/// the form, and the goal without those two facts.
fn equation(
    k: &Kernel<impl Tactics>,
    goal: &Goal,
    facts: [usize; 2],
) -> Result<(Linear, Goal), Unproved> {
    let form = |index: usize| {
        Linear::of(k.algebra.graph(), goal.region.facts.get(index)?.value).normalised()
    };
    let [Some((lead, form)), Some((other_lead, other))] = facts.map(form) else {
        return Err(DoesNotApply);
    };
    require(form == other && lead.signum() != other_lead.signum())?;
    let (mut rest, sides) = (goal.clone(), facts.map(|index| goal.region.facts[index]));
    rest.region.facts.retain(|fact| fact.strict || !sides.contains(fact));
    Ok((form, rest))
}

/// The premise for the points at which a variable equals `value`. That can take its place, and lies
/// within its range. A weak fact that intervals show anyway is left out.
fn need_at(k: &mut Kernel<impl Tactics>, goal: &Goal, variable: usize, value: NodeId) -> Premise {
    let algebra = &mut k.algebra;
    let [lo, hi] = goal.region.ranges[variable];
    let within = [
        lo.map(|lo| Fact { value: algebra.build.sub(value, lo.at), strict: lo.open }),
        hi.map(|hi| Fact { value: algebra.build.sub(hi.at, value), strict: hi.open }),
    ];
    let (mut within, hull) = (Vec::from_iter(within.into_iter().flatten()), goal.region.hull());
    within.retain(|fact| {
        let is_shown = algebra.ranges(&[fact.value], &hull)[0].lo() >= 0.0;
        fact.strict || !is_shown
    });
    let x = algebra.var(variable);
    let premise = goal.substitute(x, value, algebra).assuming(&within, algebra);
    k.need(&premise)
}

/// A variable that is one of the equation's terms, and is in no other, equals what solving for it
/// gives.
pub fn defined_variable(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    facts: [usize; 2],
    variable: usize,
) -> Proving {
    let (form, _) = equation(k, goal, facts)?;
    let term =
        form.isolated(k.algebra.graph()).into_iter().find(|term| term.1 as usize == variable);
    let value = term.and_then(|(index, _)| form.solved_for(index, &mut k.algebra.build));
    need_at(k, goal, variable, value.ok_or(DoesNotApply)?)?;
    k.conclude(goal)
}

/// The numerator of the equation is zero, so a variable is one of its roots, provided that the
/// leading coefficient is not zero. In `a*x^n + b` with a constant `b` other than zero, it cannot be.
/// And of that polynomial's roots, a variable that is not negative equals the first.
pub fn solved_variable(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    facts: [usize; 2],
    variable: usize,
) -> Proving {
    let (_, mut rest) = equation(k, goal, facts)?;
    let algebra = &mut k.algebra;
    let zero = goal.region.facts[facts[0]].value;
    let (poly, x) =
        (algebra.expand(zero, Identities::Few).ok_or(OutOfBudget)?.top, algebra.var(variable));
    require(poly.atoms().into_iter().all(|atom| atom == x || !algebra.uses(atom, variable)))?;
    let mut roots = algebra.roots(&poly, x).ok_or(DoesNotApply)?;
    let [offset, inner @ .., lead] = &poly.coefficients(x)[..] else { return Err(DoesNotApply) };
    let is_binomial = inner.iter().all(|part| part.is_zero());
    let is_off_zero = lead.as_constant().is_some()
        || is_binomial && offset.as_constant().is_some_and(|offset| !offset.is_zero());
    if !is_off_zero {
        let lead = algebra.poly_node(lead);
        k.sign_on(&rest, lead, true)?;
    }
    if is_binomial && goal.region.hull()[variable].lo() >= 0.0 {
        roots.values.truncate(1);
    }
    rest = rest.assuming(&Vec::from_iter(roots.radicand.map(Fact::weak)), &mut k.algebra);
    for value in roots.values {
        need_at(k, &rest, variable, value)?;
    }
    k.conclude(goal)
}

/// The equation says that some h is 1, so any part of the value may be multiplied by a power of h.
/// If h has a degree, those powers can give all terms of each sum one degree. The premise keeps only
/// that h is positive, and so it is open to scaling.
pub fn homogenise(k: &mut Kernel<impl Tactics>, goal: &Goal, facts: [usize; 2]) -> Proving {
    let (form, rest) = equation(k, goal, facts)?;
    let algebra = &mut k.algebra;
    let sum = algebra.build.sum(Rational::ZERO, &form.terms);
    let one = algebra.build.scale(-form.constant.recip().ok_or(DoesNotApply)?, sum);
    let exponent = algebra.degree(one).and_then(|degree| degree.recip()).ok_or(DoesNotApply)?;
    let variables = algebra.variables(&[one]);
    let own =
        Vec::from_iter(variables.into_iter().map(|variable| (variable, algebra.var(variable))));
    let roots = algebra.homogenised(&rest.roots(), &own, (one, exponent))?;
    require(algebra.degree(roots[0]).is_some())?;
    let premise = rest.with_roots(&roots).assuming(&[Fact::strict(one)], algebra);
    k.need(&premise)?;
    k.conclude(goal)
}
