//! Cuts the region at a contact, and follows derivatives from there.
//!
//! With the contact at an end, the goal follows from the sign of its derivative. If that vanishes
//! at the contact too, the same step repeats.

use super::attempt::{Attempt, Contact, Place, any, attempt, equivalent, sufficient};
use super::{Prover, State, substitution, valley};
use crate::algebra::Identities;
use crate::number::Rational;
use crate::prove::rules::Unproved::{DoesNotApply, OutOfBudget};
use crate::prove::rules::{self, Goal, Proving, Tactics, require};

/// The most variables for which derivatives are tried.
const MAX_VARIABLES: usize = 6;
/// The most times that the neighbourhood of a contact is halved, and how far from the middle a cut
/// may lie, as a share of the width, to be a plain fraction.
const MAX_HALVINGS: u32 = 14;
const OFF_CENTRE: f64 = 1.0 / 16.0;
/// The radius of the largest box that is tested for convexity, and how many are, each half the last.
const LARGEST_RADIUS: i64 = 4;
const RADII: u32 = 16;

pub fn from_contact(prover: &mut Prover, on: &mut Attempt) -> Proving {
    let (goal, variables) = (on.goal, prover.algebra.variables(&[on.goal.value]));
    match (&variables[..], prover.contact(on)) {
        (_, Contact::Unsought) => Err(DoesNotApply),
        (&[variable], contact) => along_line(prover, goal, variable, &contact),
        (_, Contact::At(place)) => across_box(prover, goal, &variables, Some(&place)),
        _ => across_box(prover, goal, &variables, None),
    }
}

fn along_line(prover: &mut Prover, goal: &Goal, variable: usize, contact: &Contact) -> Proving {
    let range = goal.region.hull()[variable];
    match contact {
        // On a bounded range, only the budget keeps a search from settling this.
        Contact::Unseen => require(!range.is_bounded() || !goal.region.facts().is_empty())?,
        Contact::At(place) => attempt!(prover.split(goal, place[0], State::prove)),
        Contact::NearEnd | Contact::Unsought => {}
    }
    attempt!(prover.rationed(|prover| without_denominators(prover, goal)));
    attempt!(sufficient(prover.rationed(|prover| rules::monotone(prover, goal, variable))));

    let depth = prover.tactics.depth;
    require(depth < MAX_HALVINGS && prover.budget.may_bisect(depth))?;
    let middle = Rational::from_f64(range.inside()).ok_or(DoesNotApply)?;
    let reach = Rational::from_f64(range.width() * OFF_CENTRE).unwrap_or(Rational::ZERO);
    let cut =
        prover.algebra.build.constant(Rational::simplest(&(&middle - &reach), &(&middle + &reach)));
    prover.tactics.depth += 1;
    let result = prover.split(goal, (variable, cut), State::prove);
    prover.tactics.depth = depth;
    result
}

/// Clearing a denominator that may vanish removes a 0/0 at an open end.
fn without_denominators(prover: &mut Prover, goal: &Goal) -> Proving {
    let algebra = &mut prover.algebra;
    let fraction = algebra.expand(goal.value, Identities::Few).ok_or(OutOfBudget)?;
    let factors =
        Vec::from_iter(fraction.bottom.iter().map(|(factor, _)| algebra.poly_node(factor)));
    require(algebra.ranges(&factors, &goal.region.hull()).iter().any(|range| range.contains(0.0)))?;
    sufficient(rules::denominators(prover, goal))
}

fn across_box(
    prover: &mut Prover,
    goal: &Goal,
    variables: &[usize],
    place: Option<&Place>,
) -> Proving {
    let along_any = |prover: &mut Prover, rule: fn(&mut Prover, &Goal, usize) -> Proving| {
        any(variables, |&variable| prover.rationed(|prover| rule(prover, goal, variable)))
    };
    attempt!(any(place, |place| prover.rationed(|prover| by_parts(prover, goal, place, true))));
    require(variables.len() <= MAX_VARIABLES)?;
    attempt!(prover.rationed(|prover| substitution::independent_part(prover, goal)));
    attempt!(along_any(prover, rules::linear));
    attempt!(along_any(prover, rules::monotone));
    if let Some(place) = place {
        let radii = (0..RADII).map(|halvings| Rational::fraction(LARGEST_RADIUS, 1 << halvings));
        attempt!(equivalent(prover.rationed(|prover| rules::convex(prover, goal, place, radii))));
    }
    attempt!(along_any(prover, valley::along));
    attempt!(along_any(prover, rules::concave));
    attempt!(prover.rationed(|prover| without_denominators(prover, goal)));

    let place = place.ok_or(DoesNotApply)?;
    attempt!(sufficient(prover.rationed(|prover| by_parts(prover, goal, place, false))));
    // The value may rise both ways from the contact.
    attempt!(any(place, |&(variable, at)| {
        let rises = |prover: &mut Prover, half: &Goal| rules::monotone(prover, half, variable);
        prover.rationed(|prover| prover.split(goal, (variable, at), rises))
    }));
    // Or it may touch all along the diagonal of two variables.
    let &[x, y] = variables else { return Err(DoesNotApply) };
    let diagonal = (y, prover.algebra.var(x));
    sufficient(rules::split(prover, goal, diagonal, |prover, half| {
        any([x, y], |variable| rules::monotone(prover, half, variable))
    }))
}

/// Each part of a sum may be least at the contact. A part is one term or, if `grouped`, all terms
/// that variables link.
fn by_parts(prover: &mut Prover, goal: &Goal, place: &Place, grouped: bool) -> Proving {
    let algebra = &mut prover.algebra;
    let (_, terms) = algebra.varying_terms(goal.value);
    // The variables of each part, and the numbers of its terms.
    let mut parts: Vec<(Vec<usize>, Vec<usize>)> = Vec::new();
    for (index, term) in terms.iter().enumerate() {
        let own = algebra.variables(&[term.1]);
        let mut part = (own.clone(), vec![index]);
        let is_linked =
            |(used, _): &mut (Vec<_>, _)| grouped && own.iter().any(|v| used.contains(v));
        for (used, members) in parts.extract_if(.., is_linked) {
            part.0.extend(used);
            part.1.extend(members);
        }
        parts.push(part);
    }
    require(parts.len() > 1)?;
    let (mut groups, mut floors) = (vec![0; terms.len()], Vec::new());
    for (used, members) in parts {
        members.iter().for_each(|&index| groups[index] = floors.len());
        let own = Vec::from_iter(members.iter().map(|&index| terms[index].clone()));
        let part = algebra.build.sum(Rational::ZERO, &own);
        floors.push(
            algebra
                .at(part, &Vec::from_iter(place.iter().copied().filter(|at| used.contains(&at.0)))),
        );
    }
    rules::sum(prover, goal, &groups, &floors)
}
