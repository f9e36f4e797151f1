//! The values of operands, and the rules by which poison spreads.

use super::lowering::{Kind, Lowering, Object};
use super::value::{MALFORMED, Value};
use crate::bits::{Bits, FALSE, ObjectId, Offset, Step, TRUE, Target};
use crate::ir::{Arithmetic, Operand, Promises, Type, Typed};

/// The most bytes of a constant that is held in a register or written out part by part.
const MAX_SIZE: u64 = 1 << 24;

pub fn address_of(object: ObjectId) -> Bits {
    Bits::pointer(vec![Target { when: TRUE, object: Some(object), offset: Offset::default() }])
}

impl Lowering<'_> {
    pub fn value(&mut self, Typed { ty, operand }: &Typed) -> Step<Value> {
        if !matches!(operand, Operand::Local(_)) && ty.size() > MAX_SIZE {
            return Err("a constant of more than 16 MiB".to_owned());
        }
        Ok(match (operand, ty) {
            (&Operand::Local(register), _) => {
                self.state.registers[register].clone().ok_or(MALFORMED)?
            }
            (Operand::Global(name), _) => address_of(self.symbol(name)).into(),
            (&Operand::Bits(bits), &Type::Float(format)) => {
                Bits::float(self.builder.float_constant(bits, format), format).into()
            }
            (&Operand::Bits(bits), _) => Bits::constant(bits, ty.bits()).into(),
            (Operand::Zero, _) => Value::filled(ty, &Bits::zero),
            (Operand::Undef, _) => Value::filled(ty, &Bits::undefined),
            (Operand::Poison, _) => Value::filled(ty, &|width| Bits::zero(width).with_poison(TRUE)),
            (Operand::Bytes(bytes), _) => {
                bytes.iter().map(|&byte| Bits::constant(byte.into(), 8)).collect()
            }
            (Operand::Aggregate(parts), _) => {
                parts.iter().map(|part| self.value(part)).collect::<Step<_>>()?
            }
            (Operand::Splat(lane), &Type::Vector(lanes, _)) => {
                std::iter::repeat_n(self.value(lane)?, lanes as usize).collect()
            }
            (Operand::Splat(_), _) => return Err(MALFORMED.to_owned()),
            (Operand::Expression(operation), _) => self.compute(operation)?,
        })
    }

    pub fn values<'t>(
        &mut self,
        operands: impl IntoIterator<Item = &'t Typed>,
    ) -> Step<Vec<Value>> {
        operands.into_iter().map(|operand| self.value(operand)).collect()
    }

    fn symbol(&mut self, name: &str) -> ObjectId {
        let name = self.module.unalias(name);
        if !self.symbols.contains_key(name) {
            let id = self.add_object(Object::Symbol(name.to_owned(), None));
            self.symbols.insert(name.to_owned(), id);
        }
        self.symbols[name]
    }

    /// An operation on scalars, or on each lane of vectors. It gives poison where an operand is
    /// poison, and where it taints the builder.
    pub fn lanewise(
        &mut self,
        operands: &[Value],
        operate: &mut impl FnMut(&mut Self, &[Bits]) -> Step<Value>,
    ) -> Step<Value> {
        self.by_lanes(operands, &mut |this, scalars| {
            let outer = std::mem::replace(&mut this.builder.poison, FALSE);
            let clean = Vec::from_iter(scalars.iter().map(|&bits| this.unpoisoned(bits)));
            let result = operate(this, &clean);
            let poison = std::mem::replace(&mut this.builder.poison, outer);
            result?.map(&mut |bits| Ok(bits.clone().with_poison(poison)))
        })
    }

    /// The same bits as if they were never poison. Where they are, the builder is tainted.
    pub fn unpoisoned(&mut self, bits: &Bits) -> Bits {
        let poison = self.builder.poison_of(bits);
        self.builder.taint(poison);
        bits.clone().with_poison(FALSE)
    }

    /// Likewise with no rule for poison. A scalar among vectors goes to each lane.
    pub fn by_lanes(
        &mut self,
        operands: &[Value],
        operate: &mut impl FnMut(&mut Self, &[&Bits]) -> Step<Value>,
    ) -> Step<Value> {
        let Some(lanes) = operands.iter().find_map(|value| value.parts().ok()).map(<[Value]>::len)
        else {
            return operate(self, &Step::<Vec<_>>::from_iter(operands.iter().map(Value::scalar))?);
        };
        let lane = |place: usize| {
            let pick = |value: &Value| {
                value.parts().map_or(Some(value), |lanes| lanes.get(place)).cloned()
            };
            let picked = Option::<Vec<_>>::from_iter(operands.iter().map(pick)).ok_or(MALFORMED)?;
            self.by_lanes(&picked, operate)
        };
        (0..lanes).map(lane).collect()
    }

    /// Reads a scalar in a place where poison and `undef` are undefined behaviour.
    pub fn strictly<T>(
        &mut self,
        value: &Value,
        what: &str,
        read: impl FnOnce(&mut Self, &Bits) -> Step<T>,
    ) -> Step<T> {
        let bits = value.scalar()?;
        let spoiled = self.builder.is_spoiled(bits);
        self.forbid(spoiled, Kind::Undefined, &format!("poison or `undef` as {what}"));
        let outer = self.builder.poison;
        let found = read(self, &bits.clone().with_poison(FALSE));
        self.builder.poison = outer;
        found
    }

    /// A value that is poison where it breaks what is promised of it.
    pub fn promised(&mut self, mut value: Value, ty: &Type, promises: &Promises) -> Step<Value> {
        if promises.nonnull || promises.nofpclass != 0 || !promises.ranges.is_empty() {
            value = value.map(&mut |bits| {
                let kept = self.lanewise(&[bits.clone().into()], &mut |this, lane| {
                    this.taint_unless_kept(&lane[0], ty.lane(), promises)
                        .map(|()| lane[0].clone().into())
                })?;
                kept.scalar().cloned()
            })?;
        }
        for bits in value.scalars().into_iter().filter(|_| promises.noundef) {
            let spoiled = self.builder.is_spoiled(bits);
            self.forbid(
                spoiled,
                Kind::Undefined,
                "poison or `undef` as a value that must be defined",
            );
        }
        Ok(value)
    }

    fn taint_unless_kept(&mut self, bits: &Bits, ty: &Type, promises: &Promises) -> Step<()> {
        let (builder, width) = (&mut self.builder, bits.width());
        if promises.nonnull {
            let is_null = builder.is_null(bits)?;
            builder.taint(is_null);
        }
        if promises.nofpclass != 0 {
            let &Type::Float(format) = ty else {
                return Err("`nofpclass` on a struct or an array".to_owned());
            };
            let x = builder.float(bits, format)?;
            let is_excluded = builder.is_in_classes(x, promises.nofpclass);
            builder.taint(is_excluded);
        }
        let mut is_within = if promises.ranges.is_empty() { TRUE } else { FALSE };
        for &(lo, end) in &promises.ranges {
            let above = builder.wrapping(Arithmetic::Sub, bits, &Bits::constant(lo, width))?;
            let is_in =
                builder.is_less(&above, &Bits::constant(end.wrapping_sub(lo), width), false)?;
            is_within = builder.or(is_within, is_in);
        }
        let is_outside = builder.not(is_within);
        builder.taint(is_outside);
        Ok(())
    }
}
