//! Seeded numbers of each type, most of them awkward ones.

use cargo_enclose::bits::{from_bits, mask, power};
use cargo_enclose::contract::Scalar;
use enclose_runtime::roundoff::Format;

/// A linear congruential generator, of which only the upper half is read.
pub struct Random(u128);

impl Random {
    pub fn new(seed: u64, name: &str) -> Self {
        let mut random = Self(seed.into());
        for byte in name.bytes() {
            random.0 ^= random.bits() ^ u128::from(byte);
        }
        random
    }

    fn next(&mut self) -> u128 {
        self.0 = self.0.wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645).wrapping_add(1);
        self.0 >> 64
    }

    fn bits(&mut self) -> u128 {
        self.next() << 64 | self.next()
    }

    pub fn below(&mut self, end: usize) -> usize {
        ((self.next() * end as u128) >> 64) as usize
    }

    pub fn one_in(&mut self, ways: usize) -> bool {
        self.below(ways) == 0
    }

    pub fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.below(all.len())].clone()
    }

    /// The slot of a finite value.
    pub fn value(&mut self, scalar: Scalar) -> u128 {
        match scalar {
            Scalar::Bool => self.below(2) as u128,
            Scalar::Integer { bits, .. } => self.integer(bits) & mask(bits),
            Scalar::Float(format) => loop {
                let slot = self.size(format) | (self.below(2) as u128) << (scalar.bits() - 1);
                if from_bits(slot, format).is_finite() {
                    return slot;
                }
            },
        }
    }

    fn integer(&mut self, bits: u32) -> u128 {
        let (place, step) = (self.below(bits as usize), self.pick(&[u128::MAX, 0, 1]));
        let size = match self.below(8) {
            0 => step,
            1 => (1_u128 << (bits - 1)).wrapping_add(step),
            2 => (1_u128 << place).wrapping_add(step),
            3 => self.below(12) as u128,
            4 => self.below(140) as u128,
            // A tie of a conversion to a float, or its neighbour.
            5 => (1_u128 << place | 1 << place >> self.pick(&[24, 53])).wrapping_add(step),
            6 => self.bits() & mask(place as u32 + 1),
            _ => self.bits(),
        };
        if self.one_in(4) { size.wrapping_neg() } else { size }
    }

    /// The bits of a float that is not negative, and perhaps not finite.
    fn size(&mut self, format: Format) -> u128 {
        let (scalar, digits) = (Scalar::Float(format), format.fraction_bits());
        let (of, all) = (|x: f64| scalar.slot([x].into_iter()), mask(scalar.bits() - 1));
        let step = self.pick(&[u128::MAX, 0, 0, 1]);
        let limits = [0, 7, 8, 15, 16, 23, 24, 31, 32, 52, 53, 63, 64, 127, 128];
        all & match self.below(10) {
            0 => 0,
            1 => self.pick(&[1, 2, 1 << digits, of(format.greatest())]).wrapping_add(step),
            2 => self.bits() & mask(digits),
            3 => of(power(self.pick(&limits))).wrapping_add(step),
            4 | 5 => of(self.below(12) as f64 / 2.0).wrapping_add(step),
            6 | 7 => of(self.below(1 << 30) as f64 / self.pick(&[1e3, 3e6, 1e8, 1e9])),
            _ => self.bits(),
        }
    }

    /// The ends of a range, as slots.
    pub fn range(&mut self, scalar: Scalar) -> [u128; 2] {
        let [first, last] = limits(scalar).map(|slot| rank(scalar, slot));
        let one = rank(scalar, self.value(scalar));
        let other = match self.below(8) {
            0 => one,
            1 | 2 => one.saturating_add(self.pick(&[1, 3, 20, 300, 70_000])).min(last),
            3 => one.saturating_sub(self.pick(&[1, 3, 20, 300, 70_000])).max(first),
            4 => rank(scalar, 0),
            _ => rank(scalar, self.value(scalar)),
        };
        [one.min(other), one.max(other)].map(|rank| ranked(scalar, rank))
    }

    /// A slot from one end to the other.
    pub fn within(&mut self, scalar: Scalar, ends: [u128; 2]) -> u128 {
        let [first, last] = ends.map(|slot| rank(scalar, slot));
        let is_within = |slot: &u128| (first..=last).contains(&rank(scalar, *slot));
        let awkward = (0..4).map(|_| self.value(scalar)).find(is_within);
        let any = self.bits().checked_rem((last - first).wrapping_add(1)).unwrap_or(0);
        match (self.below(10), awkward) {
            (0, _) => self.pick(&ends),
            (1, _) => ranked(scalar, self.pick(&[first + any.min(1), last - any.min(1)])),
            (2, _) | (_, None) => ranked(scalar, first + any),
            (_, Some(slot)) => slot,
        }
    }
}

/// The slots of the least and the greatest finite value.
pub fn limits(scalar: Scalar) -> [u128; 2] {
    match scalar {
        Scalar::Bool => [0, 1],
        Scalar::Integer { bits, .. } => [0, mask(bits)].map(|rank| ranked(scalar, rank)),
        Scalar::Float(format) => {
            [-1.0, 1.0].map(|sign| scalar.slot([sign * format.greatest()].into_iter()))
        }
    }
}

/// A number that is in the order of the values.
fn rank(scalar: Scalar, slot: u128) -> u128 {
    let top = 1 << (scalar.bits() - 1);
    match scalar {
        Scalar::Float(_) if slot >= top => !slot & mask(scalar.bits()),
        Scalar::Float(_) | Scalar::Integer { is_signed: true, .. } => slot ^ top,
        _ => slot,
    }
}

/// The slot that has a rank.
fn ranked(scalar: Scalar, number: u128) -> u128 {
    let top = 1 << (scalar.bits() - 1);
    match scalar {
        Scalar::Float(_) if number < top => !number & mask(scalar.bits()),
        Scalar::Float(_) => number ^ top,
        _ => rank(scalar, number),
    }
}
