//! Counts of bits.

use super::builder::{Builder, Step};
use super::fields::Bits;
use super::integer::NARROW;
use enclose_runtime::roundoff::{Format, Op};

const BYTE: u32 = 8;

impl Builder {
    /// `llvm.ctpop`.
    pub fn count_ones(&mut self, x: &Bits) -> Step<Bits> {
        let mut sum = self.whole(0.0);
        for byte in x.limbs(BYTE) {
            let byte = self.narrow(&byte)?;
            let ones =
                self.look_up(Format::F64, (0..=u8::MAX).map(|it| it.count_ones().into()), byte);
            sum = self.exact(Op::Add, &[sum, ones]);
        }
        Ok(Bits::whole(sum, x.width()))
    }

    /// `llvm.ctlz`. The highest limb that is not zero decides, by its exponent as a float.
    pub fn leading_zeros(&mut self, x: &Bits) -> Step<Bits> {
        if let Some(value) = self.settle(x).as_constant() {
            return Ok(Bits::constant(
                (value.leading_zeros() - (128 - x.width())).into(),
                x.width(),
            ));
        }
        let (mut above, mut zeros) = (f64::from(x.width()), self.whole(x.width().into()));
        for limb in x.limbs(NARROW) {
            let number = self.narrow(&limb)?;
            let (is_set, one) = (self.is_above(number, 0.0), self.whole(1.0));
            let number = self.exact(Op::Max, &[number, one]);
            let operands = [
                self.whole(above - 1.0 + Format::F64.bias()),
                self.exact(Op::Exponent(Format::F64), &[number]),
            ];
            let own = self.exact(Op::Sub, &operands);
            (zeros, above) = (self.select(is_set, own, zeros), above - f64::from(limb.width()));
        }
        Ok(Bits::whole(zeros, x.width()))
    }

    /// `llvm.cttz`. The lowest byte that is not zero decides.
    pub fn trailing_zeros(&mut self, x: &Bits) -> Step<Bits> {
        let mut zeros = self.whole(x.width().into());
        for from in (0..x.width()).step_by(BYTE as usize).rev() {
            let byte = self.narrow(&x.slice(from, BYTE))?;
            let counts = (0..=u8::MAX).map(|it| it.trailing_zeros().min(BYTE - 1).into());
            let (is_set, own) = (self.is_above(byte, 0.0), self.look_up(Format::F64, counts, byte));
            let own = self.plus(own, from.into());
            let own = self.clip(own, 0.0, x.width().into());
            zeros = self.select(is_set, own, zeros);
        }
        Ok(Bits::whole(zeros, x.width()))
    }
}
