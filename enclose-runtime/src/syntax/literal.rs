//! The exact value of a number token.

use crate::graph::Builder;
use crate::number::{Rational, narrow};
use num_bigint::BigInt;

const SUFFIXES: [&str; 15] = [
    "", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64",
    "u128", "usize",
];

/// Why a token is no number.
#[derive(Clone, Copy)]
pub(super) enum Flaw {
    Malformed,
    /// It is a number up to this byte, and letters follow.
    LettersAt(usize),
}

pub(super) fn value(text: &str, builder: &mut Builder) -> Result<Rational, Flaw> {
    short(text.as_bytes()).map_or_else(|| general(text, builder), Ok)
}

/// A plain decimal whose numerator and denominator fit machine words.
fn short(mut rest: &[u8]) -> Option<Rational> {
    let (mut digits, mut exponent, mut after_point) = (0i64, 0i32, false);
    while let [first, tail @ ..] = rest {
        rest = tail;
        match first {
            b'0'..=b'9' => {
                digits = digits.checked_mul(10)?.checked_add((first - b'0').into())?;
                exponent -= i32::from(after_point);
            }
            b'.' => after_point = true,
            b'e' => {
                let (sign, tens, units) = match *tail {
                    [units] => (1, b'0', units),
                    [b'-', units] => (-1, b'0', units),
                    [b'-', tens, units] => (-1, tens, units),
                    [tens, units] => (1, tens, units),
                    _ => return None,
                };
                let digit = |byte: u8| byte.is_ascii_digit().then(|| i32::from(byte - b'0'));
                exponent += sign * (10 * digit(tens)? + digit(units)?);
                break;
            }
            _ => return None,
        }
    }
    let power = 10i64.checked_pow(exponent.unsigned_abs())?;
    if exponent < 0 {
        Rational::new(digits, power)
    } else {
        Some(digits.checked_mul(power)?.into())
    }
}

/// Any Rust literal. Its size is checked before any arithmetic is done.
#[cold]
fn general(text: &str, builder: &mut Builder) -> Result<Rational, Flaw> {
    let (radix, rest) = match text.as_bytes() {
        [b'0', b'x', next, ..] if next.is_ascii_hexdigit() || *next == b'_' => (16, &text[2..]),
        [b'0', b'o', b'0'..=b'7' | b'_', ..] => (8, &text[2..]),
        [b'0', b'b', b'0' | b'1' | b'_', ..] => (2, &text[2..]),
        _ => (10, text),
    };
    let (mut digits, mut rest) = take_digits(rest, radix);
    let mut exponent = 0;
    if radix == 10 {
        if let Some(tail) = rest.strip_prefix('.') {
            let (fraction, tail) = take_digits(tail, 10);
            exponent -= narrow::<i64>(fraction.len());
            digits += &fraction;
            rest = tail;
        }
        if let Some(signed) = rest.strip_prefix(['e', 'E'])
            && let (power, tail) = take_digits(signed.trim_start_matches(['+', '-', '−']), 10)
            && !power.is_empty()
        {
            let sign = if signed.starts_with(['-', '−']) { -1 } else { 1 };
            exponent += sign * i64::from(power.parse().unwrap_or(i32::MAX));
            rest = tail;
        }
    }
    if digits.is_empty() || rest.starts_with(|c: char| c == '.' || c.is_ascii_digit()) {
        return Err(Flaw::Malformed);
    }
    if !SUFFIXES.contains(&rest) {
        return Err(Flaw::LettersAt(text.len() - rest.len()));
    }
    let significant = digits.trim_matches('0');
    if significant.is_empty() {
        return Ok(Rational::ZERO);
    }
    exponent += narrow::<i64>(digits.len() - digits.trim_end_matches('0').len());
    // Each digit is at least a bit, so the digits beyond these cannot bring it back in bounds.
    let most = usize::try_from(Rational::MAX_BITS + 1).unwrap_or(usize::MAX);
    let kept = &significant[..significant.len().min(most)];
    let words = kept.len() as u64 / 16 + 1;
    let digits = builder.admit(words * words / 8, || {
        BigInt::parse_bytes(kept.as_bytes(), radix).expect("only digits").into()
    });
    // A power this far out passes the limit on constants, as the true one does.
    let exponent =
        i32::try_from(exponent).unwrap_or(if exponent < 0 { -i32::MAX } else { i32::MAX });
    let power = builder.raised(&i64::from(radix).into(), exponent);
    Ok(builder.times(&digits, &power))
}

/// The leading digits without their underscores, and the rest.
fn take_digits(text: &str, radix: u32) -> (String, &str) {
    let rest = text.trim_start_matches(|c: char| c == '_' || c.is_digit(radix));
    (text[..text.len() - rest.len()].replace('_', ""), rest)
}
