//! Rules that read a sign off the outermost operation. The parts of an expression are defined
//! wherever it is, so a premise about a part speaks of every point of the goal.

use super::goal::Goal;
use super::kernel::Unproved::{DoesNotApply, OutOfBudget};
use super::kernel::{Kernel, Proving, Tactics, require};
use crate::algebra::Identities;
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Rational};

/// A way to write a value anew that keeps its sign, and is defined wherever the value is.
#[derive(Clone, Copy)]
pub enum Form {
    /// Without a strictly monotone function.
    Peeled,
    /// Without a cube root.
    Cubed,
    Expanded,
}

pub fn same_sign(k: &mut Kernel<impl Tactics>, goal: &Goal, form: Form) -> Proving {
    let algebra = &mut k.algebra;
    let value = match form {
        Form::Peeled => {
            let (offset, terms) = algebra.varying_terms(goal.value);
            algebra.peel(offset, &terms)
        }
        Form::Cubed => algebra.cubed(goal.value),
        Form::Expanded => {
            algebra.expand(goal.value, Identities::Few).map(|value| algebra.fraction_node(&value))
        }
    };
    k.need(&goal.with(value.ok_or(DoesNotApply)?, goal.strict))?;
    k.conclude(goal)
}

/// A denominator is not zero where the value is defined, so its weak sign is a strict one.
pub fn denominators(k: &mut Kernel<impl Tactics>, goal: &Goal) -> Proving {
    let fraction = k.algebra.expand(goal.value, Identities::Few).ok_or(OutOfBudget)?;
    let mut sign = 1;
    for (factor, _) in fraction.bottom.iter().filter(|(_, power)| power % 2 == 1) {
        let factor = k.algebra.poly_node(factor);
        sign *= k.sign_on(goal, factor, false)?;
    }
    let top = k.algebra.poly_node(&fraction.top.scale(&sign.into()));
    k.need(&goal.with(top, goal.strict))?;
    k.conclude(goal)
}

/// c − max(a, b) is the lesser of c − a and c − b. The same goes for c − |a| and c + min(a, b).
pub fn outer_kink(k: &mut Kernel<impl Tactics>, goal: &Goal) -> Proving {
    let (constant, mut terms) = k.algebra.terms(goal.value);
    let choices =
        |(factor, node): &(Rational, _)| match (k.algebra.graph().node(*node), factor.signum()) {
            (Node::Unary(Function::Abs, a), -1) => Some([(factor.clone(), a), (-factor, a)]),
            (Node::Binary(Binary::Max, a, b), -1) | (Node::Binary(Binary::Min, a, b), 1) => {
                Some([(factor.clone(), a), (factor.clone(), b)])
            }
            _ => None,
        };
    let kink = terms.iter().enumerate().find_map(|(index, term)| Some((index, choices(term)?)));
    let (index, choices) = kink.ok_or(DoesNotApply)?;
    for choice in choices {
        terms[index] = choice;
        let value = k.algebra.build.sum(constant.clone(), &terms);
        k.need(&goal.with(value, goal.strict))?;
    }
    k.conclude(goal)
}

/// A sum is at least its constant part plus a floor for each group of its other terms. `groups`
/// numbers the group of each varying term. A floor must be a defined constant: a group's premise
/// would hold vacuously where its floor had no value. Where the sum must be strict, it is enough that
/// group 0 stays above its floor.
pub fn sum(
    k: &mut Kernel<impl Tactics>,
    goal: &Goal,
    groups: &[usize],
    floors: &[NodeId],
) -> Proving {
    let (offset, terms) = k.algebra.varying_terms(goal.value);
    require(groups.len() == terms.len() && groups.iter().all(|&group| group < floors.len()))?;
    require(floors.iter().all(|&at| k.algebra.is_constant(at) && k.algebra.is_defined(at, &[])))?;
    let least = floors.iter().fold(offset, |sum, &floor| k.algebra.build.add(sum, floor));
    let sign = k.algebra.sign(least).ok_or(DoesNotApply)?;
    require(sign >= 0 && !floors.is_empty())?;
    for (group, &floor) in floors.iter().enumerate() {
        let own = terms.iter().zip(groups).filter(|term| *term.1 == group);
        let part = k.algebra.build.sum(Rational::ZERO, &Vec::from_iter(own.map(|t| t.0.clone())));
        let rise = k.algebra.build.sub(part, floor);
        k.need(&goal.with(rise, goal.strict && sign == 0 && group == 0))?;
    }
    k.conclude(goal)
}

/// The sign of a product, a quotient or a power follows from those of its parts. A divisor is not
/// zero where the quotient is defined, so its weak sign is enough.
pub fn product(k: &mut Kernel<impl Tactics>, goal: &Goal) -> Proving {
    let (offset, terms) = k.algebra.varying_terms(goal.value);
    let [(factor, node)] = &terms[..] else { return Err(DoesNotApply) };
    require(k.algebra.sign(offset).is_some_and(|sign| sign >= 0))?;
    let parts = k.algebra.factors(*node).ok_or(DoesNotApply)?;
    let mut sign = i64::from(factor.signum());
    for (part, exponent) in parts {
        let own = k.sign_on(goal, part, goal.strict && exponent > 0)?;
        sign *= if exponent % 2 == 0 { 1 } else { own };
    }
    require(sign > 0)?;
    k.conclude(goal)
}
