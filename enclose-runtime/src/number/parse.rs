//! Reading intervals from text.

use std::str::FromStr;

use super::Interval;
use super::decimal::Decimal;
use crate::error::Error;

/// An end as it is written.
#[derive(PartialEq, PartialOrd)]
enum End {
    MinusInfinity,
    Finite(Decimal),
    Infinity,
}

impl End {
    fn parse(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        match text.to_ascii_lowercase().as_str() {
            "inf" | "+inf" | "infinity" | "+infinity" => Ok(Self::Infinity),
            "-inf" | "-infinity" => Ok(Self::MinusInfinity),
            _ => Decimal::parse(text).map(Self::Finite).ok_or_else(|| {
                let found = if text.is_empty() { "nothing".into() } else { quote(text) };
                Error::new(format!(
                    "expected a decimal number, found {found}: write an interval as `[0.1, 0.3]`"
                ))
            }),
        }
    }

    fn enclosure(&self) -> Interval {
        match self {
            Self::MinusInfinity => f64::NEG_INFINITY.into(),
            Self::Finite(decimal) => decimal.enclosure(),
            Self::Infinity => f64::INFINITY.into(),
        }
    }
}

fn quote(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

impl FromStr for Interval {
    type Err = Error;

    /// Reads `[a, b]`, `a..b`, `a..=b`, `c +- r`, one number, `[empty]` or `[entire]`.
    ///
    /// Numbers are exact decimals, `inf` or `-inf`, and the ends are rounded outward.
    ///
    /// ```
    /// # use enclose_runtime::{error::Error, number::Interval};
    /// let tenth: Interval = "0.1".parse()?;
    /// assert_eq!((tenth.lo(), tenth.hi()), (0.1_f64.next_down(), 0.1));
    /// assert_eq!("2000 +- 1".parse(), Interval::new(1999.0, 2001.0));
    /// assert!("[0.3, 0.1]".parse::<Interval>().is_err());
    /// # Ok::<(), Error>(())
    /// ```
    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let fault = |what: &str| Err(Error::new(format!("the interval {} {what}", quote(text))));
        let (lo, hi) = if let Some(rest) = text.strip_prefix('[') {
            let Some(inside) = rest.strip_suffix(']') else { return fault("must end with `]`") };
            match inside.trim().to_ascii_lowercase().as_str() {
                "" | "empty" => return Ok(Self::EMPTY),
                "entire" => return Ok(Self::ENTIRE),
                _ => inside.split_once(',').unwrap_or((inside, inside)),
            }
        } else if let Some((center, radius)) = text.split_once("+-").or(text.split_once('±')) {
            let (center, radius) = (End::parse(center)?, End::parse(radius)?.enclosure());
            return match center {
                _ if radius.lo < 0.0 => fault("has a negative radius"),
                End::Finite(center) => Ok(center.enclosure() + radius.hull(-radius)),
                _ => fault("has an infinite center"),
            };
        } else {
            text.split_once("..=").or(text.split_once("..")).unwrap_or((text, text))
        };
        match (End::parse(lo)?, End::parse(hi)?) {
            (lo, hi) if lo > hi => fault("is reversed: its lower end is above its upper end"),
            (End::Infinity, _) | (_, End::MinusInfinity) => fault("holds no real number"),
            (lo, hi) => Ok(Self::raw(lo.enclosure().lo, hi.enclosure().hi)),
        }
    }
}
