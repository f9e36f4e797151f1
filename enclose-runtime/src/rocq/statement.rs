//! What the lemma says: on the ranges, where the constraints are defined and true, the conclusion
//! is defined and true.

use super::folded::folded;
use super::functions::{MISSING, domain, plain};
use super::names::Names;
use super::print::{ANY, CONJUNCTION, IMPLICATION};
use crate::error::Error;
use crate::graph::Model;
use crate::prove::Claim;
use crate::syntax::{Op, Term, Transcript, transcribe};

/// The most ranges and clauses, and the most conditions for them to be defined.
const MAX_PARTS: usize = 300;
/// The most `let`s, and the most operations of these and the claim together.
const MAX_LETS: usize = 3_000;
const MAX_SIZE: usize = 500_000;

pub struct Statement {
    pub ranges: Vec<Term>,
    /// Rocq's functions are total, so every `let` can come before the constraints.
    pub lets: Vec<(String, Term)>,
    pub hypotheses: Vec<Term>,
    /// The conditions for the claim to be defined, and last the claim.
    pub conclusions: Vec<Term>,
    /// Whether some of it comes from the graph.
    pub is_folded: bool,
}

pub fn too_large() -> Error {
    Error::new(
        "the claim is too large to export: with each `let` and sum written out, it may have \
         3,000 `let`s and 300 ranges and conditions, each of 20,000 operations and 300 levels",
    )
}

impl Statement {
    pub fn new(claim: &Claim) -> Result<Self, Error> {
        let (model, mut is_folded) = (&claim.model, !claim.is_parsed);
        let source = if is_folded { from_graph(model) } else { transcribe(&claim.to_string()) };
        let mut source = source.ok_or_else(too_large)?;
        if source.ranges.len() + source.stack.len() > MAX_PARTS || source.lets.len() > MAX_LETS {
            return Err(too_large());
        }
        let mut size = 0;
        let values = source.lets.iter_mut().map(|(_, value)| value);
        for term in source.ranges.iter_mut().chain(values).chain(&mut source.stack) {
            let mut unfolded = |part: Term| match *part.op() {
                Op::Folded(node) if size <= MAX_SIZE => {
                    let new = folded(&model.graph, node, false);
                    size = new.as_ref().map_or(usize::MAX, |new| size + new.size());
                    is_folded = true;
                    new.unwrap_or(part)
                }
                _ => part,
            };
            *term = term.map(&mut unfolded);
            size = size.saturating_add(term.size());
            if size > MAX_SIZE || !term.fits() {
                return Err(too_large());
            }
            let has =
                |name: &'static str| term.find(&|part| *part.op() == Op::Call(name)).is_some();
            if let Some(name) = MISSING.into_iter().find(|name| has(name)) {
                return Err(Error::new(format!("`{name}` has no counterpart in Rocq's Interval")));
            }
            *term = term.map(&mut plain);
        }

        let claimed = source.stack.pop().expect("a claim has a conclusion");
        let (mut hypotheses, mut conclusions) = (Vec::new(), Vec::new());
        for constraint in source.stack {
            requirements_of_true(&constraint, &mut hypotheses)?;
            hypotheses.push(constraint);
        }
        for term in source.ranges.iter().chain([&claimed]) {
            requirements_of_true(term, &mut conclusions)?;
        }
        conclusions.push(claimed);
        source.ranges.retain(|range| *range.op() != Op::Block);
        Ok(Self { ranges: source.ranges, lets: source.lets, hypotheses, conclusions, is_folded })
    }

    /// One line for each part.
    pub fn text(&self, names: &Names) -> String {
        let typed = Vec::from_iter(names.variables.iter().zip(&names.whole));
        let binders = typed.chunk_by(|a, b| a.1 == b.1).map(|run| {
            let names = Vec::from_iter(run.iter().map(|(name, _)| name.as_str()));
            format!(" ({} : {})", names.join(" "), if *run[0].1 { "Z" } else { "R" })
        });
        let forall = (!typed.is_empty()).then(|| format!("forall{},", String::from_iter(binders)));
        let premise = |term| format!("{} ->", names.show(term, IMPLICATION - 1));
        let lets = (names.lets.iter().zip(&self.lets))
            .map(|(name, (_, value))| format!("let {name} := {} in", names.show(value, ANY)));
        let (claimed, defined) = self.conclusions.split_last().expect("there is a claim");
        let lines = (forall.into_iter().chain(self.ranges.iter().map(premise)).chain(lets))
            .chain(self.hypotheses.iter().map(premise))
            .chain(defined.iter().map(|term| format!("{} /\\", names.show(term, CONJUNCTION - 1))))
            .chain([names.show(claimed, CONJUNCTION)]);
        Vec::from_iter(lines.map(|line| format!("  {line}"))).join("\n")
    }
}

fn from_graph(model: &Model) -> Option<Transcript> {
    let (mut source, graph) = (Transcript::default(), &model.graph);
    let end = |end: Option<_>| end.map_or(Some(Op::Infinite.of([])), |id| folded(graph, id, false));
    for (index, variable) in model.variables.iter().enumerate() {
        let ends = [end(variable.lo)?, end(variable.hi)?];
        source.ranges.push(Op::Variable(index).of([]).within(ends, [false; 2]));
    }
    for (value, relation) in model.comparisons() {
        source.stack.push(Op::Compare(relation).of([end(Some(value))?, Term::integer(0)]));
    }
    source.stack.push(folded(graph, model.outputs[0], true)?);
    Some(source)
}

/// The same as [`requirements`] for a condition that is true, so that `&&` evaluates both sides.
fn requirements_of_true(term: &Term, known: &mut Vec<Term>) -> Result<(), Error> {
    match term.parts() {
        (Op::And, both) => both.iter().try_for_each(|side| requirements_of_true(side, known)),
        (Op::Block, [bound @ .., value]) => {
            bound.iter().try_for_each(|term| requirements(term, known))?;
            requirements_of_true(value, known)
        }
        _ => requirements(term, known),
    }
}

/// Adds the conditions that are not yet known, and that together say that a term is defined.
fn requirements(term: &Term, known: &mut Vec<Term>) -> Result<(), Error> {
    let not = |condition: &Term| Op::Not.of([condition.clone()]);
    let lazy = match term.parts() {
        // Its block has evaluated it.
        (Op::Named(_), _) => return Ok(()),
        (Op::And, [a, b]) => vec![(a.clone(), b)],
        (Op::Or, [a, b]) => vec![(not(a), b)],
        (Op::If, [c, a, b]) => vec![(c.clone(), a), (not(c), b)],
        _ => Vec::new(),
    };
    for operand in &term.operands()[..term.operands().len() - lazy.len()] {
        requirements(operand, known)?;
    }
    for (case, operand) in lazy {
        let before = known.len();
        requirements(operand, known)?;
        let and = |b: Term, a| if b.fits() { Op::And.of([a, b]) } else { b };
        if let Some(all) = known.drain(before..).rev().reduce(and) {
            let implication = Some(Op::Implies.of([case, all])).filter(Term::fits);
            known.push(implication.ok_or_else(too_large)?);
        }
    }
    known.extend(domain(term).filter(|condition| !known.contains(condition)));
    if known.len() > MAX_PARTS { Err(too_large()) } else { Ok(()) }
}
