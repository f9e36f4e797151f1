//! Sums, differences and products of integers, and whether they overflow.

use super::builder::{Builder, EXACT, FALSE, Number, Step, TRUE, power};
use super::fields::{Bits, Field, Source};
use super::integer::{NARROW, limits};
use crate::ir::{Arithmetic, Flags};
use enclose_runtime::roundoff::{Floats, Id, Op};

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
        match op {
            Arithmetic::Add => self.sum(Op::Add, a.clone(), b.clone()),
            Arithmetic::Sub => self.sum(Op::Sub, a.clone(), b.clone()),
            Arithmetic::Mul => self.product(a, b),
        }
    }

    /// Limb by limb, until what is left is one number. That number keeps the sign and the size of
    /// the result, which unsigned limbs would hide. A difference borrows by a carry of -1.
    fn sum(&mut self, op: Op, mut a: Bits, mut b: Bits) -> Step<Bits> {
        let (mut carry, mut limbs) = (None, Vec::new());
        loop {
            if let (Some(x), Some(y)) = (self.congruent(&a)?, self.congruent(&b)?)
                && let Some(top) = self.carried(op, [x, y], carry)
            {
                limbs.push(Bits::whole(top, a.width()));
                return Ok(Bits::join(limbs));
            }
            let (x, y);
            ((x, a), (y, b)) = (a.split(SUM_LIMB), b.split(SUM_LIMB));
            let operands = [self.narrow(&x)?, self.narrow(&y)?];
            let limb = self.carried(op, operands, carry).expect("two limbs have an exact sum");
            limbs.push(Bits::whole(limb, SUM_LIMB));
            carry = Some(self.shifted_down(limb, SUM_LIMB));
        }
    }

    /// A sum or a difference with a carry, unless it may round.
    fn carried(&mut self, op: Op, operands: [Number; 2], carry: Option<Number>) -> Option<Number> {
        let own = self.exact(op, &operands);
        let total = carry.map_or(own, |carry| self.exact(Op::Add, &[own, carry]));
        (own.fits() && total.fits()).then_some(total)
    }

    /// Where it can, as one or two numbers that follow the real product.
    ///
    /// A product of whole floats is its nearest float plus a whole residual, which one fused
    /// operation gives exactly, and which is at most half a gap. The float is cut at the first place
    /// that leaves a number above it, and the residual joins the bits below.
    fn product(&mut self, a: &Bits, b: &Bits) -> Step<Bits> {
        let (Some(x), Some(y)) = (self.congruent(a)?, self.congruent(b)?) else {
            return self.long_product(a, b);
        };
        let nearest = self.exact(Op::Mul, &[x, y]);
        if nearest.fits() {
            return Ok(Bits::whole(nearest, a.width()));
        }
        let mut places = 1..a.width().min(NARROW);
        let Some(cut) = places.find(|cut| nearest.range.magnitude() < power(NARROW + cut)) else {
            return self.long_product(a, b);
        };
        let opposite = self.exact(Op::Neg, &[nearest]);
        let residual = self.exact(Op::MulAdd, &[x, y, opposite]);
        // These limits change no residual. They show its size, which intervals lose.
        let [least, most] = [-1.0, 1.0].map(|sign| self.whole(sign * power(cut - 1)));
        let residual = self.exact(Op::Max, &[residual, least]);
        let residual = self.exact(Op::Min, &[residual, most]);

        let low = self.narrow(&Bits::whole(nearest, cut))?;
        let low = self.exact(Op::Add, &[low, residual]);
        let parts = [nearest, low].map(|part| self.shifted_down(part, cut));
        let top = self.exact(Op::Add, &parts);
        // Rounding keeps a sign, which a residual of any size would hide.
        let Floats { lo, hi, .. } = nearest.range;
        let (least, most) =
            (if lo < 0.0 { -EXACT } else { 0.0 }, if hi > 0.0 { EXACT } else { 0.0 });
        let top = self.clip(top, least, most);
        Ok(Bits::join([Bits::whole(low, cut), Bits::whole(top, a.width() - cut)]))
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
        // Both limits are multiples of the top field's unit, so the fields below it cannot matter.
        if let Some((start, top @ Field { source: Source::Whole(_), .. })) = bits.placed().last()
            && start < width
            && let Some(x) = self.number(&top.clone().into(), is_signed)?
        {
            bits.fields.iter().for_each(|field| self.taint(field.undefined));
            let (least, end) = limits(width - start, to_signed);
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
