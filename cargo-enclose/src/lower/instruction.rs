//! The instructions that compute a value from their operands alone.

use super::lowering::{Kind, Lowering};
use super::value::{MALFORMED, Value};
use crate::bits::{Bits, FALSE, Field, Number, Step, TRUE, power};
use crate::ir::{Binary, Cast, Flags, Operation, Predicate, Type, Typed};
use enclose_runtime::roundoff::{Bitwise, Format, Id};

/// The bits of a frozen value that one unknown number stands for.
const UNKNOWN_BITS: u32 = 32;

pub fn format_of(ty: &Type) -> Step<Format> {
    if let Type::Float(format) = *ty.lane() { Ok(format) } else { Err(MALFORMED.to_owned()) }
}

impl Lowering<'_> {
    pub fn compute(&mut self, operation: &Operation) -> Step<Value> {
        match operation {
            &Operation::Integer(binary, flags, ref operands) => {
                let operands = self.values(operands)?;
                self.require_divisor(binary, &operands)?;
                self.lanewise(&operands, &mut |this, it| {
                    this.integer(binary, flags, &it[0], &it[1]).map(Into::into)
                })
            }
            &Operation::Float(op, flags, ref operands) => {
                let (format, operands) = (format_of(&operands[0].ty)?, self.values(operands)?);
                self.on_floats(&operands, (format, flags), |this, args| {
                    Ok(this.builder.apply(op, format, args))
                })
            }
            &Operation::Compare(predicate, flags, ref typed) => {
                let operands = self.values(typed)?;
                self.lanewise(&operands, &mut |this, it| {
                    this.compare(predicate, flags, &typed[0].ty, it).map(Into::into)
                })
            }
            Operation::Cast(cast, flags, value, to) => self.cast(*cast, *flags, value, to),
            Operation::Select(flags, typed) => {
                let operands = self.values(typed)?;
                let chosen = self.select(&operands)?;
                self.flagged(chosen, &typed[1].ty, *flags)
            }
            Operation::Freeze(value) => self.value(value)?.map(&mut |bits| Ok(self.freeze(bits))),
            Operation::Address { flags, ty, base, indices } => {
                let operands = self.values([base].into_iter().chain(indices))?;
                self.lanewise(&operands, &mut |this, it| {
                    this.address(*flags, ty, it).map(Into::into)
                })
            }
            Operation::ExtractValue(whole, path) => {
                path.iter().try_fold(self.value(whole)?, |value, &place| {
                    Ok(value.parts()?.get(place).ok_or(MALFORMED)?.clone())
                })
            }
            Operation::InsertValue([whole, part], path) => {
                inserted(&self.value(whole)?, path, self.value(part)?)
            }
            Operation::ExtractElement([vector, index]) => {
                let (vector, index) = (self.value(vector)?, self.value(index)?);
                let lanes = Vec::from_iter(vector.scalars().into_iter().cloned());
                self.at_lane(&index, lanes.len(), |this, index| {
                    Ok(this.builder.choose_among(index, 0.0, &lanes).into())
                })
            }
            Operation::InsertElement([vector, lane, index]) => {
                let (vector, lane, index) =
                    (self.value(vector)?, self.value(lane)?, self.value(index)?);
                self.at_lane(&index, vector.parts()?.len(), |this, index| {
                    let mut place = -1.0;
                    vector.map(&mut |old| {
                        place += 1.0;
                        let is_other = this.builder.is_outside(index, place, place + 1.0);
                        Ok(this.builder.choose(is_other, old, lane.scalar()?))
                    })
                })
            }
            Operation::Shuffle([first, second, order]) => {
                let (both, width) = (self.values([first, second])?, first.ty.lane().bits());
                let lanes = Vec::from_iter(both.iter().flat_map(Value::scalars));
                self.value(order)?.map(&mut |place| match place.as_constant() {
                    _ if place.fields.iter().any(Field::is_void) => {
                        Ok(Bits::zero(width).with_poison(TRUE))
                    }
                    place => {
                        Ok((*place.and_then(|place| lanes.get(place as usize)).ok_or(MALFORMED)?)
                            .clone())
                    }
                })
            }
            Operation::Unknown(what) => Err(what.clone()),
            _ => Err("an instruction out of its place".to_owned()),
        }
    }

    /// A divisor that may be poison or zero is undefined behaviour, as is a quotient that
    /// overflows.
    fn require_divisor(&mut self, binary: Binary, operands: &[Value]) -> Step<()> {
        let (Binary::Quotient { is_signed } | Binary::Remainder { is_signed }) = binary else {
            return Ok(());
        };
        for (a, b) in operands[0].scalars().into_iter().zip(operands[1].scalars()) {
            let is_bad = self.strictly(&b.clone().into(), "a divisor", |this, b| {
                this.builder.is_bad_division(a, b, is_signed)
            })?;
            self.forbid(is_bad, Kind::Undefined, "a division by zero, or one that overflows");
        }
        Ok(())
    }

    fn integer(&mut self, binary: Binary, flags: Flags, a: &Bits, b: &Bits) -> Step<Bits> {
        let builder = &mut self.builder;
        let (result, must_be_zero) = match binary {
            Binary::Arithmetic(op) => return builder.arithmetic(op, flags, a, b),
            Binary::Shift(shift) => return builder.shift(shift, flags, a, b),
            Binary::Remainder { is_signed } => {
                return builder.divide(a, b, is_signed).map(|[_, remainder]| remainder);
            }
            Binary::Quotient { is_signed } => builder
                .divide(a, b, is_signed)
                .map(|[quotient, rest]| (quotient, flags.exact.then_some(rest)))?,
            Binary::Bitwise(op) => (
                builder.bitwise(op, a, b)?,
                flags.disjoint.then(|| builder.bitwise(Bitwise::And, a, b)).transpose()?,
            ),
        };
        if let Some(bits) = must_be_zero {
            let is_broken = builder.is_nonzero(&bits)?;
            builder.taint(is_broken);
        }
        Ok(result)
    }

    /// An operation on floats of one format, lane by lane.
    pub fn on_floats(
        &mut self,
        operands: &[Value],
        (format, flags): (Format, Flags),
        mut operate: impl FnMut(&mut Self, &[Number]) -> Step<Number>,
    ) -> Step<Value> {
        self.lanewise(operands, &mut |this, lanes| {
            let args = this.floats(lanes, format, flags)?;
            let result = operate(this, &args)?;
            this.taint_unless_finite(result, flags);
            Ok(Bits::float(result, this.builder.format(result)).into())
        })
    }

    /// The operands of an instruction. With `nsz`, each zero among them may change its sign.
    fn floats(&mut self, operands: &[Bits], format: Format, flags: Flags) -> Step<Vec<Number>> {
        let floats = Step::<Vec<_>>::from_iter(
            operands.iter().map(|bits| self.builder.float(bits, format)),
        )?;
        floats.iter().for_each(|&x| self.taint_unless_finite(x, flags));
        Ok(floats
            .into_iter()
            .map(|x| if flags.nsz { self.builder.either_zero(x) } else { x })
            .collect())
    }

    /// A value with the meaning of an instruction's fast-math flags, if it has any.
    pub fn flagged(&mut self, value: Value, ty: &Type, flags: Flags) -> Step<Value> {
        if flags.nnan || flags.ninf || flags.nsz {
            self.on_floats(&[value], (format_of(ty)?, flags), |_, x| Ok(x[0]))
        } else {
            Ok(value)
        }
    }

    /// With `nnan` a NaN among the operands and the result gives poison, and with `ninf` an
    /// infinity.
    fn taint_unless_finite(&mut self, x: Number, flags: Flags) {
        let is_nan = if flags.nnan { self.builder.is_nan(x) } else { FALSE };
        let is_infinite = if flags.ninf { self.builder.is_infinite(x) } else { FALSE };
        self.builder.taint(is_nan);
        self.builder.taint(is_infinite);
    }

    fn compare(
        &mut self,
        predicate: Predicate,
        flags: Flags,
        ty: &Type,
        operands: &[Bits],
    ) -> Step<Bits> {
        if let Ok(format) = format_of(ty) {
            let floats = self.floats(operands, format, flags)?;
            return self.builder.compare_floats(predicate, floats[0], floats[1]).map(Bits::truth);
        }
        let (builder, a, b) = (&mut self.builder, &operands[0], &operands[1]);
        if flags.samesign {
            let (first, second) = (builder.sign(a)?, builder.sign(b)?);
            let differ = builder.differ(first, second);
            builder.taint(differ);
        }
        builder.compare(predicate, a, b).map(Bits::truth)
    }

    fn cast(&mut self, cast: Cast, flags: Flags, typed: &Typed, to: &Type) -> Step<Value> {
        let (value, width) = (self.value(typed)?, to.lane().bits());
        match cast {
            Cast::Bits if typed.ty.bits() == to.bits() => {
                return Ok(Value::with_bits(to, value.bits()));
            }
            Cast::FloatToFloat => {
                let (from, to) = (format_of(&typed.ty)?, format_of(to)?);
                return self
                    .on_floats(&[value], (from, flags), |this, x| Ok(this.builder.cast(x[0], to)));
            }
            _ => {}
        }
        let value = self.lanewise(&[value], &mut |this, lane| {
            let (builder, bits) = (&mut this.builder, &lane[0]);
            let is_negative = if flags.nneg { builder.sign(bits)? } else { FALSE };
            builder.taint(is_negative);
            for (is_signed, _) in
                [(false, flags.nuw), (true, flags.nsw)].into_iter().filter(|flag| flag.1)
            {
                let is_cut = builder.exceeds(bits, is_signed, (width, is_signed))?;
                builder.taint(is_cut);
            }
            Ok(Value::from(match cast {
                Cast::Extend { is_signed } => builder.resize(bits, width, is_signed)?,
                Cast::FloatToInteger { is_signed } => {
                    let x = builder.float(bits, format_of(&typed.ty)?)?;
                    builder.to_integer(x, width, is_signed)
                }
                Cast::IntegerToFloat { is_signed } => {
                    Bits::float(builder.to_float(bits, format_of(to)?, is_signed)?, format_of(to)?)
                }
                Cast::Truncate | Cast::Bits | Cast::FloatToFloat => {
                    builder.resize(bits, width, false)?
                }
            }))
        })?;
        self.flagged(value, to, flags)
    }

    /// `select`, which is poison where its condition is, or the value that it chooses.
    fn select(&mut self, operands: &[Value]) -> Step<Value> {
        self.by_lanes(operands, &mut |this, lanes| {
            let outer = std::mem::replace(&mut this.builder.poison, FALSE);
            let condition = this.unpoisoned(lanes[0]);
            let condition = this.builder.bit(&condition, 0)?;
            let poison = std::mem::replace(&mut this.builder.poison, outer);
            let chosen = this.builder.choose(condition, lanes[1], lanes[2]);
            Ok(this.poisoned(&chosen, poison).into())
        })
    }

    /// The same bits, which are also poison where a condition holds.
    fn poisoned(&mut self, bits: &Bits, poison: Id) -> Bits {
        bits.fields
            .iter()
            .map(|it| Field { poison: self.builder.or(it.poison, poison), ..it.clone() })
            .collect()
    }

    /// What is made with the index of a lane. It is all poison if there is no such lane.
    fn at_lane(
        &mut self,
        index: &Value,
        lanes: usize,
        make: impl FnOnce(&mut Self, Number) -> Step<Value>,
    ) -> Step<Value> {
        let outer = std::mem::replace(&mut self.builder.poison, FALSE);
        let index = self.unpoisoned(index.scalar()?);
        let index = self.builder.number(&index, false)?.ok_or("the index of a lane, so large")?;
        let is_outside = self.builder.is_outside(index, 0.0, lanes as f64);
        self.builder.taint(is_outside);
        let poison = std::mem::replace(&mut self.builder.poison, outer);
        make(self, index)?.map(&mut |bits| Ok(self.poisoned(bits, poison)))
    }

    /// `freeze`: any bits in place of a scalar that is poison, and of each field that is `undef`.
    fn freeze(&mut self, bits: &Bits) -> Bits {
        let (builder, mut fields) = (&mut self.builder, Vec::new());
        let poison = builder.poison_of(bits);
        for field in &bits.fields {
            let is_free = builder.or(poison, field.undefined);
            let plain = Bits::from(Field { poison: FALSE, undefined: FALSE, ..field.clone() });
            let limbs = if is_free == FALSE { Vec::new() } else { plain.limbs(UNKNOWN_BITS) };
            let any = limbs
                .iter()
                .map(|limb| Bits::whole(builder.any(0.0, power(limb.width()) - 1.0), limb.width()));
            let any = Bits::join(any);
            fields.push(builder.choose(is_free, &any, &plain));
        }
        Bits::join(fields)
    }
}

/// An aggregate with a new part at the end of a path.
fn inserted(whole: &Value, path: &[usize], part: Value) -> Step<Value> {
    let [place, rest @ ..] = path else { return Ok(part) };
    let mut parts = whole.parts()?.to_vec();
    let old = parts.get_mut(*place).ok_or(MALFORMED)?;
    *old = inserted(old, rest, part)?;
    Ok(parts.into_iter().collect())
}
