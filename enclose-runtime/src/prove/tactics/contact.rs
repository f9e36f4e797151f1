//! Finds the exact point where a bound is attained, and cuts the region there.
//!
//! With the contact at an end, the goal follows from the sign of its derivative. If that vanishes
//! at the contact too, the same step repeats.

use super::{Outcome, Prover};
use crate::graph::NodeId;
use crate::number::{Interval, Rational};
use crate::prove::algebra::Identities;
use crate::prove::exact::Finding;
use crate::prove::goal::{Fact, Goal, inside};
use crate::prove::nearby::{Number, simple_points};

/// The most variables for which derivatives are tried.
const MAX_VARIABLES: usize = 6;
/// The most times that the neighbourhood of a contact is halved.
const MAX_HALVINGS: u32 = 14;

/// A constant for each variable of a goal's value.
pub(super) type Contact = Vec<(usize, NodeId)>;

impl Prover<'_> {
    /// A point near the search's last where the value is zero or, on the edge, undefined.
    pub(super) fn contact(&mut self, goal: &Goal, found: &Finding) -> Option<Contact> {
        let variables = self.algebra.variables(&[goal.value]);
        (1..=MAX_VARIABLES).contains(&variables.len()).then_some(())?;
        let ends = |v: usize| {
            goal.region.ranges[v].map(|end| end.map(|end| Number::Node(end.at, end.enclosure)))
        };
        let around = |x: &dyn Fn(usize) -> f64| {
            simple_points(&Vec::from_iter(variables.iter().map(|&v| (x(v), ends(v)))))
        };
        let mut points = Vec::new();
        points.extend(found.witness.iter().flat_map(|point| around(&|v| point[v].approximate())));
        points.extend(found.stuck.iter().flat_map(|stuck| around(&|v| inside(stuck[v]))));
        if let [only] = variables[..] {
            points.extend(ends(only).into_iter().flatten().map(|end| vec![end]));
        }
        let (graph, root) = self.algebra.extract(&[goal.value], |_, _| None);
        self.budget.burn(points.len() * (4 + graph.nodes().len() / 2)).then_some(())?;
        let (hull, mut tried) = (goal.region.hull(), Vec::new());
        for point in points {
            let mut place = hull.clone();
            variables
                .iter()
                .zip(&point)
                .for_each(|(&v, x)| place[v] = x.enclosure().intersect(hull[v]));
            if tried.contains(&place) || place.iter().any(|x| x.is_empty()) {
                continue;
            }
            let value = graph.intervals(&place)[root[0].0 as usize];
            tried.push(place);
            if value.defined && !value.range.contains(0.0) {
                continue;
            }
            let nodes = point.iter().map(|x| x.node(&mut self.algebra.build, |_, id| id));
            let contact: Contact = variables.iter().copied().zip(nodes).collect();
            let at_contact = self.at(goal.value, &contact);
            self.budget.burn(40 * graph.nodes().len()).then_some(())?;
            if self.algebra.sign(at_contact).map_or(!value.defined, |sign| sign == 0) {
                return Some(contact);
            }
        }
        None
    }

    /// The value of a node at a contact.
    pub(super) fn at(&mut self, node: NodeId, contact: &Contact) -> NodeId {
        contact.iter().fold(node, |node, &(variable, value)| {
            let x = self.algebra.build.var(variable as u32);
            self.algebra.substitute(&[node], x, value)[0]
        })
    }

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

    pub(super) fn by_calculus(&mut self, goal: &Goal, found: &Finding) -> Option<Outcome> {
        let variables = self.algebra.variables(&[goal.value]);
        (1..=MAX_VARIABLES).contains(&variables.len()).then_some(())?;
        let contact = self.contact(goal, found);
        let hull = goal.region.hull();
        let is_bounded = variables.iter().all(|&v| hull[v].is_bounded());
        if contact.is_none() && is_bounded && variables.len() == 1 && goal.region.facts.is_empty() {
            return None;
        }
        if let [variable] = variables[..] {
            if let Some(parts) =
                contact.and_then(|contact| self.split(goal, variable, contact[0].1))
            {
                return Some(self.prove_all(parts.map(Some)));
            }
            let proved = self.by_monotony(goal, variable)
                || self.without_denominators(goal).is_some_and(|cleared| self.proves(&cleared));
            return Outcome::from_proof(proved)
                .or_else(|| self.by_halving(goal, variable, hull[variable]));
        }
        if variables.iter().any(|&variable| self.by_monotony(goal, variable)) {
            return Some(Outcome::Holds);
        }
        if let Some(outcome) =
            variables.iter().find_map(|&variable| self.by_concavity(goal, variable))
        {
            return Some(outcome);
        }
        let contact = contact?;
        let proved = contact.iter().any(|&(variable, at)| {
            let parts = self.split(goal, variable, at);
            parts.is_some_and(|parts| parts.iter().all(|part| self.by_monotony(part, variable)))
        });
        Outcome::from_proof(proved)
            .or_else(|| self.by_convexity(goal, &contact))
            .or_else(|| self.by_diagonal(goal, &variables))
    }

    /// The goal times its denominators, if it has any that vary and their signs can be proved.
    /// This removes a 0/0 at an open end.
    fn without_denominators(&mut self, goal: &Goal) -> Option<Goal> {
        let fraction = self.algebra.expand(goal.value, Identities::Few)?;
        let (mut sign, mut varies) = (1, false);
        for (factor, power) in &fraction.bottom {
            let factor = self.algebra.poly_node(factor);
            varies |= self.algebra.ranges(&[factor], &goal.region.hull())[0].contains(0.0);
            sign *= if power % 2 == 0 { 1 } else { self.sign_on(goal, factor, false)? };
        }
        let top = self.algebra.poly_node(&fraction.top.scale(&Rational::from(i64::from(sign))));
        varies.then(|| goal.with(top, goal.strict))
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
        let [x, y] = [a, b].map(|variable| self.algebra.build.var(variable as u32));
        let proved = [(x, y), (y, x)].into_iter().all(|(high, low)| {
            let fact = Fact { value: self.algebra.build.sub(high, low), strict: false };
            goal.region.clone().assuming(fact, &mut self.algebra).is_none_or(|region| {
                let half = Goal { region, ..goal.clone() };
                self.by_monotony(&half, a) || self.by_monotony(&half, b)
            })
        });
        Outcome::from_proof(proved)
    }
}
