//! Finds the exact point where a bound is attained.

use super::Prover;
use super::attempt::{Attempt, Contact, Place};
use crate::algebra::Number;
use crate::prove::rules::{Goal, Unproved, require};
use crate::search::Finding;
use crate::search::exact::simple_points;

/// The most variables for which a contact is sought.
const MAX_VARIABLES: usize = 64;
/// The fuel for one point in intervals, before its nodes, and for one node of an exact value.
const POINT_FUEL: usize = 4;
const EXACT_NODE_FUEL: usize = 40;

impl Prover<'_> {
    pub(super) fn contact(&mut self, on: &mut Attempt) -> Contact {
        let find = || self.find_contact(on.goal, on.found).unwrap_or(Contact::Unsought);
        on.contact.get_or_insert_with(find).clone()
    }

    /// Tries exact points near the search's last.
    pub(super) fn find_contact(
        &mut self,
        goal: &Goal,
        found: &Finding,
    ) -> Result<Contact, Unproved> {
        let variables = self.algebra.variables(&[goal.value]);
        require((1..=MAX_VARIABLES).contains(&variables.len()))?;
        let ends = |v: usize| {
            goal.region.ranges()[v].map(|end| end.map(|end| Number::Node(end.at, end.enclosure)))
        };
        let around = |x: &dyn Fn(usize) -> f64| {
            simple_points(&Vec::from_iter(variables.iter().map(|&v| (x(v), ends(v)))))
        };
        let mut points = Vec::new();
        points.extend(found.witness.iter().flat_map(|point| around(&|v| point[v].approximate())));
        points.extend(found.stuck.iter().flat_map(|stuck| around(&|v| stuck[v].inside())));
        if let [only] = variables[..] {
            points.extend(ends(only).into_iter().flatten().map(|end| vec![end]));
        }
        let (graph, root) = self.algebra.extract(&[goal.value], |_, _| None)?;
        self.budget.burn(points.len() * (POINT_FUEL + graph.nodes().len() / 2))?;
        let (hull, mut tried, mut contact) = (goal.region.hull(), Vec::new(), Contact::Unseen);
        for point in points {
            let mut place = hull.clone();
            for (&variable, x) in variables.iter().zip(&point) {
                place[variable] = x.enclosure().intersect(hull[variable]);
            }
            if tried.contains(&place) || place.iter().any(|x| x.is_empty()) {
                continue;
            }
            let value = graph.intervals(&place)[root[0].0 as usize];
            tried.push(place);
            if value.defined && !value.range.contains(0.0) {
                continue;
            }
            let nodes = point.iter().map(|x| x.node(&mut self.algebra.build));
            let place: Place = variables.iter().copied().zip(nodes).collect();
            if !value.defined {
                return Ok(Contact::At(place));
            }
            self.budget.burn(EXACT_NODE_FUEL * graph.nodes().len())?;
            match (self.algebra.sign_at(goal.value, &place), &point[..]) {
                (Some(0), _) => return Ok(Contact::At(place)),
                (Some(1), [Number::Node(..)]) => contact = Contact::NearEnd,
                _ => {}
            }
        }
        Ok(contact)
    }
}
