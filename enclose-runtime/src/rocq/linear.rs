//! Tells whether `lra` will prove a comparison.
//!
//! That tactic multiplies out, takes each monomial for a variable, and decides the linear problem
//! that is left. Our prover is asked the same question.

use super::context::{Context, Writer};
use super::polynomial::{polynomial, position, rational};
use crate::algebra::poly::Monomial;
use crate::graph::{Builder, Clause, Model, NodeId, Variable};
use crate::number::{Rational, narrow};
use crate::prove::claim_from_model;
use crate::syntax::{Op, Term};

/// The boxes of the prover, and the most monomials that it is given.
const BOXES: u64 = 200;
const MAX_MONOMIALS: usize = 100;

/// Whether a term is a quotient by a constant with a negated part, which `lra` takes for no constant.
fn has_hidden_constant(term: &Term) -> bool {
    let (Op::Div, [_, divisor]) = term.parts() else { return false };
    rational(divisor).is_some() && divisor.find(&|part| *part.op() == Op::Neg).is_some()
}

#[derive(Default)]
struct Abstraction {
    build: Builder,
    atoms: Vec<Term>,
    monomials: Vec<Monomial>,
}

impl Abstraction {
    fn condition(&mut self, comparison: &Term) -> Option<NodeId> {
        let (&Op::Compare(relation), sides) = comparison.parts() else {
            let equal = self.condition(&comparison.operands()[0])?;
            return Some(self.build.not(equal));
        };
        // In a block, a quotient is an atom.
        let difference = Op::Sub.of(sides).map(&mut |part| {
            if has_hidden_constant(&part) { Op::Block.of([part]) } else { part }
        });
        let (mut constant, mut terms) = (Rational::ZERO, Vec::new());
        for (monomial, factor) in polynomial(&difference, &mut self.atoms)?.terms() {
            if monomial.degree() == 0 {
                constant = factor.clone();
            } else {
                let index = position(&mut self.monomials, monomial);
                terms.push((factor.clone(), self.build.var(narrow(index))));
            }
        }
        let difference = self.build.sum(constant, &terms);
        Some(self.build.compare(relation, difference))
    }

    fn model(mut self, context: &Context, goal: &Term) -> Option<Model> {
        let (mut clause, mut equations) = (Clause::default(), Vec::new());
        for (_, fact) in &context.facts {
            let condition = self.condition(fact)?;
            if *fact.op() == Op::Not {
                equations.push(self.build.not(condition));
            } else {
                clause.add(condition, &mut self.build).ok()?;
            }
        }
        let goal = self.condition(goal)?;
        let outputs = vec![equations.into_iter().fold(goal, |a, b| self.build.or(b, a))];
        let variables = vec![Variable::real("".into(), None, None); self.monomials.len()];
        let (graph, constraints) = (self.build.finish().ok()?, clause.constraints);
        (variables.len() <= MAX_MONOMIALS).then_some(Model {
            graph,
            variables,
            constraints,
            outputs,
        })
    }
}

impl Writer<'_> {
    pub fn is_linear_consequence(&mut self, context: &Context, goal: &Term) -> bool {
        let Some(model) = Abstraction::default().model(context, goal) else { return false };
        let verdict = claim_from_model(model, "".into()).try_prove(&self.options(BOXES));
        verdict.is_ok_and(|verdict| verdict.is_proved())
    }
}
