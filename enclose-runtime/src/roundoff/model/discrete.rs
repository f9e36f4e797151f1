//! The operations that compiled code adds: the exponent of a float, tables and bitwise logic.
//!
//! Each is a step function that is defined on all the reals and rounds nothing, so one range serves
//! for its floats and for its ideal values.

use super::floats::Floats;
use super::format::Format;
use crate::number::whole;

/// The greatest operand of a bitwise operation.
const MAX_OPERAND: f64 = ((1u64 << 53) - 1) as f64;

/// An operation on each bit of two whole numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "named after the operators")]
pub enum Bitwise {
    And,
    Or,
    Xor,
}

/// The whole number from 0 to `most` that is nearest `x`, and 0 for NaN. It never falls as `x`
/// grows.
fn natural(x: f64, most: f64) -> u64 {
    whole(x.round().clamp(0.0, most)).unwrap_or(0)
}

fn naturals(x: Floats, most: f64) -> (u64, u64) {
    let (lo, hi) = (if x.nan { 0 } else { natural(x.lo, most) }, natural(x.hi, most));
    (lo, hi.max(lo))
}

impl Bitwise {
    /// The result on these bits.
    pub fn of(self, a: u128, b: u128) -> u128 {
        match self {
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
        }
    }

    /// All numbers in a range share the bits above the highest one in which its ends differ.
    /// Clearing a bit never raises a number, and setting one never lowers it.
    pub(super) fn range(self, a: Floats, b: Floats) -> Floats {
        let [a, b] = [a, b].map(|x| naturals(x, MAX_OPERAND));
        let [(a_set, a_free), (b_set, b_free)] = [a, b].map(|(lo, hi)| {
            let free = u64::MAX.checked_shr((lo ^ hi).leading_zeros()).unwrap_or(0);
            (lo & !free, free)
        });
        let (lo, hi) = match self {
            Self::And => (a_set & b_set, ((a_set | a_free) & (b_set | b_free)).min(a.1).min(b.1)),
            Self::Or => ((a_set | b_set).max(a.0).max(b.0), a_set | b_set | a_free | b_free),
            Self::Xor => ((a_set ^ b_set) & !(a_free | b_free), (a_set ^ b_set) | a_free | b_free),
        };
        Floats::new(lo as f64, hi as f64)
    }
}

/// The entries, which are the bits of finite `f64`s, at these indices.
pub(super) fn look_up(table: &[u64], index: Floats) -> Floats {
    let (first, last) = naturals(index, (table.len() - 1) as f64);
    let [first, last]: [usize; 2] = [first, last].map(crate::number::narrow);
    let entries = table[first..=last].iter().map(|&bits| Floats::point(f64::from_bits(bits)));
    entries.fold(Floats::NONE, Floats::hull)
}

/// The exponent fields of these numbers. The field never falls as the size grows.
pub(super) fn exponents(format: Format, x: Floats) -> Floats {
    let top = 2.0 * format.bias() + 1.0;
    let field = |size: f64| {
        let unbiased = (size.to_bits() >> Format::F64.fraction_bits()) as f64 - Format::F64.bias();
        (unbiased + format.bias()).clamp(0.0, top) + 0.0
    };
    let numbers = if x.lo <= x.hi {
        Floats::new(field(x.mignitude()), field(x.magnitude()))
    } else {
        Floats::NONE
    };
    if x.nan { numbers.hull(Floats::point(top)) } else { numbers }
}

/// The least size that has this exponent field, which is at least 1. It is infinite beyond the
/// floats.
pub(crate) fn least_with_exponent(format: Format, field: f64) -> f64 {
    let biased =
        natural(field - format.bias() + Format::F64.bias(), 2.0 * Format::F64.bias() + 1.0);
    format.nearest(f64::from_bits(biased << Format::F64.fraction_bits()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bitwise_range_holds_each_result_and_is_exact_at_points() {
        let ranges = || (0..20_u32).flat_map(|lo| (lo..20).map(move |hi| (lo, hi)));
        let floats = |(lo, hi): (u32, u32)| Floats::new(lo.into(), hi.into());
        for op in [Bitwise::And, Bitwise::Or, Bitwise::Xor] {
            for (a, b) in ranges().flat_map(|a| ranges().map(move |b| (a, b))) {
                let range = op.range(floats(a), floats(b));
                for (x, y) in (a.0..=a.1).flat_map(|x| (b.0..=b.1).map(move |y| (x, y))) {
                    let result = op.of(x.into(), y.into()) as f64;
                    assert!(range.lo <= result && result <= range.hi, "{op:?} {a:?} {b:?}");
                }
                assert!(a.0 < a.1 || b.0 < b.1 || range.is_point());
            }
        }
    }

    #[test]
    fn an_exponent_is_the_field_of_the_bits() {
        for field in 0..=255_u32 {
            for fraction in [0, 1, 0x7f_ffff] {
                let x = f64::from(-f32::from_bits(field << 23 | fraction));
                assert_eq!(exponents(Format::F32, Floats::point(x)), Floats::point(field.into()));
            }
            let least = least_with_exponent(Format::F32, field.max(1).into());
            assert_eq!(least, f32::from_bits(field.max(1) << 23).into());
        }
        for field in 1..=2047_u64 {
            let x = f64::from_bits(field << 52);
            assert_eq!(least_with_exponent(Format::F64, field as f64), x);
            assert_eq!(exponents(Format::F64, Floats::new(0.0, x)), Floats::new(0.0, field as f64));
        }
    }
}
