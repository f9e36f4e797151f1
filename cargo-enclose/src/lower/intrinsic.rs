//! LLVM's intrinsics on integers, vectors and memory.

use super::instruction::format_of;
use super::lowering::{Kind, Lowering, Object};
use super::value::{MALFORMED, Value};
use crate::bits::{Bits, Step, TRUE};
use crate::ir::{Arithmetic, Call};
use enclose_runtime::roundoff::Bitwise;

/// The words of an intrinsic's name after `llvm.`, without those that name its types.
pub fn base_name(name: &str) -> Option<String> {
    let is_type = |word: &&str| {
        word.starts_with(['i', 'f', 'v', 'p'])
            && word[1..].starts_with(|c: char| c.is_ascii_digit())
    };
    Some(
        Vec::from_iter(name.strip_prefix("llvm.")?.split('.').take_while(|word| !is_type(word)))
            .join("."),
    )
}

fn arithmetic(name: &str) -> Option<Arithmetic> {
    [("add", Arithmetic::Add), ("sub", Arithmetic::Sub), ("mul", Arithmetic::Mul)]
        .into_iter()
        .find(|it| it.0 == name)
        .map(|it| it.1)
}

impl Lowering<'_> {
    /// `None` if it is none of these.
    pub fn intrinsic(&mut self, name: &str, call: &Call, args: &[Value]) -> Step<Option<Value>> {
        match (name, args) {
            ("experimental.noalias.scope.decl" | "sideeffect" | "donothing", _) => {}
            ("expect", [value, _]) => return Ok(Some(value.clone())),
            // It may give either answer, as later passes decide it.
            ("is.constant", [_]) => return Ok(Some(Bits::truth(self.builder.any_truth()).into())),
            ("assume", [holds, ..]) => {
                let holds =
                    self.strictly(holds, "an assumption", |this, bits| this.builder.bit(bits, 0))?;
                let fails = self.builder.not(holds);
                self.forbid(fails, Kind::Undefined, "an assumption that fails");
            }
            ("lifetime.start" | "lifetime.end", [.., slot]) => {
                let targets = self.builder.targets(slot.scalar()?)?;
                let object = targets[0].object.filter(|&id| {
                    targets.len() == 1 && matches!(self.objects[id], Object::Slot { .. })
                });
                let object = object.ok_or("the lifetime of what is not one stack slot")?;
                self.state.slots.remove(&object);
                self.state
                    .slots
                    .extend((name == "lifetime.start").then(|| (object, Default::default())));
            }
            ("memcpy" | "memmove" | "memset", [to, from, length, _]) => {
                self.copy(name, to, from, length)?
            }
            (_, [first, ..]) => {
                let operation = name.strip_prefix("vector.reduce.").filter(|_| args.len() == 1);
                if let (Some(operation), Ok([first, rest @ ..])) = (operation, first.parts()) {
                    let mut lanes = rest.iter();
                    return lanes.try_fold(Some(first.clone()), |all, lane| match all {
                        Some(all) => self.on_integers(operation, call, &[all, lane.clone()]),
                        None => Ok(None),
                    });
                }
                return self.on_integers(name, call, args);
            }
            _ => return Ok(None),
        }
        Ok(Some(Value::void()))
    }

    fn on_integers(&mut self, name: &str, call: &Call, args: &[Value]) -> Step<Option<Value>> {
        let mut is_known = true;
        let value = self.lanewise(args, &mut |this, lanes| {
            let value = this.on_lanes(name, call, lanes)?;
            is_known &= value.is_some();
            Ok(value.unwrap_or(Value::void()))
        })?;
        // Each lane gives a pair, where LLVM has a pair of vectors.
        let is_transposed = name.ends_with("overflow") && args[0].parts().is_ok();
        Ok((is_known && !is_transposed).then_some(value))
    }

    fn on_lanes(&mut self, name: &str, call: &Call, lanes: &[Bits]) -> Step<Option<Value>> {
        let (builder, width) = (&mut self.builder, call.returns.lane().bits());
        let (sign, rest) = name.split_at_checked(1).ok_or(MALFORMED)?;
        let is_signed = sign == "s";
        let (word, suffix) =
            rest.split_once('.').filter(|_| matches!(sign, "s" | "u")).unwrap_or_default();
        Ok(Some(Value::from(match (name, lanes, arithmetic(word), suffix) {
            (_, [a, b], Some(op), "with.overflow") => {
                let (low, overflows) = builder.overflowing(op, a, b, is_signed)?;
                return Ok(Some([low, Bits::truth(overflows)].into_iter().collect()));
            }
            (_, [a, b], Some(op @ (Arithmetic::Add | Arithmetic::Sub)), "sat") => {
                builder.saturating(op, a, b, is_signed)?
            }
            ("smin" | "umin" | "smax" | "umax", [a, b], ..) => {
                builder.extremum(rest == "min", a, b, is_signed)?
            }
            ("scmp" | "ucmp", [a, b], ..) => {
                let (less, greater) =
                    (builder.is_less(a, b, is_signed)?, builder.is_less(b, a, is_signed)?);
                let rest = builder.choose(greater, &Bits::constant(1, width), &Bits::zero(width));
                builder.choose(less, &Bits::repeated(TRUE, width), &rest)
            }
            // The second operand says whether one awkward value gives poison.
            ("abs" | "ctlz" | "cttz", [x, is_poison], ..) => {
                let awkward =
                    Bits::constant(if name == "abs" { 1 << (width - 1) } else { 0 }, width);
                let is_plain = if is_poison.as_constant() == Some(0) {
                    TRUE
                } else {
                    builder.are_unequal(x, &awkward)?
                };
                let is_awkward = builder.not(is_plain);
                builder.taint(is_awkward);
                match name {
                    "abs" => builder.size(x)?,
                    "ctlz" => builder.leading_zeros(x)?,
                    _ => builder.trailing_zeros(x)?,
                }
            }
            ("ctpop", [x], ..) => builder.count_ones(x)?,
            ("bswap" | "bitreverse", [x], ..) => {
                Bits::join(x.limbs(if name == "bswap" { 8 } else { 1 }).into_iter().rev())
            }
            ("fshl" | "fshr", [high, low, amount], ..) => {
                builder.funnel(name == "fshl", [high, low, amount])?
            }
            ("fptosi.sat" | "fptoui.sat", [x], ..) => {
                let x = builder.float(x, format_of(&call.arguments[0].0.ty)?)?;
                builder.to_integer_saturating(x, width, name == "fptosi.sat")
            }
            ("is.fpclass", [x, classes], ..) => {
                let x = builder.float(x, format_of(&call.arguments[0].0.ty)?)?;
                Bits::truth(
                    builder.is_in_classes(x, classes.as_constant().ok_or(MALFORMED)? as u32),
                )
            }
            // The steps of `llvm.vector.reduce`.
            ("add" | "mul", [a, b], ..) => {
                builder.wrapping(arithmetic(name).ok_or(MALFORMED)?, a, b)?
            }
            ("and", [a, b], ..) => builder.bitwise(Bitwise::And, a, b)?,
            ("or", [a, b], ..) => builder.bitwise(Bitwise::Or, a, b)?,
            ("xor", [a, b], ..) => builder.bitwise(Bitwise::Xor, a, b)?,
            _ => return Ok(None),
        })))
    }
}
