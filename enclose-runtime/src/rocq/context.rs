//! The state of a proof that is being written: the budget, and the hypotheses in force.

use super::lemmas::FORMULAS;
use super::lowering::range;
use super::names::Names;
use crate::budget::{Budget, Options};
use crate::graph::Relation;
use crate::number::Interval;
use crate::syntax::{Op, Term};

/// The lines of a proof.
pub type Steps = Vec<String>;

/// A proof, or the goal that has none.
pub type Proving = Result<Steps, Term>;

/// The steps for one goal among several.
pub fn block(mut steps: Steps) -> Steps {
    for (line, step) in steps.iter_mut().enumerate() {
        step.insert_str(0, if line == 0 { "{ " } else { "  " });
    }
    steps.last_mut().into_iter().for_each(|step| step.push_str(" }"));
    steps
}

/// The steps that bring two goals about, and the proof of each.
pub fn fork(step: String, first: Steps, second: Steps) -> Steps {
    [vec![step], block(first), second].concat()
}

pub struct Writer<'a> {
    pub names: &'a Names,
    pub budget: Budget,
    /// The inequalities that were taken up so far.
    pub goals: usize,
    /// Whether a limit on the cases has ended the work.
    pub is_too_long: bool,
}

impl<'a> Writer<'a> {
    pub fn new(names: &'a Names, budget: Budget) -> Self {
        Self { names, budget, goals: 0, is_too_long: false }
    }

    /// The options for a short search of the engine, which ends when the export must.
    pub fn options(&self, boxes: u64) -> Options {
        let Options { interrupt, threads, .. } = self.budget.options;
        let (timeout, max_boxes) = (self.budget.deadline.time_left(), Some(boxes));
        Options { timeout, max_boxes, interrupt, threads, ..Options::new() }
    }
}

#[derive(Clone, Default)]
pub struct Context {
    /// Named hypotheses `a < b`, `a <= b` and `a <> b`, with no choice in them.
    pub facts: Vec<(String, Term)>,
    /// Named hypotheses that are yet to be taken apart.
    pub pending: Vec<(String, Term)>,
    /// How many names have been given.
    pub named: usize,
    /// The goals around this one, and how many of them come from cuts of a range.
    pub depth: usize,
    pub cuts: usize,
}

/// A fact that Interval reads by itself: it compares a variable with a constant.
pub struct Bound<'a> {
    pub variable: usize,
    pub is_upper: bool,
    pub constant: &'a Term,
    pub value: Interval,
}

impl<'a> Bound<'a> {
    pub fn of(fact: &'a Term) -> Option<Self> {
        let (Op::Compare(Relation::Less | Relation::LessEqual), [a, b]) = fact.parts() else {
            return None;
        };
        let (variable, is_upper, constant) = match (a.op(), b.op()) {
            (&Op::Variable(x), _) => (x, true, b),
            (_, &Op::Variable(x)) => (x, false, a),
            _ => return None,
        };
        let is_unread = |part: &Term| match *part.op() {
            Op::Call(name) => name == "powf" || FORMULAS.iter().any(|entry| entry.0 == name),
            ref op => matches!(op, Op::Variable(_)),
        };
        if constant.find(&is_unread).is_some() {
            return None;
        }
        Some(Self { variable, is_upper, constant, value: range(constant, &[])? })
    }
}

impl Context {
    pub fn fresh_name(&mut self) -> String {
        self.named += 1;
        format!("hyp{}", self.named)
    }

    /// The context with one more hypothesis.
    pub fn with(&self, name: &str, hypothesis: Term) -> Self {
        let mut context = self.clone();
        context.pending.push((name.to_owned(), hypothesis));
        context
    }

    /// The box that Interval reads from the facts, or a lower bound and an upper one below it.
    pub fn sides(&self, variables: usize) -> Result<Vec<Interval>, [Term; 2]> {
        let mut ends = vec![[(f64::NEG_INFINITY, None), (f64::INFINITY, None)]; variables];
        for bound in self.facts.iter().filter_map(|(_, fact)| Bound::of(fact)) {
            let [lo, hi] = &mut ends[bound.variable];
            if bound.is_upper && bound.value.hi() < hi.0 {
                *hi = (bound.value.hi(), Some(bound.constant));
            } else if !bound.is_upper && bound.value.lo() > lo.0 {
                *lo = (bound.value.lo(), Some(bound.constant));
            }
        }
        let side = |ends: [(f64, Option<&Term>); 2]| match ends {
            [(lo, Some(a)), (hi, Some(b))] if lo > hi => Err([a.clone(), b.clone()]),
            [(lo, _), (hi, _)] => Ok(Interval::raw(lo, hi)),
        };
        ends.into_iter().map(side).collect()
    }

    /// The inequalities among the facts that are no bounds.
    pub fn constraints(&self) -> impl Iterator<Item = &(String, Term)> {
        self.facts.iter().filter(|(_, fact)| *fact.op() != Op::Not && Bound::of(fact).is_none())
    }
}
