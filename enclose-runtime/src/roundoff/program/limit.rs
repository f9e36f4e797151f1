//! Compares a node with an exact constant, and joins the limbs of integers that no float holds.

use super::dag::Program;
use crate::number::Rational;
use crate::roundoff::model::{Format, Id, Op};

/// The bits of each limb but the highest.
pub const LIMB: u32 = 32;

impl Program {
    /// The whole number with these limbs, for a claim. They start with the lowest, and each but the
    /// last is from 0 to below 2^[`LIMB`].
    ///
    /// # Panics
    ///
    /// If there is none.
    pub fn joined(&mut self, limbs: &[Id]) -> Id {
        let join = |high, low| {
            let base = self.fraction(&Rational::from(1 << LIMB));
            let scaled = self.apply(Op::Mul, Format::Exact, &[base, high]);
            let whole = self.apply(Op::Add, Format::Exact, &[scaled, low]);
            self.limbs.insert(whole, [high, low]);
            whole
        };
        limbs.iter().copied().rev().reduce(join).expect("a number has a limb")
    }

    /// The condition `x < limit` if `below`, and otherwise `x > limit`. If it is `assumed`, a
    /// search may split cases on it.
    pub fn beyond(&mut self, x: Id, limit: &Rational, below: bool, assumed: bool) -> Id {
        // Intervals lose the low limb. The high one decides, unless it is that of the limit.
        if let Some(&[high, low]) = self.limbs.get(&x).filter(|_| self.value(x).is_none()) {
            let (base, limit) =
                (Rational::from(1 << LIMB), if below { limit.ceil() } else { limit.floor() });
            let upper = (&limit * &base.recip().expect("it is not zero")).floor();
            let [is_beyond, falls_short] =
                [below, !below].map(|below| self.beyond(high, &upper, below, assumed));
            let (reaches, rest) = (
                self.not(falls_short),
                self.beyond(low, &(&limit - &(&upper * &base)), below, assumed),
            );
            let by_low = self.and(reaches, rest);
            return self.or(is_beyond, by_low);
        }
        let (around, format) = (limit.enclosure(), self.format(x));
        // A float is below a real number just if it is below the next float from there up.
        let limit = match format {
            Format::Exact => self.fraction(limit),
            _ if below => self.constant(format, format.ceil(around.hi())),
            _ => self.constant(format, format.floor(around.lo())),
        };
        let format = if assumed { format } else { Format::Exact };
        if below { self.less(format, x, limit) } else { self.less(format, limit, x) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::roundoff::cell::{Cell, Evaluator};
    use crate::roundoff::{Floats, Input, Kernel};

    #[test]
    fn a_wide_integer_is_compared_to_its_last_bit() {
        let values = [
            i64::MIN,
            i64::MIN + 1,
            -(1 << 32) - 1,
            -(1 << 32),
            -1,
            0,
            1 << 32,
            i64::MAX - 1,
            i64::MAX,
        ];
        for (value, limit) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
            for (half, below) in [(0, false), (0, true), (1, false), (1, true)] {
                let mut kernel = Kernel::default();
                let input =
                    Input { format: Format::F64, whole: true, range: Floats::new(-5e9, 5e9) };
                let limbs = [kernel.input(input), kernel.input(input)];
                let (x, limit) = (
                    kernel.program.joined(&limbs),
                    &Rational::from(limit) + &Rational::new(half, 2).unwrap(),
                );
                let test = kernel.program.beyond(x, &limit, below, false);
                let mut evaluator = Evaluator::new(&kernel, 1.0, &[], &[test]);
                evaluator
                    .evaluate(&mut Cell::at(&[(value & 0xffff_ffff) as f64, (value >> 32) as f64]))
                    .unwrap();
                let expected = if below {
                    Rational::from(value) < limit
                } else {
                    Rational::from(value) > limit
                };
                assert_eq!(evaluator.holds(test), Some(expected), "{value} {limit} {below}");
            }
        }
    }
}
