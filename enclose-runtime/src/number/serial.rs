//! Serialisation of intervals and floats, through parsers that do not round correctly.
//!
//! A binary format gets the floats themselves. In a text format the parser is the user's choice,
//! and that of `serde_json` by default reads `0.9999999999999999` as 1. So a float is written as a
//! number only if it will be read back as itself, and otherwise as a string that is parsed here.
//! An end that arrives as a float moves outward over every float that it may have been.

use std::{fmt, iter};

use serde::de::{self, Unexpected};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Interval;

/// How many floats from the true one a parser may land. `serde_json` rounds the digits, and at
/// most two powers of ten and two quotients. The digits are a rounding themselves, and each of the
/// six is worth at most one step.
const MAX_MISREAD: usize = 8;

/// Whole numbers below this, which have at most 15 digits, are floats even with `.0` appended.
const SHORT_DIGITS: u64 = 10_u64.pow(15);

/// The greatest power of ten that is a float.
const MAX_EXACT_POWER: u32 = 22;

/// With `arbitrary_precision`, `serde_json` passes a number as a map from this key to its text.
const JSON_NUMBER: &str = "$serde_json::private::Number";

/// The magnitude `digits` × 10^`exponent`.
#[derive(Clone, Copy)]
struct Spelling {
    digits: u64,
    exponent: i32,
}

impl Spelling {
    /// The shortest that stands for a finite float.
    fn of(x: f64) -> Self {
        let text = format!("{:e}", x.abs());
        let (number, power) = text.split_once('e').expect("a finite float has an exponent");
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let digits = [whole, fraction].concat().parse().expect("at most 17 digits");
        let power: i32 = power.parse().expect("at most 3 digits");
        Self { digits, exponent: power - i32::try_from(fraction.len()).expect("at most 16 places") }
    }

    /// What `f64_from_parts` in `serde_json` makes of it without `float_roundtrip`, for an
    /// exponent within ±308.
    fn read_roughly(self) -> f64 {
        let power = format!("1e{}", self.exponent.unsigned_abs());
        let power: f64 = power.parse().expect("a power of ten reads as a float");
        if self.exponent < 0 { self.digits as f64 / power } else { self.digits as f64 * power }
    }
}

/// Whether the digits of `x` and their power of ten are both floats. Even a rough parser then
/// rounds only once, and gives `x`.
fn is_short(x: f64) -> bool {
    x.abs() < SHORT_DIGITS as f64 && {
        let Spelling { digits, exponent } = Spelling::of(x);
        digits < SHORT_DIGITS && exponent.unsigned_abs() <= MAX_EXACT_POWER
    }
}

/// The step from an end to the next float outside the interval.
type Outward = fn(f64) -> f64;

/// The outermost float that may have been written where a parser gave `read`.
///
/// Only a short number gets the benefit of knowing the parser, so that `0.5` stays a number. No
/// other float is read as 0, since the least one is a whole step from it.
fn outermost(read: f64, outward: Outward) -> f64 {
    if read == 0.0 || !read.is_finite() {
        return read;
    }
    let is_long = !is_short(read);
    iter::successors(Some(outward(read)), |&x| Some(outward(x)))
        .take(MAX_MISREAD)
        .filter(|x| x.is_finite())
        .filter(|&x| is_long || may_be_read_as(x, read))
        .last()
        .unwrap_or(read)
}

/// Whether the digits of `x` may be read as its near neighbour `read`.
fn may_be_read_as(x: f64, read: f64) -> bool {
    let shortest = Spelling::of(x);
    // Halfway between two shortest spellings, printers differ: some round the last digit to even.
    let even = format!("{:.*e}", shortest.digits.ilog10() as usize, x.abs());
    let even = even.split_once('e').and_then(|(number, _)| number.replace('.', "").parse().ok());
    let spellings = [shortest, Spelling { digits: even.unwrap_or(shortest.digits), ..shortest }];
    spellings.iter().any(|spelling| spelling.read_roughly() == read.abs())
}

/// A float as it is stored.
enum Stored {
    /// Read from bits, a whole number or a string.
    Exact(f64),
    /// Read by the parser of a text format.
    Parsed(f64),
}

impl Stored {
    fn end(self, outward: Outward) -> f64 {
        match self {
            Self::Exact(x) => x,
            Self::Parsed(x) => outermost(x, outward),
        }
    }
}

impl<'de> Deserialize<'de> for Stored {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(StoredVisitor)
        } else {
            f64::deserialize(deserializer).map(Self::Exact)
        }
    }
}

struct StoredVisitor;

impl StoredVisitor {
    fn whole<E: de::Error>(n: i128) -> Result<Stored, E> {
        let x = Interval::from(n);
        if x.is_point() {
            Ok(Stored::Exact(x.lo))
        } else {
            Err(E::custom(format!("the number {n} is no `f64`")))
        }
    }
}

impl<'de> de::Visitor<'de> for StoredVisitor {
    type Value = Stored;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a number, a number in a string, "inf" or "-inf""#)
    }

    fn visit_f64<E: de::Error>(self, x: f64) -> Result<Stored, E> {
        Ok(Stored::Parsed(x))
    }

    fn visit_i64<E: de::Error>(self, n: i64) -> Result<Stored, E> {
        Self::whole(n.into())
    }

    fn visit_u64<E: de::Error>(self, n: u64) -> Result<Stored, E> {
        Self::whole(n.into())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Stored, E> {
        match text.parse::<f64>() {
            Ok(x) if x.is_finite() || matches!(text, "inf" | "-inf") => Ok(Stored::Exact(x)),
            _ => Err(E::invalid_value(Unexpected::Str(text), &self)),
        }
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Stored, A::Error> {
        match map.next_entry::<String, String>()? {
            Some((key, text)) if key == JSON_NUMBER => self.visit_str(&text),
            _ => Err(de::Error::invalid_type(Unexpected::Map, &self)),
        }
    }
}

/// A float that is no bound, such as a coordinate. A parser's reading of it is taken as it is.
struct Float(f64);

impl Serialize for Float {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() && !is_short(self.0) {
            serializer.collect_str(&format_args!("{:?}", self.0))
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Float {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (Stored::Exact(x) | Stored::Parsed(x)) = Stored::deserialize(deserializer)?;
        Ok(Self(x))
    }
}

/// An end of an interval, to be written so that reading does not move it.
struct End(f64, Outward);

impl Serialize for End {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(x, outward) = *self;
        let would_move =
            serializer.is_human_readable() && is_short(x) && outermost(x, outward) != x;
        if !would_move {
            Float(x).serialize(serializer)
        } else if x.fract() == 0.0 {
            #[expect(clippy::cast_possible_truncation, reason = "it is whole and below 10^15")]
            serializer.serialize_i64(x as i64)
        } else {
            serializer.collect_str(&format_args!("{x:?}"))
        }
    }
}

/// The pair of its ends, which reads back bit for bit.
///
/// In a text format, an end that a parser might not give back exactly is a string, as in
/// `[0.5, "0.6666666666666666"]`. So is an infinite end: the empty interval is `["inf", "-inf"]`.
impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (End(self.lo(), f64::next_down), End(self.hi(), f64::next_up)).serialize(serializer)
    }
}

/// Checks the ends as [`Interval::new`] does.
///
/// In a text format, an end with a point or an exponent that is not in a string moves outward by
/// as much as the parser may have erred, which is at most eight floats.
impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (lo, hi): (Stored, Stored) = Deserialize::deserialize(deserializer)?;
        let (lo, hi) = (lo.end(f64::next_down), hi.end(f64::next_up));
        if Self::raw(lo, hi) == Self::EMPTY {
            return Ok(Self::EMPTY);
        }
        Self::new(lo, hi).map_err(de::Error::custom)
    }
}

/// For `#[serde(with)]` on an `f64` that is no bound.
pub(crate) mod float {
    use super::{Deserialize, Deserializer, Float, Serialize, Serializer};

    pub fn serialize<S: Serializer>(x: &f64, serializer: S) -> Result<S::Ok, S::Error> {
        Float(*x).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
        Float::deserialize(deserializer).map(|Float(x)| x)
    }
}

/// For `#[serde(with)]` on names with such floats.
pub(crate) mod named_floats {
    use super::{Deserialize, Deserializer, Float, Serializer};
    use std::borrow::Cow;

    type Named = (Cow<'static, str>, f64);

    pub fn serialize<S: Serializer>(all: &[Named], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(all.iter().map(|(name, x)| (name, Float(*x))))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Named>, D::Error> {
        let all = Vec::<(String, Float)>::deserialize(deserializer)?;
        Ok(all.into_iter().map(|(name, Float(x))| (name.into(), x)).collect())
    }
}
