//! Runs a program with Rust's own floats, and with fractions.

use crate::number::{Binary, Function, Rational};
use crate::roundoff::{Finite, Format, Id, Kernel, Op, Whole};

#[derive(Debug)]
pub struct Run {
    pub inputs: Vec<f64>,
    /// Each node's float. Under `Finite::All` it is 0 in place of a NaN or an infinity.
    pub floats: Vec<f64>,
    /// Each node's ideal value, unless that is undefined or irrational.
    pub ideals: Vec<Option<Rational>>,
    /// Each node's value as a claim reads it: its float, or the exact result on such values.
    values: Vec<Option<Rational>>,
    faults: Vec<bool>,
}

impl Run {
    pub fn new(kernel: &Kernel, inputs: Vec<f64>) -> Self {
        let (floats, ideals, values, faults) = Default::default();
        let mut run = Self { inputs, floats, ideals, values, faults };
        for node in &kernel.program.nodes {
            let operands =
                |all: &[Option<Rational>]| node.args.map(|arg| all.get(arg).cloned().flatten());
            let is_claimed = node.format == Format::Exact
                && node.arity > 0
                && !matches!(node.op, Op::Not | Op::And | Op::Or);
            let value = match node.op {
                Op::Roundoff => run.roundoff(kernel),
                op if is_claimed => exact(op, operands(&run.values)),
                _ => None,
            };
            let mut float = match &value {
                Some(value) if matches!(node.op, Op::Less | Op::Ulp(_)) => value.enclosure().lo(),
                _ => float(
                    node.op,
                    node.format,
                    node.args.map(|arg| run.floats.get(arg).copied().unwrap_or(0.0)),
                    &run.inputs,
                ),
            };
            run.faults.push(!float.is_finite());
            if !float.is_finite() && kernel.program.finite() == Finite::All {
                float = 0.0;
            }
            let ideal = if node.arity == 0 {
                Rational::from_f64(float)
            } else {
                exact(node.op, operands(&run.ideals))
            };
            run.floats.push(float);
            run.ideals.push(ideal.filter(|ideal| ideal.bits() < 20_000));
            run.values.push(if is_claimed || node.op == Op::Roundoff {
                value
            } else {
                Rational::from_f64(float)
            });
        }
        run
    }

    pub fn exact(&self, id: Id) -> Option<Rational> {
        self.values[id].clone()
    }

    pub fn roundoff(&self, kernel: &Kernel) -> Option<Rational> {
        let result = kernel.results[0];
        Some((&Rational::from_f64(self.floats[result])? - self.ideals[result].as_ref()?).abs())
    }

    pub fn is_allowed(&self, kernel: &Kernel) -> bool {
        kernel.assumption.is_none_or(|id| self.floats[id] == 1.0)
    }

    pub fn is_safe(&self, kernel: &Kernel) -> bool {
        kernel.checks.iter().all(|check| !self.faults[check.operation.unwrap()])
    }
}

#[expect(clippy::cast_possible_truncation, reason = "the rounding is what is tested")]
pub fn float(op: Op, format: Format, [a, b, c]: [f64; 3], inputs: &[f64]) -> f64 {
    macro_rules! float {
        ($float:ty) => {{
            let [a, b, c] = [a, b, c].map(|x| x as $float);
            f64::from(match op {
                Op::Input(i) => inputs[i] as $float,
                Op::Const(bits) => f64::from_bits(bits) as $float,
                Op::Cast => a,
                Op::Add => a + b,
                Op::Sub => a - b,
                Op::Mul => a * b,
                Op::Div => a / b,
                Op::Rem => a % b,
                Op::MulAdd => a.mul_add(b, c),
                Op::Abs => a.abs(),
                Op::Neg => -a,
                Op::Sqrt => a.sqrt(),
                Op::Min | Op::And => a.min(b),
                Op::Max | Op::Or => a.max(b),
                Op::Whole(Whole::Floor) => a.floor(),
                Op::Whole(Whole::Ceil) => a.ceil(),
                Op::Whole(Whole::Trunc) => a.trunc(),
                Op::Whole(Whole::Round) => a.round(),
                Op::Whole(Whole::RoundTiesEven) => a.round_ties_even(),
                Op::Powi(n) => a.powi(n),
                Op::Call(Function::Exp) => a.exp(),
                Op::Call(Function::Ln) => a.ln(),
                Op::Call(Function::Sin) => a.sin(),
                Op::Call(Function::Atan) => a.atan(),
                Op::Call(Function::Acos) => a.acos(),
                Op::Call(Function::Asinh) => a.asinh(),
                Op::Call(Function::Acosh) => a.acosh(),
                Op::Call(Function::Atanh) => a.atanh(),
                Op::Call(Function::Ln1p) => a.ln_1p(),
                Op::Call2(Binary::Atan2) => a.atan2(b),
                Op::Call2(Binary::Pow) => a.powf(b),
                Op::Call2(Binary::Hypot) => a.hypot(b),
                Op::Less => u8::from(a < b).into(),
                Op::Nan => u8::from(a.is_nan()).into(),
                Op::Infinite => u8::from(a == <$float>::INFINITY).into(),
                Op::Not => 1.0 - a,
                Op::Select => [c, b][usize::from(a != 0.0)],
                _ => 0.0,
            })
        }};
    }
    let natural = |x: f64, most: u64| (x.round() as i128).clamp(0, most.into()).unsigned_abs();
    match op {
        Op::Exponent(Format::F32) => return f64::from((a as f32).to_bits() << 1 >> 24),
        Op::Exponent(_) => return (a.to_bits() << 1 >> 53) as f64,
        Op::Table(table) => {
            return f64::from_bits(table[natural(a, table.len() as u64 - 1) as usize]);
        }
        Op::Bitwise(op) => {
            let [a, b] = [a, b].map(|x| natural(x, (1 << 53) - 1));
            return op.of(a, b) as f64;
        }
        _ => {}
    }
    if format == Format::F32 { float!(f32) } else { float!(f64) }
}

fn exact(op: Op, [a, b, c]: [Option<Rational>; 3]) -> Option<Rational> {
    let (a, b, half) = (&a?, b.as_ref(), Rational::new(1, 2)?);
    let trunc = |x: Rational| if x.signum() < 0 { x.ceil() } else { x.floor() };
    Some(match op {
        Op::Cast => a.clone(),
        Op::Add => a + b?,
        Op::Sub => a - b?,
        Op::Mul => a * b?,
        Op::Div => a * &b?.recip()?,
        Op::Rem => a - &(b? * &trunc(a * &b?.recip()?)),
        Op::MulAdd => &(a * b?) + &c?,
        Op::Abs => a.abs(),
        Op::Neg => -a,
        Op::Powi(n) => a.checked_pow(n)?,
        Op::Min | Op::And => a.min(b?).clone(),
        Op::Max | Op::Or => a.max(b?).clone(),
        Op::Whole(Whole::Floor) => a.floor(),
        Op::Whole(Whole::Ceil) => a.ceil(),
        Op::Whole(Whole::Trunc) => trunc(a.clone()),
        Op::Whole(Whole::Round) => trunc(if a.signum() < 0 { a - &half } else { a + &half }),
        Op::Whole(Whole::RoundTiesEven) => {
            let (up, down) = ((a + &half).floor(), (a - &half).ceil());
            if (&up * &half).is_integer() { up } else { down }
        }
        Op::Ulp(format) => {
            let below = format.floor(a.abs().enclosure().lo().min(format.greatest() * 0.75));
            Rational::from_f64(format.above(below) - below)?
        }
        // A step of these lies at a float, so the float toward zero is on the same side.
        Op::Exponent(format) => {
            let size = format.floor(a.abs().enclosure().lo());
            let is_beyond = format == Format::F32 && a.abs().enclosure().lo() >= 2f64.powi(128);
            Rational::from_f64(if is_beyond { 255.0 } else { float(op, format, [size; 3], &[]) })
                .filter(|_| a.enclosure().is_bounded())?
        }
        Op::Table(_) | Op::Bitwise(_) => {
            let [a, b] = [a, b?].map(|x| (x + &half).floor().enclosure().lo());
            Rational::from_f64(float(op, Format::F64, [a, b, a], &[]))?
        }
        Op::Less => i64::from(a < b?).into(),
        Op::Nan | Op::Infinite => Rational::ZERO,
        Op::Not => &Rational::ONE - a,
        Op::Select if a.is_zero() => c?,
        Op::Select => b?.clone(),
        _ => return None,
    })
}
