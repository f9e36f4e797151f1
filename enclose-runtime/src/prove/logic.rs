//! Breaks a claim into sign goals.
//!
//! A claim fails at a point if it is undefined or false there. Both are written out as a
//! disjunction of conjunctions of comparisons, each of which must be shown to be impossible: its
//! last comparison, negated, is the goal, and the others are facts.

use super::goal::{Fact, Goal, Region, inside};
use crate::algebra::Algebra;
use crate::graph::{Graph, LimitReached, Node, NodeId, Relation};
use crate::number::{Binary, Function, Interval};
use std::collections::BTreeSet;
use std::rc::Rc;

/// The size budget, in comparisons over all conjunctions, beyond 16 for each node.
const MAX_LITERALS: usize = 20_000;

/// The ranges that all tasks together may hold, in at most 256 MiB.
const MAX_RANGES: usize = 1 << 20;

/// Something to prove. Any one of its goals suffices, and the last is also necessary.
#[derive(Clone, Debug)]
pub(super) struct Task {
    pub goals: Vec<Goal>,
    /// The operation that this task shows to be defined, if it is of that kind.
    pub operation: Option<NodeId>,
}

/// A statement about a point.
#[derive(Clone, Copy)]
enum Statement {
    /// The condition has this truth value.
    Is(NodeId, bool),
    Literal(Literal),
    Undefined(NodeId),
}

/// A comparison with zero.
#[derive(Clone, Copy)]
enum Literal {
    Sign(Fact),
    Zero(NodeId),
}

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

/// The operands of the outermost `&&`s, from left to right.
pub(super) fn conjuncts(graph: &Graph, condition: NodeId) -> Vec<NodeId> {
    let (mut pending, mut found, mut seen) = (vec![condition], Vec::new(), BTreeSet::new());
    while let Some(id) = pending.pop() {
        match graph.node(id) {
            _ if !seen.insert(id) => {}
            Node::And(a, b) => pending.extend([b, a]),
            _ => found.push(id),
        }
    }
    found
}

/// Tasks which show that `defined` are defined and that `true_` are true, wherever those are
/// defined, on all of the region. `None` past the size budget, a limit or the deadline.
pub(super) fn tasks(
    region: &Region,
    defined: &[NodeId],
    true_: &[NodeId],
    algebra: &mut Algebra,
) -> Option<Vec<Task>> {
    let values = algebra.graph().intervals(&region.hull());
    let is_total = |id: NodeId| values[id.0 as usize].defined;
    let mut budget = MAX_LITERALS + 16 * values.len();
    let root = Branch::on(Rc::new(region.clone()));
    let mut branches: Vec<_> =
        true_.iter().rev().map(|&c| root.then(&[Statement::Is(c, false)])).collect();
    branches.extend(undefined(root, defined, &is_total, algebra).into_iter().rev());

    let mut tasks = Vec::new();
    // Each goal holds a region of its own.
    let most_regions = MAX_RANGES / region.ranges.len().max(1);
    while let Some(mut branch) = branches.pop() {
        if tasks.len() > most_regions {
            return None;
        }
        let size = branch.region.facts.len() + (branch.covered.len() + branch.pending.len()) / 8;
        budget = budget.checked_sub(1 + size).filter(|_| tasks.is_empty() || !algebra.is_late())?;
        let cases = match branch.pending.pop().expect("a branch ends with its last comparison") {
            Statement::Is(condition, truth) => {
                let possible = values[condition.0 as usize].range.contains(f64::from(truth));
                let cases = if possible { cases(condition, truth, algebra) } else { Vec::new() };
                cases.iter().map(|case| branch.then(case)).collect()
            }
            Statement::Undefined(node) => undefined(branch, &[node], &is_total, algebra),
            Statement::Literal(last) if branch.pending.is_empty() => {
                tasks.extend(task(&branch, last, algebra).ok()?);
                continue;
            }
            // Dropping a branch as soon as it has no points keeps a chain of cases linear.
            Statement::Literal(literal) => {
                let region = assume(Region::clone(&branch.region), literal, algebra).ok()?;
                Vec::from_iter(region.map(|region| Branch { region: Rc::new(region), ..branch }))
            }
        };
        branches.extend(cases.into_iter().rev());
    }
    algebra.trusted(tasks).ok()
}

fn sign(value: NodeId, strict: bool) -> Statement {
    Statement::Literal(Literal::Sign(Fact { value, strict }))
}

fn at_least_zero(value: NodeId) -> Statement {
    sign(value, false)
}

fn positive(value: NodeId) -> Statement {
    sign(value, true)
}

fn zero(value: NodeId) -> Statement {
    Statement::Literal(Literal::Zero(value))
}

/// The ways in which a condition has this truth value.
fn cases(condition: NodeId, truth: bool, algebra: &mut Algebra) -> Vec<Vec<Statement>> {
    use Statement::Is;
    match algebra.graph().node(condition) {
        Node::Not(a) => vec![vec![Is(a, !truth)]],
        Node::And(a, b) if truth => vec![vec![Is(a, true), Is(b, true)]],
        Node::Or(a, b) if !truth => vec![vec![Is(a, false), Is(b, false)]],
        Node::And(a, b) | Node::Or(a, b) => vec![vec![Is(a, truth)], vec![Is(b, truth)]],
        Node::If(c, a, b) => {
            vec![vec![Is(c, true), Is(a, truth)], vec![Is(c, false), Is(b, truth)]]
        }
        Node::Compare(relation, a) => match (relation, truth) {
            (Relation::Less, false) => vec![vec![at_least_zero(a)]],
            (Relation::LessEqual, false) => vec![vec![positive(a)]],
            (Relation::Less, true) => vec![vec![positive(algebra.build.neg(a))]],
            (Relation::LessEqual, true) => vec![vec![at_least_zero(algebra.build.neg(a))]],
            (Relation::Equal, true) => vec![vec![zero(a)]],
            (Relation::Equal, false) => {
                vec![vec![positive(a)], vec![positive(algebra.build.neg(a))]]
            }
        },
        _ if truth => vec![vec![positive(condition)]],
        _ => vec![vec![at_least_zero(algebra.build.neg(condition))]],
    }
}

/// The ways in which one of `roots` is undefined: an operation that is evaluated has operands
/// outside its domain.
fn undefined(
    mut branch: Branch,
    roots: &[NodeId],
    is_total: &impl Fn(NodeId) -> bool,
    algebra: &mut Algebra,
) -> Vec<Branch> {
    use Statement::{Is, Undefined};
    let (mut pending, mut eager) = (roots.to_vec(), Vec::new());
    while let Some(id) = pending.pop() {
        if !is_total(id) && branch.covered.insert(id) {
            eager.push(id);
            algebra.graph().for_each_eager_operand(id, |operand| pending.push(operand));
        }
    }
    eager.sort_unstable();
    let bare = Branch::on(branch.region.clone());
    let mut branches = Vec::new();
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
        for case in outside_domain(id, algebra) {
            branches.push(Branch { operation: Some(id), ..bare.then(&case) });
        }
    }
    branches
}

/// The ways in which a node's operands lie outside its domain.
fn outside_domain(id: NodeId, algebra: &mut Algebra) -> Vec<Vec<Statement>> {
    use Function::*;

    match algebra.graph().node(id) {
        Node::Div(_, a) | Node::Powi(a, ..0) | Node::Unary(Recip, a) => vec![vec![zero(a)]],
        Node::Unary(Tan, a) => vec![vec![zero(algebra.build.unary(Cos, a))]],
        Node::Unary(function, a) => (function.edges().iter())
            .map(|&(edge, inward, included)| {
                let value = algebra.affine(edge * inward, -inward, a);
                vec![sign(value, included)]
            })
            .collect(),
        Node::Binary(Binary::Atan2, y, x) => {
            let [y, x] = [y, x].map(|a| algebra.build.powi(a, 2));
            let sum = algebra.build.add(y, x);
            vec![vec![at_least_zero(algebra.build.neg(sum))]]
        }
        Node::Binary(Binary::Pow, a, b) => {
            let (minus_a, minus_b) = (algebra.build.neg(a), algebra.build.neg(b));
            let floor = algebra.build.unary(Floor, b);
            let fractional = algebra.build.sub(b, floor);
            vec![vec![positive(fractional), positive(minus_a)], vec![positive(minus_b), zero(a)]]
        }
        _ => Vec::new(),
    }
}

/// The points that also meet a comparison, or `None` if there is plainly none.
fn assume(
    region: Region,
    literal: Literal,
    algebra: &mut Algebra,
) -> Result<Option<Region>, LimitReached> {
    match literal {
        Literal::Sign(fact) => region.assuming(&[fact], algebra),
        Literal::Zero(value) => {
            let sides = [value, algebra.build.neg(value)];
            region.assuming(&sides.map(|value| Fact { value, strict: false }), algebra)
        }
    }
}

/// The task that shows a conjunction to be impossible, or `None` if it plainly is.
fn task(
    branch: &Branch,
    last: Literal,
    algebra: &mut Algebra,
) -> Result<Option<Task>, LimitReached> {
    let region = Region::clone(&branch.region);
    let goals = match last {
        Literal::Sign(Fact { value, strict }) => {
            vec![Goal { region, value: algebra.build.neg(value), strict: !strict }]
        }
        // A value is not zero if it is positive, or negative, or positive where it is not negative.
        Literal::Zero(value) => {
            let middle: Vec<_> =
                region.hull().into_iter().map(|x| Interval::point(inside(x))).collect();
            let mut sides = [value, algebra.build.neg(value)];
            if algebra.ranges(&[value], &middle)[0].hi() < 0.0 {
                sides.reverse();
            }
            let half = region.clone().assuming(&[Fact { value, strict: false }], algebra)?;
            let Some(half) = half else { return Ok(None) };
            let sides = sides.map(|value| Goal { region: region.clone(), value, strict: true });
            sides.into_iter().chain([Goal { region: half, value, strict: true }]).collect()
        }
    };
    Ok(Some(Task { goals, operation: branch.operation }))
}
