//! Case splits, which remove kinks and jumps.

use super::attempt::{Attempt, Contact, any, attempt, equivalent, sufficient};
use super::{Prover, State, polynomial};
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function};
use crate::prove::rules::Unproved::DoesNotApply;
use crate::prove::rules::{self, Goal, Proving, Tactics, require};

/// The latest facts that are tried as the one that fails.
const MAX_SUSPECTS: usize = 3;

/// The innermost node of some kind that is evaluated at every point of a goal.
fn innermost(prover: &Prover, goal: &Goal, is_wanted: impl Fn(Node) -> bool) -> Option<NodeId> {
    let evaluated = prover.algebra.evaluated(&goal.roots());
    evaluated.into_iter().find(|&id| is_wanted(prover.algebra.graph().node(id)))
}

fn is_kink(node: Node) -> bool {
    use Function::{Abs, Ceil, Floor};
    matches!(
        node,
        Node::Unary(Abs | Floor | Ceil, _)
            | Node::Binary(Binary::Min | Binary::Max, ..)
            | Node::Compare(..)
    )
}

pub fn fixed_variable(prover: &mut Prover, on: &mut Attempt) -> Proving {
    for variable in prover.algebra.variables(&on.goal.roots()) {
        attempt!(rules::fixed_variable(prover, on.goal, variable));
    }
    Err(DoesNotApply)
}

/// These cases need no fact.
pub fn outer_kink(prover: &mut Prover, on: &mut Attempt) -> Proving {
    rules::outer_kink(prover, on.goal)
}

/// Opens the `abs` of a function of the one variable without a fact, which derivatives could not
/// use: by its sign, after a cut at the contact if need be.
pub fn sign_of_kink(
    prover: &mut Prover,
    &mut Attempt { goal, found, .. }: &mut Attempt,
) -> Proving {
    require(prover.algebra.variables(&goal.roots()).len() == 1 && goal.region.facts().is_empty())?;
    let kink = innermost(prover, goal, is_kink).ok_or(DoesNotApply)?;
    let Node::Unary(Function::Abs, a) = prover.algebra.graph().node(kink) else {
        return Err(DoesNotApply);
    };
    require(!prover.is_algebraic(&goal.with(a, false)))?;
    equivalent(match rules::one_case(prover, goal, kink) {
        Err(DoesNotApply) => match prover.find_contact(goal, found)? {
            Contact::At(place) => prover.split(goal, place[0], State::prove),
            _ => Err(DoesNotApply),
        },
        result => result,
    })
}

pub fn innermost_kink(prover: &mut Prover, on: &mut Attempt) -> Proving {
    let kink = innermost(prover, on.goal, is_kink).ok_or(DoesNotApply)?;
    if matches!(prover.algebra.graph().node(kink), Node::Unary(Function::Floor | Function::Ceil, _))
    {
        // a − 1 < floor(a) ≤ a is often all that matters, however many steps there are.
        attempt!(sufficient(prover.rationed(|prover| polynomial::as_written(prover, on))));
    }
    attempt!(rules::cases(prover, on.goal, kink));
    // Past too many steps, a condition may still stand between like terms.
    let condition = innermost(prover, on.goal, |node| matches!(node, Node::Compare(..)));
    rules::cases(prover, on.goal, condition.filter(|&id| id != kink).ok_or(DoesNotApply)?)
}

/// A power whose base and exponent both vary has a derivative as exp(b ln a).
pub fn logarithm(prover: &mut Prover, on: &mut Attempt) -> Proving {
    let varies = |id| !prover.algebra.is_constant(id);
    let is_power = |node| matches!(node, Node::Binary(Binary::Pow, a, b) if varies(a) && varies(b));
    let power = innermost(prover, on.goal, is_power).ok_or(DoesNotApply)?;
    equivalent(rules::cases(prover, on.goal, power))
}

/// In a half plane that lacks its jump, `atan2` is an `atan`, which has a derivative.
pub fn half_plane(prover: &mut Prover, on: &mut Attempt) -> Proving {
    let varies = |id| !prover.algebra.is_constant(id);
    let is_angle =
        |node| matches!(node, Node::Binary(Binary::Atan2, y, x) if varies(y) || varies(x));
    let angle = innermost(prover, on.goal, is_angle).ok_or(DoesNotApply)?;
    equivalent(rules::one_case(prover, on.goal, angle))
}

/// Only facts that contradict each other can save a constant goal that is false.
pub fn contradiction(prover: &mut Prover, &mut Attempt { goal, .. }: &mut Attempt) -> Proving {
    require(prover.algebra.is_constant(goal.value))?;
    let suspects = (0..goal.region.facts().len()).rev().take(MAX_SUSPECTS);
    any(suspects, |fact| prover.rationed(|prover| rules::contradiction(prover, goal, fact)))
}

impl Prover<'_> {
    /// Lets the goal change places with one of these facts, unless it has done so already.
    pub(super) fn disprove_one(
        &mut self,
        facts: impl IntoIterator<Item = usize>,
        goal: &Goal,
    ) -> Proving {
        require(!self.tactics.conversing)?;
        self.tactics.conversing = true;
        let result =
            any(facts, |fact| self.rationed(|this| rules::contradiction(this, goal, fact)));
        self.tactics.conversing = false;
        result
    }

    /// Cuts a goal at a constant, if that lies strictly inside the variable's range.
    pub(super) fn split(
        &mut self,
        goal: &Goal,
        (variable, at): (usize, NodeId),
        how: impl FnMut(&mut Self, &Goal) -> Proving,
    ) -> Proving {
        require(self.is_inside(goal, (variable, at)))?;
        rules::split(self, goal, (variable, at), how)
    }

    pub(super) fn is_inside(&mut self, goal: &Goal, (variable, at): (usize, NodeId)) -> bool {
        let mut ends = goal.region.ranges()[variable].into_iter().zip([1, -1]);
        ends.all(|(end, order)| {
            end.is_none_or(|end| self.algebra.compare(at, end.at) == Some(order))
        })
    }
}
