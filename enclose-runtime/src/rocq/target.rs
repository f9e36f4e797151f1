//! Brings a comparison into the form that `interval` takes: the sign of a margin, written in the
//! functions that it knows.

use super::centred::{Coordinate, centred};
use super::context::{Context, Steps, Writer, block};
use super::functions::{domain, formula};
use super::least::Margin;
use super::lemmas::FORMULAS;
use super::lowering::range;
use super::polynomial::number;
use super::print::{ANY, ARGUMENT};
use crate::graph::Relation;
use crate::number::{Interval, Rational};
use crate::syntax::{Op, Term};
use std::cmp::Reverse;

/// The bound on the base of a power is this much above the base, and has so many digits.
const HEADROOM: f64 = 1.125;
const DIGITS: i32 = 2;

/// After the steps, the goal is `0 <= margin`, or `0 < margin` when strict.
#[derive(Clone)]
pub struct Target {
    pub steps: Steps,
    pub margin: Term,
    pub strict: bool,
    /// The parts that Interval takes for variables. Their sides follow those of the true ones.
    pub opaque: Vec<Term>,
    pub sides: Vec<Interval>,
}

impl Target {
    /// For `a < b`, `a <= b` or `a <> b`.
    pub fn new(goal: &Term, sides: &[Interval]) -> Self {
        let (lemma, margin) = match goal.parts() {
            (Op::Not, [equal]) => ("margin_ne", formula("abs(a - b)", equal.operands())),
            (Op::Compare(Relation::Less), sides) => ("margin_lt", formula("b - a", sides)),
            (_, sides) => ("margin_le", formula("b - a", sides)),
        };
        let (steps, strict) = (vec![format!("apply {lemma}.")], lemma != "margin_le");
        Self { steps, margin, strict, opaque: Vec::new(), sides: sides.to_vec() }
    }

    /// For any goal, from facts that cannot all hold.
    pub fn absurd(sides: &[Interval]) -> Self {
        let steps = vec!["destruct (Rlt_irrefl 0).".into()];
        let (margin, sides) = (Term::integer(0), sides.to_vec());
        Self { steps, margin, strict: true, opaque: Vec::new(), sides }
    }

    /// A margin that is also positive wherever one of the facts fails. Interval knows no
    /// constraints, but it can bisect until each box shows one or the other.
    pub fn unless(mut self, facts: &[&(String, Term)]) -> Self {
        let excess = |term| Op::Call("excess").of([term]);
        let step = if self.strict { "apply by_excess." } else { "apply Rlt_le, by_excess." };
        self.steps.push(step.into());
        (self.margin, self.strict) = (excess(self.margin), true);
        for (name, fact) in facts {
            self.steps.push(match fact.op() {
                Op::Compare(Relation::Less) => format!("apply (unless _ _ _ (Rlt_le _ _ {name}))."),
                _ => format!("apply (unless _ _ _ {name})."),
            });
            self.margin = Op::Add.of([excess(Op::Sub.of(fact.operands())), self.margin]);
        }
        self
    }
}

impl Writer<'_> {
    /// Rewrites the functions that Interval does not know, from the inside out.
    pub fn eliminate(&mut self, mut context: Context, mut target: Target) -> Option<Target> {
        let identity = |part: &Term| FORMULAS.iter().find(|entry| *part.op() == Op::Call(entry.0));
        while target.margin.fits() {
            let is_unknown = |part: &Term| {
                identity(part).is_some()
                    || *part.op() == Op::Call("powf") && !target.opaque.contains(part)
            };
            let Some(call) = target.margin.find(&is_unknown).cloned() else { return Some(target) };
            let (condition, lemma, text) = match identity(&call) {
                Some(&(_, lemma, text)) => (domain(&call), lemma, text),
                None => (Some(formula("0 < a", call.operands())), "powf_exp", "exp(b*ln(a))"),
            };
            // Interval knows only closed ranges, so a base must stay clear of 0.
            if lemma == "powf_exp"
                && self.least(&context, &call.operands()[0], &target.sides).1 != Margin::Clear
            {
                self.bound_power(&mut context, call, &mut target)?;
                continue;
            }
            let mut equation = self.names.applied(lemma, call.operands());
            if let Some(condition) = condition {
                let name = self.establish(&mut context, &condition, &mut target)?;
                equation += &format!(" {name}");
            }
            target.steps.push(format!("rewrite ?({equation})."));
            target.margin = target.margin.replace(&call, &formula(text, call.operands()));
        }
        None
    }

    /// Proves a side condition, and gives its name.
    fn establish(
        &mut self,
        context: &mut Context,
        condition: &Term,
        target: &mut Target,
    ) -> Option<String> {
        let proof = self.prove(context.clone(), condition).ok()?;
        let name = context.fresh_name();
        target.steps.push(format!("assert ({name} : {}).", self.names.show(condition, ANY)));
        target.steps.extend(block(proof));
        Some(name)
    }

    /// A power whose base may be 0 has no logarithm. It is known only by its greatest value.
    fn bound_power(
        &mut self,
        context: &mut Context,
        call: Term,
        target: &mut Target,
    ) -> Option<()> {
        let (Op::Call("powf"), [base, exponent]) = call.parts() else { return None };
        if !exponent.occurrences().is_empty() || target.opaque.contains(exponent) {
            return None;
        }
        let greatest = range(base, &target.sides)?.hi().max(f64::EPSILON.powi(4)) * HEADROOM;
        let limit = number(&Rational::from_f64(greatest)?.to_digits(DIGITS, Rational::ceil));
        let arguments = [base.clone(), exponent.clone(), limit];
        let side = range(&formula("exp(b*ln(c))", &arguments), &[])?.hull(Interval::ZERO);
        let condition = formula("0 < b && 0 <= a && a <= c", &arguments);
        let name = self.establish(context, &condition, target)?;
        target.steps.push(format!("apply powf_small in {name}."));
        target.sides.push(side);
        target.opaque.push(call);
        Some(())
    }

    /// The target with its polynomials rewritten about a point, if it has any.
    pub fn centre(&self, target: &Target, at: &[Coordinate], with_squares: bool) -> Option<Target> {
        let mut parts = centred(&target.margin, at, with_squares);
        if parts.is_empty() || !target.opaque.is_empty() {
            return None;
        }
        // One polynomial may occur within another, so the longer goes first.
        parts.sort_by_cached_key(|(old, _)| Reverse(old.size()));
        let (mut target, mut done) = (target.clone(), Vec::new());
        for (old, new) in parts {
            if target.margin.find(&|part| *part == old).is_some() && !done.contains(&old) {
                target.margin = target.margin.replace(&old, &new);
                let [from, to] = [&old, &new].map(|term| self.names.show(term, ARGUMENT));
                target.steps.push(format!("replace {from} with {to} by (clear; lra)."));
                done.push(old);
            }
        }
        target.margin.fits().then_some(target)
    }
}
