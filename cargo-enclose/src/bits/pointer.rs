//! Pointers, as the objects that they may point into and the offsets there.

use super::builder::{Builder, FALSE, Number, Step, TRUE, power};
use super::fields::{Bits, Field, Offset, Source, Target};
use super::integer::POINTER_BITS;
use crate::ir::{Predicate, Type};
use enclose_runtime::roundoff::{Id, Op};
use num_integer::Integer;

const FAR: &str = "an address so far from its object";
/// No offset in bytes that is modelled is this large.
const MAX_OFFSET: f64 = (1u64 << 48) as f64;
const NEAR: u32 = 40;

impl Builder {
    /// Where some bits may point. A mere number points to no object.
    pub fn targets(&mut self, bits: &Bits) -> Step<Vec<Target>> {
        if let [
            Field {
                source: Source::Pointer(targets), width: Type::POINTER_BITS, undefined, ..
            },
        ] = &bits.fields[..]
        {
            self.taint(*undefined);
            return Ok(targets.to_vec());
        } else if bits.width() != Type::POINTER_BITS {
            return Err(POINTER_BITS.to_owned());
        }
        Ok(vec![Target {
            when: TRUE,
            object: None,
            offset: self.moved(Offset::default(), bits, 1)?,
        }])
    }

    /// A signed index that moves a pointer by less than 2^[`NEAR`] bytes. Any other is taken for
    /// poison, which stands for every value. LLVM may compute an address before it tests the index.
    pub fn near(&mut self, index: &Bits, stride: u64) -> Step<Bits> {
        let Some(size) = stride.checked_ilog2() else { return Ok(index.clone()) };
        let width = NEAR.checked_sub(size).filter(|&it| it > 1).ok_or(FAR)?;
        if self.number(index, true)?.is_some_and(|x| x.range.magnitude() < power(width - 1)) {
            return Ok(index.clone());
        }
        let is_far = self.exceeds(index, true, (width, true))?;
        self.taint(is_far);
        Ok(index.slice(0, width))
    }

    /// An offset that is further by a signed index times a stride.
    pub fn moved(&mut self, offset: Offset, index: &Bits, stride: u64) -> Step<Offset> {
        // The low bits of an index that are always 0 belong to its stride.
        let index = self.settle(index);
        let zeros = match index.fields[..] {
            [Field { source: Source::Constant(0), undefined: FALSE, width, .. }, _, ..]
                if width < 32 =>
            {
                width
            }
            _ => 0,
        };
        let stride = stride.checked_mul(1 << zeros).ok_or(FAR)?;
        let index = self.number(&index.split(zeros).1, true)?.ok_or(FAR)?;
        let moved = match offset.index {
            _ if stride == 0 => offset,
            _ if index.range.is_point() => Offset {
                constant: (offset.constant as f64 + index.range.lo * stride as f64) as i64,
                ..offset
            },
            None => Offset { index: Some((index, stride)), ..offset },
            Some((other, other_stride)) => {
                let common = stride.gcd(&other_stride);
                let terms = [(index, stride), (other, other_stride)]
                    .map(|(x, stride)| self.times(x, (stride / common) as f64));
                Offset { index: Some((self.exact(Op::Add, &terms), common)), ..offset }
            }
        };
        let reach = |offset: Offset| {
            offset.index.map_or(0.0, |(x, stride)| x.range.magnitude() * stride as f64)
                + (offset.constant as f64).abs()
        };
        let is_near =
            reach(moved) < MAX_OFFSET && index.range.magnitude() * (stride as f64) < MAX_OFFSET;
        if is_near { Ok(moved) } else { Err(FAR.to_owned()) }
    }

    /// An offset as one number.
    pub fn bytes(&mut self, offset: Offset) -> Number {
        let Some((index, stride)) = offset.index else { return self.whole(offset.constant as f64) };
        let scaled = self.times(self.rounded_in(index), stride as f64);
        self.plus(scaled, offset.constant as f64)
    }

    /// An offset in steps of a power of two, and the condition that it is not the one given.
    pub fn aligned(&mut self, offset: Offset, alignment: u64) -> Step<(Offset, Id)> {
        let is_askew = !offset.constant.unsigned_abs().is_multiple_of(alignment);
        if offset.index.is_none_or(|(_, stride)| stride.is_multiple_of(alignment)) {
            return Ok((offset, Self::truth(is_askew)));
        }
        let bytes = Bits::whole(self.bytes(offset), Type::POINTER_BITS);
        let (rest, steps) = bytes.split(alignment.ilog2());
        Ok((self.moved(Offset::default(), &steps, alignment)?, self.is_nonzero(&rest)?))
    }

    pub(super) fn choose_pointer(&mut self, condition: Id, a: &Bits, b: &Bits) -> Step<Bits> {
        let mut all: Vec<Target> = Vec::new();
        for (bits, side) in [(a, condition), (b, self.not(condition))] {
            for target in self.targets(bits)? {
                let when = self.and(side, target.when);
                match all
                    .iter_mut()
                    .find(|it| (it.object, it.offset) == (target.object, target.offset))
                {
                    Some(same) => same.when = self.or(same.when, when),
                    None => all.push(Target { when, ..target }),
                }
            }
        }
        Ok(Bits::pointer(all))
    }

    /// One result from those for each pair of targets.
    fn for_pairs(
        &mut self,
        a: &Bits,
        b: &Bits,
        mut result: impl FnMut(&mut Self, Target, Target) -> Step<Bits>,
    ) -> Step<Bits> {
        let (firsts, seconds, mut all) = (self.targets(a)?, self.targets(b)?, None);
        for (a, b) in firsts.iter().flat_map(|a| seconds.iter().map(move |b| (*a, *b))) {
            let when = self.and(a.when, b.when);
            if when != FALSE {
                let own = result(self, a, b)?;
                all = Some(all.map_or_else(|| own.clone(), |rest| self.choose(when, &own, &rest)));
            }
        }
        all.ok_or_else(|| POINTER_BITS.to_owned())
    }

    /// Pointers into one object are in the order of their offsets, while those lie within it. No
    /// object holds the address 0. Nothing else is known of where objects lie.
    pub(super) fn compare_pointers(
        &mut self,
        predicate: Predicate,
        a: &Bits,
        b: &Bits,
    ) -> Step<Id> {
        let is_null =
            |target: Target| target.object.is_none() && target.offset == Offset::default();
        let is_equality = predicate.less == predicate.greater;
        let outcome = self.for_pairs(a, b, |this, a, b| {
            let (x, y) = (this.bytes(a.offset), this.bytes(b.offset));
            let is_ordered = is_equality || (x.range.lo >= 0.0 && y.range.lo >= 0.0);
            Ok(Bits::truth(if a.object == b.object && is_ordered {
                this.compare_floats(predicate, x, y)?
            } else if is_equality
                && ((is_null(a) && y.range.lo >= 0.0) || (is_null(b) && x.range.lo >= 0.0))
            {
                Self::truth(predicate.less)
            } else {
                return Err("a comparison of pointers to different objects".to_owned());
            }))
        })?;
        self.bit(&outcome, 0)
    }

    pub fn is_null(&mut self, pointer: &Bits) -> Step<Id> {
        let equal = Predicate::named("eq").expect("it is a predicate");
        self.compare(equal, pointer, &Bits::zero(pointer.width()))
    }

    /// `a - b`, if they are pointers.
    pub(super) fn distance(&mut self, a: &Bits, b: &Bits) -> Step<Option<Bits>> {
        if ![a, b].iter().all(|bits| matches!(bits.fields[0].source, Source::Pointer(_))) {
            return Ok(None);
        }
        let distance = self.for_pairs(a, b, |this, a, b| {
            let offsets = [this.bytes(a.offset), this.bytes(b.offset)];
            let distance = Bits::whole(this.exact(Op::Sub, &offsets), Type::POINTER_BITS);
            if a.object == b.object { Ok(distance) } else { Err(POINTER_BITS.to_owned()) }
        });
        distance.map(Some)
    }
}
