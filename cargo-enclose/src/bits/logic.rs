//! `and`, `or` and `xor`.

use super::builder::{Builder, FALSE, Step, TRUE, power};
use super::choose::as_repeated;
use super::fields::{Bits, Field, Source};
use super::integer::NARROW;
use enclose_runtime::roundoff::{Bitwise, Id, Op};

/// A constant with more runs of equal bits than this is no mask, but a number.
const MAX_RUNS: u32 = 6;

impl Builder {
    pub fn bitwise(&mut self, op: Bitwise, a: &Bits, b: &Bits) -> Step<Bits> {
        let pieces = self.settle(a).pieces(&self.settle(b));
        Ok(Bits::join(Step::<Vec<_>>::from_iter(
            pieces.iter().map(|(a, b)| self.bitwise_fields(op, a, b)),
        )?))
    }

    /// All bits flipped.
    pub fn invert(&mut self, bits: &Bits) -> Step<Bits> {
        self.bitwise(Bitwise::Xor, bits, &Bits::repeated(TRUE, bits.width()))
    }

    fn bitwise_fields(&mut self, op: Bitwise, a: &Field, b: &Field) -> Step<Bits> {
        let rank = |field: &Field| match field.source {
            _ if field.undefined != FALSE => 0,
            Source::Constant(_) => 3,
            Source::Repeated(_) => 2,
            _ => 1,
        };
        let (a, b) = if rank(a) > rank(b) { (b, a) } else { (a, b) };
        let [first, second] = [a, b].map(|field| Bits::from(field.clone()));
        if let (Some(x), Some(y)) = (first.as_constant(), second.as_constant()) {
            return Ok(Bits::constant(op.of(x, y), a.width));
        }
        self.taint(b.undefined);
        if let Some(condition) = as_repeated(b) {
            return self.under_mask(op, a, condition);
        }
        // The runs of a mask, from the lowest. Any run of a mere condition is as simple.
        if let Source::Constant(value) = b.source
            && ((value ^ value >> 1).count_ones() <= MAX_RUNS
                || !matches!(a.source, Source::Whole(_)))
        {
            let run = if value & 1 == 1 { value.trailing_ones() } else { value.trailing_zeros() };
            let low = self.bitwise_fields(op, &a.slice(0, run), &b.slice(0, run))?;
            return Ok(Bits::join([
                low,
                self.bitwise(op, &first.split(run).1, &second.split(run).1)?,
            ]));
        }
        self.taint(a.undefined);
        if a.width == 1 {
            let condition = self.bit(&second, 0)?;
            return self.under_mask(op, a, condition);
        }
        // A blend by masks is a choice: each side is 0 where the other is not.
        if let Some(condition) = self.condition_in(a).filter(|_| self.condition_in(b).is_some()) {
            let [yes, no] =
                [true, false].map(|outcome| [a, b].map(|it| self.given(it, condition, outcome)));
            if [&yes, &no]
                .iter()
                .all(|both| both.iter().any(|it| self.settle(it).as_constant().is_some()))
            {
                let (yes, no) =
                    (self.bitwise(op, &yes[0], &yes[1])?, self.bitwise(op, &no[0], &no[1])?);
                return Ok(self.choose(condition, &yes, &no));
            }
        }
        let mut limbs = Vec::new();
        for (a, b) in first.limbs(NARROW).iter().zip(&second.limbs(NARROW)) {
            let operands = [self.narrow(a)?, self.narrow(b)?];
            limbs.push(Bits::whole(self.exact(Op::Bitwise(op), &operands), a.width()));
        }
        Ok(Bits::join(limbs))
    }

    /// The operation on a field and on bits that are all one condition.
    fn under_mask(&mut self, op: Bitwise, field: &Field, condition: Id) -> Step<Bits> {
        let (same, width) = (Bits::from(field.clone()), field.width);
        let (set, clear) = match op {
            Bitwise::And => (same, Bits::zero(width)),
            Bitwise::Or => (Bits::repeated(TRUE, width), same),
            Bitwise::Xor if condition == FALSE => return Ok(same),
            Bitwise::Xor => (self.flipped(field)?, same),
        };
        if width > 1 || condition == TRUE || condition == FALSE {
            return Ok(self.choose(condition, &set, &clear));
        }
        let (set, clear) = (self.bit(&set, 0)?, self.bit(&clear, 0)?);
        Ok(Bits::truth(self.either(condition, set, clear)))
    }

    fn flipped(&mut self, field: &Field) -> Step<Bits> {
        let bits = Bits::from(field.clone());
        if field.width == 1 || as_repeated(field).is_some() {
            let condition = self.bit(&bits, 0)?;
            return Ok(Bits::repeated(self.not(condition), field.width));
        }
        // In two's complement, the flipped bits of x are those of -1 - x.
        if let Source::Whole(x) = field.source {
            let minus_one = self.whole(-1.0);
            let flipped = self.exact(Op::Sub, &[minus_one, x]);
            if flipped.fits() && self.range(x).magnitude() < power(NARROW) {
                return Ok(Field { source: Source::Whole(flipped), ..*field }.into());
            }
        }
        let mut limbs = Vec::new();
        for limb in bits.limbs(NARROW) {
            let operands = [self.whole(power(limb.width()) - 1.0), self.narrow(&limb)?];
            limbs.push(Bits::whole(self.exact(Op::Sub, &operands), limb.width()));
        }
        Ok(Bits::join(limbs))
    }
}
