//! The order in which tactics are tried on a goal that a search has left open.

use super::attempt::{Attempt, attempt};
use super::{
    Prover, calculus, cases, charts, ends, equations, face, facts, polynomial, search, structure,
    substitution, touching, twins,
};
use crate::graph::Node;
use crate::prove::rules::Unproved::Open;
use crate::prove::rules::{Goal, Proving};
use crate::search::Finding;

/// The fuel for looking at one node of a goal.
const NODE_FUEL: usize = 40;
/// An expression of more nodes than this is long.
const LONG: usize = 20;

/// `DoesNotApply` and `OutOfBudget` let the next tactic try. Any other result is the goal's.
type Tactic = fn(&mut Prover, &mut Attempt) -> Proving;

/// How much of the fuel that is left a tactic may burn.
enum Fuel {
    All(Tactic),
    Half(Tactic),
}

use Fuel::{All, Half};

/// Needless variables, kinks and jumps go first.
const FIRST: &[Fuel] = &[
    All(cases::fixed_variable),
    Half(face::stuck_on_face),
    Half(equations::homogenise),
    Half(equations::defined_variable),
    Half(equations::solved_variable),
    Half(charts::confined),
    Half(twins::compare),
    Half(twins::converse),
    All(cases::outer_kink),
    Half(cases::sign_of_kink),
    All(cases::innermost_kink),
];

/// For a goal with no functions but square roots.
const ALGEBRAIC: &[Fuel] = &[
    Half(polynomial::as_written),
    All(structure::outermost),
    Half(substitution::scaling),
    Half(substitution::whole_powers),
    Half(facts::as_range),
    Half(ends::asymptote),
    Half(charts::everywhere),
    All(calculus::from_contact),
    Half(search::taylor),
];

/// No bound on an error settles a contact, so Taylor models come last where there is one.
const TRANSCENDENTAL: &[Fuel] = &[
    Half(substitution::scaling),
    All(search::taylor_without_contact),
    All(cases::contradiction),
    Half(structure::outermost),
    Half(polynomial::as_written),
    Half(polynomial::with_identities),
    All(facts::as_range),
    Half(substitution::whole_powers),
    Half(structure::cancelling),
    All(cases::logarithm),
    All(cases::half_plane),
    Half(touching::excluded_contact),
    Half(touching::root_of_fact),
    Half(ends::asymptote),
    Half(charts::everywhere),
    All(calculus::from_contact),
    All(search::taylor_at_contact),
];

impl Prover<'_> {
    pub fn reason(&mut self, goal: &Goal, found: &Finding) -> Proving {
        self.tactics.goals += 1;
        let result = self.first_tactic(&mut Attempt { goal, found, contact: None });
        self.tactics.goals -= 1;
        result
    }

    fn first_tactic(&mut self, on: &mut Attempt) -> Proving {
        self.budget.burn(NODE_FUEL * self.algebra.graph().below(&on.goal.roots()).len())?;
        self.algebra.build.check()?;
        let is_algebraic = self.is_algebraic(on.goal) && !self.is_long_radical(on.goal);
        for step in FIRST.iter().chain(if is_algebraic { ALGEBRAIC } else { TRANSCENDENTAL }) {
            attempt!(match step {
                All(tactic) => tactic(self, on),
                Half(tactic) => self.rationed(|this| tactic(this, on)),
            });
        }
        Err(Open)
    }

    /// Whether a goal is a long expression in one variable with a square root. That is most likely
    /// the error of an approximation, and squaring it out would cost far more than a Taylor model.
    fn is_long_radical(&self, goal: &Goal) -> bool {
        let graph = self.algebra.graph();
        let nodes = graph.below(&[goal.value]);
        nodes.len() > LONG
            && nodes.iter().any(|&id| matches!(graph.node(id), Node::Unary(..)))
            && self.algebra.variables(&goal.roots()).len() == 1
    }
}
