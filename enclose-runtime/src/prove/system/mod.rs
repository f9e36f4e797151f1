//! Proves a polynomial inequality from ranges and other polynomial inequalities.
//!
//! Each rule either settles the goal or replaces it by simpler goals that together imply it.

mod boxes;
mod elimination;
mod factors;
mod line;
mod radicals;

use crate::algebra::poly::{End, Poly, Span};
use crate::budget::Budget;
use crate::graph::NodeId;
use crate::number::Rational;
use std::collections::BTreeMap;

/// How deep rules may nest.
const MAX_NESTING: u32 = 48;

/// `poly >= 0`, or `poly > 0` when strict.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Inequality {
    pub poly: Poly,
    pub strict: bool,
}

impl Inequality {
    pub fn new(poly: Poly, strict: bool) -> Self {
        Self { poly, strict }
    }

    fn negated(&self) -> Self {
        Self::new(-&self.poly, !self.strict)
    }

    fn accepts(&self, sign: i32) -> bool {
        sign > 0 || (sign == 0 && !self.strict)
    }
}

/// A value for some atoms.
pub(super) type Sample = BTreeMap<NodeId, Rational>;

/// Only `Holds` is ever trusted. A sample ends the attempt, and suggests a counterexample.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Answer {
    Holds,
    Fails(Sample),
    Open,
}

impl Answer {
    pub fn holds(&self) -> bool {
        *self == Self::Holds
    }

    fn and(self, next: impl FnOnce() -> Self) -> Self {
        if self.holds() { next() } else { self }
    }

    fn from_proof(proved: bool) -> Self {
        if proved { Self::Holds } else { Self::Open }
    }
}

/// `None` if the rule does not apply.
type Rule = fn(&System, &Inequality, &mut Budget) -> Option<Answer>;

/// What is known of the atoms. Forgetting any part of it is sound.
#[derive(Clone, Debug, Default)]
pub(super) struct System {
    /// An atom that is missing ranges over the whole line.
    spans: BTreeMap<NodeId, Span>,
    facts: Vec<Inequality>,
    /// The squares of some atoms, in earlier atoms.
    squares: BTreeMap<NodeId, Poly>,
    infeasible: bool,
    nesting: u32,
}

impl System {
    fn span(&self, atom: NodeId) -> &Span {
        static ENTIRE: Span = Span::ENTIRE;
        self.spans.get(&atom).unwrap_or(&ENTIRE)
    }

    fn range(&self, poly: &Poly) -> Span {
        Span::of(poly, |atom| self.span(atom))
    }

    pub fn restrict(&mut self, atom: NodeId, span: &Span) {
        let span = self.span(atom).intersect(span);
        if span.is_empty() {
            self.infeasible = true;
        } else {
            self.spans.insert(atom, span);
        }
    }

    pub fn assume_square(&mut self, atom: NodeId, square: Poly) {
        self.squares.insert(atom, square);
    }

    pub fn assume(&mut self, fact: Inequality) {
        let range = self.range(&fact.poly);
        if range.neg().is_positive(!fact.strict) {
            self.infeasible = true;
        } else if range.is_positive(fact.strict) || self.facts.contains(&fact) {
        } else if let [atom] = fact.poly.atoms()[..]
            && let [offset, slope] = &fact.poly.coefficients(atom)[..]
            && let Some((offset, slope)) = offset.as_constant().zip(slope.as_constant())
            && let Some(inverse) = slope.recip()
        {
            let ray = Span { lo: End::At(-offset), lo_open: fact.strict, ..Span::ENTIRE };
            self.restrict(atom, &ray.mul(&Span::point(inverse)));
        } else {
            self.facts.push(fact);
        }
    }

    fn with(&self, poly: Poly, strict: bool) -> Self {
        let mut system = self.clone();
        system.assume(Inequality::new(poly, strict));
        system
    }

    fn without_fact(&self, index: usize) -> Self {
        let mut system = self.clone();
        system.facts.remove(index);
        system
    }

    /// Whether the goal holds term by term, as it stands or less a multiple of one fact.
    fn is_evident(&self, poly: &Poly, strict: bool) -> bool {
        let follows = |fact: &Inequality| {
            let (lead, leading) = fact.poly.terms().last()?;
            let factor = poly.coefficient(lead)? * &leading.recip()?;
            let rest = (factor.signum() > 0).then(|| poly - &fact.poly.scale(&factor))?;
            self.range(&rest).is_positive(strict && !fact.strict).then_some(())
        };
        self.range(poly).is_positive(strict) || self.facts.iter().any(|f| follows(f).is_some())
    }

    pub fn proves(&self, poly: &Poly, strict: bool, budget: &mut Budget) -> bool {
        self.decide(poly.clone(), strict, budget).holds()
    }

    /// Whether `poly >= 0`, or `poly > 0` when strict, wherever the system holds.
    pub fn decide(&self, poly: Poly, strict: bool, budget: &mut Budget) -> Answer {
        if self.infeasible {
            return Answer::Holds;
        }
        let size = poly.size() + self.facts.iter().map(|fact| fact.poly.size()).sum::<usize>();
        if self.nesting > MAX_NESTING || budget.step(20 + self.spans.len() + 8 * size).is_err() {
            return Answer::Open;
        }
        if self.is_evident(&poly, strict) {
            return Answer::Holds;
        }
        let system = Self { nesting: self.nesting + 1, ..self.clone() };
        let goal = Inequality::new(poly, strict);
        if let Some(atom) = system.latest_radical(&goal) {
            return system.eliminate_radical(&goal, atom, budget).unwrap_or(Answer::Open);
        }
        let rules: [Rule; 12] = [
            Self::by_contradiction,
            Self::by_completing_squares,
            Self::by_bernstein,
            Self::by_root_counting,
            Self::by_sampling,
            Self::by_factoring,
            Self::by_even_powers,
            Self::by_discriminant,
            Self::by_elimination,
            Self::by_multipliers,
            Self::by_ordering,
            Self::by_subdivision,
        ];
        for rule in rules {
            match rule(&system, &goal, budget) {
                Some(Answer::Holds) => return Answer::Holds,
                Some(Answer::Fails(sample)) => {
                    if let Some(sample) = system.confirm(&goal, sample) {
                        return Answer::Fails(sample);
                    }
                }
                _ if budget.fuel() == 0 => break,
                _ => {}
            }
        }
        Answer::Open
    }

    /// A goal that is a false constant holds if the facts contradict each other.
    fn by_contradiction(&self, goal: &Inequality, budget: &mut Budget) -> Option<Answer> {
        goal.poly.as_constant()?;
        let Some(last) = self.facts.last().map(Inequality::negated) else {
            return Some(Answer::Fails(Sample::new()));
        };
        Some(self.without_fact(self.facts.len() - 1).decide(last.poly, last.strict, budget))
    }

    /// The atoms of the goal and the facts.
    fn atoms(&self, goal: &Inequality) -> Vec<NodeId> {
        let mut atoms: Vec<_> =
            self.facts.iter().chain([goal]).flat_map(|each| each.poly.atoms()).collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    /// Gives the missing atoms a value.
    fn complete(&self, goal: &Inequality, mut sample: Sample) -> Sample {
        for atom in self.atoms(goal) {
            sample.entry(atom).or_insert_with(|| self.span(atom).middle());
        }
        sample
    }

    /// The completed sample, if it meets the system and not the goal.
    fn confirm(&self, goal: &Inequality, sample: Sample) -> Option<Sample> {
        let sample = self.complete(goal, sample);
        let meets = |each: &Inequality| {
            each.poly.evaluate(|atom| sample[&atom].clone()).map(|v| each.accepts(v.signum()))
        };
        let fails = sample.iter().all(|(&atom, value)| self.span(atom).contains(value))
            && meets(goal) == Some(false)
            && self.facts.iter().all(|fact| meets(fact) == Some(true));
        fails.then_some(sample)
    }
}
