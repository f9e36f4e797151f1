//! What each function of the language means in Rocq, and where it is defined.

use super::names::Names;
use super::polynomial::rational;
use super::print::ANY;
use crate::syntax::{Op, Term, transcribe};

/// The greatest exponent that is written as a `nat`, which Rocq holds in unary.
const MAX_POWER: u32 = 1000;

const PARAMETERS: [&str; 3] = ["a", "b", "c"];

/// The functions that Rocq lacks, and that have no plain definition.
pub const MISSING: [&str; 2] = ["erf", "erfc"];

/// The functions that Rocq defines as these formulas, and that Interval knows only by them.
const LIBRARY: [(&str, &str); 4] = [
    // Interval's own tangent covers one period.
    ("tan", "sin(a)/cos(a)"),
    ("sinh", "(exp(a) - exp(-a))/2"),
    ("cosh", "(exp(a) + exp(-a))/2"),
    ("asinh", "ln(a + sqrt(a^2 + 1))"),
];

/// The functions that a script defines. Each formula is right wherever the function is defined.
const DEFINED: [(&str, &str); 16] = [
    ("exp2", "exp(a*ln(2))"),
    ("exp_m1", "exp(a) - 1"),
    ("ln_1p", "ln(1 + a)"),
    ("log2", "ln(a)/ln(2)"),
    ("log10", "ln(a)/ln(10)"),
    ("acosh", "ln(a + sqrt(a^2 - 1))"),
    ("atanh", "ln((1 + a)/(1 - a))/2"),
    ("hypot", "sqrt(a^2 + b^2)"),
    ("cbrt", "if a < 0 { -(-a)^(1/3) } else { a^(1/3) }"),
    ("signum", "if a < 0 { -1 } else { 1 }"),
    ("round", "if a < 0 { ceil(a - 0.5) } else { floor(a + 0.5) }"),
    ("rem", "a - b*trunc(a/b)"),
    ("rem_euclid", "a - abs(b)*floor(a/abs(b))"),
    ("clamp", "min(max(a, b), c)"),
    ("mul_add", "a*b + c"),
    // Half the angle, from whichever of its two quotients does not cancel.
    (
        "atan2",
        "if 0 < b { 2*atan(a/(sqrt(a^2 + b^2) + b)) } \
         else if a < 0 { -pi/2 + 2*atan(b/(sqrt(a^2 + b^2) - a)) } \
         else { pi/2 - 2*atan(b/(sqrt(a^2 + b^2) + a)) }",
    ),
];

/// `Rpower` alone would make every power of zero or of a negative number 1.
const POWF: &str = "\
Definition powf (a b : R) : R :=
  if Rlt_bool 0 a then Rpower a b
  else if Req_bool b (IZR (Zfloor b)) then powerRZ a (Zfloor b) else 0.";

/// A text of the language, with these terms for `a`, `b` and `c`.
pub fn formula(text: &str, arguments: &[Term]) -> Term {
    let read = transcribe(&format!("a, b, c in -inf..inf => {text}")).expect("it is well formed");
    read.stack[0].map(&mut plain).map(&mut |part| match *part.op() {
        Op::Variable(index) => arguments[index].clone(),
        _ => part,
    })
}

/// An operation as Rocq has it: a sign is part of a literal, and a whole exponent is a `nat`.
pub fn plain(term: Term) -> Term {
    match term.parts() {
        (Op::Neg, [a]) if let Op::Number(value) = a.op() => Op::Number(-value).of([]),
        (Op::Call("powf"), [a, b])
            if let Some(n) = rational(b).and_then(|b| b.to_i32())
                && n.unsigned_abs() <= MAX_POWER =>
        {
            let power = Op::Power(n.unsigned_abs()).of([a.clone()]);
            if n < 0 { Op::Div.of([Term::integer(1), power]) } else { power }
        }
        _ => term,
    }
}

/// The condition for an operation to be defined where its operands are, unless it always is.
pub fn domain(term: &Term) -> Option<Term> {
    let text = match term.parts() {
        (Op::Div | Op::Call("rem" | "rem_euclid" | "recip"), [.., divisor]) => {
            let mut base = divisor;
            while let (Op::Power(_), [inner]) = base.parts() {
                base = inner;
            }
            let is_plain = matches!(base.op(), Op::Number(value) if !value.is_zero());
            return (!is_plain).then(|| formula("a != 0", std::slice::from_ref(divisor)));
        }
        (Op::Call("sqrt"), _) => "0 <= a",
        (Op::Call("ln" | "log2" | "log10"), _) => "0 < a",
        (Op::Call("ln_1p"), _) => "-1 < a",
        (Op::Call("asin" | "acos"), _) => "-1 <= a <= 1",
        (Op::Call("atanh"), _) => "-1 < a < 1",
        (Op::Call("acosh"), _) => "1 <= a",
        (Op::Call("tan"), _) => "cos(a) != 0",
        (Op::Call("atan2"), _) => "0 < abs(a) + abs(b)",
        (Op::Call("clamp"), _) => "b <= c",
        (Op::Call("powf"), [_, exponent]) => match rational(exponent) {
            Some(value) if !value.is_integer() && value.signum() > 0 => "0 <= a",
            Some(value) if !value.is_integer() => "0 < a",
            _ => "0 < a || (0 <= a && 0 <= b || a < 0 && b == floor(b))",
        },
        _ => return None,
    };
    Some(formula(text, term.operands()))
}

/// A call as its formula, if it has one.
pub fn unfolded(term: &Term) -> Option<Term> {
    let entry = LIBRARY.iter().chain(&DEFINED).find(|entry| *term.op() == Op::Call(entry.0))?;
    Some(formula(entry.1, term.operands()))
}

/// The name and the text of each definition that a script may need.
pub fn definitions() -> impl DoubleEndedIterator<Item = (&'static str, String)> {
    let define = |(name, text)| {
        let variables = PARAMETERS.map(str::to_owned).into();
        let names = Names { variables, whole: vec![false; PARAMETERS.len()], lets: Vec::new() };
        let body = formula(text, &[0, 1, 2].map(|index| Op::Variable(index).of([])));
        let used = PARAMETERS[..=body.occurrences().into_iter().max().unwrap_or(0)].join(" ");
        (name, format!("Definition {name} ({used} : R) : R := {}.", names.show(&body, ANY)))
    };
    [("powf", POWF.to_owned())].into_iter().chain(DEFINED.into_iter().map(define))
}
