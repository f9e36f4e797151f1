//! A Taylor model of a function of two variables.
//!
//! Along the line from a box's centre m to m + h, Taylor's theorem gives f(m + h) as R plus the
//! sum of F_k(h) for k < n. Each F_k is homogeneous of degree k, so a series whose coefficients are
//! such forms finds them all. A second series, with the box for the point and all steps for h,
//! holds R.

use super::model::smooth;
use super::series::Series;
use crate::graph::{Model, Node, NodeId};
use crate::number::{Function, Interval, Rational, Scalar, narrow};

const ORDER: usize = 7;
type Sides = [Interval; 2];

/// A homogeneous polynomial in the steps u and v. Entry j multiplies vʲ, and the degree tells the
/// power of u. Those from `length` on are zero.
#[derive(Clone, Copy)]
struct Form {
    entries: [Interval; ORDER],
    length: usize,
}

impl Form {
    fn single(power: usize, coefficient: Interval) -> Self {
        let mut entries = [Interval::ZERO; ORDER];
        entries[power] = coefficient;
        Self { entries, length: power + 1 }
    }

    fn zip(&self, other: &Self, join: impl Fn(Interval, Interval) -> Interval) -> Self {
        let mut result = Self { length: self.length.max(other.length), ..*self };
        for j in 0..result.length {
            result.entries[j] = join(self.entries[j], other.entries[j]);
        }
        result
    }

    /// The value of a form of degree zero.
    fn number(&self) -> Option<Interval> {
        (self.length == 1).then_some(self.entries[0])
    }
}

impl Scalar for Form {
    fn integer(value: i64) -> Self {
        Self::single(0, value.into())
    }
    fn rational(value: &Rational) -> Self {
        Self::single(0, value.enclosure())
    }
    fn pi() -> Self {
        Self::single(0, Interval::PI)
    }
    fn enclosure(&self) -> Interval {
        self.number().unwrap_or(Interval::ENTIRE)
    }
    fn add(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
    fn sub(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
    /// A series multiplies only forms whose degrees sum to less than its length.
    fn mul(&self, other: &Self) -> Self {
        let mut product = Self::single(self.length + other.length - 2, Interval::ZERO);
        for (i, &a) in self.entries[..self.length].iter().enumerate() {
            if a != Interval::ZERO {
                for (j, &b) in other.entries[..other.length].iter().enumerate() {
                    product.entries[i + j] += a * b;
                }
            }
        }
        product
    }
    fn over(&self, divisor: i64) -> Self {
        self.zip(self, |a, _| a.over(divisor))
    }
    fn div(&self, other: &Self) -> Option<Self> {
        Some(Self::single(0, Scalar::div(&self.number()?, &other.number()?)?))
    }
    fn apply(&self, function: Function) -> Option<Self> {
        Some(Self::single(0, Scalar::apply(&self.number()?, function)?))
    }
}

/// The series of the last of `nodes`, if all of them are analytic.
fn series<S: Scalar>(
    model: &Model,
    nodes: &[NodeId],
    variables: [(S, S); 2],
    length: usize,
) -> Option<Vec<S>> {
    let variables = variables.map(|(at, step)| Series::line(at, step, length));
    let mut all: Vec<Series<S>> = Vec::with_capacity(nodes.len());
    for &id in nodes {
        let index = if let Node::Var(index) = model.graph.node(id) { index as usize } else { 0 };
        let of = |id| all.get(nodes.binary_search(&id).ok()?);
        all.push(smooth(&model.graph, id, &variables[index], length, of)?);
    }
    Some(all.pop()?.coefficients)
}

/// The value at the centre of a box, a lower bound on all of it, and the side to cut unless the
/// remainder outweighs both.
pub fn bound(
    model: &Model,
    nodes: &[NodeId],
    sides: Sides,
) -> Option<(Interval, f64, Option<usize>)> {
    let centre = sides.map(|side| Interval::point(side.mid()));
    let steps = [0, 1].map(|axis| sides[axis] - centre[axis]);
    let over = series(model, nodes, [0, 1].map(|axis| (sides[axis], steps[axis])), ORDER + 1)?;
    let variable = |axis| (Form::single(0, centre[axis]), Form::single(axis, Interval::ONE));
    let forms = series(model, nodes, [0, 1].map(variable), ORDER)?;

    let powers = steps.map(|step| -> [_; ORDER] { std::array::from_fn(|k| step.powi(narrow(k))) });
    let remainder = over.get(ORDER).copied().unwrap_or(Interval::ZERO);
    let (mut range, mut spreads) = (remainder, [0.0; 2]);
    for (degree, form) in forms.iter().enumerate() {
        for (j, &entry) in form.entries[..form.length].iter().enumerate() {
            let term = entry * powers[0][degree - j] * powers[1][j];
            range += term;
            spreads[0] += (degree - j) as f64 * term.magnitude();
            spreads[1] += j as f64 * term.magnitude();
        }
    }
    let widest = (remainder.magnitude() <= spreads[0] + spreads[1])
        .then_some(usize::from(spreads[1] > spreads[0]));
    range.is_bounded().then(|| (forms[0].enclosure(), range.lo(), widest))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every sample lies above the bound, and on a small box the bound is close to the least.
    #[test]
    fn bounds_hold_and_are_tight() {
        for expression in [
            "sin(3*x*y) - exp(x - y)/(2 + y^3)",
            "atan2(y - 2, x - 0.5) + atan2(y - 0.5, x + 1) - atan2(y + 1, -x)",
            "(1 + x)^y*tanh(x - y) - hypot(x, 1 + y)*erf(y)",
            "x^7 - 3*x^3*y^4 + y^7",
        ] {
            let text = format!("x in 0..1, y in 0..1 => {expression}");
            let model = crate::syntax::parse(&text).unwrap().model;
            let nodes = model.graph.below(&model.outputs);
            for (x, y, width) in [(0.0, 0.0, 0.5), (0.3, 0.6, 0.25), (0.7, 0.1, 0.001)] {
                let sides = [x, y].map(|lo| Interval::raw(lo, lo + width));
                let (_, lower, _) = bound(&model, &nodes, sides).unwrap();
                let samples = (0..25).map(|k| {
                    let at =
                        [x + width * f64::from(k % 5) / 4.0, y + width * f64::from(k / 5) / 4.0];
                    model.value_over(model.outputs[0], &at.map(Interval::point)).unwrap().0.hi()
                });
                let least = samples.fold(f64::INFINITY, f64::min);
                assert!(lower <= least, "{expression} at {x}, {y}");
                assert!(width > 0.1 || least - lower < 1e-4, "{expression} at {x}, {y}");
            }
        }
    }
}
