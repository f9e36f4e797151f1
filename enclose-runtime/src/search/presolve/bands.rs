//! Turns the inequalities of a model into smooth, two-sided constraints.
//!
//! A model has no other kind: `a == b` is `a - b <= 0` and `b - a <= 0`.

use crate::algebra::Linear;
use crate::eval::{Band, Limits};
use crate::graph::{Builder, Constraint, Graph, Node, NodeId};
use crate::number::{Binary, Function, Rational};
use std::collections::BTreeMap;

/// The most constraints that kinks may add.
const MAX_ADDED: usize = 4096;

/// Takes kinks out of constraints. With c > 0, `c*max(a, b) + r` is the larger of `c*a + r` and
/// `c*b + r`, and is defined where both are. `abs(a)` is `max(a, -a)`, and `-min(a, b)` is a maximum too.
/// A sum of several such terms stays whole, as its cases would multiply.
pub fn smooth(constraints: &[Constraint], build: &mut Builder) -> Vec<Constraint> {
    let (mut pending, mut done) = (Vec::from_iter(constraints.iter().rev().copied()), Vec::new());
    while let Some(constraint) = pending.pop() {
        let has_room = done.len() + pending.len() < constraints.len() + MAX_ADDED;
        match cases(constraint.value, build).filter(|_| has_room) {
            Some([a, b]) => pending.extend([b, a].map(|value| Constraint { value, ..constraint })),
            None => done.push(constraint),
        }
    }
    done
}

fn cases(value: NodeId, build: &mut Builder) -> Option<[NodeId; 2]> {
    let graph = build.graph();
    let (constant, mut terms) = spelled(graph, value);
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

/// The constant and the terms of a sum as it is stored, or any other node as one term.
fn spelled(graph: &Graph, id: NodeId) -> (Rational, Vec<(Rational, NodeId)>) {
    let Node::Sum(constant, terms) = graph.node(id) else {
        return (Rational::ZERO, vec![(Rational::ONE, id)]);
    };
    let terms = graph.terms(terms).iter();
    let terms = terms.map(|term| (graph.constant(term.coefficient).clone(), term.node));
    (graph.constant(constant).clone(), terms.collect())
}

/// One constraint on a combination t of nodes: `lead * (t - end)` is at most zero.
struct Side {
    index: usize,
    lead: Rational,
    end: Rational,
}

/// Joins each two constraints that bound one combination of nodes from either side. Every other
/// constraint stays as it is, and the order is kept.
pub fn pair(constraints: &[Constraint], build: &mut Builder) -> Vec<Band> {
    let mut bands = Vec::from_iter(constraints.iter().map(|&each| Some(Band::from(each))));
    let mut single: BTreeMap<_, Side> = BTreeMap::new();
    for (index, constraint) in constraints.iter().enumerate() {
        if build.deadline().has_passed() {
            break;
        }
        let form = Linear::of(build.graph(), constraint.value).normalised();
        let Some((lead, Linear { constant, terms })) = form else { continue };
        let side = Side { index, lead, end: -constant };
        let (direction, mut key) = (side.lead.signum(), (terms, constraint.strict, 0));
        key.2 = -direction;
        match single.get(&key).and_then(|first| join(constraints[first.index], first, &side, build))
        {
            Some(band) => {
                single.remove(&key).into_iter().for_each(|first| bands[first.index] = Some(band));
                bands[index] = None;
            }
            None => {
                key.2 = direction;
                single.insert(key, side);
            }
        }
    }
    bands.into_iter().flatten().collect()
}

/// The first constraint's value is v = `lead * (t - end)`, so the second says that v is at least
/// the same at its own end. A band's constant moves into its limits, where each is rounded alone.
fn join(constraint: Constraint, first: &Side, second: &Side, build: &mut Builder) -> Option<Band> {
    let least = &first.lead * &(&second.end - &first.end);
    match least.signum() {
        0 if !constraint.strict => Some(Band { value: constraint.value, limits: Limits::ZERO }),
        -1 => {
            let (constant, terms) = spelled(build.graph(), constraint.value);
            let limits = Limits::between(&(&least - &constant), &-constant, constraint.strict);
            let band = Band { value: build.sum(Rational::ZERO, &terms), limits };
            limits.outer.is_bounded().then_some(band)
        }
        _ => None,
    }
}
