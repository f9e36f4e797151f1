//! Treats a goal as a polynomial inequality, with each function as one more unknown.
//!
//! At a point of the goal, the value and the facts equal their expansions, and each atom of those
//! is defined. The values of the atoms there meet everything that is put into the system.

use crate::algebra::poly::{End, Fraction, Poly, Span};
use crate::algebra::{Algebra, Fact, Identities};
use crate::graph::{Node, NodeId};
use crate::number::{Function, Interval};
use crate::prove::rules::Unproved::{DoesNotApply, OutOfBudget};
use crate::prove::rules::sequent::{Sample, Sequent, System};
use crate::prove::rules::{Goal, Kernel, Proving, Range, Tactics, Theorem, require};
use std::collections::BTreeSet;
use std::rc::Rc;

/// The fuel for each unit of the value's size, and for each atom.
const TERM_FUEL: usize = 20;
const ATOM_FUEL: usize = 40;

/// The sequent implies the goal, and these atoms are defined at each of the goal's points.
#[derive(Clone)]
pub struct Implication {
    pub sequent: Sequent,
    pub goal: Goal,
    pub atoms: BTreeSet<NodeId>,
}

/// `guess` offers a whole number that a function with this lower bound may never fall below, and
/// `how` tries to prove it.
pub fn translate<'a, T: Tactics>(
    k: &mut Kernel<'a, T>,
    (goal, identities): (&Goal, Identities),
    guess: fn(f64) -> Option<i32>,
    how: fn(&mut Kernel<'a, T>, &Goal) -> Proving,
) -> Proving<Implication> {
    let value = k.algebra.expand(goal.value, identities).ok_or(OutOfBudget)?;
    k.budget.burn(TERM_FUEL * value.size())?;
    let expand = |algebra: &mut Algebra, facts: &[Fact]| {
        let expand = |fact: &Fact| Some((algebra.expand(fact.value, identities)?, fact.strict));
        Vec::from_iter(facts.iter().filter_map(expand))
    };
    let mut facts = expand(&mut k.algebra, &goal.region.facts);

    // Describe each atom, and each atom that a description brings in.
    let mut pending =
        Vec::from_iter(facts.iter().map(|f| &f.0).chain([&value]).flat_map(Fraction::atoms));
    let (mut system, mut atoms, hull) = (System::default(), BTreeSet::new(), goal.region.hull());
    while let Some(atom) = pending.pop() {
        if !atoms.insert(atom) {
            continue;
        }
        k.budget.burn(ATOM_FUEL)?;
        let (node, range) = (k.algebra.graph().node(atom), k.algebra.ranges(&[atom], &hull)[0]);
        let (span, known) = match node {
            Node::Var(x) => ends(atom, goal.region.ranges[x as usize], range, &mut k.algebra),
            _ if range.is_empty() => (Span::ENTIRE, Vec::new()),
            _ => {
                system.restrict(atom, &Span::around(range));
                for (side, end) in [(1, range.lo()), (-1, -range.hi())] {
                    let Some(least) = guess(end).map(i64::from) else { continue };
                    let lemma = goal.with(k.algebra.affine(-least, side, atom), false);
                    if k.need_by(&lemma, how).is_ok() {
                        let ray = Span::closed(End::At(least.into()), End::Above);
                        system.restrict(atom, &if side > 0 { ray } else { ray.neg() });
                    }
                }
                k.algebra.describe(atom, range)
            }
        };
        system.restrict(atom, &span);
        let is_wanted =
            matches!(node, Node::Unary(Function::Sqrt, _)) || identities == Identities::All;
        if let Some(square) = k.algebra.square_of(atom).filter(|_| is_wanted) {
            pending.extend(square.atoms());
            system.squares.insert(atom, square.clone());
        }
        for fact in expand(&mut k.algebra, &known) {
            pending.extend(fact.0.atoms());
            facts.push(fact);
        }
    }
    // Facts without denominators first: they may tell the signs of the others'.
    facts.sort_by_key(|(fraction, _)| fraction.bottom.len());
    let mut system = Rc::new(system);
    for (fraction, strict) in facts {
        if let Some(poly) = cleared(k, &fraction, &mut system) {
            Rc::make_mut(&mut system).assume(poly, strict);
        }
    }
    let poly = cleared(k, &value, &mut system).ok_or(OutOfBudget)?;
    let sequent = Sequent { system, poly, strict: goal.strict };
    k.conclude(&Implication { sequent, goal: goal.clone(), atoms })
}

/// The span of a variable, and a fact for each end that is no fraction.
fn ends(x: NodeId, range: Range, hull: Interval, algebra: &mut Algebra) -> (Span, Vec<Fact>) {
    let (mut span, mut facts, build) = (Span::around(hull), Vec::new(), &mut algebra.build);
    for (side, limit) in range.into_iter().enumerate() {
        let Some(limit) = limit else { continue };
        match (build.graph().as_constant(limit.at).cloned().map(End::At), side) {
            (Some(end), 0) => (span.lo, span.lo_open) = (end, limit.open),
            (Some(end), _) => (span.hi, span.hi_open) = (end, limit.open),
            (None, 0) => facts.push(Fact { value: build.sub(x, limit.at), strict: limit.open }),
            (None, _) => facts.push(Fact { value: build.sub(limit.at, x), strict: limit.open }),
        }
    }
    (span, facts)
}

/// A polynomial with the sign of `fraction`, or `None` if it is too large. A factor below the line
/// is not zero at the goal's points, so a weak sign that is found for it is added as a strict one.
fn cleared(
    k: &mut Kernel<impl Tactics>,
    fraction: &Fraction,
    system: &mut Rc<System>,
) -> Option<Poly> {
    let mut poly = fraction.top.clone();
    for (factor, power) in &fraction.bottom {
        let signed = [factor.clone(), -factor].into_iter().find(|f| k.shows_in(system, f, false));
        poly = match &signed {
            _ if power % 2 == 0 => poly,
            Some(signed) if signed == factor => poly,
            Some(_) => -&poly,
            None => poly.mul(factor)?,
        };
        signed.into_iter().for_each(|signed| Rc::make_mut(system).assume(signed, true));
    }
    Some(poly)
}

/// Adds the tangents of an atom, which hold wherever it is defined.
pub fn tangents(
    k: &mut Kernel<impl Tactics>,
    known: &Theorem<Implication>,
    atom: NodeId,
) -> Proving<Implication> {
    let mut implication = k.read(known).ok_or(DoesNotApply)?.clone();
    let (gaps, system) = (k.algebra.tangents(atom), &mut implication.sequent.system);
    require(implication.atoms.contains(&atom) && !gaps.is_empty())?;
    for gap in gaps {
        let gap = k.algebra.expand(gap, Identities::All).ok_or(OutOfBudget)?;
        let gap = cleared(k, &gap, system).ok_or(OutOfBudget)?;
        Rc::make_mut(system).assume(gap, false);
    }
    k.conclude(&implication)
}

/// Modus ponens. `how` proves the sequent, unless its system has no points.
pub fn apply<'a, T: Tactics>(
    k: &mut Kernel<'a, T>,
    known: &Theorem<Implication>,
    how: impl FnOnce(&mut Kernel<'a, T>, &Sequent) -> Proving<Sequent, Sample>,
) -> Proving<Goal, Sample> {
    let Implication { sequent, goal, .. } = k.read(known).ok_or(DoesNotApply)?;
    if !sequent.system.empty {
        k.ask(sequent, how)?;
    }
    k.conclude(goal)
}
