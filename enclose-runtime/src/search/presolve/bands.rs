//! Turns the inequalities of a model into smooth, two-sided constraints.
//!
//! A model has no other kind: `a == b` is `a - b <= 0` and `b - a <= 0`.

use crate::algebra::Linear;
use crate::eval::{Band, Limits};
use crate::graph::{Builder, Constraint, Graph, Node, NodeId};
use crate::number::{Binary, Function, Rational};
use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

/// The most constraints that kinks may add.
const MAX_ADDED: usize = 4096;
/// This many constraints are rewritten even after the deadline.
const QUICK_CONSTRAINTS: usize = 64;

/// Takes kinks out of constraints. With c > 0, `c*max(a, b) + r` is the larger of `c*a + r` and
/// `c*b + r`, and is defined where both are. `abs(a)` is `max(a, -a)`, and `-min(a, b)` is a maximum too.
/// A sum of several such terms stays whole, as its cases would multiply. So does one side of a band
/// or an equation, which would otherwise lose its partner.
pub fn smooth(constraints: &[Constraint], build: &mut Builder) -> Vec<Constraint> {
    let side = |graph: &Graph, value: NodeId, sign: i32| {
        let (lead, form) = Linear::of(graph, value).normalised()?;
        Some((form.terms, sign * lead.signum()))
    };
    let (sides, deadline) = (OnceCell::new(), build.deadline());
    let has_opposite = |graph: &Graph, value: NodeId| {
        let in_time = constraints.iter().take_while(|_| !deadline.has_passed());
        let all = || in_time.filter_map(|each| side(graph, each.value, 1)).collect();
        side(graph, value, -1).is_some_and(|key| BTreeSet::contains(sides.get_or_init(all), &key))
    };
    let (mut pending, mut done) = (Vec::from_iter(constraints.iter().rev().copied()), Vec::new());
    while let Some(constraint) = pending.pop() {
        let has_room = done.len() + pending.len() < constraints.len() + MAX_ADDED
            && (done.len() < QUICK_CONSTRAINTS || !deadline.has_passed());
        match cases(constraint.value, build)
            .filter(|_| has_room && !has_opposite(build.graph(), constraint.value))
        {
            Some([a, b]) => pending.extend([b, a].map(|value| Constraint { value, ..constraint })),
            None => done.push(constraint),
        }
    }
    done
}

fn cases(value: NodeId, build: &mut Builder) -> Option<[NodeId; 2]> {
    let graph = build.graph();
    let (constant, mut terms) = graph.summands(value);
    let one = || Rational::ONE;
    let kink = |(c, id): &(Rational, NodeId)| match (c.signum(), graph.node(*id)) {
        (1, Node::Unary(Function::Abs, a)) => Some([(one(), a), (-one(), a)]),
        (1, Node::Binary(Binary::Max, a, b)) | (-1, Node::Binary(Binary::Min, a, b)) => {
            Some([(one(), a), (one(), b)])
        }
        _ => None,
    };
    let mut kinks = terms.iter().enumerate().filter_map(|(at, term)| Some((at, kink(term)?)));
    let (Some((at, sides)), None) = (kinks.next(), kinks.next()) else { return None };
    let factor = terms[at].0.clone();
    Some(sides.map(|(sign, side)| {
        terms[at] = (&factor * &sign, side);
        build.sum(constant.clone(), &terms)
    }))
}

/// A constraint on a combination t of nodes: `lead * (t - end)` is at most zero, or below it.
struct Side {
    index: usize,
    lead: Rational,
    end: Rational,
    strict: bool,
}

impl Side {
    /// Whether it allows less than another on the same side.
    fn is_tighter(&self, other: &Self) -> bool {
        match (&other.end - &self.end).signum() * self.lead.signum() {
            0 => self.strict && !other.strict,
            sign => sign > 0,
        }
    }
}

/// Of the constraints on one combination of nodes, only the tightest on either side matter, and
/// those two become one band. The order is kept.
pub fn pair(constraints: &[Constraint], build: &mut Builder) -> Vec<Band> {
    let mut bands = Vec::from_iter(constraints.iter().map(|&each| Some(Band::from(each))));
    let mut tightest: BTreeMap<_, [Option<Side>; 2]> = BTreeMap::new();
    for (index, &Constraint { value, strict }) in constraints.iter().enumerate() {
        if index > QUICK_CONSTRAINTS && build.deadline().has_passed() {
            break;
        }
        let form = Linear::of(build.graph(), value).normalised();
        let Some((lead, Linear { constant, terms })) = form else { continue };
        let side = Side { index, lead, end: -constant, strict };
        let kept = &mut tightest.entry(terms).or_default()[usize::from(side.lead.signum() > 0)];
        if kept.as_ref().is_some_and(|kept| !side.is_tighter(kept)) {
            bands[index] = None;
        } else if let Some(looser) = kept.replace(side) {
            bands[looser.index] = None;
        }
    }
    for sides in tightest.into_values() {
        let [Some(a), Some(b)] = sides else { continue };
        let (first, second) = if a.index < b.index { (a, b) } else { (b, a) };
        if let Some(band) = join(constraints[first.index], &first, &second, build) {
            (bands[first.index], bands[second.index]) = (Some(band), None);
        }
    }
    bands.into_iter().flatten().collect()
}

/// The first constraint's value is v = `lead * (t - end)`, so the second says that v is at least
/// the same at its own end. A band's constant moves into its limits, where each is rounded alone.
fn join(constraint: Constraint, first: &Side, second: &Side, build: &mut Builder) -> Option<Band> {
    let least = &first.lead * &(&second.end - &first.end);
    match least.signum() {
        _ if first.strict != second.strict => None,
        0 if !constraint.strict => Some(Band { value: constraint.value, limits: Limits::ZERO }),
        -1 => {
            let (constant, terms) = build.graph().summands(constraint.value);
            let limits = Limits::between(&(&least - &constant), &-constant, constraint.strict);
            let band = Band { value: build.sum(Rational::ZERO, &terms), limits };
            limits.outer.is_bounded().then_some(band)
        }
        _ => None,
    }
}
