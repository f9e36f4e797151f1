//! Decides a goal in one atom by counting roots.

use super::{Answer, Inequality, Sample, System};
use crate::number::Rational;
use crate::prove::budget::Budget;
use crate::prove::poly::{Dense, Poly};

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

        let polys: Vec<_> =
            wanted.iter().map(|each| Dense::new(&each.poly, atom)).collect::<Option<_>>()?;
        let simple: Vec<_> = polys.iter().map(|p| p.square_free(budget)).collect::<Option<_>>()?;
        let all = simple[1..].iter().fold(simple[0].clone(), |all, next| all.mul(next));
        let brackets = all.isolate(span, budget)?;

        let fails_at = |x: Rational| Some(Answer::Fails(Sample::from([(atom, x)])));
        // Every gap that meets the span holds an end of a bracket, unless there is no root.
        let ends = brackets.iter().flat_map(|(lo, hi)| [lo.clone(), hi.clone()]);
        for x in ends.chain([span.middle()]) {
            if wanted.iter().zip(&polys).all(|(each, poly)| each.accepts(poly.sign_at(&x))) {
                return fails_at(x);
            }
        }
        for (lo, hi) in brackets {
            // A square-free polynomial changes sign exactly at its roots. One that does not
            // vanish at this root has no root in the bracket at all.
            let vanishes = |i: usize| simple[i].sign_at(&lo) != simple[i].sign_at(&hi);
            let sign = |i: usize| if vanishes(i) { 0 } else { polys[i].sign_at(&lo) };
            if wanted.iter().enumerate().all(|(i, each)| each.accepts(sign(i))) {
                let owner = (0..simple.len()).rev().find(|&i| vanishes(i))?;
                return fails_at(simple[owner].refine((lo, hi)).0);
            }
        }
        Some(Answer::Holds)
    }
}
