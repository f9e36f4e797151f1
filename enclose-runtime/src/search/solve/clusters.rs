//! The boxes that stay open around a root which the floats could not prove.

use super::resolution::Resolution;
use super::roots::{Root, alone_in};
use crate::algebra::Number;
use crate::budget::Budget;
use crate::graph::{Model, NodeId};
use crate::number::{Interval, Rational};
use crate::search::domain::Task;
use crate::search::exact::Points;
use crate::search::prune::pass::Worker;

/// A box is compared with this many of the latest clusters.
const RECENT: usize = 32;
/// Exact points are tried in at most this many clusters.
const MAX_EXACT: usize = 64;

/// Merges neighbours, as long as their hull stays small. A hull loses no solution.
pub fn merge(mut boxes: Vec<Vec<Interval>>, resolution: &Resolution) -> Vec<Vec<Interval>> {
    let position = |sides: &Vec<Interval>| sides.iter().map(|side| side.lo()).sum::<f64>();
    boxes.sort_by(|a, b| position(a).total_cmp(&position(b)));
    let mut clusters: Vec<Vec<Interval>> = Vec::new();
    for mut sides in boxes {
        for index in (clusters.len().saturating_sub(RECENT)..clusters.len()).rev() {
            let pairs = || sides.iter().zip(&clusters[index]);
            if pairs().all(|(&a, &b)| a.hull(b).width() <= 2.0 * (a.width() + b.width())) {
                let hull = Vec::from_iter(pairs().map(|(a, &b)| a.hull(b)));
                if resolution.is_small(&hull) {
                    clusters.remove(index);
                    sides = hull;
                }
            }
        }
        clusters.push(sides);
    }
    clusters
}

/// Takes out each box that is a single point, if exact arithmetic settles it, and returns those that
/// are solutions.
pub fn exact_points(
    (model, zero): (&Model, NodeId),
    boxes: &mut Vec<Vec<Interval>>,
    budget: &Budget,
) -> Vec<Vec<Interval>> {
    let (points, mut solutions) = (Points::new(model, zero, budget), Vec::new());
    let variables = Vec::from_iter(0..model.variables.len());
    boxes.retain(|sides| {
        let is_due = sides.iter().all(|side| side.is_point()) && !budget.is_late();
        let value = if is_due { points.settle(&variables, sides) } else { None };
        solutions.extend(value.filter(|value| !value.is_empty()).map(|_| sides.clone()));
        value.is_none()
    });
    solutions
}

/// Takes out each cluster that has an exact solution and no other, and returns those roots. That
/// settles a root on an end such as 0.1 or π, and one of more equations than unknowns.
pub fn exact_roots(
    (model, zero): (&Model, NodeId),
    (task, worker): (&Task, &mut Worker),
    clusters: &mut Vec<Vec<Interval>>,
    (resolution, budget): (&Resolution, &Budget),
) -> Vec<Root> {
    let mut roots = Vec::new();
    if clusters.len() > MAX_EXACT {
        return roots;
    }
    let points = Points::new(model, zero, budget);
    let mut root = |sides: &[Interval]| {
        let mut alone = |tight| alone_in(task, worker, tight, sides, &resolution.is_unknown);
        alone(sides.to_vec())?;
        let guess = sides.iter().map(|side| Rational::from_f64(side.mid()));
        let is_feasible = |point: &Vec<Number>| {
            !points.is_spent()
                && points.place(point).is_some_and(|mut at| points.is_feasible(&mut at))
        };
        let guess = guess.collect::<Option<Vec<_>>>()?;
        let mut feasible = points.candidates(&guess).filter(is_feasible);
        feasible.find_map(|point| alone(point.iter().map(Number::enclosure).collect()))
    };
    clusters.retain(|sides| {
        let found = if budget.is_late() { None } else { root(sides) };
        let is_open = found.is_none();
        roots.extend(found);
        is_open
    });
    roots
}
