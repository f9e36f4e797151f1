//! Breaks a claim into sign goals.
//!
//! A claim fails at a point if it is undefined or false there. Both are written out as a
//! disjunction of conjunctions of comparisons, each of which must be shown to be impossible: its
//! last comparison, negated, is the goal, and the others are facts.

use super::algebra::Algebra;
use super::goal::{Fact, Goal, Region, inside};
use crate::graph::{Graph, Node, NodeId, Relation};
use crate::number::{Binary, Function, Interval};
use std::collections::BTreeSet;

/// The size budget, in comparisons over all conjunctions, beyond 16 for each node.
const MAX_LITERALS: usize = 20_000;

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
    Sign(Fact),
    Zero(NodeId),
    Undefined(NodeId),
}

/// A conjunction that is partly written out.
#[derive(Clone, Default)]
struct Branch {
    literals: Vec<Statement>,
    /// What is left, the next last.
    pending: Vec<Statement>,
    /// Nodes whose undefined points another branch covers.
    covered: BTreeSet<NodeId>,
    operation: Option<NodeId>,
}

impl Branch {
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
/// defined, on all of the region. `None` past the size budget.
pub(super) fn tasks(
    region: &Region,
    defined: &[NodeId],
    true_: &[NodeId],
    algebra: &mut Algebra,
) -> Option<Vec<Task>> {
    let values = algebra.graph().intervals(&region.hull());
    let is_total = |id: NodeId| values[id.0 as usize].defined;
    let mut budget = MAX_LITERALS + 16 * values.len();
    let root = Branch::default();
    let mut branches: Vec<_> =
        true_.iter().rev().map(|&c| root.then(&[Statement::Is(c, false)])).collect();
    branches.extend(undefined(root, defined, &is_total, algebra).into_iter().rev());

    let mut tasks = Vec::new();
    while let Some(mut branch) = branches.pop() {
        budget = budget.checked_sub(1 + branch.literals.len() + branch.covered.len() / 8)?;
        let cases = match branch.pending.pop() {
            None => {
                tasks.extend(task(region, &branch, algebra));
                continue;
            }
            Some(Statement::Is(condition, truth)) => {
                let possible = values[condition.0 as usize].range.contains(f64::from(truth));
                let cases = if possible { cases(condition, truth, algebra) } else { Vec::new() };
                cases.iter().map(|case| branch.then(case)).collect()
            }
            Some(Statement::Undefined(node)) => undefined(branch, &[node], &is_total, algebra),
            Some(literal) => {
                branch.literals.push(literal);
                vec![branch]
            }
        };
        branches.extend(cases.into_iter().rev());
    }
    Some(tasks)
}

fn at_least_zero(value: NodeId) -> Statement {
    Statement::Sign(Fact { value, strict: false })
}

fn positive(value: NodeId) -> Statement {
    Statement::Sign(Fact { value, strict: true })
}

/// The ways in which a condition has this truth value.
fn cases(condition: NodeId, truth: bool, algebra: &mut Algebra) -> Vec<Vec<Statement>> {
    use Statement::{Is, Zero};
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
            (Relation::Equal, true) => vec![vec![Zero(a)]],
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
    let literals = branch.literals.clone();
    let bare = Branch { literals, ..Branch::default() };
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
    let zero = |value| vec![vec![Statement::Zero(value)]];
    match algebra.graph().node(id) {
        Node::Div(_, a) | Node::Powi(a, ..0) | Node::Unary(Recip, a) => zero(a),
        Node::Unary(Tan, a) => zero(algebra.build.unary(Cos, a)),
        Node::Unary(function, a) => (function.edges().iter())
            .map(|&(edge, inward, included)| {
                let value = algebra.affine(edge * inward, -inward, a);
                vec![Statement::Sign(Fact { value, strict: included })]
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
            vec![
                vec![positive(fractional), positive(minus_a)],
                vec![positive(minus_b), Statement::Zero(a)],
            ]
        }
        _ => Vec::new(),
    }
}

impl Function {
    /// The finite ends of a domain that is an interval: the end, the direction of the inside, and
    /// whether the end is included.
    pub(super) fn edges(self) -> &'static [(i64, i64, bool)] {
        match self {
            Self::Sqrt => &[(0, 1, true)],
            Self::Ln | Self::Log2 | Self::Log10 => &[(0, 1, false)],
            Self::Ln1p => &[(-1, 1, false)],
            Self::Asin | Self::Acos => &[(-1, 1, true), (1, -1, true)],
            Self::Acosh => &[(1, 1, true)],
            Self::Atanh => &[(-1, 1, false), (1, -1, false)],
            Self::Cbrt | Self::Exp | Self::Exp2 | Self::ExpM1 | Self::Sin | Self::Cos => &[],
            Self::Atan | Self::Sinh | Self::Cosh | Self::Tanh | Self::Asinh | Self::Erf => &[],
            Self::Abs | Self::Floor | Self::Ceil => &[],
            // These two have poles instead.
            Self::Tan | Self::Recip => &[],
        }
    }
}

/// The task that shows a conjunction to be impossible, or `None` if it plainly is.
fn task(region: &Region, branch: &Branch, algebra: &mut Algebra) -> Option<Task> {
    let (&last, earlier) = branch.literals.split_last()?;
    let assume = |region: Region, literal: Statement, algebra: &mut Algebra| match literal {
        Statement::Sign(fact) => region.assuming(fact, algebra),
        Statement::Zero(value) => {
            [value, algebra.build.neg(value)].into_iter().try_fold(region, |region, value| {
                region.assuming(Fact { value, strict: false }, algebra)
            })
        }
        Statement::Is(..) | Statement::Undefined(_) => Some(region),
    };
    let region = earlier
        .iter()
        .try_fold(region.clone(), |region, &literal| assume(region, literal, algebra))?;
    let goals = match last {
        Statement::Sign(Fact { value, strict }) => {
            vec![Goal { region, value: algebra.build.neg(value), strict: !strict }]
        }
        // A value is not zero if it is positive, or negative, or positive where it is not negative.
        Statement::Zero(value) => {
            let middle: Vec<_> =
                region.hull().into_iter().map(|x| Interval::point(inside(x))).collect();
            let mut sides = [value, algebra.build.neg(value)];
            if algebra.ranges(&[value], &middle)[0].hi() < 0.0 {
                sides.reverse();
            }
            let half = assume(region.clone(), at_least_zero(value), algebra)?;
            let sides = sides.map(|value| Goal { region: region.clone(), value, strict: true });
            sides.into_iter().chain([Goal { region: half, value, strict: true }]).collect()
        }
        Statement::Is(..) | Statement::Undefined(_) => unreachable!("these are not literals"),
    };
    Some(Task { goals, operation: branch.operation })
}
