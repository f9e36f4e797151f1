//! Breaks conditions, and the claim that something is defined, into sign goals.
//!
//! A claim fails at a point if it is undefined or false there. Both are written out as a
//! disjunction of conjunctions of comparisons, each of which must be shown to be impossible: its
//! last comparison, negated, is the goal, and the others are facts.

use super::goal::{Goal, Region};
use super::kernel::{Kernel, Premise, Tactics, Unproved};
use crate::algebra::{Algebra, Fact, Literal};
use crate::budget::Spent;
use crate::graph::{Node, NodeId, Relation};
use crate::number::Interval;
use std::collections::BTreeSet;
use std::rc::Rc;

/// The size budget in comparisons: for any claim, and for each of its nodes. Several statements
/// that are only listed count as one.
const MAX_LITERALS: usize = 20_000;
const LITERALS_PER_NODE: usize = 16;
const LISTED_PER_LITERAL: usize = 8;

/// The ranges that all tasks together may hold, in at most 256 MiB.
const MAX_RANGES: usize = 1 << 20;

/// Something to prove. Any one of its goals suffices, and the last is also necessary.
#[derive(Debug)]
pub struct Task {
    pub goals: Vec<Goal>,
    /// The operation that this task shows to be defined, if it is of that kind.
    pub operation: Option<NodeId>,
}

/// A statement about a point.
#[derive(Clone, Copy)]
enum Statement {
    /// The condition has this truth value.
    Is(NodeId, bool),
    Compares(Literal),
    Undefined(NodeId),
}

use Statement::{Compares, Is, Undefined};

/// A conjunction that is partly written out.
#[derive(Clone)]
struct Branch {
    /// The points that meet the comparisons so far.
    region: Rc<Region>,
    /// What is left, the next last.
    pending: Vec<Statement>,
    /// Nodes whose undefined points another branch covers.
    covered: BTreeSet<NodeId>,
    operation: Option<NodeId>,
}

impl Branch {
    fn on(region: Rc<Region>) -> Self {
        Self { region, pending: Vec::new(), covered: BTreeSet::new(), operation: None }
    }

    fn then(&self, statements: &[Statement]) -> Self {
        let mut branch = self.clone();
        branch.pending.extend(statements.iter().rev());
        branch
    }
}

/// Tasks which show that `defined` are defined and that `true_` are true, wherever those are
/// defined, on all of the region.
pub(super) fn tasks(
    region: &Region,
    defined: &[NodeId],
    true_: &[NodeId],
    algebra: &mut Algebra,
) -> Result<Vec<Task>, Spent> {
    let values = algebra.graph().intervals(&region.hull());
    let is_total = |id: NodeId| values[id.0 as usize].defined;
    let mut room = MAX_LITERALS + LITERALS_PER_NODE * values.len();
    let root = Branch::on(Rc::new(region.clone()));
    let mut branches: Vec<_> = true_.iter().rev().map(|&c| root.then(&[Is(c, false)])).collect();
    branches.extend(undefined(root, defined, &is_total, algebra).into_iter().rev());

    let mut tasks = Vec::new();
    while let Some(mut branch) = branches.pop() {
        // Dropping a branch as soon as it has no points keeps a chain of cases linear.
        if branch.region.is_empty() {
            continue;
        }
        let listed = (branch.covered.len() + branch.pending.len()) / LISTED_PER_LITERAL;
        room = room.checked_sub(1 + branch.region.facts.len() + listed).ok_or(Spent)?;
        let is_late = !tasks.is_empty() && algebra.is_late();
        if is_late || tasks.len() * region.ranges.len() > MAX_RANGES {
            return Err(Spent);
        }
        let cases = match branch.pending.pop().expect("a branch ends with its last comparison") {
            Is(condition, truth) if !values[condition.0 as usize].range.contains(truth.into()) => {
                continue;
            }
            Is(condition, truth) => {
                cases(condition, truth, algebra).iter().map(|case| branch.then(case)).collect()
            }
            Undefined(node) => undefined(branch, &[node], &is_total, algebra),
            Compares(last) if branch.pending.is_empty() => {
                let goals = excluding(Region::clone(&branch.region), last, algebra);
                if !goals.iter().any(|goal| goal.region.is_empty()) {
                    tasks.push(Task { goals, operation: branch.operation });
                }
                continue;
            }
            Compares(literal) => {
                let region =
                    Region::clone(&branch.region).assuming(&algebra.facts(literal), algebra);
                vec![Branch { region: Rc::new(region), ..branch }]
            }
        };
        algebra.build.check().map_err(|_| Spent)?;
        branches.extend(cases.into_iter().rev());
    }
    Ok(tasks)
}

/// The ways in which a condition has this truth value.
fn cases(condition: NodeId, truth: bool, algebra: &mut Algebra) -> Vec<Vec<Statement>> {
    let literals = match algebra.graph().node(condition) {
        Node::Not(a) => return vec![vec![Is(a, !truth)]],
        Node::And(a, b) if truth => return vec![vec![Is(a, true), Is(b, true)]],
        Node::Or(a, b) if !truth => return vec![vec![Is(a, false), Is(b, false)]],
        Node::And(a, b) | Node::Or(a, b) => return vec![vec![Is(a, truth)], vec![Is(b, truth)]],
        Node::If(c, a, b) => {
            return vec![vec![Is(c, true), Is(a, truth)], vec![Is(c, false), Is(b, truth)]];
        }
        Node::Compare(relation, a) => algebra.comparison(relation, a, truth),
        // Its value is 1 or 0.
        _ => algebra.comparison(Relation::LessEqual, condition, !truth),
    };
    literals.into_iter().map(|literal| vec![Compares(literal)]).collect()
}

/// The ways in which one of `roots` is undefined: an operation that is evaluated has operands
/// outside its domain.
fn undefined(
    mut branch: Branch,
    roots: &[NodeId],
    is_total: &impl Fn(NodeId) -> bool,
    algebra: &mut Algebra,
) -> Vec<Branch> {
    let (mut pending, mut eager) = (roots.to_vec(), Vec::new());
    while let Some(id) = pending.pop() {
        if !is_total(id) && branch.covered.insert(id) {
            eager.push(id);
            algebra.graph().for_each_eager_operand(id, |operand| pending.push(operand));
        }
    }
    eager.sort_unstable();
    let (bare, mut branches) = (Branch::on(branch.region.clone()), Vec::new());
    for id in eager {
        let lazy = match algebra.graph().node(id) {
            Node::If(c, a, b) => vec![(c, true, a), (c, false, b)],
            Node::And(a, b) => vec![(a, true, b)],
            Node::Or(a, b) => vec![(a, false, b)],
            _ => Vec::new(),
        };
        for (condition, truth, node) in lazy.into_iter().filter(|lazy| !is_total(lazy.2)) {
            branches.push(branch.then(&[Is(condition, truth), Undefined(node)]));
        }
        for case in algebra.outside_domain(id) {
            let case = Vec::from_iter(case.into_iter().map(Compares));
            branches.push(Branch { operation: Some(id), ..bare.then(&case) });
        }
    }
    branches
}

/// Goals, each of which shows that no point of the region meets a comparison.
fn excluding(region: Region, literal: Literal, algebra: &mut Algebra) -> Vec<Goal> {
    let value = match literal {
        Literal::Sign(fact) => return vec![Goal::on(region, algebra.opposite(fact))],
        Literal::Zero(value) => value,
    };
    // A value is not zero if it is positive, or negative, or positive where it is not negative.
    // The sign that it has in the middle comes first.
    let middle = Vec::from_iter(region.hull().into_iter().map(|x| Interval::point(x.inside())));
    let mut sides = [value, algebra.build.neg(value)];
    if algebra.ranges(&[value], &middle)[0].hi() < 0.0 {
        sides.reverse();
    }
    let half = region.clone().assuming(&[Fact::weak(value)], algebra);
    let sides = sides.map(|value| Goal::on(region.clone(), Fact::strict(value)));
    sides.into_iter().chain([Goal::on(half, Fact::strict(value))]).collect()
}

impl<T: Tactics> Kernel<'_, T> {
    /// The premise that `nodes` are defined on all of the region.
    pub(super) fn need_defined(&mut self, region: &Region, nodes: &[NodeId]) -> Premise {
        let tasks = tasks(region, nodes, &[], &mut self.algebra)?;
        let is_proved = |task: &Task| task.goals.iter().any(|goal| self.shows(goal));
        if tasks.iter().all(is_proved) { Ok(()) } else { Err(Unproved::Open) }
    }
}
