//! What to write for the notation of other languages.
//!
//! A hint never changes the meaning. It is an exact equivalent that can stand wherever the original
//! stood, or it says which reading it is for, or it only states a fact.

use super::call::{OTHERS, lookup};
use super::foreign;
use crate::number::Function;

/// The advice for a character, or a word, that the language lacks.
pub(super) fn replacement(text: &str) -> Option<&'static str> {
    Some(match text {
        "..." | "…" => "a range has two dots, as in `0..0.5`",
        "->" | "→" | "↦" => "write `=>` between the ranges and the expression",
        "=<" => "write `<=`",
        "&" | "∧" | "and" => "write `&&` between conditions",
        "∨" | "or" => "write `||` between conditions",
        "¬" | "not" => "write `!(…)` around a condition",
        "|" => "write `abs(x)` for `|x|`, or `||` between conditions",
        "mod" => REMAINDER,
        "√" => "write `sqrt(…)`",
        "°" => "angles are in radians, and an angle of `d` degrees is `(d*pi/180)`",
        "—" => "write `-` for a minus sign",
        "/*" => "close the comment with `*/`",
        "\"" | "“" | "”" | "`" => "a problem has no quotation marks, in it or around it",
        "'" | "’" | "‘" => {
            "a problem has no quotation marks or primes, and digits are grouped as in `1_000`"
        }
        "as" => {
            "integers and floats are read exactly; for a cast that rounds, \
             cast before the macro and use the name of the result"
        }
        "\0" | "\u{fffd}" => "the text seems to be in another encoding, so save it as UTF-8",
        _ => return None,
    })
}

pub(super) const PERCENTAGE: &str = "`p` percent of `a` is `(a*p/100)`";

/// Languages differ in the sign, so the hint names its own.
const REMAINDER: &str = "for a remainder that is never negative, write `rem_euclid(a, b)`; \
                         `a % b` has the sign of `a`, as in Rust";

/// The names of the language's functions.
pub(super) fn functions() -> impl Iterator<Item = &'static str> {
    Function::ALL.iter().map(|function| function.name()).chain(OTHERS.map(|entry| entry.0))
}

/// The advice for a call, with this many arguments, of a function that the language lacks.
pub(super) fn function(path: &str, arguments: usize) -> Option<String> {
    // Another module's `sin` may be anything.
    let (module, name) = foreign::split(path);
    if !(module.is_empty() || foreign::is_module(module)) {
        return None;
    }
    let name = name.to_ascii_lowercase();
    let name = name.strip_prefix("arc").map_or(name.clone(), |rest| format!("a{rest}"));
    if let Some(advice) = foreign_function(&name, arguments) {
        return Some(advice.to_owned());
    }
    // One letter more, less or changed often names another function: `sinc`, `cosd`, `log3`.
    let takes_them = |known: &&str| lookup(known).is_some_and(|(_, all)| all.len() == arguments);
    let mut fitting = functions().filter(takes_them);
    let known =
        fitting.find(|known| matches!(slip(&name, known), Some(Slip::Case | Slip::Swap)))?;
    Some(format!("write `{known}`"))
}

fn foreign_function(name: &str, arguments: usize) -> Option<&'static str> {
    Some(match (name, arguments) {
        ("ulp", 1) => "only the claim of a `#[guard]` has floats, and with them `ulp`",
        ("log", 1) => "write `ln` or `log10`",
        ("log", 2) => "for the logarithm of `x` to the base `b`, write `(ln(x)/ln(b))`",
        ("lg", 1) => "write `log10` or `log2`",
        ("pow" | "power", 2) => "write `powf(x, p)`, which is `x^p`",
        ("square", 1) => "write `powi(x, 2)`, which is `x^2`",
        ("sqr", 1) => "write `powi(x, 2)` for the square, or `sqrt` for the root",
        ("fabs", 1) => "write `abs`",
        ("fmin", 2) => "write `min`",
        ("fmax", 2) => "write `max`",
        ("fma", 3) => "write `mul_add`",
        ("expm1", 1) => "write `exp_m1`",
        ("log1p", 1) => "write `ln_1p`",
        ("exp10", 1) => "write `powf(10, x)`, which is `10^x`",
        ("cot", 1) => "write `(cos(x)/sin(x))`",
        ("sec", 1) => "write `recip(cos(x))`",
        ("csc", 1) => "write `recip(sin(x))`",
        ("asec", 1) => "write `acos(recip(x))`",
        ("acsc", 1) => "write `asin(recip(x))`",
        ("round", 1) => "to round halves away from 0, as Rust does, write `round(x)`",
        ("fract", 1) => "for a fraction with the sign of `x`, as in Rust, write `(x - trunc(x))`",
        ("clip", 3) => "if the limits are in order, write `clamp`",
        ("sum" | "product" | "prod" | "all" | "any", _) => {
            "it takes an index, as in `sum(i in 0..4 => x[i])`; so do `product`, `all` and `any`"
        }
        ("d" | "derivative", 2) => "write `diff`",
        ("sign" | "sgn", 1) => "write `if x < 0 { -1 } else if x > 0 { 1 } else { 0 }`",
        ("mod", 2) => REMAINDER,
        ("fmod", 2) => "write `(a % b)`",
        ("to_radians", 1) => "write `(x*pi/180)`",
        ("to_degrees", 1) => "write `(x*180/pi)`",
        _ => return None,
    })
}

/// How two names differ, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slip {
    /// In the case of letters, or not at all.
    Case,
    /// Two neighbours have changed places.
    Swap,
    /// One letter is added, left out or changed.
    Letter,
}

/// Any two names shorter than this are a slip apart.
const MIN_SLIPPED_LENGTH: usize = 3;

/// The one slip of the hand that makes `name` of `known`.
pub(super) fn slip(name: &str, known: &str) -> Option<Slip> {
    let (a, b) = (name.as_bytes(), known.as_bytes());
    let same = |(x, y): &(&u8, &u8)| x.eq_ignore_ascii_case(y);
    let head = a.iter().zip(b).take_while(same).count();
    let tail = a[head..].iter().rev().zip(b[head..].iter().rev()).take_while(same).count();
    match (&a[head..a.len() - tail], &b[head..b.len() - tail]) {
        ([], []) => Some(Slip::Case),
        _ if a.len() < MIN_SLIPPED_LENGTH => None,
        ([_], [] | [_]) | ([], [_]) => Some(Slip::Letter),
        ([w, x], [y, z]) if w == z && x == y => Some(Slip::Swap),
        _ => None,
    }
}
