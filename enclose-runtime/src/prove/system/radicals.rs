//! Removes an atom whose square is known: a square root, or a sine beside its cosine.

use super::{Answer, Inequality, System};
use crate::algebra::poly::Poly;
use crate::budget::Budget;
use crate::graph::NodeId;
use crate::number::Rational;

impl System {
    /// Squares hold only earlier atoms, so removing the latest radical first brings none back.
    pub(super) fn latest_radical(&self, goal: &Inequality) -> Option<NodeId> {
        if self.squares.is_empty() {
            return None;
        }
        self.atoms(goal).into_iter().rfind(|atom| self.squares.contains_key(atom))
    }

    pub(super) fn eliminate_radical(
        &self,
        goal: &Inequality,
        atom: NodeId,
        budget: &mut Budget,
    ) -> Option<Answer> {
        let span = self.span(atom);
        let sides = match (span.is_positive(false), span.neg().is_positive(false)) {
            (true, _) => &[false][..],
            (_, true) => &[true],
            _ => &[false, true],
        };
        for &negative in sides {
            let answer = self.eliminate_root(goal, atom, negative, budget)?;
            if !answer.holds() {
                return Some(answer);
            }
        }
        Some(Answer::Holds)
    }

    /// The case that the atom is s = √r, or −s if `negative`.
    fn eliminate_root(
        &self,
        goal: &Inequality,
        atom: NodeId,
        negative: bool,
        budget: &mut Budget,
    ) -> Option<Answer> {
        let mut system = Self { facts: Vec::new(), ..self.clone() };
        let r = system.squares.remove(&atom)?;
        // a + b s, and a² − b² r, which has the sign of |a| − |b s|.
        let parts = |poly: &Poly| {
            let (a, b) = poly.split_root(atom, &r)?;
            let excess = &a.mul(&a)? - &b.mul(&b)?.mul(&r)?;
            Some((a, if negative { -&b } else { b }, excess))
        };

        // Ends with many bits come from rounding, not from the user, and would only add work.
        let squared = self.span(atom).pow(2);
        let short = |end: &&Rational| end.bits() <= 40;
        match squared.lo.finite().filter(short) {
            Some(lo) => {
                system.assume(Inequality::new(&r - &Poly::constant(lo.clone()), squared.lo_open))
            }
            None => system.assume(Inequality::new(r.clone(), squared.is_positive(true))),
        }
        if let Some(hi) = squared.hi.finite().filter(short) {
            system.assume(Inequality::new(&Poly::constant(hi.clone()) - &r, squared.hi_open));
        }
        for fact in &self.facts {
            if fact.poly.degree_in(atom) == 0 {
                system.assume(fact.clone());
                continue;
            }
            let Some((a, b, excess)) = parts(&fact.poly) else { continue };
            if b.is_zero() {
                system.assume(Inequality::new(a, fact.strict));
            } else if self.is_evident(&-&b, false) {
                system.assume(Inequality::new(a, fact.strict));
                system.assume(Inequality::new(excess, fact.strict));
            } else if self.is_evident(&-&a, false) {
                system.assume(Inequality::new(-&excess, fact.strict));
            } else {
                // The atom stays, as an unknown that only its span and this fact confine.
                system.assume(fact.clone());
            }
        }

        let (strict, (a, b, excess)) = (goal.strict, parts(&goal.poly)?);
        if b.is_zero() {
            return Some(system.decide(a, strict, budget));
        }
        // Where b s ≥ 0, the goal holds if a does, or if b s outweighs a.
        let helps = |system: &Self, budget: &mut Budget| {
            let outweighs = -&excess;
            if system.proves(&a, strict, budget) || system.proves(&outweighs, strict, budget) {
                return Answer::Holds;
            }
            system.with(-&a, !strict).decide(outweighs, strict, budget)
        };
        // Where b s ≤ 0, a must be positive and outweigh b s.
        let hurts = |system: &Self, budget: &mut Budget| {
            let answer = system.decide(a.clone(), strict, budget);
            answer.and(|| system.decide(excess.clone(), strict, budget))
        };
        Some(if system.proves(&-&b, false, budget) {
            hurts(&system, budget)
        } else if system.proves(&b, false, budget) {
            helps(&system, budget)
        } else if hurts(&system, budget).holds() {
            // a outweighs b s, whatever its sign.
            Answer::Holds
        } else {
            let answer = hurts(&system.with(-&b, true), budget);
            answer.and(|| helps(&system.with(b.clone(), false), budget))
        })
    }
}
