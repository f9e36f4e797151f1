//! What a tactic is given, and how tactics combine.

use crate::graph::NodeId;
use crate::prove::rules::Unproved::{DoesNotApply, Open};
use crate::prove::rules::{Goal, Proving};
use crate::search::Finding;

/// A constant for each variable of a goal's value.
pub type Place = Vec<(usize, NodeId)>;

/// Why a search may have failed.
#[derive(Clone)]
pub enum Contact {
    /// The value is zero here, or floats cannot tell that it is defined.
    At(Place),
    /// The value at an end of the one variable is too close to zero for floats.
    NearEnd,
    Unseen,
    /// There were too many variables, or too little fuel, to look.
    Unsought,
}

/// A goal that a search has left open.
pub struct Attempt<'a> {
    pub goal: &'a Goal,
    pub found: &'a Finding,
    /// It is sought when a tactic first asks.
    pub contact: Option<Contact>,
}

/// For a rule whose premises ask for more than its goal: their failure says nothing of the goal.
pub fn sufficient(result: Proving) -> Proving {
    result.map_err(|_| DoesNotApply)
}

/// For a rule whose premises fail only where its goal does, but may be harder to prove.
pub fn equivalent(result: Proving) -> Proving {
    result.map_err(|why| if why == Open { DoesNotApply } else { why })
}

/// The theorem from the first choice that gives one.
pub fn any<T>(choices: impl IntoIterator<Item = T>, mut rule: impl FnMut(T) -> Proving) -> Proving {
    choices.into_iter().find_map(|choice| rule(choice).ok()).ok_or(DoesNotApply)
}

/// Returns from a tactic with this result, unless it only says that a rule could not be used.
macro_rules! attempt {
    ($result:expr) => {
        match $result {
            Err($crate::prove::rules::Unproved::DoesNotApply) => {}
            Err($crate::prove::rules::Unproved::OutOfBudget) => {}
            result => return result,
        }
    };
}
pub(super) use attempt;
