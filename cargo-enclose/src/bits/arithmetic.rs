//! Sums, differences and products of integers, and whether they overflow.

use super::builder::{Builder, FALSE, Step, TRUE};
use super::fields::{Bits, Field, Source};
use super::integer::limits;
use crate::ir::{Arithmetic, Flags};
use enclose_runtime::roundoff::{Id, Op};

/// The bits of a limb of a sum, and of a product, of which a column has at most eleven.
pub const SUM_LIMB: u32 = 32;
const PRODUCT_LIMB: u32 = 24;
/// A column of a product and its carry stay below 2 to this.
const COLUMN: u32 = 52;

impl Builder {
    /// The low bits of the result.
    pub fn wrapping(&mut self, op: Arithmetic, a: &Bits, b: &Bits) -> Step<Bits> {
        let (a, b, width) = (&self.settle(a), &self.settle(b), a.width());
        if let (Some(x), Some(y)) = (a.as_big(false), b.as_big(false)) {
            let exact = match op {
                Arithmetic::Add => x + y,
                Arithmetic::Sub => x - y,
                Arithmetic::Mul => x * y,
            };
            return Ok(Bits::big(&exact, width));
        }
        if op == Arithmetic::Sub
            && let Some(distance) = self.distance(a, b)?
        {
            return Ok(distance);
        }
        // Below the lowest bit that a term may have set, a sum has the bits of the other.
        let zeros = |bits: &Bits| match bits.fields[0] {
            Field { source: Source::Constant(value), undefined: FALSE, width, .. } => {
                value.trailing_zeros().min(width)
            }
            _ => 0,
        };
        let (kept, untouched) = if op == Arithmetic::Add && zeros(a) > zeros(b) {
            (b, zeros(a))
        } else {
            (a, zeros(b))
        };
        let is_cut = kept.placed().any(|(start, _)| start == untouched)
            || matches!(kept.fields[0].source, Source::Float(..));
        if op != Arithmetic::Mul && untouched > 0 && (is_cut || untouched == width) {
            let high = if untouched < width {
                self.wrapping(op, &a.split(untouched).1, &b.split(untouched).1)?
            } else {
                Bits::default()
            };
            return Ok(Bits::join([kept.slice(0, untouched), high]));
        }
        if let (Some(x), Some(y)) = (self.congruent(a)?, self.congruent(b)?) {
            let op = match op {
                Arithmetic::Add => Op::Add,
                Arithmetic::Sub => Op::Sub,
                Arithmetic::Mul => Op::Mul,
            };
            let exact = self.exact(op, &[x, y]);
            if exact.fits() {
                return Ok(Bits::whole(exact, width));
            }
        }
        if op == Arithmetic::Mul { self.long_product(a, b) } else { self.long_sum(op, a, b) }
    }

    /// Limb by limb. A difference borrows by a carry of -1.
    fn long_sum(&mut self, op: Arithmetic, a: &Bits, b: &Bits) -> Step<Bits> {
        let (mut carry, mut limbs) = (self.whole(0.0), Vec::new());
        for (a, b) in a.limbs(SUM_LIMB).iter().zip(&b.limbs(SUM_LIMB)) {
            let operands = [self.narrow(a)?, self.narrow(b)?];
            let sum = self.exact(if op == Arithmetic::Add { Op::Add } else { Op::Sub }, &operands);
            let sum = if limbs.is_empty() { sum } else { self.exact(Op::Add, &[sum, carry]) };
            let (low, high) = Bits::whole(sum, a.width() + 2).split(a.width());
            carry = self.number(&high, true)?.expect("two bits are a number");
            limbs.push(low);
        }
        Ok(Bits::join(limbs))
    }

    /// Column by column.
    fn long_product(&mut self, a: &Bits, b: &Bits) -> Step<Bits> {
        let [x, y] = [a, b].map(|bits| {
            Step::<Vec<_>>::from_iter(bits.limbs(PRODUCT_LIMB).iter().map(|limb| self.narrow(limb)))
        });
        let (x, y, mut carry, mut limbs) = (x?, y?, self.whole(0.0), Vec::new());
        for column in 0..x.len() {
            for place in 0..=column {
                let product = self.exact(Op::Mul, &[x[place], y[column - place]]);
                carry = self.exact(Op::Add, &[carry, product]);
            }
            let (low, high) = Bits::whole(carry, COLUMN).split(PRODUCT_LIMB);
            carry = self.narrow(&high)?;
            limbs.push(low);
        }
        Ok(Bits::join(limbs).slice(0, a.width()))
    }

    /// The low bits of the result, and the condition that they are not all of it.
    pub fn overflowing(
        &mut self,
        op: Arithmetic,
        a: &Bits,
        b: &Bits,
        is_signed: bool,
    ) -> Step<(Bits, Id)> {
        if op == Arithmetic::Sub
            && let Some(distance) = self.distance(a, b)?
        {
            let overflows = if is_signed { FALSE } else { self.sign(&distance)? };
            return Ok((distance, overflows));
        }
        // So many more bits hold the exact result, as a signed number.
        let (width, more) = (a.width(), if op == Arithmetic::Mul { a.width() + 1 } else { 2 });
        let (a, b) = (self.extend(a, more, is_signed)?, self.extend(b, more, is_signed)?);
        let exact = self.wrapping(op, &a, &b)?;
        Ok((exact.slice(0, width), self.exceeds(&exact, true, (width, is_signed))?))
    }

    /// The condition that an integer, signed or not, is no value of a narrower type.
    pub fn exceeds(
        &mut self,
        bits: &Bits,
        is_signed: bool,
        (width, to_signed): (u32, bool),
    ) -> Step<Id> {
        let bits = &self.settle(bits);
        if let [Field { source: Source::Whole(_), .. }] = bits.fields[..]
            && let Some(x) = self.number(bits, is_signed)?
        {
            let (least, end) = limits(width, to_signed);
            return Ok(self.is_outside(x, least, end));
        }
        let (low, high) = bits.split(width);
        let sign = if to_signed { self.sign(&low)? } else { FALSE };
        let differs = self.are_unequal(&high, &Bits::repeated(sign, high.width()))?;
        Ok(if is_signed { differs } else { self.or(differs, sign) })
    }

    /// `add`, `sub` or `mul`, which are poison where they overflow against a flag.
    pub fn arithmetic(&mut self, op: Arithmetic, flags: Flags, a: &Bits, b: &Bits) -> Step<Bits> {
        let mut result = None;
        for (is_signed, _) in
            [(false, flags.nuw), (true, flags.nsw)].into_iter().filter(|flag| flag.1)
        {
            let (low, overflows) = self.overflowing(op, a, b, is_signed)?;
            self.taint(overflows);
            result = Some(low);
        }
        result.map_or_else(|| self.wrapping(op, a, b), Ok)
    }

    /// `llvm.sadd.sat` and its kin. A signed sum or difference overflows on the side of its first
    /// operand.
    pub fn saturating(
        &mut self,
        op: Arithmetic,
        a: &Bits,
        b: &Bits,
        is_signed: bool,
    ) -> Step<Bits> {
        let ((low, overflows), width) = (self.overflowing(op, a, b, is_signed)?, a.width());
        let limit = if is_signed {
            let is_low = self.sign(a)?;
            Bits::join([Bits::repeated(self.not(is_low), width - 1), Bits::truth(is_low)])
        } else {
            Bits::repeated(if op == Arithmetic::Add { TRUE } else { FALSE }, width)
        };
        Ok(self.choose(overflows, &limit, &low))
    }

    /// The lesser of two integers, or the greater.
    pub fn extremum(&mut self, is_lesser: bool, a: &Bits, b: &Bits, is_signed: bool) -> Step<Bits> {
        if let (Some(x), Some(y)) = (self.number(a, is_signed)?, self.number(b, is_signed)?) {
            return Ok(Bits::whole(
                self.exact(if is_lesser { Op::Min } else { Op::Max }, &[x, y]),
                a.width(),
            ));
        }
        let is_less = self.is_less(a, b, is_signed)?;
        Ok(if is_lesser { self.choose(is_less, a, b) } else { self.choose(is_less, b, a) })
    }

    /// The low bits of the size of a signed integer.
    pub fn size(&mut self, x: &Bits) -> Step<Bits> {
        if let Some(number) = self.number(x, true)? {
            return Ok(Bits::whole(self.abs(number), x.width()));
        }
        let sign = self.sign(x)?;
        self.negate_bits_if(sign, x)
    }

    /// `-x` where a condition holds, and otherwise `x`.
    pub fn negate_bits_if(&mut self, condition: Id, x: &Bits) -> Step<Bits> {
        if condition == FALSE {
            return Ok(x.clone());
        }
        let opposite = self.wrapping(Arithmetic::Sub, &Bits::zero(x.width()), x)?;
        Ok(self.choose(condition, &opposite, x))
    }
}
