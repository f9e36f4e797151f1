//! Conversion between floats and decimal text, rounded in a chosen direction.

use std::cmp::Ordering;
use std::fmt;

use super::{Interval, narrow};

/// With more zeros than this between the point and the first digit, a number gets an exponent.
const MAX_LEADING_ZEROS: i64 = 4;
/// With more digits than this before the point, a float gets an exponent.
const MAX_WHOLE_DIGITS: i64 = 16;

/// A decimal that is at most `x`: with this many places, or else the shortest that reads back as
/// `x`.
pub fn down(x: f64, places: Option<usize>) -> String {
    print(x, places, false)
}

/// A decimal that is at least `x`: with this many places, or else the shortest that reads back as
/// `x`.
pub fn up(x: f64, places: Option<usize>) -> String {
    print(x, places, true)
}

fn print(x: f64, places: Option<usize>, up: bool) -> String {
    if !x.is_finite() {
        return x.to_string();
    }
    let exact = Decimal::exact(x);
    if let Some(places) = places {
        let places: i64 = narrow(places);
        return exact.round(exact.point + places, up).fixed(places);
    }
    exact.shortest(x, up).plain_up_to(MAX_WHOLE_DIGITS)
}

/// Like `print`, with an exponent.
fn print_scientific(x: f64, places: Option<usize>, up: bool) -> String {
    if !x.is_finite() {
        return x.to_string();
    }
    let exact = Decimal::exact(x);
    match places {
        Some(places) => exact.round(narrow(places + 1), up).scientific(places),
        None => exact.shortest(x, up).scientific(0),
    }
}

/// The number ±0.`digits` × 10^`point`. The digits neither start nor end with 0, and the number 0
/// has none.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Decimal {
    negative: bool,
    digits: Vec<u8>,
    point: i64,
}

impl Decimal {
    pub(super) fn new(negative: bool, digits: &[u8], point: i64) -> Self {
        let Some(first) = digits.iter().position(|&digit| digit != b'0') else {
            return Self::default();
        };
        let last = digits.iter().rposition(|&digit| digit != b'0').unwrap_or(first);
        Self {
            negative,
            digits: digits[first..=last].to_vec(),
            point: point - narrow::<i64>(first),
        }
    }

    /// Reads a sign, digits with or without a point, and an exponent.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (negative, text) = split_sign(text);
        let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let (shrinks, exponent) = split_sign(exponent);
        let digits = [whole, fraction].concat();
        let is_digits = |s: &str| !s.is_empty() && s.bytes().all(|byte| byte.is_ascii_digit());
        if !is_digits(&digits) || !is_digits(exponent) {
            return None;
        }
        // No text has enough digits to bring a larger exponent back into the range of floats.
        let exponent = exponent.parse().unwrap_or(i64::MAX).min(1 << 60);
        let point = narrow::<i64>(whole.len()) + if shrinks { -exponent } else { exponent };
        Some(Self::new(negative, digits.as_bytes(), point))
    }

    /// The value of a finite float.
    fn exact(x: f64) -> Self {
        // It is an integer below 2^53 times 2^e, which has at most 17 + 0.7 |e| digits.
        let e = ((x.to_bits() << 1 >> 53) as usize).abs_diff(1075);
        Self::parse(&format!("{x:.*e}", 18 + e * 7 / 10)).expect("a finite float prints as digits")
    }

    /// The tightest interval around it.
    pub(super) fn enclosure(&self) -> Interval {
        let nearest = self.nearest().clamp(f64::MIN, f64::MAX);
        match self.cmp(&Self::exact(nearest)) {
            Ordering::Less => Interval::raw(nearest.next_down(), nearest),
            Ordering::Equal => Interval::point(nearest),
            Ordering::Greater => Interval::raw(nearest, nearest.next_up()),
        }
    }

    pub(super) fn length(&self) -> i64 {
        narrow(self.digits.len())
    }

    fn nearest(&self) -> f64 {
        self.scientific(0).parse().expect("digits and an exponent read as a float")
    }

    /// Keeps `length` digits, which may be none or fewer.
    fn round(&self, length: i64, up: bool) -> Self {
        if self.digits.is_empty() || length >= self.length() {
            return self.clone();
        }
        let mut kept = [b"0", &self.digits[..narrow(length.max(0))]].concat();
        // What was cut off is not 0, so rounding away from 0 adds one in the last place.
        if up != self.negative {
            while kept.pop_if(|digit| *digit == b'9').is_some() {}
            *kept.last_mut().expect("the leading 0 is left") += 1;
        }
        Self::new(self.negative, &kept, self.point + 1 - length.min(0))
    }

    /// The fewest digits that still read back as `x`, which is this number.
    fn shortest(&self, x: f64, up: bool) -> Self {
        let mut candidates = (1..self.length()).map(|length| self.round(length, up));
        candidates.find(|short| short.nearest() == x).unwrap_or_else(|| self.clone())
    }

    fn digit(&self, index: i64) -> char {
        let digit = usize::try_from(index).ok().and_then(|index| self.digits.get(index));
        char::from(*digit.unwrap_or(&b'0'))
    }

    /// The digits from `start` to `end`, with a point before the one at `point`.
    fn write(&self, start: i64, point: i64, end: i64) -> String {
        let mut text = String::from(if self.negative { "-" } else { "" });
        text.extend((start..point).map(|index| self.digit(index)));
        text.extend((point < end).then_some('.'));
        text.extend((point..end).map(|index| self.digit(index)));
        text
    }

    /// Every digit, with an exponent if it is tiny or has more than `whole_digits` before the point.
    pub(super) fn plain_up_to(&self, whole_digits: i64) -> String {
        if (-MAX_LEADING_ZEROS..=whole_digits).contains(&self.point) {
            self.fixed((self.length() - self.point).max(0))
        } else {
            self.scientific(0)
        }
    }

    pub(super) fn fixed(&self, places: i64) -> String {
        self.write((self.point - 1).min(0), self.point, self.point + places)
    }

    /// Every digit, and at least this many places.
    fn scientific(&self, places: usize) -> String {
        let exponent = if self.digits.is_empty() { 0 } else { self.point - 1 };
        format!("{}e{exponent}", self.write(0, 1, self.length().max(narrow(places + 1))))
    }
}

fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(text))
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let magnitude = |x: &Self| (!x.digits.is_empty(), x.point);
        let order = (magnitude(self), &self.digits).cmp(&(magnitude(other), &other.digits));
        other.negative.cmp(&self.negative).then(if self.negative { order.reverse() } else { order })
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Writes `[lo, hi]` with the formatter's precision, width, fill and alignment.
fn write_interval(
    x: Interval,
    f: &mut fmt::Formatter<'_>,
    end: fn(f64, Option<usize>, bool) -> String,
) -> fmt::Result {
    let text = if x.is_empty() {
        "[empty]".to_owned()
    } else {
        format!("[{}, {}]", end(x.lo, f.precision(), false), end(x.hi, f.precision(), true))
    };
    // `Formatter::pad` would cut the text at the precision.
    let spare = f.width().unwrap_or(0).saturating_sub(text.len());
    let before = match f.align() {
        Some(fmt::Alignment::Left) => 0,
        Some(fmt::Alignment::Center) => spare / 2,
        Some(fmt::Alignment::Right) | None => spare,
    };
    let fill = f.fill().to_string();
    write!(f, "{}{text}{}", fill.repeat(before), fill.repeat(spare - before))
}

impl fmt::Display for Interval {
    /// Rounds outward, so the printed interval holds this one at any precision.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_interval(*self, f, print)
    }
}

impl fmt::LowerExp for Interval {
    /// Rounds outward, so the printed interval holds this one at any precision.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_interval(*self, f, print_scientific)
    }
}

impl fmt::Debug for Interval {
    /// Shows the two floats as `f64` does.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("[empty]");
        }
        write!(f, "[{:?}, {:?}]", self.lo(), self.hi())
    }
}
