//! What is particular to a processor: a few intrinsics of SSE, and assembly of one plain
//! instruction.

use super::instruction::format_of;
use super::lowering::Lowering;
use super::value::{MALFORMED, Value};
use crate::bits::{Bits, Step, power};
use crate::ir::{Call, Flags, Predicate};
use enclose_runtime::roundoff::{Format, Op, Whole};

/// The predicates of `cmpps` and `cmppd`, by their codes.
const PREDICATES: [&str; 8] = ["oeq", "olt", "ole", "uno", "une", "uge", "ugt", "ord"];

/// The intrinsics that convert the first lane to an integer.
const CONVERSIONS: &str = "sse.cvtss2si sse.cvtss2si64 sse.cvttss2si sse.cvttss2si64 \
    sse2.cvtsd2si sse2.cvtsd2si64 sse2.cvttsd2si sse2.cvttsd2si64";

/// Instructions on one register or three, with the function that each computes.
const INSTRUCTIONS: [(&str, &str); 8] = [
    ("sqrtss ${0:x}, ${0:x}", "sqrt"),
    ("sqrtsd ${0:x}, ${0:x}", "sqrt"),
    ("fsqrt ${0:s}, ${0:s}", "sqrt"),
    ("fsqrt ${0:d}, ${0:d}", "sqrt"),
    ("frintn ${0:s}, ${0:s}", "roundeven"),
    ("frintn ${0:d}, ${0:d}", "roundeven"),
    ("fmadd ${0:s}, ${0:s}, ${1:s}, ${2:s}", "fma"),
    ("fmadd ${0:d}, ${0:d}, ${1:d}, ${2:d}", "fma"),
];

impl Lowering<'_> {
    /// An intrinsic of SSE or AVX by its name after `llvm.x86.`, unless it is none of these.
    pub fn x86(&mut self, name: &str, call: &Call, args: &[Value]) -> Step<Option<Value>> {
        let Some(Ok(format)) = call.arguments.first().map(|(first, _)| format_of(&first.ty)) else {
            return Ok(None);
        };
        if let Some(value) = self.on_first_lane(name, call, args)? {
            return Ok(Some(value));
        }
        let value = match (name, args) {
            ("sse.cmp.ps" | "sse2.cmp.pd", [a, b, code]) => {
                let word =
                    code.scalar()?.as_constant().and_then(|code| PREDICATES.get(code as usize));
                let predicate = word.and_then(|word| Predicate::named(word)).ok_or(MALFORMED)?;
                self.lanewise(&[a.clone(), b.clone()], &mut |this, lanes| {
                    let (a, b) = (
                        this.builder.float(&lanes[0], format)?,
                        this.builder.float(&lanes[1], format)?,
                    );
                    Ok(Bits::repeated(
                        this.builder.compare_floats(predicate, a, b)?,
                        lanes[0].width(),
                    )
                    .into())
                })
            }
            // The second operand, unless the first is strictly beyond it.
            ("sse.min.ps" | "sse2.min.pd" | "sse.max.ps" | "sse2.max.pd", [_, _]) => self
                .on_floats(args, (format, Flags::default()), |this, x| {
                    let is_first = if name.contains("min") {
                        this.builder.less(x[0], x[1])
                    } else {
                        this.builder.less(x[1], x[0])
                    };
                    Ok(this.builder.select(is_first, x[0], x[1]))
                }),
            ("sse2.cvttps2dq" | "sse2.cvtps2dq", [_]) => self.lanewise(args, &mut |this, lanes| {
                this.converted(name, (&lanes[0], format), 32).map(Into::into)
            }),
            (_, [vector]) if CONVERSIONS.split(' ').any(|it| it == name) => {
                let first = vector.parts()?.first().ok_or(MALFORMED)?.clone();
                self.lanewise(&[first], &mut |this, lanes| {
                    this.converted(name, (&lanes[0], format), call.returns.bits()).map(Into::into)
                })
            }
            _ => return Ok(None),
        };
        value.map(Some)
    }

    /// An intrinsic that does to the first lanes what its kin does to all. The other lanes are
    /// those of its first operand.
    fn on_first_lane(&mut self, name: &str, call: &Call, args: &[Value]) -> Step<Option<Value>> {
        let packed = match name {
            "sse.min.ss" | "sse.max.ss" | "sse.cmp.ss" => name.replace(".ss", ".ps"),
            "sse2.min.sd" | "sse2.max.sd" | "sse2.cmp.sd" => name.replace(".sd", ".pd"),
            _ => return Ok(None),
        };
        let first =
            |value: &Value| value.parts().ok().and_then(<[_]>::first).unwrap_or(value).clone();
        let mut lanes = args[0].parts()?.to_vec();
        let own = self.x86(&packed, call, &Vec::from_iter(args.iter().map(first)))?;
        *lanes.first_mut().ok_or(MALFORMED)? = own.ok_or(MALFORMED)?;
        Ok(Some(lanes.into_iter().collect()))
    }

    /// A float as a signed integer, truncated by `cvtt` and rounded by `cvt`. What is no value of
    /// the type gives the least one.
    fn converted(&mut self, name: &str, (bits, format): (&Bits, Format), width: u32) -> Step<Bits> {
        let (builder, end) = (&mut self.builder, power(width - 1));
        let rounding = if name.contains("cvtt") { Whole::Trunc } else { Whole::RoundTiesEven };
        let x = builder.float(bits, format)?;
        let whole = builder.apply(Op::Whole(rounding), format, &[x]);
        let is_outside = builder.is_outside(whole, -end, end);
        let within = builder.to_integer_saturating(whole, width, true);
        Ok(builder.choose(is_outside, &Bits::constant(1 << (width - 1), width), &within))
    }

    /// Inline assembly. That of `black_box` has no instruction and no output, and so does nothing.
    pub fn assembly(
        &mut self,
        (template, constraints): (&str, &str),
        call: &Call,
        args: &[Value],
    ) -> Step<Value> {
        let operands = Vec::from_iter(constraints.split(',').filter(|it| !it.starts_with('~')));
        if template.is_empty() && matches!(operands[..], [] | ["r"]) {
            return Ok(Value::void());
        }
        // The last operand is the one that is tied to the output.
        let is_tied = operands.len() == args.len() + 1
            && operands.last() == Some(&"0")
            && operands[0].starts_with('=');
        let mut args = args.to_vec();
        args.rotate_right(usize::from(is_tied));
        let is_double = format_of(&call.returns).is_ok_and(|_| call.returns.bits() == 64);
        let fits = |text: &str| {
            (text.contains("sd ") || text.contains(":d}")) == is_double && call.returns.bits() <= 64
        };
        let value = match INSTRUCTIONS
            .iter()
            .find(|(text, _)| *text == template && is_tied && fits(text))
        {
            Some((_, function)) => {
                self.float_function(function, Flags::default(), &args, &call.returns)?
            }
            None => None,
        };
        value.ok_or_else(|| {
            format!("the inline assembly `{}`", template.lines().next().unwrap_or_default())
        })
    }
}
