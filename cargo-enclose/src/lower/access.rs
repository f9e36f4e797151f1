//! Addresses, loads and stores.

use super::lowering::{Constant, Kind, Lowering, Object};
use super::memory::Contents;
use super::value::{MALFORMED, Value};
use crate::bits::{Bits, Builder, FALSE, Number, ObjectId, Step, TRUE, Target, from_bits};
use crate::ir::{Flags, Global, Operand, Type, Typed};
use enclose_runtime::roundoff::{Format, Id};
use num_traits::ToPrimitive;
use std::rc::Rc;

/// The most places that one access may reach: in a table of constants, and otherwise.
const MAX_ENTRIES: f64 = 65_536.0;
const MAX_CHOICES: usize = 4096;
/// The bits of an integer that one table holds.
const ENTRY_BITS: u32 = 32;

/// The places in one object that an access may reach.
struct Reach {
    when: Id,
    object: ObjectId,
    /// In bits. The index, counted from 0, chooses among them.
    places: Vec<u64>,
    index: Number,
}

impl Lowering<'_> {
    /// The size and the alignment of an object, and its contents unless it is a dead slot.
    pub fn object(&mut self, id: ObjectId) -> Step<(u64, u64, Option<Rc<Contents>>)> {
        let name = match &self.objects[id] {
            &Object::Slot { size, alignment } => {
                return Ok((size, alignment, self.state.slots.get(&id).cloned()));
            }
            Object::Symbol(_, Some(it)) => {
                return Ok((it.size, it.alignment, Some(it.contents.clone())));
            }
            Object::Symbol(name, None) => name.clone(),
        };
        if !self.module.has_global(&name) {
            return Err(format!("the memory of `{:#}`", rustc_demangle::demangle(&name)));
        }
        let (Global { initializer, alignment }, mut contents) =
            (Global::parse(self.module, &name)?, Contents::default());
        self.initialize(&mut contents, 0, &initializer)?;
        let constant =
            Constant { size: initializer.ty.size(), alignment, contents: contents.into() };
        self.objects[id] = Object::Symbol(name, Some(constant));
        self.object(id)
    }

    fn initialize(&mut self, contents: &mut Contents, offset: u64, constant: &Typed) -> Step<()> {
        match &constant.operand {
            Operand::Bytes(bytes) => {
                for (chunk, place) in bytes.chunks(16).zip((8 * offset..).step_by(128)) {
                    let value =
                        chunk.iter().rev().fold(0, |value, &byte| value << 8 | u128::from(byte));
                    contents.write(place, &Bits::constant(value, 8 * chunk.len() as u32));
                }
            }
            Operand::Aggregate(parts) if constant.ty.bits() == 0 => {
                for ((start, _), part) in constant.ty.parts().into_iter().zip(parts) {
                    self.initialize(contents, offset + start, part)?;
                }
            }
            _ => contents.write(8 * offset, &stored(&self.value(constant)?, &constant.ty)?),
        }
        Ok(())
    }

    /// `getelementptr`. With `inbounds` it is poison once it leaves its object, and with `nuw` once
    /// it goes back. `nusw` is taken for `inbounds`, which is poison wherever that is.
    pub fn address(&mut self, flags: Flags, ty: &Type, operands: &[Bits]) -> Step<Bits> {
        let (mut targets, mut ty) = (self.builder.targets(&operands[0])?, ty);
        for (place, index) in operands[1..].iter().enumerate() {
            let (index, stride) = match ty {
                _ if place == 0 => {
                    (self.builder.resize(index, Type::POINTER_BITS, true)?, ty.size())
                }
                Type::Array(_, element) => {
                    ty = element;
                    (self.builder.resize(index, Type::POINTER_BITS, true)?, ty.size())
                }
                _ => {
                    let field = index
                        .as_constant()
                        .and_then(|field| ty.parts().get(field as usize).copied());
                    let offset;
                    (offset, ty) = field.ok_or(MALFORMED)?;
                    (Bits::constant(offset.into(), Type::POINTER_BITS), 1)
                }
            };
            let moves = if stride == 0 { FALSE } else { self.builder.is_nonzero(&index)? };
            if flags.nuw && stride > 0 {
                let goes_back = self.builder.sign(&index)?;
                self.builder.taint(goes_back);
            }
            let index = self.builder.near(&index, stride)?;
            for target in &mut targets {
                let before = *target;
                target.offset = self.builder.moved(target.offset, &index, stride)?;
                if (flags.inbounds || flags.nsw) && moves != FALSE {
                    let (was_outside, is_outside) =
                        (self.is_outside(before, 0)?, self.is_outside(*target, 0)?);
                    let outside = self.builder.or(was_outside, is_outside);
                    let leaves = self.builder.and(moves, outside);
                    let leaves = self.builder.and(target.when, leaves);
                    self.builder.taint(leaves);
                }
            }
        }
        Ok(Bits::pointer(targets))
    }

    /// The condition that so many bytes from a target on are not all in its object.
    fn is_outside(&mut self, target: Target, bytes: u64) -> Step<Id> {
        let Some(object) = target.object else { return Ok(TRUE) };
        let last = self.object(object)?.0 as f64 - bytes as f64;
        if target.offset.index.is_none() {
            return Ok(Builder::truth(!(0.0..=last).contains(&(target.offset.constant as f64))));
        }
        let offset = self.builder.bytes(target.offset);
        Ok(self.builder.is_outside(offset, 0.0, last + 1.0))
    }

    /// What an access of so many bytes may reach. It is undefined behaviour outside a live object,
    /// or at an address that may not be aligned as it says.
    fn reach(&mut self, address: &Value, bytes: u64, alignment: u64) -> Step<Vec<Reach>> {
        let mut reaches = Vec::new();
        for target in
            self.strictly(address, "an address", |this, bits| this.builder.targets(bits))?
        {
            let Some(object) = target.object else {
                self.forbid(
                    target.when,
                    Kind::Unmodelled,
                    "an access to an address that is a mere number",
                );
                continue;
            };
            let (size, own_alignment, contents) = self.object(object)?;
            let (offset, is_askew) = self.builder.aligned(target.offset, alignment)?;
            let is_askew = if own_alignment < alignment { TRUE } else { is_askew };
            let is_askew = self.builder.and(target.when, is_askew);
            self.forbid(is_askew, Kind::Unmodelled, "an access that may not be aligned");
            let (constant, (index, stride)) = match offset.index {
                Some(index) => (offset.constant as f64, index),
                None => (offset.constant as f64, (self.builder.whole(0.0), alignment)),
            };
            let is_outside =
                if contents.is_some() { self.is_outside(target, bytes)? } else { TRUE };
            let is_outside = self.builder.and(target.when, is_outside);
            self.forbid(is_outside, Kind::Undefined, "an access outside any live object");
            // These numbers are below 2^49, so no quotient is rounded across a whole number.
            let (range, stride) = (self.builder.range(index), stride as f64);
            let first = range.lo.max(-constant / stride).ceil();
            let last = range.hi.min((size as f64 - bytes as f64 - constant) / stride).floor();
            if last - first >= MAX_ENTRIES {
                return Err("an index with more than 65,536 values".to_owned());
            } else if first <= last && contents.is_some() {
                let places = (first as i64..=last as i64)
                    .map(|index| 8 * (constant + index as f64 * stride) as u64);
                let index = self.builder.plus(index, -first);
                let index = self.builder.clip(index, 0.0, last - first);
                reaches.push(Reach { when: target.when, object, places: places.collect(), index });
            }
        }
        Ok(reaches)
    }

    /// The bits of so many bytes, which are read as a scalar of a type if they are one.
    pub fn read(&mut self, address: &Value, ty: &Type, alignment: u64) -> Step<Option<Bits>> {
        let width = u32::try_from(8 * ty.stored_size()).map_err(|_| "an access so large")?;
        let mut found = None;
        for Reach { when, object, places, index } in
            self.reach(address, ty.stored_size(), alignment)?
        {
            let contents = self.object(object)?.2.unwrap_or_default();
            let entries = Vec::from_iter(places.iter().map(|&place| contents.read(place, width)));
            let own = match self.look_up(&entries, ty, index) {
                Some(bits) => bits,
                None if entries.len() > MAX_CHOICES => return Err(TOO_MANY.to_owned()),
                None => self.builder.choose_among(index, 0.0, &entries),
            };
            found = Some(
                found.map_or_else(|| own.clone(), |rest| self.builder.choose(when, &own, &rest)),
            );
        }
        Ok(found)
    }

    /// One of several constants, through tables.
    fn look_up(&mut self, entries: &[Bits], ty: &Type, index: Number) -> Option<Bits> {
        let [first, _, _, ..] = entries else { return None };
        let is_defined = |bits: &Bits| bits.fields.iter().all(|field| field.is_defined());
        let entries = Option::<Vec<_>>::from_iter(
            entries.iter().map(|it| is_defined(it).then(|| self.builder.settle(it))),
        )?;
        let limb_bits = if let Type::Float(_) = ty.lane() { ty.lane().bits() } else { ENTRY_BITS };
        let mut limbs = Vec::new();
        for from in (0..first.width()).step_by(limb_bits as usize) {
            let column = Vec::from_iter(entries.iter().map(|entry| entry.slice(from, limb_bits)));
            limbs.push(match *ty.lane() {
                Type::Float(format) => {
                    let float = |bits: &Bits| {
                        Some(from_bits(bits.as_constant()?, format)).filter(|x| x.is_finite())
                    };
                    let floats = Option::<Vec<_>>::from_iter(column.iter().map(float))?;
                    Bits::float(self.builder.look_up(format, floats.into_iter(), index), format)
                }
                _ => {
                    let [unsigned, signed] = [false, true].map(|is_signed| {
                        Option::<Vec<_>>::from_iter(
                            column.iter().map(|bits| bits.as_big(is_signed)?.to_f64()),
                        )
                    });
                    // Either reading has the same bits. The one with the smaller jumps is the one
                    // meant.
                    let jump = |all: &Vec<f64>| {
                        all.windows(2).map(|pair| (pair[0] - pair[1]).abs()).fold(0.0, f64::max)
                    };
                    let numbers = [unsigned?, signed?]
                        .into_iter()
                        .min_by(|a, b| jump(a).total_cmp(&jump(b)))?;
                    Bits::whole(
                        self.builder.look_up(Format::F64, numbers.into_iter(), index),
                        column[0].width(),
                    )
                }
            });
        }
        Some(Bits::join(limbs))
    }

    pub fn write(&mut self, address: &Value, bits: &Bits, alignment: u64) -> Step<()> {
        let reaches = self.reach(address, (bits.width() / 8).into(), alignment)?;
        for Reach { when, object, places, index } in reaches {
            if places.len() > MAX_CHOICES {
                return Err(TOO_MANY.to_owned());
            }
            let Some(mut contents) = self.state.slots.remove(&object) else {
                self.forbid(when, Kind::Undefined, "a store to a constant");
                continue;
            };
            for (&place, position) in places.iter().zip(0..) {
                let is_elsewhere =
                    self.builder.is_outside(index, position.into(), f64::from(position) + 1.0);
                let is_here = self.builder.not(is_elsewhere);
                let is_here = self.builder.and(when, is_here);
                let new = self.builder.choose(is_here, bits, &contents.read(place, bits.width()));
                Rc::make_mut(&mut contents).write(place, &new);
            }
            self.state.slots.insert(object, contents);
        }
        Ok(())
    }

    /// `None` if it reaches nothing. A check then fails on every input that gets here, and none
    /// goes on. That ends a loop over a slice where the ranges do not show that the slice has
    /// ended.
    pub fn load(&mut self, address: &Value, ty: &Type, alignment: u64) -> Step<Option<Value>> {
        Ok(self.read(address, ty, alignment)?.map(|bits| loaded(&bits, ty)))
    }

    pub fn store(
        &mut self,
        address: &Value,
        (value, ty): (&Value, &Type),
        alignment: u64,
    ) -> Step<()> {
        self.write(address, &stored(value, ty)?, alignment)
    }
}

const TOO_MANY: &str =
    "an index with more than 4,096 values, into memory that is no table of constants";

/// The bits that a value has in memory. Padding is `undef`.
fn stored(value: &Value, ty: &Type) -> Step<Bits> {
    let mut contents = Contents::default();
    if ty.bits() > 0 {
        contents.write(0, &value.bits());
    } else {
        for ((offset, ty), part) in ty.parts().into_iter().zip(value.parts()?) {
            contents.write(8 * offset, &stored(part, ty)?);
        }
    }
    Ok(contents.read(0, 8 * ty.stored_size() as u32))
}

fn loaded(bits: &Bits, ty: &Type) -> Value {
    if ty.bits() > 0 {
        return Value::with_bits(ty, bits.slice(0, ty.bits()));
    }
    let part = |(offset, ty): (u64, &Type)| {
        loaded(&bits.slice(8 * offset as u32, 8 * ty.stored_size() as u32), ty)
    };
    ty.parts().into_iter().map(part).collect()
}
