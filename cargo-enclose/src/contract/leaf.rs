//! One number of a signature: in its slot, as inputs of a kernel, and as text.

use crate::bits::{from_bits, mask};
use enclose_runtime::number::Rational;
use enclose_runtime::roundoff::{Floats, Format, Input, LIMB};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// The bytes of the slot in which a number passes.
pub const SLOT: u64 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Float(Format),
    Integer { bits: u32, is_signed: bool },
    Bool,
}

#[derive(Clone, Debug)]
pub struct Leaf {
    /// As in `x`, `v[0]` or `result.1`.
    pub path: String,
    pub scalar: Scalar,
    /// Several, the lowest first, for an integer that may be too large for an `f64`.
    pub limbs: Vec<Input>,
}

impl Scalar {
    /// Those that it fills of its slot.
    pub fn bits(self) -> u32 {
        match self {
            Self::Float(Format::F32) => 32,
            Self::Float(_) => 64,
            Self::Integer { bits, .. } => bits,
            Self::Bool => 8,
        }
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Self::Integer { is_signed: true, .. })
    }

    /// The least and the greatest value of an integer or a `bool`.
    pub fn limits(self) -> [BigInt; 2] {
        let most =
            if self == Self::Bool { 1 } else { mask(self.bits() - u32::from(self.is_signed())) };
        [if self.is_signed() { -BigInt::from(most) - 1 } else { BigInt::ZERO }, most.into()]
    }

    /// The integer in a slot, in two's complement of 128 bits.
    fn extended(self, slot: u128) -> u128 {
        let spare = 128 - self.bits();
        if self.is_signed() {
            ((slot << spare).cast_signed() >> spare).cast_unsigned()
        } else {
            slot << spare >> spare
        }
    }

    /// The number in a slot, unless that is a NaN or an infinity.
    pub fn exact(self, slot: u128) -> Option<Rational> {
        match self {
            Self::Float(format) => Rational::from_f64(from_bits(slot, format)),
            _ if self.is_signed() => Some(BigInt::from(self.extended(slot).cast_signed()).into()),
            _ => Some(BigInt::from(self.extended(slot)).into()),
        }
    }

    /// One limb of the number in a slot, which has so many.
    pub fn limb(self, slot: u128, place: usize, limbs: usize) -> f64 {
        let (whole, from) = (self.extended(slot), LIMB * place as u32);
        match self {
            Self::Float(format) => from_bits(slot, format),
            _ if place + 1 < limbs => f64::from((whole >> from) as u32),
            _ if self.is_signed() => (whole.cast_signed() >> from) as f64,
            _ => (whole >> from) as f64,
        }
    }

    /// The slot of the number with these limbs.
    #[inline]
    pub fn slot(self, limbs: impl DoubleEndedIterator<Item = f64>) -> u128 {
        limbs.rfold(0, |high: u128, limb| match self {
            Self::Float(Format::F32) => (limb as f32).to_bits().into(),
            Self::Float(_) => limb.to_bits().into(),
            _ => (high << LIMB).wrapping_add(i128::from(limb as i64).cast_unsigned()),
        })
    }

    /// The shortest text that reads back as the number in a slot.
    pub fn show(self, slot: u128) -> String {
        match self {
            Self::Float(format) => format.show(from_bits(slot, format)),
            Self::Bool => (self.extended(slot) != 0).to_string(),
            _ => self.exact(slot).map(|number| number.to_string()).unwrap_or_default(),
        }
    }

    /// Inputs that hold the whole numbers between two ends. Where they are limbs, they hold more.
    pub fn whole_inputs(self, ends: &[BigInt; 2]) -> Vec<Input> {
        let input = |[lo, hi]: [BigInt; 2]| {
            let [lo, hi] = [lo, hi].map(|end| end.to_f64().unwrap_or_default());
            Input { format: Format::F64, whole: true, range: Floats::new(lo, hi) }
        };
        if ends.iter().all(|end| end.bits() <= f64::MANTISSA_DIGITS.into()) {
            return vec![input(ends.clone())];
        }
        let limb = |from: u32| {
            let [lo, hi] = [&ends[0] >> from, &ends[1] >> from];
            match from + LIMB {
                end if end == self.bits() => input([lo, hi]),
                _ if &lo >> LIMB == &hi >> LIMB => {
                    input([lo, hi].map(|end| end & BigInt::from(u32::MAX)))
                }
                _ => input([BigInt::ZERO, u32::MAX.into()]),
            }
        };
        (0..self.bits()).step_by(LIMB as usize).map(limb).collect()
    }

    /// Inputs that hold all its finite values.
    pub fn inputs(self) -> Vec<Input> {
        let Self::Float(format) = self else { return self.whole_inputs(&self.limits()) };
        vec![Input {
            format,
            whole: false,
            range: Floats::new(-format.greatest(), format.greatest()),
        }]
    }
}

/// The slots of some runs, one run after another, from a column for each limb of these leaves.
pub fn slots_of(leaves: &[Leaf], mut columns: &[Vec<f64>], runs: usize) -> Vec<u128> {
    let mut all = vec![0; leaves.len() * runs];
    for (place, Leaf { scalar, limbs, .. }) in leaves.iter().enumerate() {
        let own;
        (own, columns) = columns.split_at(limbs.len());
        let slots = all.iter_mut().skip(place).step_by(leaves.len());
        match own {
            [only] => slots.zip(only).for_each(|(slot, &x)| *slot = scalar.slot([x].into_iter())),
            _ => slots
                .enumerate()
                .for_each(|(run, slot)| *slot = scalar.slot(own.iter().map(|it| it[run]))),
        }
    }
    all
}

/// The other way: a column for each limb, from the slots of some runs.
pub fn columns_of(leaves: &[Leaf], slots: &[u128]) -> Vec<Vec<f64>> {
    let mut columns = Vec::new();
    for (place, &Leaf { scalar, ref limbs, .. }) in leaves.iter().enumerate() {
        let slots = slots.chunks_exact(leaves.len()).map(|run| run[place]);
        // A sweep reads billions, and a cast from 128 bits is a call.
        columns.extend((0..limbs.len()).map(|limb| match scalar {
            Scalar::Float(format) => slots.clone().map(|slot| from_bits(slot, format)).collect(),
            _ if scalar.bits() <= LIMB => {
                let spare = i64::BITS - scalar.bits();
                let kept = if scalar.is_signed() { -1 } else { mask(scalar.bits()) as i64 };
                slots.clone().map(|slot| ((slot as i64) << spare >> spare & kept) as f64).collect()
            }

            _ => slots.clone().map(|slot| scalar.limb(slot, limb, limbs.len())).collect(),
        }));
    }
    columns
}

/// The limbs of all leaves, in order.
pub fn all_limbs(leaves: &[Leaf]) -> Vec<Input> {
    leaves.iter().flat_map(|leaf| leaf.limbs.iter().copied()).collect()
}
