//! Decides a goal in one atom by counting roots.

use super::{Answer, Inequality, Sample, System};
use crate::algebra::poly::{Dense, Poly};
use crate::budget::Budget;
use crate::number::Rational;

impl System {
    /// The roots of all polynomials together cut the line into points and gaps, and each
    /// polynomial keeps its sign on each piece. The goal holds if it does on every piece that
    /// meets the facts.
    pub(super) fn by_root_counting(
        &self,
        goal: &Inequality,
        budget: &mut Budget,
    ) -> Option<Answer> {
        let [atom] = goal.poly.atoms()[..] else { return None };
        let (span, x) = (self.span(atom), Poly::atom(atom));
        let from = |end: &Rational| &x - &Poly::constant(end.clone());

        // A point is a counterexample if it meets all of these.
        let mut wanted = vec![goal.negated()];
        wanted.extend(span.lo.finite().map(|lo| Inequality::new(from(lo), span.lo_open)));
        wanted.extend(span.hi.finite().map(|hi| Inequality::new(-&from(hi), span.hi_open)));
        wanted.extend(self.facts.iter().filter(|fact| fact.poly.atoms() == [atom]).cloned());

        let polys: Vec<_> = wanted
            .iter()
            .map(|each| Dense::new(&each.poly, atom, budget).ok()?)
            .collect::<Option<_>>()?;
        let simple: Vec<_> =
            polys.iter().map(|p| p.square_free(budget).ok()).collect::<Option<_>>()?;
        let all = simple[1..]
            .iter()
            .try_fold(simple[0].clone(), |all, next| all.mul(next, budget))
            .ok()?;
        let brackets = all.isolate(span, budget).ok()?;

        let fails_at = |x: Rational| Some(Answer::Fails(Sample::from([(atom, x)])));
        // Every gap that meets the span holds an end of a bracket, unless there is no root.
        let ends = brackets.iter().flat_map(|(lo, hi)| [lo.clone(), hi.clone()]);
        let mut signs = |polys: &[Dense], x: &Rational| -> Option<Vec<i32>> {
            polys.iter().map(|poly| poly.sign_at(x, budget).ok()).collect()
        };
        let are_wanted =
            |signs: &[i32]| wanted.iter().zip(signs).all(|(each, &sign)| each.accepts(sign));
        for x in ends.chain([span.middle()]) {
            if are_wanted(&signs(&polys, &x)?) {
                return fails_at(x);
            }
        }
        for (lo, hi) in brackets {
            // A square-free polynomial changes sign exactly at its roots. One that does not
            // vanish at this root has no root in the bracket at all.
            let (below, above) = (signs(&simple, &lo)?, signs(&simple, &hi)?);
            let vanishing = Vec::from_iter((0..simple.len()).filter(|&i| below[i] != above[i]));
            let mut at_root = signs(&polys, &lo)?;
            vanishing.iter().for_each(|&i| at_root[i] = 0);
            if are_wanted(&at_root) {
                return fails_at(simple[*vanishing.last()?].refine((lo, hi), budget).0);
            }
        }
        Some(Answer::Holds)
    }
}
