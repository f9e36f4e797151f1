//! Treats a goal as a polynomial inequality, with each function as one more unknown.

use super::{Outcome, Prover};
use crate::algebra::Identities;
use crate::algebra::poly::{End, Fraction, Poly, Span};
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Interval, Rational, whole};
use crate::prove::goal::{Fact, Goal};
use crate::prove::system::{Answer, Inequality, System};
use std::collections::BTreeSet;

impl Prover<'_> {
    /// Whether the goal and its facts have no functions but square roots.
    pub(super) fn is_algebraic(&self, goal: &Goal) -> bool {
        let graph = self.algebra.graph();
        graph.below(&goal.roots()).into_iter().all(|id| match graph.node(id) {
            Node::Unary(function, _) => function == Function::Sqrt,
            Node::Binary(function, ..) => function == Binary::Hypot,
            _ => true,
        })
    }

    pub(super) fn by_polynomials(
        &mut self,
        goal: &Goal,
        identities: Identities,
    ) -> Option<Outcome> {
        let value = self.algebra.expand(goal.value, identities)?;
        self.budget.burn(20 * value.size()).ok()?;
        let mut system = System::default();
        let mut facts: Vec<_> = goal
            .region
            .facts
            .iter()
            .filter_map(|fact| self.expand_fact(*fact, identities))
            .collect();

        // Describe each atom, and each atom that a description brings in.

        let mut pending: Vec<_> =
            facts.iter().map(|f| &f.0).chain([&value]).flat_map(Fraction::atoms).collect();
        let (mut seen, hull) = (BTreeSet::new(), goal.region.hull());
        while let Some(atom) = pending.pop() {
            if !seen.insert(atom) {
                continue;
            }
            self.budget.burn(40).ok()?;
            let (span, known) = match self.algebra.graph().node(atom) {
                Node::Var(index) => self.describe_variable(goal, atom, index as usize, &hull),
                _ => self.describe_function(goal, atom, &hull),
            };
            system.restrict(atom, &span);
            let is_root = matches!(self.algebra.graph().node(atom), Node::Unary(Function::Sqrt, _));
            if let Some(square) =
                self.algebra.square_of(atom).filter(|_| is_root || identities == Identities::All)
            {
                pending.extend(square.atoms());
                system.assume_square(atom, square.clone());
            }
            for fact in known.into_iter().filter_map(|fact| self.expand_fact(fact, identities)) {
                pending.extend(fact.0.atoms());
                facts.push(fact);
            }
        }
        // Facts without denominators first: they may tell the signs of the others'.
        facts.sort_by_key(|(fraction, _)| fraction.bottom.len());
        for (fraction, strict) in facts {
            if let Some(poly) = self.clear_denominators(&fraction, &mut system) {
                system.assume(Inequality::new(poly, strict));
            }
        }
        let poly = self.clear_denominators(&value, &mut system)?;
        match system.decide(poly.clone(), goal.strict, &mut self.budget) {
            Answer::Holds => Some(Outcome::Holds),
            Answer::Fails(sample) if seen.iter().all(|&atom| self.is_free(goal, atom)) => {
                let mut point = goal.region.middle(&self.algebra);
                for (atom, value) in sample {
                    if let Node::Var(index) = self.algebra.graph().node(atom) {
                        point[index as usize] = value;
                    }
                }
                Some(Outcome::Fails(point))
            }
            _ if identities == Identities::All => self.by_tangents(goal, poly, system),
            _ => None,
        }
    }

    /// Whether the system says all there is to say about an atom.
    fn is_free(&self, goal: &Goal, atom: NodeId) -> bool {
        let graph = self.algebra.graph();
        match graph.node(atom) {
            Node::Var(index) => goal.region.ranges[index as usize]
                .iter()
                .flatten()
                .all(|end| graph.as_constant(end.at).is_some()),
            Node::Unary(Function::Sqrt, _) => self.algebra.square_of(atom).is_some(),
            _ => false,
        }
    }

    fn expand_fact(&mut self, fact: Fact, identities: Identities) -> Option<(Fraction, bool)> {
        Some((self.algebra.expand(fact.value, identities)?, fact.strict))
    }

    /// A polynomial with the sign of `fraction`. Signs found on the way are added to the system.
    fn clear_denominators(&mut self, fraction: &Fraction, system: &mut System) -> Option<Poly> {
        let mut poly = fraction.top.clone();
        for (factor, power) in &fraction.bottom {
            // The factor is not zero, so a weak sign is a strict one.
            let signed = [factor.clone(), -factor].into_iter().position(|signed| {
                let proved = system.proves(&signed, false, &mut self.budget);
                if proved {
                    system.assume(Inequality::new(signed, true));
                }
                proved
            });
            poly = match signed {
                _ if power % 2 == 0 => poly,
                Some(0) => poly,
                Some(_) => -&poly,
                None => poly.mul(factor)?,
            };
        }
        Some(poly)
    }

    fn describe_variable(
        &mut self,
        goal: &Goal,
        atom: NodeId,
        index: usize,
        hull: &[Interval],
    ) -> (Span, Vec<Fact>) {
        let (mut span, mut facts) = (Span::around(hull[index]), Vec::new());
        for (side, limit) in goal.region.ranges[index].into_iter().enumerate() {
            let Some(limit) = limit else { continue };
            let build = &mut self.algebra.build;
            match (build.graph().as_constant(limit.at).cloned().map(End::At), side) {
                (Some(end), 0) => (span.lo, span.lo_open) = (end, limit.open),
                (Some(end), _) => (span.hi, span.hi_open) = (end, limit.open),
                (None, 0) => {
                    facts.push(Fact { value: build.sub(atom, limit.at), strict: limit.open })
                }
                (None, _) => {
                    facts.push(Fact { value: build.sub(limit.at, atom), strict: limit.open })
                }
            }
        }
        (span, facts)
    }

    /// The range of an atom that is no variable, and what its function's definition adds to that.
    fn describe_function(
        &mut self,
        goal: &Goal,
        atom: NodeId,
        hull: &[Interval],
    ) -> (Span, Vec<Fact>) {
        use Function::*;
        let range = self.algebra.ranges(&[atom], hull)[0];
        if range.is_empty() {
            return (Span::ENTIRE, Vec::new());
        }
        let mut span = self.snap(goal, atom, range);
        let algebra = &mut self.algebra;
        let open = |lo: End, hi: End| Span { lo, hi, lo_open: true, hi_open: true };
        let mut facts = Vec::new();
        // Bounds in quarter turns, and whether each is strict.
        let angles = match algebra.graph().node(atom) {
            Node::Unary(Asin, _) => vec![(-1, false), (1, false)],
            Node::Unary(Acos, _) => vec![(2, false)],
            Node::Unary(Atan, _) => vec![(-1, true), (1, true)],
            Node::Binary(Binary::Atan2, ..) => vec![(-2, true), (2, false)],
            Node::Unary(Exp | Exp2, _) => {
                span = span.intersect(&open(End::ZERO, End::Above));
                Vec::new()
            }
            Node::Unary(Tanh | Erf, _) => {
                span = span.intersect(&open(End::At(Rational::from(-1)), End::At(Rational::ONE)));
                Vec::new()
            }
            Node::Unary(function @ (Floor | Ceil), a) => {
                let gap = if function == Floor {
                    algebra.build.sub(a, atom)
                } else {
                    algebra.build.sub(atom, a)
                };
                facts.push(Fact { value: gap, strict: false });
                facts.push(Fact { value: algebra.affine(1, -1, gap), strict: true });
                Vec::new()
            }
            _ => Vec::new(),
        };
        for (quarters, strict) in angles {
            let side = i64::signum(quarters);
            if (range * side as f64).hi() > 1.57 * quarters.abs() as f64 {
                let terms = [
                    (Rational::fraction(quarters.abs(), 2), algebra.build.pi()),
                    (Rational::from(-side), atom),
                ];
                facts.push(Fact { value: algebra.build.sum(Rational::ZERO, &terms), strict });
            }
        }
        (span, facts)
    }

    /// The span of an atom. An end that rounding seems to have pushed past a whole number, as
    /// for `sin(x)` on `0..pi`, is moved back if that can be proved.
    fn snap(&mut self, goal: &Goal, atom: NodeId, range: Interval) -> Span {
        let mut span = Span::around(range);
        for (side, end) in [(1, range.lo()), (-1, -range.hi())] {
            if !self.snapping
                && end.ceil() > end
                && end.ceil() - end < 1e-12
                && end.abs() < 1e3
                && let Some(nearest) = whole::<i64>(end.ceil())
            {
                let value = self.algebra.affine(-nearest, side, atom);
                self.snapping = true;
                if self.proves(&goal.with(value, false)) {
                    let ray = Span::closed(End::At(Rational::from(nearest)), End::Above);
                    span = span.intersect(&if side > 0 { ray } else { ray.neg() });
                }
                self.snapping = false;
            }
        }
        if span.is_empty() { Span::around(range) } else { span }
    }

    /// Tries again with 1 + u ≤ exp(u), or with 1 − 1/u ≤ ln(u) ≤ u − 1, for one atom at a time.
    fn by_tangents(&mut self, goal: &Goal, poly: Poly, system: System) -> Option<Outcome> {
        (self.algebra.variables(&[goal.value]).len() > 1).then_some(())?;
        for atom in poly.atoms().into_iter().rev().take(4) {
            let algebra = &mut self.algebra;
            let gaps = match algebra.graph().node(atom) {
                Node::Unary(Function::Exp, u) => vec![(-1, [(1, atom), (-1, u)])],
                Node::Unary(Function::Ln, u) => {
                    let inverse = algebra.build.powi(u, -1);
                    vec![(-1, [(1, u), (-1, atom)]), (-1, [(1, atom), (1, inverse)])]
                }
                _ => continue,
            };
            let mut system = system.clone();
            for (constant, terms) in gaps {
                let gap = self
                    .algebra
                    .build
                    .sum(Rational::from(constant), &terms.map(|(k, id)| (Rational::from(k), id)));
                let gap = self.algebra.expand(gap, Identities::All)?;
                let gap = self.clear_denominators(&gap, &mut system)?;
                system.assume(Inequality::new(gap, false));
            }
            if system.proves(&poly, goal.strict, &mut self.budget) {
                return Some(Outcome::Holds);
            }
        }
        None
    }
}
