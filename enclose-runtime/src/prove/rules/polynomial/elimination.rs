//! The rule that removes an atom in which a polynomial is at most quadratic.
//!
//! Fix the other atoms. Facts that are linear in this one confine it to an interval, and the value
//! is least at an end of that interval, at its vertex, or towards infinity. Each becomes a premise.

use super::premises::{Deciding, Premise};
use crate::algebra::poly::{Inequality, Poly};
use crate::graph::NodeId;
use crate::number::Rational;
use crate::prove::rules::Unproved::{DoesNotApply, Fails, OutOfBudget};
use crate::prove::rules::sequent::{Sequent, System};
use crate::prove::rules::{Kernel, Tactics, require};
use std::rc::Rc;

/// The fact `slope * atom + offset >= 0`, whose slope is positive for a lower bound and negative
/// for an upper one.
struct Bound {
    fact: Inequality,
    lower: bool,
}

/// The facts, sorted by how they depend on one atom.
pub struct Plan {
    atom: NodeId,
    bounds: Vec<Bound>,
    free: Vec<Inequality>,
    dropped: usize,
}

impl Plan {
    pub fn new(system: &System, atom: NodeId) -> Self {
        let ends = Inequality::ends(atom, system.span(atom)).into_iter().zip([true, false]);
        let bounds = ends.filter_map(|(end, lower)| Some(Bound { fact: end?, lower })).collect();
        let mut plan = Self { atom, bounds, free: Vec::new(), dropped: 0 };
        for fact in system.facts.iter().cloned() {
            let lower = match &fact.poly.coefficients(atom)[..] {
                [_] => {
                    plan.free.push(fact);
                    continue;
                }
                [_, slope] if system.is_evident(slope, true) => true,
                [_, slope] if system.is_evident(&-slope, true) => false,
                _ => {
                    plan.dropped += 1;
                    continue;
                }
            };
            plan.bounds.push(Bound { fact, lower });
        }
        plan
    }

    /// The facts that are lost, and the bounds that each make a case.
    pub fn cost(&self) -> (usize, usize) {
        (self.dropped, self.bounds.len())
    }
}

pub fn eliminate(k: &mut Kernel<impl Tactics>, sequent: &Sequent, atom: NodeId) -> Deciding {
    let &Sequent { ref system, ref poly, strict } = sequent;
    let mut parts = poly.coefficients(atom);
    require(parts.len() <= 3)?;
    parts.resize(3, Poly::ZERO);
    let [c, b, a] = parts.try_into().map_err(|_| DoesNotApply)?;
    let plan = Plan::new(system, atom);
    let rest = Rc::new(System { facts: plan.free.clone(), ..System::clone(system) });

    let is_bounded = |lower: bool| plan.bounds.iter().any(|bound| bound.lower == lower);
    for (_, slope) in [(true, -&b), (false, b.clone())].into_iter().filter(|s| !is_bounded(s.0)) {
        // The value must not fall for ever on this side.
        k.need_in(&rest, a.clone(), false)?;
        k.need_in(&rest.with(-&a, false), slope, false)?;
    }
    if plan.bounds.is_empty() {
        k.need_in(&rest, c, strict)?;
    }
    // A linear value whose slope has a known sign is least at the bounds of one side.
    let is_least = |lower: bool, slope: &Poly| {
        a.is_zero() && is_bounded(lower) && system.is_evident(slope, strict)
    };
    let rises = is_least(true, &b);
    let falls = !rises && is_least(false, &-&b);
    for bound in plan.bounds.iter().filter(|bound| if bound.lower { !falls } else { !rises }) {
        need_at_bound(k, sequent, System::clone(&rest), &plan, bound)?;
    }
    let (top, bottom) = (-&b, a.scale(&Rational::from(2)));
    let mut convex = Rc::unwrap_or_clone(rest.with(a, true));
    if !convex.empty {
        for Bound { fact, .. } in &plan.bounds {
            if let Some(poly) = fact.poly.substitute(atom, &top, &bottom) {
                convex.assume(poly, fact.strict);
            }
        }
        need_at(k, sequent, convex, atom, (&top, &bottom))?;
    }
    k.conclude(sequent)
}

/// The case that `bound` is the tightest of its side. Of two equal bounds, an open one counts.
fn need_at_bound(
    k: &mut Kernel<impl Tactics>,
    sequent: &Sequent,
    mut system: System,
    plan: &Plan,
    bound: &Bound,
) -> Premise {
    let (atom, open) = (plan.atom, bound.fact.strict);
    let [offset, slope] =
        bound.fact.poly.coefficients(atom).try_into().map_err(|_| DoesNotApply)?;
    let (top, bottom) = if bound.lower { (-&offset, slope) } else { (offset, -&slope) };
    let at_bound = |poly: &Poly| poly.substitute(atom, &top, &bottom).ok_or(OutOfBudget);
    for Bound { fact, lower } in plan.bounds.iter().filter(|other| !std::ptr::eq(*other, bound)) {
        let strict = if *lower == bound.lower { fact.strict && !open } else { fact.strict || open };
        system.assume(at_bound(&fact.poly)?, strict);
    }
    if !(open && sequent.strict) {
        return need_at(k, sequent, system, atom, (&top, &bottom));
    }
    // At an open end a strict sequent may vanish, if it then rises inward.
    let (value, slope) = (at_bound(&sequent.poly)?, at_bound(&sequent.poly.derivative(atom))?);
    let system = Rc::new(system);
    k.need_in(&system, value.clone(), false)?;
    k.need_in(&system.with(-&value, false), if bound.lower { slope } else { -&slope }, true)
}

/// The premise at `atom = top/bottom`, where `bottom` is positive. A sample gains that value.
fn need_at(
    k: &mut Kernel<impl Tactics>,
    sequent: &Sequent,
    system: System,
    atom: NodeId,
    (top, bottom): (&Poly, &Poly),
) -> Premise {
    let (system, poly) = (Rc::new(system), sequent.poly.substitute(atom, top, bottom));
    let mut result = k.need_in(&system, poly.ok_or(OutOfBudget)?, sequent.strict);
    if let Err(Fails(sample)) = &mut result {
        let at = |other| sample.get(&other).cloned().unwrap_or_else(|| system.span(other).middle());
        let value = top.evaluate(at).zip(bottom.evaluate(at).and_then(|value| value.recip()));
        sample.extend(value.map(|(top, inverse)| (atom, &top * &inverse)));
    }
    result
}
