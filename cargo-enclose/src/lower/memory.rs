//! The contents of stack slots and constants, as bit fields.

use crate::bits::{Bits, Field};
use std::collections::{BTreeMap, BTreeSet};

/// Fields by the place of their lowest bit. A bit that none covers is `undef`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Contents(BTreeMap<u64, Field>);

impl Contents {
    /// The fields that have a bit from `from` to below `end`.
    fn touching(&self, from: u64, end: u64) -> impl Iterator<Item = (u64, &Field)> {
        let first = self.0.range(..=from).next_back().map_or(from, |(&start, _)| start);
        let fields = self.0.range(first..end).map(|(&start, field)| (start, field));
        fields.filter(move |(start, field)| start + u64::from(field.width) > from)
    }

    pub fn read(&self, from: u64, width: u32) -> Bits {
        let (mut parts, mut next, end) = (Vec::new(), from, from + u64::from(width));
        for (start, field) in self.touching(from, end) {
            let (first, last) = (start.max(from), end.min(start + u64::from(field.width)));
            parts.push(Bits::undefined((first - next) as u32));
            parts.push(field.slice((first - start) as u32, (last - first) as u32).into());
            next = last;
        }
        parts.push(Bits::undefined((end - next) as u32));
        Bits::join(parts)
    }

    pub fn write(&mut self, from: u64, bits: &Bits) {
        let end = from + u64::from(bits.width());
        for start in Vec::from_iter(self.touching(from, end).map(|(start, _)| start)) {
            let Some(old) = self.0.remove(&start) else { continue };
            if start < from {
                self.0.insert(start, old.slice(0, (from - start) as u32));
            }
            if let Some(kept @ 1..) = (start + u64::from(old.width)).checked_sub(end) {
                self.0.insert(end, old.slice(old.width - kept as u32, kept as u32));
            }
        }
        self.0.extend(bits.placed().map(|(start, field)| (from + u64::from(start), field.clone())));
    }

    /// Contents that are made from the two, piece by piece where they differ.
    pub fn merge(&self, other: &Self, mut choose: impl FnMut(&Bits, &Bits) -> Bits) -> Self {
        let fields = self.0.iter().chain(&other.0);
        let cuts = BTreeSet::from_iter(
            fields.flat_map(|(&start, field)| [start, start + u64::from(field.width)]),
        );
        let mut merged = self.clone();
        for (&from, &end) in cuts.iter().zip(cuts.iter().skip(1)) {
            if [self, other].iter().any(|it| it.touching(from, end).next().is_some()) {
                let [a, b] = [self, other].map(|it| it.read(from, (end - from) as u32));
                if a != b {
                    merged.write(from, &choose(&a, &b));
                }
            }
        }
        merged
    }
}
