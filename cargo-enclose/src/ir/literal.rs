//! The bits of the numbers that LLVM writes.

use super::tokens::{Read, Tokens, unknown};
use super::types::Type;
use enclose_runtime::roundoff::Format;

/// The number that starts with this word. Only a NaN's payload takes further tokens.
pub fn literal(word: &str, tokens: &mut Tokens, ty: &Type) -> Read<u128> {
    let bits = match *ty {
        Type::Integer(width) => {
            word.parse::<i128>().ok().map(|it| it.cast_unsigned() & (u128::MAX >> (128 - width)))
        }
        Type::Float(format) => float(word, tokens, format).map(u128::from),
        _ => None,
    };
    bits.ok_or_else(|| unknown(word))
}

/// An infinity, or with any other fraction than 0 a NaN.
fn not_finite(format: Format, is_negative: bool, fraction: u64) -> u64 {
    let sign = 1 << (Type::Float(format).bits() - 1);
    let exponent = sign - (1 << format.fraction_bits());
    (u64::from(is_negative) * sign) | exponent | fraction
}

fn float(word: &str, tokens: &mut Tokens, format: Format) -> Option<u64> {
    if let Some(digits) = word.strip_prefix("f0x") {
        return hexadecimal(digits)
            .filter(|_| 4 * digits.len() == Type::Float(format).bits() as usize);
    }
    if let Some(digits) = word.strip_prefix("0x") {
        return from_double(hexadecimal(digits)?, format);
    }
    // A payload leaves out the top bit of the fraction, which is set in a quiet NaN.
    let quiet = 1 << (format.fraction_bits() - 1);
    let mut payload = || {
        let ("(", digits, ")") = (tokens.take(), tokens.take(), tokens.take()) else { return None };
        hexadecimal(digits.strip_prefix("0x")?).filter(|&payload| payload < quiet)
    };
    let fraction = match word.strip_prefix(['+', '-']) {
        Some("inf") => 0,
        Some("qnan") => quiet,
        Some("nan") => quiet | payload()?,
        Some("snan") => payload().filter(|&payload| payload != 0)?,
        _ => return decimal(word, format),
    };
    Some(not_finite(format, word.starts_with('-'), fraction))
}

fn hexadecimal(digits: &str) -> Option<u64> {
    u64::from_str_radix(digits, 16).ok()
}

/// LLVM rounds a decimal once, to the nearest float of its type, and so does `parse`.
fn decimal(word: &str, format: Format) -> Option<u64> {
    match format {
        Format::F32 => {
            word.parse::<f32>().ok().filter(|x| x.is_finite()).map(|x| x.to_bits().into())
        }
        _ => word.parse::<f64>().ok().filter(|x| x.is_finite()).map(f64::to_bits),
    }
}

/// Before its version 23, LLVM writes a float of either format as the `double` of the same value.
/// A rustc from a Linux distribution may use such a version.
fn from_double(bits: u64, format: Format) -> Option<u64> {
    let value = f64::from_bits(bits);
    match format {
        Format::F64 => Some(bits),
        // The sign, and the top of the payload, which a cast need not keep.
        _ if value.is_nan() => {
            let fraction = bits % (1 << Format::F64.fraction_bits());
            let top = fraction >> (Format::F64.fraction_bits() - format.fraction_bits());
            Some(not_finite(format, value.is_sign_negative(), top))
        }
        _ => (f64::from(value as f32) == value).then_some((value as f32).to_bits().into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, format: Format) -> Option<u128> {
        let mut tokens = Tokens::new(text);
        let bits = literal(tokens.take(), &mut tokens, &Type::Float(format)).ok();
        bits.filter(|_| tokens.peek().is_empty())
    }

    #[test]
    fn each_spelling_of_a_float_gives_its_bits() {
        for (text, single, double) in [
            ("1.000000e-01", 0.1_f32.to_bits(), 0.1_f64.to_bits()),
            ("-0.000000e+00", 1 << 31, 1 << 63),
            ("1.401300e-45", 1, 1.4013e-45_f64.to_bits()),
            // By way of a `double` it would be a tie, and round to 1.
            ("1.00000005960464477539062501", 0x3f80_0001, 0x3ff0_0000_1000_0000),
            ("+inf", f32::INFINITY.to_bits(), f64::INFINITY.to_bits()),
            ("-inf", f32::NEG_INFINITY.to_bits(), f64::NEG_INFINITY.to_bits()),
            ("-qnan", 0xffc0_0000, 0xfff8 << 48),
            ("+nan(0x123)", 0x7fc0_0123, 0x7ff8_0000_0000_0123),
            ("-snan(0x1)", 0xff80_0001, 0xfff0_0000_0000_0001),
            ("0x3FB99999A0000000", 0.1_f32.to_bits(), 0x3fb9_9999_a000_0000),
            ("0xFFF0000020000000", 0xff80_0001, 0xfff0_0000_2000_0000),
        ] {
            assert_eq!(read(text, Format::F32), Some(single.into()), "{text}");
            assert_eq!(read(text, Format::F64), Some(double.into()), "{text}");
        }
        assert_eq!(read("f0xBF800001", Format::F32), Some(0xbf80_0001));
        assert_eq!(read("f0x0000000000000001", Format::F64), Some(1));
    }

    #[test]
    fn what_is_no_float_of_the_type_is_refused() {
        let texts = "f0x3FF0000000000000 0x3FB999999999999A 1.0e39 inf nan +nan +snan(0x0) \
            +nan(0x400000) +nan(1) 0x1.8p1";
        texts.split(' ').for_each(|text| assert_eq!(read(text, Format::F32), None, "{text}"));
        assert_eq!(read("f0x3F800000", Format::F64), None);
    }
}
