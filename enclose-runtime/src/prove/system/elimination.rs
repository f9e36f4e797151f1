//! Removes an atom in which the goal is at most quadratic.
//!
//! Fix the other atoms. Facts that are linear in this one confine it to an interval, and the goal
//! is least at an end of that interval, at its vertex, or towards infinity. Each becomes a case.

use super::{Answer, Inequality, System};
use crate::algebra::poly::Poly;
use crate::budget::Budget;
use crate::graph::NodeId;
use crate::number::Rational;

/// The fact `slope * atom + offset >= 0`, whose slope is positive for a lower bound and negative
/// for an upper one.
struct Bound {
    fact: Inequality,
    lower: bool,
}

/// The facts, sorted by how they depend on one atom.
struct Plan {
    atom: NodeId,
    bounds: Vec<Bound>,
    free: Vec<Inequality>,
    dropped: usize,
}

impl System {
    fn plan(&self, atom: NodeId) -> Plan {
        let mut plan = Plan { atom, bounds: Vec::new(), free: Vec::new(), dropped: 0 };
        let (span, x) = (self.span(atom), Poly::atom(atom));
        for (end, strict, lower) in
            [(&span.lo, span.lo_open, true), (&span.hi, span.hi_open, false)]
        {
            if let Some(end) = end.finite() {
                let gap = &x - &Poly::constant(end.clone());
                let fact = Inequality::new(if lower { gap } else { -&gap }, strict);
                plan.bounds.push(Bound { fact, lower });
            }
        }
        for fact in self.facts.iter().cloned() {
            match &fact.poly.coefficients(atom)[..] {
                [_] => plan.free.push(fact),
                [_, slope] if self.is_evident(slope, true) => {
                    plan.bounds.push(Bound { fact, lower: true });
                }
                [_, slope] if self.is_evident(&-slope, true) => {
                    plan.bounds.push(Bound { fact, lower: false });
                }
                _ => plan.dropped += 1,
            }
        }
        plan
    }

    pub(super) fn by_elimination(&self, goal: &Inequality, budget: &mut Budget) -> Option<Answer> {
        let atoms = goal.poly.atoms().into_iter().take(32);
        let plans = atoms.filter(|&atom| goal.poly.degree_in(atom) <= 2).map(|a| self.plan(a));
        let plan =
            plans.min_by_key(|p| (p.dropped, goal.poly.degree_in(p.atom), p.bounds.len()))?;
        let atom = plan.atom;
        let mut parts = goal.poly.coefficients(atom);
        parts.resize(3, Poly::ZERO);
        let [c, b, a] = parts.try_into().ok()?;
        let rest = Self { facts: plan.free.clone(), ..self.clone() };

        let is_bounded = |lower: bool| plan.bounds.iter().any(|bound| bound.lower == lower);
        let mut answer = Answer::Holds;
        for (lower, slope) in [(true, -&b), (false, b.clone())] {
            if !is_bounded(lower) {
                // The goal must not fall for ever on this side.
                answer = answer
                    .and(|| rest.decide(a.clone(), false, budget))
                    .and(|| rest.with(-&a, false).decide(slope, false, budget));
            }
        }
        if plan.bounds.is_empty() {
            answer = answer.and(|| rest.decide(c, goal.strict, budget));
        }
        // A linear goal whose slope has a known sign is least at the bounds of one side.
        let is_least = |lower: bool, slope: &Poly| {
            a.is_zero() && is_bounded(lower) && self.is_evident(slope, goal.strict)
        };
        let rises = is_least(true, &b);
        let falls = !rises && is_least(false, &-&b);
        for bound in plan.bounds.iter().filter(|bound| if bound.lower { !falls } else { !rises }) {
            answer =
                answer.and(|| rest.at_bound(goal, &plan, bound, budget).unwrap_or(Answer::Open));
        }
        Some(answer.and(|| {
            let (top, bottom) = (-&b, a.scale(&Rational::from(2)));
            let mut system = rest.with(a, true);
            if system.infeasible {
                return Answer::Holds;
            }
            for bound in &plan.bounds {
                if let Some(poly) = bound.fact.poly.substitute(atom, &top, &bottom) {
                    system.assume(Inequality::new(poly, bound.fact.strict));
                }
            }
            system.decide_at(goal, atom, (&top, &bottom), budget).unwrap_or(Answer::Open)
        }))
    }

    /// The case that `bound` is the tightest of its side. Of two equal bounds, an open one counts.
    fn at_bound(
        &self,
        goal: &Inequality,
        plan: &Plan,
        bound: &Bound,
        budget: &mut Budget,
    ) -> Option<Answer> {
        let (atom, open) = (plan.atom, bound.fact.strict);
        let [offset, slope] = bound.fact.poly.coefficients(atom).try_into().ok()?;
        let (top, bottom) = if bound.lower { (-&offset, slope) } else { (offset, -&slope) };
        let mut system = self.clone();
        for other in plan.bounds.iter().filter(|other| !std::ptr::eq(*other, bound)) {
            let same_side = other.lower == bound.lower;
            let strict =
                if same_side { other.fact.strict && !open } else { other.fact.strict || open };
            system
                .assume(Inequality::new(other.fact.poly.substitute(atom, &top, &bottom)?, strict));
        }
        if !(open && goal.strict) {
            return system.decide_at(goal, atom, (&top, &bottom), budget);
        }
        // At an open end a strict goal may vanish, if it then rises inward.
        let value = goal.poly.substitute(atom, &top, &bottom)?;
        let slope = goal.poly.derivative(atom).substitute(atom, &top, &bottom)?;
        let inward = if bound.lower { slope } else { -&slope };
        let answer = system.decide(value.clone(), false, budget);
        Some(answer.and(|| system.with(-&value, false).decide(inward, true, budget)))
    }

    /// Decides the goal at `atom = top/bottom`, where `bottom` is positive.
    fn decide_at(
        &self,
        goal: &Inequality,
        atom: NodeId,
        (top, bottom): (&Poly, &Poly),
        budget: &mut Budget,
    ) -> Option<Answer> {
        let answer = self.decide(goal.poly.substitute(atom, top, bottom)?, goal.strict, budget);
        let Answer::Fails(mut sample) = answer else { return Some(answer) };
        for other in top.atoms().into_iter().chain(bottom.atoms()) {
            sample.entry(other).or_insert_with(|| self.span(other).middle());
        }
        let value = |poly: &Poly| poly.evaluate(|other| sample[&other].clone());
        let value = &value(top)? * &value(bottom)?.recip()?;
        sample.insert(atom, value);
        Some(Answer::Fails(sample))
    }
}
