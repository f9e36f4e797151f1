//! Finds the exact point where a bound is attained.

use super::Prover;
use crate::algebra::Number;
use crate::graph::NodeId;
use crate::prove::goal::{Goal, inside};
use crate::search::Finding;
use crate::search::exact::simple_points;

/// The most variables for which a contact is sought.
const MAX_VARIABLES: usize = 64;

/// A constant for each variable of a goal's value.
pub(super) type Place = Vec<(usize, NodeId)>;

/// Why a search may have failed. It steers the tactics, and no proof rests on it.
pub(super) enum Contact {
    /// The value is zero here, or floats cannot tell that it is defined.
    At(Place),
    /// The value at an end of the one variable is too close to zero for floats.
    NearEnd,
    Unseen,
}

impl Prover<'_> {
    /// Tries exact points near the search's last. `None` with too many variables, or no fuel.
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
        let (graph, root) = self.algebra.extract(&[goal.value], |_, _| None).ok()?;
        self.budget.burn(points.len() * (4 + graph.nodes().len() / 2)).ok()?;
        let (hull, mut tried, mut contact) = (goal.region.hull(), Vec::new(), Contact::Unseen);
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
            let place: Place = variables.iter().copied().zip(nodes).collect();
            if !value.defined {
                return Some(Contact::At(place));
            }
            let value = self.at(goal.value, &place);
            self.budget.burn(40 * graph.nodes().len()).ok()?;
            match (self.algebra.sign(value), &point[..]) {
                (Some(0), _) => return Some(Contact::At(place)),
                (Some(1), [Number::Node(..)]) => contact = Contact::NearEnd,
                _ => {}
            }
        }
        Some(contact)
    }

    /// The value of a node at a contact.
    pub(super) fn at(&mut self, node: NodeId, place: &Place) -> NodeId {
        place.iter().fold(node, |node, &(variable, value)| {
            let x = self.algebra.var(variable);
            self.algebra.substitute(&[node], x, value)[0]
        })
    }
}
