//! Runs one operation on real floats.

use super::floats::Floats;
use super::format::{Format, single};
use super::op::{Node, Op};
use crate::number::{Binary, Function};

/// What this machine makes of an arithmetic operation or a library call, if Rust has it.
pub(super) fn run(node: &Node, [a, b, c]: [f64; 3]) -> Option<f64> {
    macro_rules! run_on {
        ($a:expr, $b:expr, $c:expr) => {{
            let (a, b) = ($a, $b);
            match node.op {
                Op::Cast => a,
                Op::Neg => -a,
                Op::Abs => a.abs(),
                Op::Add => a + b,
                Op::Sub => a - b,
                Op::Mul => a * b,
                Op::Div => a / b,
                Op::Rem => a % b,
                Op::MulAdd => a.mul_add(b, $c),
                Op::Sqrt => a.sqrt(),
                Op::Min => a.min(b),
                Op::Max => a.max(b),
                Op::Whole(whole) => return Some(whole.of(a.into())),
                Op::Powi(n) => a.powi(n),
                Op::Call2(Binary::Atan2) => a.atan2(b),
                Op::Call2(Binary::Hypot) => a.hypot(b),
                Op::Call2(Binary::Pow) => a.powf(b),
                Op::Call(function) => run_on!(@ function, a;
                    Sqrt sqrt Cbrt cbrt Exp exp Exp2 exp2 ExpM1 exp_m1 Ln ln Ln1p ln_1p Log2 log2
                    Log10 log10 Sin sin Cos cos Tan tan Asin asin Acos acos Atan atan Sinh sinh
                    Cosh cosh Tanh tanh Asinh asinh Acosh acosh Atanh atanh),
                _ => return None,
            }
        }};
        (@ $function:ident, $a:ident; $($variant:ident $method:ident)*) => {
            match $function {
                $(Function::$variant => $a.$method(),)*
                _ => return None,
            }
        };
    }
    Some(match node.format {
        Format::F32 => run_on!(single(a), single(b), single(c)).into(),
        _ => run_on!(a, b, c),
    })
}

/// The members of a set at which some operation changes its ways: its ends, NaN, and on either side
/// zero, the least float, 1 and the greatest float.
fn landmarks(format: Format, x: Floats) -> Vec<f64> {
    let mut found = if x.lo <= x.hi { vec![x.lo, x.hi] } else { Vec::new() };
    for size in [0.0, format.tiny(), 1.0, format.greatest()] {
        found.extend(
            [-size, size].into_iter().filter(|&it| x.intersect(Floats::point(it)).is_some()),
        );
    }
    found.extend(x.nan.then_some(f64::NAN));
    found
}

/// Runs an operation on every combination of its operands' landmarks, and gives `keep` each result.
pub(super) fn at_landmarks(node: &Node, args: &[Floats; 3], keep: impl Fn(f64) -> bool) -> Floats {
    let is_square = node.args[0] == node.args[1];
    let [first, second, third] = [0, 1, 2].map(|place| match place {
        _ if place >= node.arity || (place == 1 && is_square) => vec![0.0],
        _ => landmarks(node.format, args[place]),
    });
    let mut all = Floats::NONE;
    for &a in &first {
        for &b in &second {
            for &c in &third {
                all = all.hull(match run(node, [a, if is_square { a } else { b }, c]) {
                    Some(result) if keep(result) => Floats::point(result),
                    Some(_) => Floats::NONE,
                    None => Floats::ALL,
                });
            }
        }
    }
    all
}
