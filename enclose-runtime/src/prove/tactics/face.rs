//! Goes on from the face that a search has come down to.

use super::Prover;
use super::attempt::{Attempt, sufficient};
use crate::budget::Stop;
use crate::prove::rules::{self, Proving, require};

/// The rule's search keeps ties, so it gets this many times the boxes of the first.
const BOX_FACTOR: u64 = 2;

/// For a search in several variables that only rounding has stopped, with some of them at an end.
/// The second search costs about what the first did, so it burns no fuel.
pub fn stuck_on_face(
    prover: &mut Prover,
    &mut Attempt { goal, found, .. }: &mut Attempt,
) -> Proving {
    let (variables, ranges) = (prover.algebra.variables(&goal.roots()), goal.region.ranges());
    let is_at_end = |&x: &usize| {
        let ends = ranges[x].map(|end| {
            end.zip(found.stuck.as_ref())
                .is_some_and(|(end, stuck)| stuck[x].is_subset(end.enclosure))
        });
        ends[0] != ends[1]
    };
    require(found.stop == Stop::Resolution && variables.len() > 1)?;
    require(variables.iter().any(is_at_end))?;
    let mut part = prover.budget.part(found.boxes.saturating_mul(BOX_FACTOR));
    let result = rules::face(prover, goal, &mut part);
    prover.budget.settle(&part);
    sufficient(result)
}
