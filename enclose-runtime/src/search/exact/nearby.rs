//! Guesses the exact number that a float approximates.

use crate::algebra::Number;
use crate::graph::Model;
use crate::number::{Interval, Rational, whole};

/// Moves each coordinate that rounding has pushed past an end back inside, if a float lies there.
pub(crate) fn within(model: &Model, point: impl Iterator<Item = f64>) -> Vec<f64> {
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
        (bottom[1] <= limit && top[1] < 1e15).then_some(())?;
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
        |x, error| convergent(x, error, 1e9).map(Number::Plain),
        |x, error| {
            let digits = (1..17_i32)
                .find(|&n| x.abs() <= error * 10u64.pow(n.unsigned_abs() - 1) as f64 * 2.0)?;
            Some(Number::Plain(Rational::from_f64(x)?.to_digits(digits, Rational::nearest_integer)))
        },
        |x, error| convergent(x / std::f64::consts::PI, error / 3.0, 360.0).map(Number::Pi),
        |x, error| convergent(x * x.abs(), 2.0 * error * x.abs(), 16.0).map(Number::Root),
        |x, error| convergent(Interval::point(x.abs()).ln().mid(), error / x, 4.0).map(Number::Exp),
        |x, error| {
            let power = Interval::point(x).exp().mid();
            convergent(power, error * power, 4.0)
                .filter(|q| q.signum() > 0 && x < 5.0)
                .map(Number::Ln)
        },
    ];
    let mut points = Vec::new();
    for (index, form) in forms.iter().enumerate() {
        let tolerances = if index == 1 {
            &[1e-7, 1e-10, 1e-14][..]
        } else {
            &[1e-1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-10, 1e-14]
        };
        for tolerance in tolerances {
            let guess = |(x, ends): &(f64, [Option<Number>; 2])| {
                let places =
                    ends.each_ref().map(|end| end.as_ref().map(|end| end.enclosure().mid()));
                let width = places[0].zip(places[1]).map_or(1.0, |(lo, hi)| (hi - lo).min(1.0));
                let error = tolerance * (x.abs() + width);
                let gap = |side: usize| places[side].map_or(f64::INFINITY, |at| (at - x).abs());
                let side = usize::from(gap(1) < gap(0));
                let end =
                    ends[side].clone().filter(|_| gap(side) <= tolerance * width + 1e-15 * x.abs());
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
