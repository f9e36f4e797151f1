//! Cuts the region at a contact, and follows derivatives from there.
//!
//! With the contact at an end, the goal follows from the sign of its derivative. If that vanishes
//! at the contact too, the same step repeats.

use super::contact::{Contact, Place};
use super::{Outcome, Prover};
use crate::algebra::Identities;
use crate::graph::NodeId;
use crate::number::{Interval, Rational};
use crate::prove::goal::{Fact, Goal, inside};

/// The most variables for which derivatives are tried.
const MAX_VARIABLES: usize = 6;
/// The most times that the neighbourhood of a contact is halved.
const MAX_HALVINGS: u32 = 14;

impl Prover<'_> {
    /// The two parts of a goal on either side of a constant that lies strictly inside a range.
    pub(super) fn split(&mut self, goal: &Goal, variable: usize, at: NodeId) -> Option<[Goal; 2]> {
        let [lo, hi] =
            goal.region.ranges[variable].map(|end| end.map(|end| self.algebra.compare(at, end.at)));
        (lo.is_none_or(|order| order == Some(1)) && hi.is_none_or(|order| order == Some(-1)))
            .then_some(())?;
        let [below, above] = [1, 0].map(|side| {
            let mut part = goal.clone();
            part.region.cut(variable, side, (at, false), &mut self.algebra).map(|_| part)
        });
        Some([below?, above?])
    }

    pub(super) fn by_calculus(&mut self, goal: &Goal, contact: Contact) -> Option<Outcome> {
        let variables = self.algebra.variables(&[goal.value]);
        match variables[..] {
            [variable] => self.along_line(goal, variable, contact),
            _ => self.across_box(goal, &variables, contact),
        }
    }

    fn along_line(&mut self, goal: &Goal, variable: usize, contact: Contact) -> Option<Outcome> {
        let range = goal.region.hull()[variable];
        match contact {
            // Only the budget keeps a search from settling this.
            Contact::Unseen if range.is_bounded() && goal.region.facts.is_empty() => return None,
            Contact::At(place) => {
                if let Some(parts) = self.split(goal, variable, place[0].1) {
                    return Some(self.prove_all(parts.map(Some)));
                }
            }
            Contact::Unseen | Contact::NearEnd => {}
        }
        let proved = self.rationed(|this| {
            this.without_denominators(goal).is_some_and(|cleared| this.proves(&cleared))
        }) || self.rationed(|this| this.by_monotony(goal, variable));
        Outcome::from_proof(proved).or_else(|| self.by_halving(goal, variable, range))
    }

    fn across_box(
        &mut self,
        goal: &Goal,
        variables: &[usize],
        contact: Contact,
    ) -> Option<Outcome> {
        if let Contact::At(place) = &contact
            && self.rationed(|this| this.by_parts(goal, place, true))
        {
            return Some(Outcome::Holds);
        }
        (variables.len() <= MAX_VARIABLES).then_some(())?;
        let reduces = |this: &mut Self, reductions: [fn(&mut Self, &Goal, usize) -> bool; 2]| {
            reductions.iter().any(|reduction| {
                variables
                    .iter()
                    .any(|&variable| this.rationed(|this| reduction(this, goal, variable)))
            })
        };
        if self.rationed(|this| this.by_independent_part(goal)).is_some()
            || reduces(self, [Self::by_linearity, Self::by_monotony])
        {
            return Some(Outcome::Holds);
        }
        if let Contact::At(place) = &contact
            && let Some(outcome) = self.rationed(|this| this.by_convexity(goal, place))
        {
            return Some(outcome);
        }
        if reduces(self, [Self::by_valley, Self::by_concavity]) {
            return Some(Outcome::Holds);
        }
        let Contact::At(place) = contact else { return None };
        let rises_both_ways = |this: &mut Self, (variable, at)| {
            let parts = this.split(goal, variable, at);
            parts.is_some_and(|parts| parts.iter().all(|part| this.by_monotony(part, variable)))
        };
        let proved = self.rationed(|this| this.by_parts(goal, &place, false))
            || place.iter().any(|&cut| self.rationed(|this| rises_both_ways(this, cut)));
        Outcome::from_proof(proved).or_else(|| self.by_diagonal(goal, variables))
    }

    /// Whether the goal holds at the contact, and each part of its sum is least there. A part is
    /// one term or, if `grouped`, all terms that variables link.
    fn by_parts(&mut self, goal: &Goal, place: &Place, grouped: bool) -> bool {
        let mut parts: Vec<(Vec<usize>, Vec<_>)> = Vec::new();
        for term in self.terms(goal.value).1 {
            let mut part = (self.algebra.variables(&[term.1]), vec![term]);
            let linked = part.0.clone();
            let is_linked =
                |(used, _): &mut (Vec<_>, _)| grouped && linked.iter().any(|v| used.contains(v));
            for (used, terms) in parts.extract_if(.., is_linked) {
                part.0.extend(used);
                part.1.extend(terms);
            }
            parts.extend(Some(part).filter(|part| !part.0.is_empty()));
        }
        if parts.len() < 2 {
            return false;
        }
        // A part without a value at the contact would make its own goal hold vacuously.
        let least = self.at(goal.value, place);
        let graph = self.algebra.graph();
        graph.intervals_of(&graph.below(&[least]), &[])[&least].defined
            && self.algebra.sign(least).is_some_and(|sign| sign >= goal.strict.into())
            && parts.into_iter().all(|(used, terms)| {
                let own: Place = place.iter().copied().filter(|at| used.contains(&at.0)).collect();
                let part = self.algebra.build.sum(Rational::ZERO, &terms);
                let least = self.at(part, &own);
                let rise = self.algebra.build.sub(part, least);
                self.proves(&goal.with(rise, false))
            })
    }

    /// The goal times its denominators, if one may vanish and all their signs can be proved.
    /// This removes a 0/0 at an open end.
    fn without_denominators(&mut self, goal: &Goal) -> Option<Goal> {
        let fraction = self.algebra.expand(goal.value, Identities::Few)?;
        let factors: Vec<_> =
            fraction.bottom.iter().map(|(f, _)| self.algebra.poly_node(f)).collect();
        let ranges = self.algebra.ranges(&factors, &goal.region.hull());
        ranges.iter().any(|range| range.contains(0.0)).then_some(())?;
        let mut sign = 1;
        for (factor, (_, power)) in factors.into_iter().zip(&fraction.bottom) {
            sign *= if power % 2 == 0 { 1 } else { self.sign_on(goal, factor, false)? };
        }
        let top = self.algebra.poly_node(&fraction.top.scale(&Rational::from(i64::from(sign))));
        Some(goal.with(top, goal.strict))
    }

    fn by_halving(&mut self, goal: &Goal, variable: usize, range: Interval) -> Option<Outcome> {
        (self.depth < MAX_HALVINGS && self.budget.may_bisect(self.depth)).then_some(())?;
        let middle = Rational::from_f64(inside(range))?;
        let reach = Rational::from_f64(range.width() / 16.0).unwrap_or(Rational::ZERO);
        let cut = self
            .algebra
            .build
            .constant(Rational::simplest(&(&middle - &reach), &(&middle + &reach)));
        let parts = self.split(goal, variable, cut)?;
        self.depth += 1;
        let outcome = self.prove_all(parts.map(Some));
        self.depth -= 1;
        Some(outcome)
    }

    /// Splits two variables into x ≥ y and y ≥ x, where the goal touches on their diagonal.
    fn by_diagonal(&mut self, goal: &Goal, variables: &[usize]) -> Option<Outcome> {
        let &[a, b] = variables else { return None };
        let [x, y] = [a, b].map(|variable| self.algebra.var(variable));
        let proved = [(x, y), (y, x)].into_iter().all(|(high, low)| {
            let fact = Fact { value: self.algebra.build.sub(high, low), strict: false };
            goal.clone().assuming(&[fact], &mut self.algebra).is_ok_and(|half| {
                half.is_none_or(|half| self.by_monotony(&half, a) || self.by_monotony(&half, b))
            })
        });
        Outcome::from_proof(proved)
    }
}
