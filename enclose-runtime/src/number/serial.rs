//! Serialisation of intervals.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Interval;

/// A float. JSON has no infinities, so text formats get `"inf"` and `"-inf"`.
struct End(f64);

impl Serialize for End {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_infinite() && serializer.is_human_readable() {
            serializer.collect_str(&self.0)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}

impl<'de> Deserialize<'de> for End {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(EndVisitor).map(Self)
        } else {
            f64::deserialize(deserializer).map(Self)
        }
    }
}

struct EndVisitor;

impl EndVisitor {
    fn whole<E: de::Error>(n: i128) -> Result<f64, E> {
        let x = Interval::from(n);
        if x.is_point() { Ok(x.lo) } else { Err(E::custom(format!("the end {n} is no `f64`"))) }
    }
}

impl de::Visitor<'_> for EndVisitor {
    type Value = f64;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(r#"a number, "inf" or "-inf""#)
    }

    fn visit_f64<E: de::Error>(self, x: f64) -> Result<f64, E> {
        Ok(x)
    }

    fn visit_i64<E: de::Error>(self, n: i64) -> Result<f64, E> {
        Self::whole(n.into())
    }

    fn visit_u64<E: de::Error>(self, n: u64) -> Result<f64, E> {
        Self::whole(n.into())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
        match text {
            "inf" => Ok(f64::INFINITY),
            "-inf" => Ok(f64::NEG_INFINITY),
            _ => Err(E::invalid_value(de::Unexpected::Str(text), &self)),
        }
    }
}

/// The pair of its ends. In text formats an infinite end is `"inf"` or `"-inf"`, so the empty
/// interval is `["inf", "-inf"]`.
impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (End(self.lo()), End(self.hi())).serialize(serializer)
    }
}

/// Checks the ends as [`Interval::new`] does. The format must read floats back exactly, for which
/// `serde_json` needs its feature `float_roundtrip`.
impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (End(lo), End(hi)) = Deserialize::deserialize(deserializer)?;
        if Self::raw(lo, hi) == Self::EMPTY {
            return Ok(Self::EMPTY);
        }
        Self::new(lo, hi).map_err(de::Error::custom)
    }
}
