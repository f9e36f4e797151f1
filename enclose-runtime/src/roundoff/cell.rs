//! Parts of the input space, and how they split.

use super::{Floats, Id, Input};
use std::cmp::Ordering;

/// The outcome of one comparison, to which a cell is restricted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decision {
    pub comparison: Id,
    pub float: bool,
    /// Its outcome over the reals, if that is restricted too.
    pub ideal: Option<bool>,
}

/// The inputs in a box for which some comparisons come out as decided.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub inputs: Vec<Floats>,
    pub decisions: Vec<Decision>,
    pub depth: u32,
    /// The splits in a row that have not improved its bound.
    pub stalls: u32,
}

/// Where to split a cell.
#[derive(Clone, Copy, Debug)]
pub(super) enum Split {
    Input(usize),
    /// By the float outcome of a comparison, and also by its ideal outcome if `ideal`.
    Comparison {
        id: Id,
        ideal: bool,
    },
}

impl Input {
    /// How many values it takes in `range`.
    pub(super) fn count(&self, range: Floats) -> f64 {
        if self.whole {
            return range.hi - range.lo + 1.0;
        }
        self.format.ordinal(range.hi).abs_diff(self.format.ordinal(range.lo)) as f64 + 1.0
    }

    /// Its next value, where `0.0` follows `-0.0`.
    pub(super) fn after(&self, x: f64) -> f64 {
        if self.whole { x + 1.0 } else { self.format.at(self.format.ordinal(x) + 1) }
    }

    /// Its value in `range` that is nearest `x`.
    pub(super) fn snap(&self, range: Floats, x: f64) -> f64 {
        let x = if self.whole { x.round() + 0.0 } else { self.format.nearest(x) };
        if x > range.lo && x < range.hi {
            x
        } else if x >= range.hi {
            range.hi
        } else {
            range.lo
        }
    }

    /// The last value of the lower half of `range`, which has at least two.
    fn middle(&self, range: Floats) -> f64 {
        let middle = range.lo * 0.5 + range.hi * 0.5;
        if self.whole {
            return middle.floor().min(range.hi - 1.0) + 0.0;
        }
        let (lo, hi) = (self.format.ordinal(range.lo), self.format.ordinal(range.hi));
        if lo < 0 && hi >= 0 {
            return -0.0;
        }
        // Across many binades, halve their number. Next to zero, wait until the cell is small.
        let (least, most) = (range.mig(), range.mag());
        let wide = if least > 0.0 { most > least * 64.0 } else { most < self.range.mag() * 1e-4 };
        let place = if wide { lo.midpoint(hi) } else { self.format.ordinal(middle) };
        self.format.at(place.clamp(lo, hi - 1))
    }
}

impl Cell {
    pub fn new(inputs: Vec<Floats>) -> Self {
        Self { inputs, decisions: Vec::new(), depth: 0, stalls: 0 }
    }

    pub fn whole(inputs: &[Input]) -> Self {
        Self::new(inputs.iter().map(|input| input.range).collect())
    }

    /// Cells that between them hold all its inputs.
    pub fn split(&self, inputs: &[Input], split: Split) -> Vec<Self> {
        let child = || Self { depth: self.depth + 1, ..self.clone() };
        match split {
            Split::Input(i) => {
                let (mut low, mut high) = (child(), child());
                low.inputs[i].hi = inputs[i].middle(self.inputs[i]);
                high.inputs[i].lo = inputs[i].after(low.inputs[i].hi);
                vec![low, high]
            }
            Split::Comparison { id, ideal } => {
                let ideals: &[_] = if ideal { &[Some(true), Some(false)] } else { &[None] };
                let case = |float, ideal| {
                    let mut cell = child();
                    cell.decisions.push(Decision { comparison: id, float, ideal });
                    cell
                };
                ideals.iter().flat_map(|&ideal| [case(true, ideal), case(false, ideal)]).collect()
            }
        }
    }

    /// One of its inputs, the same for the same `turn`. Turns take the middle, corners, zeros and
    /// scattered points, and favour the faces that the cell shares with the whole range.
    pub fn sample(&self, inputs: &[Input], turn: u64) -> Vec<Floats> {
        let mut state = turn.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let sample = |(input, &range): (&Input, &Floats)| {
            state = (state ^ (state >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9).wrapping_add(1);
            let random = (state >> 11) as f64 / (1u64 << 53) as f64;
            let outer = (range.lo == input.range.lo, range.hi == input.range.hi);
            let share = match (turn % 4, outer) {
                (0, _) if turn == 0 => 0.5,
                (1 | 3, (true, false)) => 0.0,
                (1 | 3, (false, true)) => 1.0,
                (1, _) => random.round(),
                (2, _) if turn % 8 == 2 => return Floats::point(input.snap(range, 0.0)),
                _ => random,
            };
            Floats::point(input.snap(range, range.lo * (1.0 - share) + range.hi * share))
        };
        inputs.iter().zip(&self.inputs).map(sample).collect()
    }
}

/// A cell that waits in a heap: the highest priority first, and of equals the deepest.
pub(super) struct Queued {
    pub priority: f64,
    pub cell: Cell,
    /// `None` if nothing in it is left to split.
    pub split: Option<Split>,
}

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        self.priority.total_cmp(&other.priority).then(self.cell.depth.cmp(&other.cell.depth))
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Queued {}
