//! Chooses among the rules for polynomial inequalities.

use super::Prover;
use super::sampling::{confirm, sample};
use crate::algebra::poly::{End, Poly};
use crate::graph::NodeId;
use crate::number::Rational;
use crate::prove::rules::Unproved::{DoesNotApply, Fails, Open, OutOfBudget};
use crate::prove::rules::polynomial::{self as rules, Deciding, Plan};
use crate::prove::rules::{Sample, Sequent, require};

/// How deep sequents may nest.
const MAX_NESTING: u32 = 48;
/// The fuel for any sequent, and for each unit of the size of its polynomials.
const SEQUENT_FUEL: usize = 20;
const SIZE_FUEL: usize = 8;
/// The most atoms for which each rule is tried. With few, others do better than completing squares.
const ORDERED_ATOMS: usize = 4;
const FACTORED_ATOMS: usize = 8;
const SUBDIVIDED_ATOMS: usize = 8;
const BERNSTEIN_ATOMS: usize = 12;
const UNSQUARED_ATOMS: usize = 4;
/// The first atoms that are considered for a rule about one of them, and for elimination.
const CONSIDERED: usize = 16;
const CONSIDERED_TO_ELIMINATE: usize = 32;
/// The first terms of a fact that a multiple of it may cancel.
const CANCELLED_TERMS: usize = 6;

/// Each is tried until one gives a theorem, or a sample that does fail.
const TACTICS: &[fn(&mut Prover, &Sequent) -> Deciding] = &[
    contradiction,
    squares,
    bernstein,
    |prover, sequent| rules::roots(prover, sequent),
    sample,
    factor,
    even_powers,
    discriminant,
    eliminate,
    multiple,
    ordering,
    subdivision,
];

impl Prover<'_> {
    pub(super) fn decide_sequent(&mut self, sequent: &Sequent) -> Deciding {
        let Sequent { system, poly, .. } = sequent;
        let size = poly.size() + system.facts().iter().map(|fact| fact.poly.size()).sum::<usize>();
        if self.tactics.sequents > MAX_NESTING {
            return Err(OutOfBudget);
        }
        self.budget.step(SEQUENT_FUEL + system.width() + SIZE_FUEL * size)?;
        self.tactics.sequents += 1;
        let result = rules::evident(self, sequent).or_else(|_| first_tactic(self, sequent));
        self.tactics.sequents -= 1;
        result
    }
}

fn first_tactic(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    // Squares hold only earlier atoms, so removing the latest radical first brings none back.
    if let Some(atom) = sequent.system.last_radical() {
        return rules::radical(prover, sequent, atom);
    }
    for tactic in TACTICS {
        match tactic(prover, sequent) {
            Ok(theorem) => return Ok(theorem),
            Err(Fails(sample)) => {
                if let Some(sample) = confirm(sequent, sample) {
                    return Err(Fails(sample));
                }
            }
            Err(_) if prover.budget.fuel() == 0 => return Err(OutOfBudget),
            Err(_) => {}
        }
    }
    Err(Open)
}

/// Only facts that contradict each other can save a constant that is not evident.
fn contradiction(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    require(sequent.poly.as_constant().is_some())?;
    if sequent.system.facts().is_empty() {
        return Err(Fails(Sample::new()));
    }
    rules::contradiction(prover, sequent)
}

fn squares(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    let atoms = sequent.poly.atoms();
    require(atoms.len() > UNSQUARED_ATOMS)?;
    rules::squares(prover, sequent, &atoms).map_err(|_| Open)
}

fn bernstein(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    require(sequent.poly.atoms().len() <= BERNSTEIN_ATOMS)?;
    rules::bernstein(prover, sequent)
}

/// Seeks a factor that vanishes on an edge of the region or on a diagonal, which is where bounds
/// are usually attained.
fn factor(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    let (Sequent { system, poly, .. }, atoms) = (sequent, sequent.poly.atoms());
    require((2..=FACTORED_ATOMS).contains(&atoms.len()))?;
    let mut candidates = Vec::from_iter(system.facts().iter().map(|fact| fact.poly.clone()));
    for (index, &atom) in atoms.iter().enumerate() {
        let (x, span) = (Poly::atom(atom), system.span(atom));
        let ends = [&End::ZERO, &span.lo, &span.hi].into_iter().filter_map(End::finite);
        candidates.extend(ends.map(|end| &x - &Poly::constant(end.clone())));
        for y in atoms[..index].iter().map(|&other| Poly::atom(other)) {
            candidates.extend([&x - &y, &x + &y]);
        }
    }
    prover.budget.burn(candidates.len() * poly.size() / 2)?;
    let divides =
        |factor: &&Poly| poly.divide(factor).is_some_and(|rest| rest.as_constant().is_none());
    rules::factor(prover, sequent, candidates.iter().find(divides).ok_or(DoesNotApply)?)
}

fn even_powers(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    let is_even = |&atom: &NodeId| {
        let polys = sequent.system.facts().iter().map(|fact| &fact.poly).chain([&sequent.poly]);
        polys.flat_map(Poly::terms).all(|(monomial, _)| monomial.degree_in(atom) % 2 == 0)
    };
    let atom = sequent.poly.atoms().into_iter().take(CONSIDERED).find(is_even);
    rules::even_powers(prover, sequent, atom.ok_or(DoesNotApply)?).map_err(|_| Open)
}

fn discriminant(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    let atoms = sequent.poly.atoms().into_iter().take(CONSIDERED);
    let mut results = atoms.map(|atom| rules::discriminant(prover, sequent, atom));
    results
        .find(|result| !matches!(result, Err(DoesNotApply)))
        .ok_or(DoesNotApply)?
        .map_err(|_| Open)
}

/// Takes the atom that loses the fewest facts, then that of the least degree and the fewest cases.
fn eliminate(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    let atoms = sequent.poly.atoms().into_iter().take(CONSIDERED_TO_ELIMINATE);
    let atom = atoms.filter(|&atom| sequent.poly.degree_in(atom) <= 2).min_by_key(|&atom| {
        let (dropped, cases) = Plan::new(&sequent.system, atom).cost();
        (dropped, sequent.poly.degree_in(atom), cases)
    });
    rules::eliminate(prover, sequent, atom.ok_or(DoesNotApply)?)
}

fn multiple(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    for (index, fact) in sequent.system.facts().iter().enumerate() {
        let mut multipliers =
            Vec::from_iter(sequent.poly.div_rem(&fact.poly).map(|(quotient, _)| quotient));
        // Cancel one term, or half of it, as where a plane touches a sphere.
        for (monomial, coefficient) in fact.poly.terms().iter().take(CANCELLED_TERMS) {
            let Some((ours, inverse)) = sequent.poly.coefficient(monomial).zip(coefficient.recip())
            else {
                continue;
            };
            let ratio = ours * &inverse;
            for multiplier in [ratio.midpoint(&Rational::ZERO), ratio].map(Poly::constant) {
                if !multipliers.contains(&multiplier) {
                    multipliers.push(multiplier);
                }
            }
        }
        for multiplier in multipliers.iter().filter(|multiplier| !multiplier.is_zero()) {
            match rules::multiple(prover, sequent, index, multiplier) {
                Err(Open | Fails(_)) => {}
                result => return result,
            }
        }
    }
    Err(DoesNotApply)
}

/// This settles symmetric polynomials that touch zero on the diagonal.
fn ordering(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    require((2..=ORDERED_ATOMS).contains(&sequent.poly.atoms().len()))?;
    rules::ordering(prover, sequent)
}

fn subdivision(prover: &mut Prover, sequent: &Sequent) -> Deciding {
    require((1..=SUBDIVIDED_ATOMS).contains(&sequent.atoms().len()))?;
    rules::subdivision(prover, sequent, |sample| confirm(sequent, sample).is_some())
}
