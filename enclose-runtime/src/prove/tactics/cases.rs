//! Case splits, which remove kinks and jumps.

use super::contact::Contact;
use super::{Outcome, Prover};
use crate::algebra::Identities;
use crate::graph::{Node, NodeId, Relation};
use crate::number::{Binary, Function, Rational, whole};
use crate::prove::goal::{Fact, Goal};
use crate::search::Finding;
use std::collections::BTreeSet;

/// The most values of a `floor` or a `ceil` to go through.
const MAX_STEPS: f64 = 512.0;
/// The most sums that are opened to list the terms of one.
const MAX_OPENED: usize = 4;

impl Prover<'_> {
    /// Puts in a variable whose range is one point.
    pub(super) fn by_fixed_variable(&mut self, goal: &Goal) -> Option<Outcome> {
        let (variable, at) =
            self.algebra.variables(&goal.roots()).into_iter().find_map(|variable| {
                let [lo, hi] = goal.region.ranges[variable];
                (lo?.at == hi?.at).then_some((variable, lo?.at))
            })?;
        let x = self.algebra.var(variable);
        let case = goal.substitute(x, at, &mut self.algebra).ok()?;
        Some(self.prove_all([case]))
    }

    /// c − max(a, b) is the lesser of c − a and c − b, so both must hold, and neither needs a
    /// fact. The same goes for c − |a| and for c + min(a, b).
    pub(super) fn by_outer_kink(&mut self, goal: &Goal) -> Option<Outcome> {
        let (constant, terms) = self.terms(goal.value);
        let (index, choices) = terms.iter().enumerate().find_map(|(index, (factor, node))| {
            let choices = match (self.algebra.graph().node(*node), factor.signum()) {
                (Node::Unary(Function::Abs, a), -1) => [(factor.clone(), a), (-factor, a)],
                (Node::Binary(Binary::Max, a, b), -1) | (Node::Binary(Binary::Min, a, b), 1) => {
                    [(factor.clone(), a), (factor.clone(), b)]
                }
                _ => return None,
            };
            Some((index, choices))
        })?;
        let cases = choices.map(|choice| {
            let mut terms = terms.clone();
            terms[index] = choice;
            Some(goal.with(self.algebra.build.sum(constant.clone(), &terms), goal.strict))
        });
        // A case may be defined where the goal is not, but then it only asks for more.
        Some(self.prove_all(cases))
    }

    /// A node as a constant plus terms that are not zero.
    pub(super) fn terms(&self, node: NodeId) -> (Rational, Vec<(Rational, NodeId)>) {
        let graph = self.algebra.graph();
        let (mut constant, mut terms) = (Rational::ZERO, vec![(Rational::ONE, node)]);
        // The normal form leaves a long sum closed inside another.
        for _ in 0..MAX_OPENED {
            let sum = terms.iter().enumerate().find_map(|(at, term)| match graph.node(term.1) {
                Node::Sum(first, rest) => Some((at, first, rest)),
                _ => None,
            });
            let Some((at, first, rest)) = sum else { break };
            let factor = terms.remove(at).0;
            constant = &constant + &(&factor * graph.constant(first));
            let rest =
                graph.terms(rest).iter().map(|t| (&factor * graph.constant(t.coefficient), t.node));
            terms.extend(rest.filter(|term| !term.0.is_zero()));
        }
        (constant, terms)
    }

    /// The nodes that are evaluated at every point of the goal, innermost first. Their operands are
    /// defined there, so cases on the signs of those cover all points.
    fn evaluated(&self, goal: &Goal) -> BTreeSet<NodeId> {
        let graph = self.algebra.graph();
        let (mut pending, mut seen) = (goal.roots(), BTreeSet::new());
        while let Some(id) = pending.pop() {
            match graph.node(id) {
                _ if !seen.insert(id) => {}
                Node::Sum(..) => pending.extend(self.terms(id).1.iter().map(|term| term.1)),
                _ => graph.for_each_eager_operand(id, |operand| pending.push(operand)),
            }
        }
        seen
    }

    fn innermost_kink(&self, goal: &Goal) -> Option<NodeId> {
        self.evaluated(goal).into_iter().find(|&id| {
            matches!(
                self.algebra.graph().node(id),
                Node::Unary(Function::Abs | Function::Floor | Function::Ceil, _)
                    | Node::Binary(Binary::Min | Binary::Max, ..)
                    | Node::Compare(..)
            )
        })
    }

    /// Opens the `abs` of a function of the one variable without a fact, which derivatives could
    /// not use: by its sign, after a cut at the contact if need be.
    pub(super) fn by_sign_of_kink(&mut self, goal: &Goal, found: &Finding) -> Option<Outcome> {
        let [variable] = self.algebra.variables(&goal.roots())[..] else { return None };
        let kink = self.innermost_kink(goal)?;
        let Node::Unary(Function::Abs, a) = self.algebra.graph().node(kink) else { return None };
        (goal.region.facts.is_empty() && !self.is_algebraic(&goal.with(a, false))).then_some(())?;
        let outcome = if let Some(sign) = self.sign_on(goal, a, false) {
            let value = self.algebra.affine(0, sign.into(), a);
            self.prove_cases(goal, kink, vec![(value, Vec::new())])
        } else {
            let Contact::At(place) = self.contact(goal, found)? else { return None };
            let parts = self.split(goal, variable, place[0].1)?;
            self.prove_all(parts.map(Some))
        };
        Some(outcome).filter(|outcome| *outcome != Outcome::Open)
    }

    pub(super) fn by_cases(&mut self, goal: &Goal) -> Option<Outcome> {
        let kink = self.innermost_kink(goal)?;
        let (weak, strict) =
            (|value| Fact { value, strict: false }, |value| Fact { value, strict: true });
        let algebra = &mut self.algebra;

        let cases: Vec<(NodeId, Vec<Fact>)> = match algebra.graph().node(kink) {
            Node::Unary(Function::Abs, a) => {
                [a, algebra.build.neg(a)].map(|a| (a, vec![weak(a)])).into()
            }
            Node::Binary(function, a, b) => [(a, b), (b, a)]
                .map(|(high, low)| {
                    (
                        if function == Binary::Max { high } else { low },
                        vec![weak(algebra.build.sub(high, low))],
                    )
                })
                .into(),
            Node::Compare(relation, a) => {
                let (minus, no, yes) =
                    (algebra.build.neg(a), algebra.integer(0), algebra.integer(1));
                match relation {
                    Relation::Less => vec![(yes, vec![strict(minus)]), (no, vec![weak(a)])],
                    Relation::LessEqual => vec![(yes, vec![weak(minus)]), (no, vec![strict(a)])],
                    Relation::Equal => vec![
                        (yes, vec![weak(a), weak(minus)]),
                        (no, vec![strict(a)]),
                        (no, vec![strict(minus)]),
                    ],
                }
            }
            Node::Unary(function, a) => {
                // a − 1 < floor(a) ≤ a is often all that matters, however many steps there are.
                let outcome = self.rationed(|this| this.by_polynomials(goal, Identities::Few));
                if outcome == Some(Outcome::Holds) {
                    return Some(Outcome::Holds);
                }
                let algebra = &mut self.algebra;
                let steps = algebra.ranges(&[kink], &goal.region.hull())[0];
                (!steps.is_empty() && steps.width() < MAX_STEPS && steps.mag() < 1e15)
                    .then_some(())?;
                let side = if function == Function::Floor { 1 } else { -1 };
                let case = |k: i64| {
                    let facts = [
                        weak(algebra.affine(-side * k, side, a)),
                        strict(algebra.affine(side * k + 1, -side, a)),
                    ];
                    (algebra.integer(k), facts.into())
                };
                (whole(steps.lo())?..=whole(steps.hi())?).map(case).collect()
            }
            _ => return None,
        };
        Some(self.prove_cases(goal, kink, cases))
    }

    /// With a base that is not negative, a^b is exp(b ln a) or, at a = 0, whether b is 0. The first
    /// has a derivative.
    pub(super) fn by_logarithm(&mut self, goal: &Goal) -> Option<Outcome> {
        let varies = |id| !self.algebra.is_constant(id);
        let (power, a, b) = self.evaluated(goal).into_iter().find_map(|id| {
            match self.algebra.graph().node(id) {
                Node::Binary(Binary::Pow, a, b) if varies(a) && varies(b) => Some((id, a, b)),
                _ => None,
            }
        })?;
        self.proves(&goal.with(a, false)).then_some(())?;
        let build = &mut self.algebra.build;
        let logarithm = build.unary(Function::Ln, a);
        let exponent = build.mul(b, logarithm);
        let cases = vec![
            (build.unary(Function::Exp, exponent), vec![Fact { value: a, strict: true }]),
            (build.compare(Relation::Equal, b), vec![Fact { value: build.neg(a), strict: false }]),
        ];
        Some(self.prove_cases(goal, power, cases)).filter(|outcome| *outcome != Outcome::Open)
    }

    /// In a half plane that lacks its jump, `atan2` is an `atan`, which has a derivative.
    pub(super) fn by_half_plane(&mut self, goal: &Goal) -> Option<Outcome> {
        let (angle, y, x) = self.evaluated(goal).into_iter().find_map(|id| {
            match self.algebra.graph().node(id) {
                Node::Binary(Binary::Atan2, y, x) if !self.algebra.is_constant(id) => {
                    Some((id, y, x))
                }
                _ => None,
            }
        })?;
        let side = if self.proves(&goal.with(x, true)) { 0 } else { self.sign_on(goal, y, true)? };
        let build = &mut self.algebra.build;
        let (sign, slope) = if side == 0 { (1, build.div(y, x)) } else { (-1, build.div(x, y)) };
        let terms = [
            (Rational::fraction(side.into(), 2), build.pi()),
            (Rational::from(sign), build.unary(Function::Atan, slope)),
        ];
        let cases = vec![(build.sum(Rational::ZERO, &terms), Vec::new())];
        Some(self.prove_cases(goal, angle, cases)).filter(|outcome| *outcome != Outcome::Open)
    }

    /// Each case is what `kink` equals, and the facts under which it does.
    fn prove_cases(
        &mut self,
        goal: &Goal,
        kink: NodeId,
        cases: Vec<(NodeId, Vec<Fact>)>,
    ) -> Outcome {
        for (value, facts) in cases {
            let algebra = &mut self.algebra;
            let case = match goal.substitute(kink, value, algebra) {
                Ok(Some(case)) => case.assuming(&facts, algebra),
                empty_or_limit => empty_or_limit,
            };
            let Ok(case) = case else { return Outcome::Open };
            match self.prove_all([case]) {
                Outcome::Holds => {}
                other => return other,
            }
        }
        Outcome::Holds
    }
}
