//! Drops equations that follow from others. They would make every Jacobian singular.

use crate::algebra::Linear;
use crate::budget::Deadline;
use crate::eval::Band;
use crate::graph::{Graph, NodeId};
use crate::number::Rational;
use std::collections::BTreeMap;

/// The most work of the elimination, in products of words.
const MAX_WORK: u64 = 1 << 20;
/// What a product and a difference of fractions take for each pair of their words.
const WORK_PER_WORD_PAIR: u64 = 16;

/// An equation's coefficient for each node, and for `None`, which stands for 1.
type Row = BTreeMap<Option<NodeId>, Rational>;

/// An equation that is a linear combination of earlier ones, exactly, holds wherever they do. It is
/// defined there too: each of its nodes has a coefficient other than zero, so it is in one of them.
pub fn drop_implied(bands: &mut Vec<Band>, graph: &Graph, deadline: Deadline) {
    let equations = bands.iter().enumerate().filter(|(_, band)| band.limits.is_equation());
    let mut rows = Vec::from_iter(equations.filter_map(|(index, band)| {
        let Linear { constant, terms } = Linear::of(graph, band.value);
        let mut row = Row::from_iter(terms.into_iter().map(|(c, id)| (Some(id), c)));
        row.extend((!constant.is_zero()).then_some((None, constant)));
        (!row.values().any(Rational::is_zero)).then_some((index, row))
    }));
    let mut work = 0;
    while drop_independent(&mut rows, &mut work) && work < MAX_WORK {}

    let (mut pivots, mut implied) = (BTreeMap::new(), Vec::new());
    for (index, mut row) in rows {
        while let Some((&key, lead)) = row.last_key_value() {
            let Some(pivot) = pivots.get(&key) else { break };
            if work > MAX_WORK || deadline.has_passed() {
                break;
            }
            work += subtract(&lead.clone(), pivot, &mut row);
        }
        match row.last_key_value().and_then(|(&key, lead)| Some((key, lead.recip()?))) {
            None => implied.push(index),
            Some((key, factor)) => {
                row.values_mut().for_each(|c| *c = &*c * &factor);
                pivots.insert(key, row);
            }
        }
    }
    let mut indices = 0..;
    bands.retain(|_| indices.next().is_some_and(|index| implied.binary_search(&index).is_err()));
}

/// Leaves out the rows with a node of their own, which are in no dependence. Returns whether any was.
fn drop_independent(rows: &mut Vec<(usize, Row)>, work: &mut u64) -> bool {
    let (mut uses, before) = (BTreeMap::new(), rows.len());
    for &key in rows.iter().flat_map(|(_, row)| row.keys()) {
        *uses.entry(key).or_insert(0) += 1;
        *work += 1;
    }
    rows.retain(|(_, row)| row.keys().all(|key| uses[key] > 1));
    rows.len() < before
}

/// Takes a multiple of `pivot` from `row`, and returns the work.
fn subtract(factor: &Rational, pivot: &Row, row: &mut Row) -> u64 {
    let mut work = 0;
    for (key, c) in pivot {
        let rest = &row.remove(key).unwrap_or(Rational::ZERO) - &(factor * c);
        work += (1 + rest.bits() / u64::from(u64::BITS)).pow(2) * WORK_PER_WORD_PAIR;
        row.extend((!rest.is_zero()).then_some((*key, rest)));
    }
    work
}
