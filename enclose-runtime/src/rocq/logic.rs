//! Takes the statement apart, down to comparisons with no choice in them.

use super::context::{Context, Proving, Steps, Writer, block, fork};
use super::functions::{formula, unfolded};
use super::print::{ANY, test};
use super::statement::{Statement, too_large};
use crate::budget::Stop;
use crate::error::Error;
use crate::graph::Relation::{Equal, Less, LessEqual};
use crate::syntax::{Op, Term};
use std::collections::BTreeSet;

/// The most goals within each other, and the most comparisons that one export takes up.
const MAX_DEPTH: usize = 100;
const MAX_GOALS: usize = 2_000;

/// The most characters of a goal that a message quotes.
const MAX_QUOTED: usize = 200;

impl Writer<'_> {
    pub fn proof(mut self, statement: &Statement) -> Result<Steps, Error> {
        let mut opened = BTreeSet::from(["Rgt", "andb", "orb", "negb"]);
        let mut open = |term| unfold(term, &mut opened).ok_or_else(too_large);
        let premises = statement.ranges.iter().chain(&statement.hypotheses).map(&mut open);
        let premises = premises.collect::<Result<Vec<_>, _>>()?;
        let goals = statement.conclusions.iter().map(open).collect::<Result<Vec<_>, _>>()?;

        let mut context = Context::default();
        let hypotheses = Vec::from_iter(premises.iter().map(|_| context.fresh_name()));
        let introduced = [&self.names.variables[..], &hypotheses].concat().join(" ");
        context.pending.extend(hypotheses.into_iter().zip(premises).rev());
        let opened = Vec::from_iter(opened).join(" ");
        let start = format!("cbv beta iota zeta delta [{opened}]. intros {introduced}");
        match self.prove_all(context, &goals) {
            Ok(steps) => Ok([vec![format!("{}.", start.trim_end())], steps].concat()),
            Err(goal) => Err(self.failure(&goal)),
        }
    }

    fn failure(&self, goal: &Term) -> Error {
        let advice = match self.budget.stop() {
            Some(Stop::Timeout) => "in time: raise `timeout`",
            Some(Stop::Interrupted) => "before the interrupt",
            Some(_) => "within `max_boxes`: raise it, or give the bound more margin",
            None if self.is_too_long => {
                "in few enough cases: give the bound more margin, or split the claim"
            }
            None => "by bisection: it needs a margin, also at open and infinite ends of the ranges",
        };
        let mut goal = self.names.show(goal, ANY);
        if goal.len() > MAX_QUOTED {
            goal.replace_range(MAX_QUOTED.., "…");
        }
        Error::new(format!(
            "the claim is proved, but no way for Rocq to show `{goal}` was found {advice}"
        ))
    }

    pub fn prove(&mut self, context: Context, goal: &Term) -> Proving {
        self.prove_all(context, std::slice::from_ref(goal))
    }

    /// Proves `a /\ b /\ …`, after taking the pending hypotheses apart.
    fn prove_all(&mut self, mut context: Context, goals: &[Term]) -> Proving {
        context.depth += 1;
        self.is_too_long |= context.depth > MAX_DEPTH || self.goals > MAX_GOALS;
        if self.is_too_long || self.budget.stop().is_some() {
            return Err(goals[goals.len() - 1].clone());
        }
        let mut steps = Steps::new();
        while let Some((name, fact)) = context.pending.pop() {
            match (fact.parts(), as_truth(&fact)) {
                (_, Some(false)) => return Ok([steps, vec!["tauto.".into()]].concat()),
                (_, Some(true)) | ((Op::Implies, _), _) => steps.push(format!("clear {name}.")),
                ((Op::And, [a, b]), _) => {
                    let other = context.fresh_name();
                    steps.push(format!("destruct {name} as [{name} {other}]."));
                    context.pending.extend([(other, b.clone()), (name, a.clone())]);
                }
                ((Op::Or, [a, b]), _) => {
                    let first = self.prove_all(context.with(&name, a.clone()), goals)?;
                    let second = self.prove_all(context.with(&name, b.clone()), goals)?;
                    let step = format!("destruct {name} as [{name} | {name}].");
                    return Ok([steps, fork(step, first, second)].concat());
                }
                _ if let Some((simpler, lemma)) = consequence(&fact) => {
                    steps.push(format!("apply {lemma} in {name}."));
                    context.pending.push((name, simpler));
                }
                _ if let Some(comparison) = first_choice(&fact) => {
                    let and = |b: Term, a| if b.fits() { Op::And.of([a, b]) } else { b };
                    let all = goals.iter().cloned().rev().reduce(and).expect("there is a goal");
                    let goal = Op::Implies.of([fact.clone(), all]);
                    if !goal.fits() {
                        self.is_too_long = true;
                        return Err(fact);
                    }
                    steps.push(format!("revert {name}."));
                    return Ok([steps, self.choose(context, &goal, comparison)?].concat());
                }
                _ => context.facts.push((name, fact)),
            }
        }
        let (last, others) = goals.split_last().expect("there is a goal");
        for goal in others {
            steps.push("split.".into());
            steps.extend(block(self.prove(context.clone(), goal)?));
        }
        steps.extend(self.conclude(context, last)?);
        Ok(steps)
    }

    /// Proves a goal by its outermost connective.
    fn conclude(&mut self, mut context: Context, goal: &Term) -> Proving {
        let after = |step: &str, rest: Proving| Ok([vec![step.to_owned()], rest?].concat());
        match (goal.parts(), as_truth(goal)) {
            (_, Some(true)) => Ok(vec!["tauto.".into()]),
            (_, Some(false)) => {
                after("destruct (Rlt_irrefl 0).", self.prove(context, &formula("0 < 0", &[])))
            }
            ((Op::And, _), _) => {
                // Brackets move to the right first, so that a long list is one level.
                let (mut goal, mut steps) = (goal.clone(), Steps::new());
                while let [first, c] = goal.operands()
                    && let (Op::And, [a, b]) = first.parts()
                {
                    goal = Op::And.of([a.clone(), Op::And.of([b.clone(), c.clone()])]);
                    steps = vec!["repeat apply (proj2 (and_assoc _ _ _)).".into()];
                }
                let mut goals = vec![goal];
                while let Some(last) = goals.pop_if(|last| *last.op() == Op::And) {
                    goals.extend_from_slice(last.operands());
                }
                Ok([steps, self.prove_all(context, &goals)?].concat())
            }
            ((Op::Implies, [a, b]), _) => {
                // A premise with many cases is costly, and may be needless.
                if first_choice(a).is_some()
                    && let Ok(proof) = self.prove(context.clone(), b)
                {
                    return after("intros _.", Ok(proof));
                }
                let name = context.fresh_name();
                after(&format!("intros {name}."), self.prove(context.with(&name, a.clone()), b))
            }
            ((Op::Or, [a, b]), _) => {
                let otherwise = Op::Implies.of([Op::Not.of([a.clone()]), b.clone()]);
                match self.prove(context.clone(), &otherwise) {
                    Err(_) => after("left.", self.prove(context, a).map_err(|_| goal.clone())),
                    proof => after("apply or_else.", proof),
                }
            }
            _ if let Some((simpler, lemma, _)) = equivalent(goal) => {
                after(&format!("apply {lemma}."), self.prove(context, &simpler))
            }
            _ if let Some(comparison) = first_choice(goal) => {
                self.choose(context, goal, comparison)
            }
            _ => {
                self.goals += 1;
                self.comparison(context, goal)
            }
        }
    }

    /// Proves a goal where a comparison in the condition of an `if` is true, and where it is false.
    fn choose(&mut self, mut context: Context, goal: &Term, comparison: &Term) -> Proving {
        let (&Op::Compare(relation), sides) = comparison.parts() else {
            unreachable!("a choice is by a comparison");
        };
        let name = context.fresh_name();
        let opposite = Op::Not.of([comparison.clone()]);
        let opposite = equivalent(&opposite).map_or(opposite, |(simpler, ..)| simpler);
        let mut case = |fact, holds| {
            self.prove(context.with(&name, fact), &decide(goal, false, Some((comparison, holds))))
        };
        let (first, second) = (case(comparison.clone(), true)?, case(opposite, false)?);
        let cases = self.names.applied(&format!("{}_spec", test(relation)), sides);
        Ok(fork(format!("case ({cases}); intros {name}; cbv iota."), first, second))
    }
}

/// A term without `let`, `>` and the functions that have formulas, unless that does not fit. The
/// names of those functions join `opened`.
fn unfold(term: &Term, opened: &mut BTreeSet<&'static str>) -> Option<Term> {
    let term = term.map(&mut |part| match part.parts() {
        (Op::Named(_) | Op::Block, [.., value]) => value.clone(),
        (Op::Converse(Less), [a, b]) => Op::Compare(Less).of([b.clone(), a.clone()]),
        (&Op::Call(name), _) if let Some(body) = unfolded(&part) => {
            opened.insert(if name == "asinh" { "arcsinh" } else { name });
            body
        }
        _ => part,
    });
    term.fits().then(|| decide(&term, false, None))
}

fn as_truth(term: &Term) -> Option<bool> {
    match term.parts() {
        (&Op::Truth(holds), _) => Some(holds),
        (Op::Not, [a]) => as_truth(a).map(|holds| !holds),
        _ => None,
    }
}

/// A simpler form of a proposition, the lemma that leads from that form, and the one that leads to it.
fn equivalent(term: &Term) -> Option<(Term, &'static str, &'static str)> {
    let not = |a: &Term| Op::Not.of([a.clone()]);
    let swapped = |relation, a: &Term, b: &Term| Op::Compare(relation).of([b.clone(), a.clone()]);
    Some(match term.parts() {
        (Op::Converse(LessEqual), [a, b]) => (swapped(LessEqual, a, b), "Rle_ge", "Rge_le"),
        (Op::Not, [inner]) => match inner.parts() {
            (Op::Not, [a]) => (a.clone(), "not_not", "NNPP"),
            (Op::And, [a, b]) => (Op::Or.of([a, b].map(not)), "or_not_and", "not_and_or"),
            (Op::Or, [a, b]) => (Op::And.of([a, b].map(not)), "and_not_or", "not_or_and"),
            (Op::Compare(Less), [a, b]) => (swapped(LessEqual, a, b), "Rle_not_lt", "Rnot_lt_le"),
            (Op::Compare(LessEqual), [a, b]) => (swapped(Less, a, b), "Rlt_not_le", "Rnot_le_lt"),
            (Op::Converse(LessEqual), [a, b]) => (swapped(Less, b, a), "Rlt_not_ge", "Rnot_ge_lt"),
            _ => return None,
        },
        _ => return None,
    })
}

/// A simpler form of a hypothesis, and the lemma that leads to it.
fn consequence(fact: &Term) -> Option<(Term, &'static str)> {
    match fact.parts() {
        (Op::Compare(Equal), sides) => Some((formula("a <= b <= a", sides), "both_ways")),
        (Op::Compare(relation), [size, limit]) if let (Op::Call("abs"), [a]) = size.parts() => {
            let (text, lemma) = match relation {
                Less => ("-b < a < b", "Rabs_lt_inv"),
                _ => ("-b <= a <= b", "Rabs_le_inv"),
            };
            Some((formula(text, &[a.clone(), limit.clone()]), lemma))
        }
        _ => equivalent(fact).map(|(simpler, _, lemma)| (simpler, lemma)),
    }
}

/// The comparison that the first `if` of a term looks at first. It has no `if` in it.
fn first_choice(term: &Term) -> Option<&Term> {
    let (Op::If, [condition, ..]) = term.parts() else {
        return term.operands().iter().find_map(first_choice);
    };
    first_choice(condition).or_else(|| condition.find(&|part| matches!(part.op(), Op::Compare(_))))
}

/// What Rocq's reduction makes of a term, which may stand as a `bool`, once a test has a value.
fn decide(term: &Term, is_bool: bool, known: Option<(&Term, bool)>) -> Term {
    let operands = term.operands().iter().enumerate().map(|(at, operand)| {
        let is_bool = match term.op() {
            Op::If => at == 0 || is_bool,
            Op::Not | Op::And | Op::Or => is_bool,
            _ => false,
        };
        decide(operand, is_bool, known)
    });
    let operands = Vec::from_iter(operands);
    let first = operands.first().and_then(|first| match *first.op() {
        Op::Truth(holds) => Some(holds),
        _ => None,
    });
    match (term.op(), first, known) {
        (Op::If, Some(holds), _) => operands[if holds { 1 } else { 2 }].clone(),
        (op, ..) if !is_bool => op.clone().of(operands),
        (_, _, Some((test, holds))) if test == term => Op::Truth(holds).of([]),
        (&Op::Converse(relation), ..) => {
            Op::Compare(relation).of(Vec::from_iter(operands.into_iter().rev()))
        }
        (Op::Not, Some(holds), _) => Op::Truth(!holds).of([]),
        (Op::And, Some(holds), _) => operands[usize::from(holds)].clone(),
        (Op::Or, Some(holds), _) => operands[usize::from(!holds)].clone(),
        (op, ..) => op.clone().of(operands),
    }
}
