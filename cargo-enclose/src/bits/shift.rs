//! Shifts and rotations.

use super::builder::{Builder, FALSE, Step, power};
use super::fields::Bits;
use crate::ir::{Flags, Shift};
use enclose_runtime::roundoff::{Format, Op, Whole};

/// The bits that any amount below the widest width has.
const AMOUNT_BITS: u32 = 8;

impl Builder {
    /// `shl`, `lshr` or `ashr`. It is poison for an amount of its width or more, and where a flag
    /// says that shifting back gives the operand, but that does not.
    pub fn shift(&mut self, shift: Shift, flags: Flags, x: &Bits, amount: &Bits) -> Step<Bits> {
        let is_small =
            self.is_less(amount, &Bits::constant(x.width().into(), amount.width()), false)?;
        let is_large = self.not(is_small);
        self.taint(is_large);
        let (amount, mut ways_back) = (amount.slice(0, AMOUNT_BITS), Vec::new());
        let result = self.shifted(shift, x, &amount)?;
        ways_back.extend(flags.exact.then_some(Shift::Left));
        ways_back.extend(flags.nuw.then_some(Shift::Right { is_signed: false }));
        ways_back.extend(flags.nsw.then_some(Shift::Right { is_signed: true }));
        for back in ways_back {
            let differs = match (back, self.settle(&amount).as_constant()) {
                (_, Some(by)) if by >= x.width().into() => FALSE,
                (Shift::Left, Some(by)) => self.is_nonzero(&x.slice(0, by as u32))?,
                (Shift::Right { is_signed }, Some(by)) => {
                    self.exceeds(x, is_signed, (x.width() - by as u32, is_signed))?
                }
                (Shift::Right { is_signed }, None) => {
                    let wide = self.extend(x, x.width(), is_signed)?;
                    let exact = self.shifted(Shift::Left, &wide, &amount)?;
                    self.exceeds(&exact, is_signed, (x.width(), is_signed))?
                }
                (Shift::Left, None) => {
                    let again = self.shifted(back, &result, &amount)?;
                    self.are_unequal(&again, x)?
                }
            };
            self.taint(differs);
        }
        Ok(result)
    }

    /// A shift by an amount below its width. For another, it gives some bits.
    fn shifted(&mut self, shift: Shift, x: &Bits, amount: &Bits) -> Step<Bits> {
        let width = x.width();
        if let Some(by) = self.settle(amount).as_constant() {
            return self.shifted_by(shift, x, (by as u32).min(width - 1));
        }
        let by = self.narrow(amount)?;
        let by = self.clip(by, 0.0, f64::from(width - 1));
        let number = match shift {
            Shift::Left => self.congruent(x)?,
            Shift::Right { is_signed } => self.number(x, is_signed)?,
        };
        // Scaling by a power of two is exact at any size.
        if let Some(x) = number {
            let factor = self.look_up(Format::F64, (0..width).map(power), by);
            let scaled =
                self.exact(if shift == Shift::Left { Op::Mul } else { Op::Div }, &[x, factor]);
            let whole = if shift == Shift::Left {
                scaled
            } else {
                self.exact(Op::Whole(Whole::Floor), &[scaled])
            };
            return Ok(Bits::whole(whole, width));
        }
        let mut x = x.clone();
        for place in (0..amount.width()).take_while(|place| 1 << place < width) {
            let (is_set, moved) =
                (self.bit(amount, place)?, self.shifted_by(shift, &x, 1 << place)?);
            x = self.choose(is_set, &moved, &x);
        }
        Ok(x)
    }

    fn shifted_by(&mut self, shift: Shift, x: &Bits, by: u32) -> Step<Bits> {
        match shift {
            Shift::Left => Ok(Bits::join([Bits::zero(by), x.slice(0, x.width() - by)])),
            Shift::Right { is_signed } => self.extend(&x.split(by).1, by, is_signed),
        }
    }

    /// `llvm.fshl` or `llvm.fshr`: a half of both operands joined, shifted by the amount modulo
    /// their width.
    pub fn funnel(&mut self, is_left: bool, [high, low, amount]: [&Bits; 3]) -> Step<Bits> {
        let (width, both) = (high.width(), Bits::join([low.clone(), high.clone()]));
        let amount = match width.is_power_of_two() {
            true => amount.slice(0, width.ilog2()),
            false => self.divide(amount, &Bits::constant(width.into(), width), false)?[1]
                .slice(0, AMOUNT_BITS),
        };
        let shift = if is_left { Shift::Left } else { Shift::Right { is_signed: false } };
        Ok(self.shifted(shift, &both, &amount)?.slice(if is_left { width } else { 0 }, width))
    }
}
