//! Dynamic programming along a chain: a sum whose terms tie each variable to a few neighbours.
//!
//! On each combination of pieces, every term is at least an affine function of its variables, and
//! so is the sum. An affine function is least where each variable is at an end of its piece. So a
//! variable has two *states* for each piece, a term is a table over states, and the least sum of
//! the tables bounds the objective. The error shrinks with the square of the pieces' width.
//!
//! Variables are eliminated one by one. Every sum rounds down and no entry is +∞, so none is NaN.

use super::piece::Piece;
use crate::eval::simd::{LANES, first_lanes, has};
use crate::eval::{Batch, Input, Mode, Slot, Tape};
use crate::number::round::{add_down, sub_down};
use crate::number::{Interval, narrow};
use crate::search::domain::Task;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// The most variables in one table.
const SCOPE: usize = 3;
/// The most entries of all tables together: 32 MB.
const ENTRIES: usize = 1 << 22;
/// The numbers of pieces for each variable, of which the first that fits is taken.
const SIZES: [usize; 11] = [256, 192, 128, 96, 64, 48, 32, 24, 16, 12, 8];
/// The sweeps of its tape that a pass over boxes takes, and the operations that an entry does.
const PASS_SWEEPS: usize = 3;
const ENTRY_OPERATIONS: usize = 6;

/// The terms that are left with one variable when its turn comes.
#[derive(Debug)]
struct Bucket {
    /// Their sum. Its variables are the one to eliminate, then its neighbours.
    tape: Tape,
    /// The later bucket that has all those neighbours.
    parent: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Elimination {
    constant: Interval,
    buckets: Vec<Bucket>,
    pub most_pieces: usize,
}

/// Each variable with its neighbours, in an order that leaves none with too many. Eliminating a
/// variable makes its neighbours each other's.
fn order(mut neighbours: Vec<BTreeSet<Slot>>) -> Option<Vec<Vec<Slot>>> {
    let mut queue: BinaryHeap<_> =
        neighbours.iter().enumerate().map(|(x, set)| Reverse((set.len(), x))).collect();
    let (mut scopes, mut done) = (Vec::new(), vec![false; neighbours.len()]);
    while let Some(Reverse((degree, x))) = queue.pop() {
        if done[x] || degree != neighbours[x].len() {
            continue;
        } else if degree >= SCOPE {
            return None;
        }
        done[x] = true;
        let others = std::mem::take(&mut neighbours[x]);
        for &other in &others {
            neighbours[other].extend(&others);
            neighbours[other].remove(&other);
            neighbours[other].remove(&x);
            queue.push(Reverse((neighbours[other].len(), other)));
        }
        scopes.push([x].into_iter().chain(others).collect());
    }
    Some(scopes)
}

/// The number of states of each variable of a table. The first varies fastest.
fn extents(scope: &[Slot], pieces: &[Vec<Piece>]) -> [usize; SCOPE] {
    std::array::from_fn(|axis| scope.get(axis).map_or(1, |&x| 2 * pieces[x].len()))
}

/// For each entry of the table over `scope`, the entry with the same states in the table over `part`.
fn project(
    scope: &[Slot],
    part: &[Slot],
    pieces: &[Vec<Piece>],
) -> impl Iterator<Item = usize> + use<> {
    let stride = |x: &Slot| {
        let axis = part.iter().position(|other| other == x)?;
        Some(extents(part, pieces)[..axis].iter().product())
    };
    let [a, b, c]: [usize; SCOPE] =
        std::array::from_fn(|axis| scope.get(axis).and_then(stride).unwrap_or(0));
    let [first, second, third] = extents(scope, pieces);
    let rows = (0..third).flat_map(move |k| (0..second).map(move |j| j * b + k * c));
    rows.flat_map(move |row| (0..first).map(move |i| row + i * a))
}

/// The least entry of a table for each combination of states of some of its variables.
fn marginal(table: &[f64], scope: &[Slot], part: &[Slot], pieces: &[Vec<Piece>]) -> Vec<f64> {
    let mut least = vec![f64::MAX; extents(part, pieces).iter().product()];
    let entries = project(scope, part, pieces).enumerate();
    entries.for_each(|(entry, place)| least[place] = least[place].min(table[entry]));
    least
}

/// Adds a table over some of the variables to a table over all of them.
fn add(table: &mut [f64], scope: &[Slot], other: &[f64], part: &[Slot], pieces: &[Vec<Piece>]) {
    let entries = project(scope, part, pieces).enumerate();
    entries.for_each(|(entry, place)| table[entry] = add_down(table[entry], other[place]));
}

impl Elimination {
    pub fn plan(tape: &Tape) -> Option<Self> {
        let (constant, summands) = tape.summands()?;
        let mut neighbours = vec![BTreeSet::new(); tape.variables.len()];
        for &(_, slot) in &summands {
            let tied = tape.dependencies(slot).filter(|tied| tied.len() <= SCOPE)?;
            for &x in tied {
                neighbours[x as usize].extend(tied.iter().filter(|&&y| y != x).map(|&y| y as Slot));
            }
        }
        let scopes = order(neighbours)?;
        let mut turn = vec![0; scopes.len()];
        scopes.iter().enumerate().for_each(|(index, scope)| turn[scope[0]] = index);
        let mut sums = vec![Vec::new(); scopes.len()];
        for (factor, slot) in summands {
            let first = tape.dependencies(slot)?.iter().map(|&x| turn[x as usize]).min();
            sums[first.unwrap_or(0)].push((factor, slot));
        }
        let buckets = scopes.iter().zip(sums).map(|(scope, sum)| Bucket {
            tape: tape.extract(scope, &sum),
            parent: scope[1..].iter().map(|&x| turn[x]).min(),
        });
        let entries =
            |pieces: usize| scopes.iter().map(move |scope| (2 * pieces).pow(narrow(scope.len())));
        let most_pieces =
            SIZES.into_iter().find(|&size| entries(size).sum::<usize>() <= ENTRIES)?;
        Some(Self { constant, buckets: buckets.collect(), most_pieces })
    }

    pub fn cost(&self, whole: &Tape, pieces: &[Vec<Piece>]) -> u64 {
        let work = self.buckets.iter().map(|Bucket { tape, .. }| {
            let boxes: usize = tape.variables.iter().map(|&x| pieces[x].len()).product();
            boxes * (tape.ops.len() + (ENTRY_OPERATIONS << tape.variables.len()))
        });
        work.sum::<usize>().div_ceil(PASS_SWEEPS * LANES * whole.ops.len()) as u64
    }

    /// Raises the bound of each piece, and returns the point where the tables' sum is least.
    /// It does nothing if the deadline comes first.
    ///
    /// Going up, each table hands its least entry for each state of its neighbours to its parent,
    /// and keeps a remainder that is not negative. The objective is then at least the total plus
    /// any choice of remainders. Going down, each table adds the remainders on the way to its root.
    pub fn bound(
        &self,
        task: &Task,
        batch: &mut Batch,
        pieces: &mut [Vec<Piece>],
    ) -> Option<Vec<f64>> {
        let scope = |index: usize| &self.buckets[index].tape.variables[..];
        let tables = self.buckets.iter().map(|bucket| tabulate(task, &bucket.tape, batch, pieces));
        let mut tables: Vec<_> = tables.collect::<Option<_>>()?;
        let mut total = task.signed(self.constant).lo();
        for (index, bucket) in self.buckets.iter().enumerate() {
            let (own, neighbours) = (scope(index), &scope(index)[1..]);
            let message = marginal(&tables[index], own, neighbours, pieces);
            for (row, &least) in tables[index].chunks_mut(extents(own, pieces)[0]).zip(&message) {
                row.iter_mut().for_each(|entry| *entry = remainder(*entry, least));
            }
            match bucket.parent {
                Some(parent) => {
                    add(&mut tables[parent], scope(parent), &message, neighbours, pieces)
                }
                None => total = add_down(total, message[0]),
            }
        }

        let (mut states, mut point) = (vec![0; pieces.len()], vec![0.0; pieces.len()]);
        for (index, bucket) in self.buckets.iter().enumerate().rev() {
            let (own, neighbours) = (scope(index), &scope(index)[1..]);
            let [count, second, _] = extents(own, pieces);
            let row: usize =
                neighbours.iter().zip([1, second]).map(|(&x, stride)| states[x] * stride).sum();
            let row = &tables[index][row * count..][..count];
            let best = (0..count).min_by(|&a, &b| row[a].total_cmp(&row[b])).unwrap_or(0);
            (states[own[0]], point[own[0]]) = (best, pieces[own[0]][best / 2].end(best % 2 == 1));

            let above = bucket.parent.map_or_else(
                || vec![total],
                |parent| marginal(&tables[parent], scope(parent), neighbours, pieces),
            );
            add(&mut tables[index], own, &above, neighbours, pieces);
            let least = marginal(&tables[index], own, &own[..1], pieces);
            for (piece, ends) in pieces[own[0]].iter_mut().zip(least.chunks(2)) {
                piece.raise(ends[0].min(ends[1]));
            }
        }
        Some(point)
    }
}

/// A finite lower bound on how far an entry is above the least of its row. That may be −∞.
fn remainder(entry: f64, least: f64) -> f64 {
    if least < entry { sub_down(entry, least).min(f64::MAX) } else { 0.0 }
}

/// A bucket's table. Each box gives the corners of its affine lower bound, or its plain lower bound
/// if that is higher on average. A box with no defined point may have any entries. `None` at
/// the deadline.
fn tabulate(
    task: &Task,
    tape: &Tape,
    batch: &mut Batch,
    pieces: &[Vec<Piece>],
) -> Option<Vec<f64>> {
    let (scope, extents) = (&tape.variables, extents(&tape.variables, pieces));
    let strides = [1, extents[0], extents[0] * extents[1]];
    let mut table = vec![f64::MAX; extents.iter().product()];
    let boxes = table.len() >> scope.len();
    batch.prepare(tape);
    for first in (0..boxes).step_by(LANES) {
        if task.rules.deadline.has_passed() {
            return None;
        }
        let (filled, mut origins) = (LANES.min(boxes - first), [0; LANES]);
        for (lane, origin) in origins.iter_mut().enumerate().take(filled) {
            let mut rest = first + lane;
            for (axis, &x) in scope.iter().enumerate() {
                let piece = rest % pieces[x].len();
                batch.boxes[axis].set(lane, pieces[x][piece].side);
                *origin += 2 * piece * strides[axis];
                rest /= pieces[x].len();
            }
        }
        batch.forward(tape, Input::Boxes, Mode::Full, first_lanes(filled));
        for lane in (0..filled).filter(|&lane| has(batch.flags(tape.objective).possible, lane)) {
            let mut slopes = [0.0; SCOPE];
            let rest = batch
                .linearise((tape, tape.objective), lane, |x, slope| slopes[x] = task.sign * slope);
            let plain = task.signed(batch.value(tape.objective).lane(lane)).lo();
            let mut corners = [(origins[lane], task.signed(rest).lo()); 1 << SCOPE];
            if corners[0].1 < plain {
                (corners[0].1, slopes) = (plain, [0.0; SCOPE]);
            }
            for axis in 0..scope.len() {
                for corner in 0..1 << axis {
                    let (entry, value) = corners[corner];
                    corners[corner].1 = sub_down(value, slopes[axis]);
                    corners[corner + (1 << axis)] =
                        (entry + strides[axis], add_down(value, slopes[axis]));
                }
            }
            corners[..1 << scope.len()].iter().for_each(|&(entry, value)| table[entry] = value);
        }
    }
    Some(table)
}
