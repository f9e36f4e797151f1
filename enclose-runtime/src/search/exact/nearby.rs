//! Guesses the exact number that a float approximates.

use crate::algebra::Number;
use crate::graph::Model;
use crate::number::{Interval, Rational, whole};

/// Below this, floats hold the numerator of a convergent exactly.
const MAX_NUMERATOR: f64 = 1e15;
/// The greatest denominators of a plain fraction, a share of π, a square and a power or logarithm.
const PLAIN: f64 = 1e9;
const SHARE_OF_PI: f64 = 360.0;
const SQUARE: f64 = 16.0;
const POWER: f64 = 4.0;
/// Past this, every number is close to the logarithm of such a fraction.
const MAX_LOGARITHM: f64 = 5.0;
/// The errors that a guess may have, as shares of the range. Decimals get only the last three.
const TOLERANCES: [f64; 7] = [1e-1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-10, 1e-14];
/// A float this close to an end, for its size, is that end.
const ROUNDING: f64 = 1e-15;

/// Moves each coordinate that rounding has pushed past an end back inside, if a float lies there.
pub(super) fn within(model: &Model, point: impl Iterator<Item = f64>) -> Vec<f64> {
    let inside = |(x, (lo, hi)): (f64, (Interval, Interval))| {
        if lo.hi() <= hi.lo() { x.clamp(lo.hi(), hi.lo()) } else { x }
    };
    point.zip(model.ends()).map(inside).collect()
}

/// The first convergent of `x` that is within `tolerance`, unless its denominator passes `limit`.
fn convergent(x: f64, tolerance: f64, limit: f64) -> Option<Rational> {
    let (mut rest, mut top, mut bottom) = (x.abs(), [0.0, 1.0], [1.0, 0.0]);
    loop {
        let digit = rest.floor();
        (top, bottom) =
            ([top[1], digit * top[1] + top[0]], [bottom[1], digit * bottom[1] + bottom[0]]);
        if !(bottom[1] <= limit && top[1] < MAX_NUMERATOR) {
            return None;
        }
        if (top[1] / bottom[1] - x.abs()).abs() <= tolerance {
            return Rational::new(whole(top[1].copysign(x))?, whole(bottom[1])?);
        }
        rest = 1.0 / (rest - digit);
    }
}

/// Exact points near `point`, the simplest first. Each coordinate comes with the finite ends of
/// its range, which are preferred.
pub(crate) fn simple_points(point: &[(f64, [Option<Number>; 2])]) -> Vec<Vec<Number>> {
    // Logarithms and exponentials go through the library's own, so that every machine agrees.
    let forms: [fn(f64, f64) -> Option<Number>; 6] = [
        |x, error| convergent(x, error, PLAIN).map(Number::Plain),
        |x, error| {
            let digits = (1..f64::DIGITS.cast_signed() + 2)
                .find(|&n| x.abs() <= error * 10u64.pow(n.unsigned_abs() - 1) as f64 * 2.0)?;
            Some(Number::Plain(Rational::from_f64(x)?.to_digits(digits, Rational::nearest_integer)))
        },
        |x, error| convergent(x / std::f64::consts::PI, error / 3.0, SHARE_OF_PI).map(Number::Pi),
        |x, error| convergent(x * x.abs(), 2.0 * error * x.abs(), SQUARE).map(Number::Root),
        |x, error| {
            convergent(Interval::point(x.abs()).ln().mid(), error / x, POWER).map(Number::Exp)
        },
        |x, error| {
            let power = Interval::point(x).exp().mid();
            convergent(power, error * power, POWER)
                .filter(|q| q.signum() > 0 && x < MAX_LOGARITHM)
                .map(Number::Ln)
        },
    ];
    let mut points = Vec::new();
    for (index, form) in forms.iter().enumerate() {
        for tolerance in &TOLERANCES[if index == 1 { TOLERANCES.len() - 3 } else { 0 }..] {
            let guess = |(x, ends): &(f64, [Option<Number>; 2])| {
                let places =
                    ends.each_ref().map(|end| end.as_ref().map(|end| end.enclosure().mid()));
                let width = places[0].zip(places[1]).map_or(1.0, |(lo, hi)| (hi - lo).min(1.0));
                let error = tolerance * (x.abs() + width);
                let gap = |side: usize| places[side].map_or(f64::INFINITY, |at| (at - x).abs());
                let side = usize::from(gap(1) < gap(0));
                let end = ends[side]
                    .clone()
                    .filter(|_| gap(side) <= tolerance * width + ROUNDING * x.abs());
                let plain = || (index > 1 && point.len() > 1).then(|| forms[0](*x, error))?;
                end.or_else(|| form(*x, error)).or_else(plain)
            };
            if let Some(guess) = point.iter().map(guess).collect::<Option<Vec<_>>>()
                && !points.contains(&guess)
            {
                points.push(guess);
            }
        }
    }
    points
}
