//! Turns expressions into nodes, without recursion and in time proportional to their size.

use super::tree::{Cell, Expr, Op, Unknown};
use crate::error::Error;
use crate::graph::{Argument, Builder, Node, NodeId};
use crate::number::Rational;
use std::collections::HashMap;
use std::sync::Arc;

/// A part that may have several users.
#[derive(Default)]
struct Shared {
    uses: usize,
    node: Option<NodeId>,
}

struct Lowering<'a> {
    build: &'a mut Builder,
    variable: &'a mut dyn FnMut(&Unknown) -> Result<u32, Error>,
    shared: HashMap<*const Cell, Shared>,
}

enum Work<'e> {
    Visit(&'e Expr),
    /// Its operands are the last so many nodes.
    Make(&'e Expr, usize),
}

/// The node of each root, or the position of the first that has a fault. `variable` gives the index
/// of a variable in the graph.
pub(super) fn lower(
    roots: &[&Expr],
    build: &mut Builder,
    variable: &mut dyn FnMut(&Unknown) -> Result<u32, Error>,
) -> Result<Vec<NodeId>, (usize, Error)> {
    let mut lowering = Lowering { build, variable, shared: count_uses(roots) };
    let node = |(at, root): (usize, &&Expr)| lowering.node(root).map_err(|error| (at, error));
    roots.iter().enumerate().map(node).collect()
}

/// The address of a part, unless only one thing holds it.
fn key(expression: &Expr) -> Option<*const Cell> {
    (Arc::strong_count(&expression.0) > 1).then_some(Arc::as_ptr(&expression.0))
}

fn count_uses(roots: &[&Expr]) -> HashMap<*const Cell, Shared> {
    let (mut shared, mut pending) = (HashMap::<_, Shared>::new(), roots.to_vec());
    while let Some(expression) = pending.pop() {
        let uses = key(expression).map_or(1, |key| {
            let entry = shared.entry(key).or_default();
            entry.uses += 1;
            entry.uses
        });
        if uses == 1 {
            pending.extend(expression.operands());
        }
    }
    shared
}

impl Lowering<'_> {
    fn node(&mut self, root: &Expr) -> Result<NodeId, Error> {
        let (mut work, mut nodes) = (vec![Work::Visit(root)], Vec::new());
        while let Some(next) = work.pop() {
            match next {
                Work::Visit(expression) => {
                    if let Some(node) = self.shared(expression).and_then(|shared| shared.node) {
                        nodes.push(node);
                        continue;
                    }
                    let at = work.len();
                    work.push(Work::Make(expression, 0));
                    self.operands_from_last(expression, |_, operand| {
                        work.push(Work::Visit(operand))
                    });
                    work[at] = Work::Make(expression, work.len() - at - 1);
                }
                Work::Make(expression, count) => {
                    let node = self.make(expression, &nodes[nodes.len() - count..])?;
                    self.build.check()?;
                    nodes.truncate(nodes.len() - count);
                    nodes.push(node);
                    if let Some(shared) = key(expression).and_then(|key| self.shared.get_mut(&key))
                    {
                        shared.node = Some(node);
                    }
                }
            }
        }
        Ok(nodes[0])
    }

    fn shared(&self, expression: &Expr) -> Option<&Shared> {
        self.shared.get(&key(expression)?)
    }

    /// Visits the operands, each with the operation that takes it. As in text, `a + b - c` is one
    /// sum and `a*b*c` one product, unless `a + b` or `a*b` has another use.
    fn operands_from_last<'e>(
        &self,
        mut expression: &'e Expr,
        mut visit: impl FnMut(&Op, &'e Expr),
    ) {
        loop {
            let (op, mut operands) = (&expression.0.op, expression.operands());
            let Some(first) = operands.next() else { return };
            operands.rev().for_each(|operand| visit(op, operand));
            let continues = matches!(
                (op, &first.0.op),
                (Op::Add | Op::Sub, Op::Add | Op::Sub) | (Op::Mul, Op::Mul)
            );
            if !continues || self.shared(first).is_some_and(|shared| shared.uses > 1) {
                return visit(&Op::Add, first);
            }
            expression = first;
        }
    }

    fn make(&mut self, expression: &Expr, operands: &[NodeId]) -> Result<NodeId, Error> {
        if let Op::Add | Op::Sub = expression.0.op {
            let mut signs = Vec::with_capacity(operands.len());
            self.operands_from_last(expression, |op, _| {
                signs.push(if matches!(op, Op::Sub) { Rational::MINUS_ONE } else { Rational::ONE });
            });
            let terms = Vec::from_iter(signs.into_iter().rev().zip(operands.iter().copied()));
            return Ok(self.build.sum(Rational::ZERO, &terms));
        }
        let build = &mut *self.build;
        Ok(match (&expression.0.op, operands) {
            (Op::Number(number), []) => number.constant(build).ok_or_else(|| not_finite(number))?,
            (Op::Pi, []) => build.pi(),
            (Op::Variable(unknown), []) => build.var((self.variable)(unknown)?),
            (Op::Mul, _) => build.product(operands),
            (Op::Div, &[a, b]) => build.div(a, b),
            (Op::Rem, &[a, b]) => build.rem(a, b),
            (Op::Neg, &[a]) => build.neg(a),
            (Op::RemEuclid, &[a, b]) => build.rem_euclid(a, b),
            (&Op::Unary(function), &[a]) => build.unary(function, a),
            (&Op::Step(step), &[a]) => build.step(step, a),
            (&Op::Binary(function), &[a, b]) => build.binary(function, a, b),
            (Op::Clamp, &[a, min, max]) => build.clamp(a, min, max),
            (Op::Diff, &[a, x]) if matches!(build.graph().node(x), Node::Var(_)) => {
                build.diff(a, x)
            }
            (Op::Diff, _) => return Err(Error::new("`diff` takes a variable of the domain")),
            (&Op::Compare(relation), &[a, b]) => build.relate(a, relation, b),
            (Op::Not, &[a]) => build.not(a),
            (Op::And, &[a, b]) => build.and(a, b),
            (Op::Or, &[a, b]) => build.or(a, b),
            (Op::Select, &[condition, a, b]) => build.select(condition, a, b),
            _ => unreachable!("each operation is made with its own number of operands"),
        })
    }
}

#[cold]
fn not_finite(number: &Argument) -> Error {
    let value = number.non_finite().unwrap_or(f64::NAN);
    Error::new(format!("a constant is {value}, which is no real number"))
}
