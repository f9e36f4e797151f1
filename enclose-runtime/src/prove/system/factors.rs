//! Rules that rewrite the goal as a product, or as a sum of parts with known signs.

use super::{Answer, Inequality, System};
use crate::algebra::poly::{End, Poly, Span};
use crate::budget::Budget;
use crate::graph::NodeId;
use crate::number::Rational;

impl System {
    /// Divides out a factor that vanishes on an edge of the region or on a diagonal, which is
    /// where bounds are usually attained.
    pub(super) fn by_factoring(&self, goal: &Inequality, budget: &mut Budget) -> Option<Answer> {
        let atoms = Some(goal.poly.atoms()).filter(|atoms| (2..=8).contains(&atoms.len()))?;
        let mut candidates: Vec<_> = self.facts.iter().map(|fact| fact.poly.clone()).collect();
        for (index, &atom) in atoms.iter().enumerate() {
            let (x, span) = (Poly::atom(atom), self.span(atom));
            let ends = [&End::ZERO, &span.lo, &span.hi].into_iter().filter_map(End::finite);
            candidates.extend(ends.map(|end| &x - &Poly::constant(end.clone())));
            for y in atoms[..index].iter().map(|&other| Poly::atom(other)) {
                candidates.extend([&x - &y, &x + &y]);
            }
        }
        budget.burn(candidates.len() * goal.poly.size() / 2).ok()?;
        let (factor, rest) = candidates.into_iter().find_map(|factor| {
            let rest = goal.poly.divide(&factor).filter(|rest| rest.as_constant().is_none())?;
            Some((factor, rest))
        })?;
        let opposite = -&factor;
        if goal.strict
            && !self.proves(&factor, true, budget)
            && !self.proves(&opposite, true, budget)
        {
            return None;
        }
        Some(if let Some(rest) = rest.divide(&factor) {
            self.decide(rest, goal.strict, budget)
        } else if self.is_evident(&factor, false) {
            self.with(factor, true).decide(rest, goal.strict, budget)
        } else if self.is_evident(&opposite, false) {
            self.with(opposite, true).decide(-&rest, goal.strict, budget)
        } else {
            let negative = self.with(opposite, true).decide(-&rest, goal.strict, budget);
            negative.and(|| self.with(factor, true).decide(rest, goal.strict, budget))
        })
    }

    /// Lets an atom that occurs only in even powers stand for its square.
    pub(super) fn by_even_powers(&self, goal: &Inequality, budget: &mut Budget) -> Option<Answer> {
        let is_even = |&atom: &NodeId| {
            let mut terms = self.facts.iter().chain([goal]).flat_map(|each| each.poly.terms());
            terms.all(|(monomial, _)| monomial.degree_in(atom) % 2 == 0)
        };
        let atom = goal.poly.atoms().into_iter().take(16).find(is_even)?;
        let halve = |poly: &Poly| Some(poly.split_root(atom, &Poly::atom(atom))?.0);
        let mut system = Self { facts: Vec::new(), squares: Default::default(), ..self.clone() };
        system.spans.insert(atom, self.span(atom).pow(2));
        for fact in &self.facts {
            system.assume(Inequality::new(halve(&fact.poly)?, fact.strict));
        }
        Some(Answer::from_proof(system.proves(&halve(&goal.poly)?, goal.strict, budget)))
    }

    /// With a constant a > 0, a x² + b x + c is at least c − b²/4a. Repeated, this is Cholesky's
    /// method, and settles a convex quadratic in any number of atoms.
    pub(super) fn by_completing_squares(
        &self,
        goal: &Inequality,
        budget: &mut Budget,
    ) -> Option<Answer> {
        let atoms = Some(goal.poly.atoms()).filter(|atoms| atoms.len() > 4)?;
        let mut rest = goal.poly.clone();
        for atom in atoms {
            budget.burn(rest.size() / 2).ok()?;
            if let [c, b, a] = &rest.coefficients(atom)[..]
                && let Some(a) = a.as_constant().filter(|a| a.signum() > 0)
            {
                rest = c - &b.mul(b)?.scale(&(&a * &Rational::from(4)).recip()?);
            }
        }
        (rest != goal.poly).then(|| Answer::from_proof(self.proves(&rest, goal.strict, budget)))
    }

    /// a x² + b x + c is at least zero for every x if a, c and 4ac − b² are.
    pub(super) fn by_discriminant(&self, goal: &Inequality, budget: &mut Budget) -> Option<Answer> {
        let (a, b, c) = goal.poly.atoms().into_iter().take(16).find_map(|atom| {
            let [c, b, a] = goal.poly.coefficients(atom).try_into().ok()?;
            self.is_evident(&a, goal.strict).then_some((a, b, c))
        })?;
        let discriminant = &a.mul(&c)?.scale(&Rational::from(4)) - &b.mul(&b)?;
        // Where a > 0, the sign of c follows from the discriminant's.
        let proved = self.proves(&discriminant, goal.strict, budget)
            && (self.is_evident(&a, true) || self.proves(&c, goal.strict, budget));
        Some(Answer::from_proof(proved))
    }

    /// Writes the goal as `multiplier * fact + rest`, and proves both `multiplier` and `rest`.
    pub(super) fn by_multipliers(&self, goal: &Inequality, budget: &mut Budget) -> Option<Answer> {
        for (index, fact) in self.facts.iter().enumerate() {
            let mut multipliers = Vec::new();
            multipliers.extend(goal.poly.div_rem(&fact.poly).map(|(quotient, _)| quotient));
            // Cancel one term, or half of it, as where a plane touches a sphere.
            for (monomial, coefficient) in fact.poly.terms().iter().take(6) {
                let Some(ours) = goal.poly.coefficient(monomial) else { continue };
                let ratio = ours * &coefficient.recip()?;
                for multiplier in [ratio.midpoint(&Rational::ZERO), ratio].map(Poly::constant) {
                    if !multipliers.contains(&multiplier) {
                        multipliers.push(multiplier);
                    }
                }
            }
            let others = self.without_fact(index);
            for multiplier in multipliers.iter().filter(|multiplier| !multiplier.is_zero()) {
                let rest = &goal.poly - &multiplier.mul(&fact.poly)?;
                let strict = goal.strict && !(fact.strict && self.is_evident(multiplier, true));
                if others.proves(multiplier, false, budget) && others.proves(&rest, strict, budget)
                {
                    return Some(Answer::Holds);
                }
            }
        }
        None
    }

    /// For each order of the atoms, writes each as the next smaller one plus a difference, and
    /// looks for positive coefficients. This settles symmetric goals that touch on the diagonal.
    pub(super) fn by_ordering(&self, goal: &Inequality, budget: &mut Budget) -> Option<Answer> {
        let atoms = Some(goal.poly.atoms()).filter(|atoms| (2..=4).contains(&atoms.len()))?;
        let least = atoms.iter().map(|&atom| &self.span(atom).lo).min()?.finite()?;
        let least = if least.signum() > 0 { Rational::ZERO } else { least.clone() };
        let (difference, one) = (Span::closed(End::ZERO, End::Above), Poly::integer(1));
        // Each entry: the goal so far, the latest atom in terms of differences, the atoms left.
        let mut pending = vec![(goal.poly.clone(), Poly::constant(least), atoms)];
        while let Some((poly, floor, left)) = pending.pop() {
            budget.burn(8 * poly.size()).ok()?;
            if left.is_empty() && !Span::of(&poly, |_| &difference).is_positive(goal.strict) {
                return None;
            }
            for &atom in &left {
                let value = &floor + &Poly::atom(atom);
                let rest = left.iter().copied().filter(|&other| other != atom).collect();
                pending.push((poly.substitute(atom, &value, &one)?, value, rest));
            }
        }
        Some(Answer::Holds)
    }
}
