//! What passes to that process and back, as one line of JSON each. Floats pass as their bits.

use crate::contract::Description;
use enclose_runtime::roundoff::{Floats, Input};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Serialize, Deserialize)]
pub enum Request {
    /// Makes the proof with this symbol the one that later requests are about.
    Describe(String),
    /// Runs it on these slots.
    Run(Vec<u128>),
    /// Runs it on each input that meets the `where` clause, and judges the results.
    Judge(Batch),
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Described(Box<Description>),
    Returned(Vec<u128>),
    Judged(Finding),
}

/// Some inputs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Batch {
    /// Those between two ends for each limb.
    Box(Vec<[u64; 2]>),
    /// The samples of these turns.
    Samples(Range<u64>),
}

/// How a claim stands on a batch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Finding {
    Holds,
    /// At this input it fails, or could not be decided, or the process ended.
    Doubt(Vec<u64>),
}

impl Finding {
    pub fn at(point: &[f64]) -> Self {
        Self::Doubt(point.iter().map(|x| x.to_bits()).collect())
    }
}

impl Batch {
    pub fn of(sides: &[Floats]) -> Self {
        Self::Box(sides.iter().map(|side| [side.lo, side.hi].map(f64::to_bits)).collect())
    }

    pub fn sides(ends: &[[u64; 2]]) -> Vec<Floats> {
        ends.iter().map(|&[lo, hi]| Floats::new(f64::from_bits(lo), f64::from_bits(hi))).collect()
    }

    /// How many inputs it has.
    pub fn count(&self, inputs: &[Input]) -> f64 {
        match self {
            Self::Box(ends) => inputs
                .iter()
                .zip(Self::sides(ends))
                .map(|(input, side)| input.count(side))
                .product(),
            Self::Samples(turns) => (turns.end - turns.start) as f64,
        }
    }

    /// Its first input.
    pub fn first(&self, inputs: &[Input]) -> Vec<f64> {
        match self {
            Self::Box(ends) => Self::sides(ends).iter().map(|side| side.lo).collect(),
            Self::Samples(turns) => enclose_runtime::roundoff::sample(inputs, turns.start),
        }
    }

    /// Two halves of a batch of several inputs.
    pub fn halves(&self, inputs: &[Input]) -> [Self; 2] {
        match self {
            Self::Box(ends) => {
                let mut sides = Self::sides(ends);
                let axis = longest_side(inputs, &sides);
                inputs[axis].halves(sides[axis], true).map(|half| {
                    sides[axis] = half;
                    Self::of(&sides)
                })
            }
            Self::Samples(turns) => {
                let middle = turns.start.midpoint(turns.end);
                [turns.start..middle, middle..turns.end].map(Self::Samples)
            }
        }
    }
}

/// The place of the side with the most values.
pub fn longest_side(inputs: &[Input], sides: &[Floats]) -> usize {
    let count = |&i: &usize| inputs[i].count(sides[i]);
    (0..sides.len()).max_by(|a, b| count(a).total_cmp(&count(b))).unwrap_or(0)
}
