//! Seeded random problems for tests, with values that owe nothing to the graph or the tape.

use crate::graph::Model;
use crate::number::Interval;
use num_rational::BigRational;
use num_traits::{Pow, Signed, Zero};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use std::fmt;

pub fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

/// What the oracle knows of a value: itself if it is rational, else a narrow interval.
#[derive(Clone, Debug)]
pub enum Value {
    Exact(BigRational),
    Near(Interval),
}

impl Value {
    pub fn may_be_at_least(&self, bound: f64) -> bool {
        match self {
            Self::Exact(_) if !bound.is_finite() => bound < 0.0,
            Self::Exact(value) => *value >= exact(bound),
            Self::Near(value) => value.hi() >= bound,
        }
    }

    pub fn may_be_at_most(&self, bound: f64) -> bool {
        let opposite = match self {
            Self::Exact(value) => Self::Exact(-value),
            Self::Near(value) => Self::Near(-*value),
        };
        opposite.may_be_at_least(-bound)
    }

    pub fn may_be_in(&self, range: Interval) -> bool {
        self.may_be_at_least(range.lo()) && self.may_be_at_most(range.hi())
    }
}

#[derive(Clone, Debug)]
pub enum Expr {
    Variable(usize),
    Constant(i32, i32),
    Power(Box<Expr>, i32),
    Call(&'static str, Vec<Expr>),
}

const RATIONAL: [(&str, usize); 15] = [
    ("+", 2),
    ("+", 2),
    ("+", 2),
    ("-", 2),
    ("-", 2),
    ("*", 2),
    ("*", 2),
    ("*", 2),
    ("*", 2),
    ("/", 2),
    ("abs", 1),
    ("min", 2),
    ("max", 2),
    ("floor", 1),
    ("if", 3),
];
const ELEMENTARY: [(&str, usize); 10] = [
    ("sin", 1),
    ("cos", 1),
    ("exp", 1),
    ("ln", 1),
    ("sqrt", 1),
    ("atan", 1),
    ("tanh", 1),
    ("asin", 1),
    ("hypot", 2),
    ("atan2", 2),
];

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(index) => write!(f, "x{index}"),
            Self::Constant(numerator, denominator) => write!(f, "({numerator}/{denominator})"),
            Self::Power(base, exponent) => write!(f, "({base}^({exponent}))"),
            Self::Call(name, arguments) => match (*name, &arguments[..]) {
                ("+" | "-" | "*" | "/", [a, b]) => write!(f, "({a} {name} {b})"),
                (_, [test, a, b]) => write!(f, "(if {test} < 0 {{ {a} }} else {{ {b} }})"),
                (_, [a, b]) => write!(f, "{name}({a}, {b})"),
                _ => write!(f, "{name}({})", arguments[0]),
            },
        }
    }
}

impl Expr {
    fn is_rational(&self) -> bool {
        match self {
            Self::Variable(_) | Self::Constant(..) => true,
            Self::Power(base, _) => base.is_rational(),
            Self::Call(name, arguments) => {
                RATIONAL.iter().any(|known| known.0 == *name)
                    && arguments.iter().all(Self::is_rational)
            }
        }
    }

    /// The value, if it is sure to exist. For a rational expression, `None` means undefined.
    pub fn at(&self, point: &[f64]) -> Option<Value> {
        if self.is_rational() {
            self.exactly(point).map(Value::Exact)
        } else {
            self.nearly(point).map(Value::Near)
        }
    }

    pub fn is_undefined_at(&self, point: &[f64]) -> bool {
        self.is_rational() && self.exactly(point).is_none()
    }

    fn exactly(&self, point: &[f64]) -> Option<BigRational> {
        let (name, arguments) = match self {
            Self::Variable(index) => return Some(exact(point[*index])),
            Self::Constant(n, d) => return Some(BigRational::new((*n).into(), (*d).into())),
            Self::Power(base, n) => {
                return Some(base.exactly(point).filter(|x| *n > 0 || !x.is_zero())?.pow(n));
            }
            Self::Call(name, arguments) => (*name, arguments),
        };
        let (a, other) =
            (arguments[0].exactly(point)?, |index: usize| arguments[index].exactly(point));
        Some(match name {
            "+" => a + other(1)?,
            "-" => a - other(1)?,
            "*" => a * other(1)?,
            "/" => a / other(1).filter(|b| !b.is_zero())?,
            "abs" => a.abs(),
            "min" => a.min(other(1)?),
            "max" => a.max(other(1)?),
            "floor" => a.floor(),
            _ => other(if a.is_negative() { 1 } else { 2 })?,
        })
    }

    fn nearly(&self, point: &[f64]) -> Option<Interval> {
        let nonzero = |x: Interval| (!x.contains(0.0)).then_some(x);
        let (name, arguments) = match self {
            Self::Variable(index) => return Some(Interval::point(point[*index])),
            Self::Constant(n, d) => return Some(Interval::point(f64::from(*n)) / f64::from(*d)),
            Self::Power(base, n) if *n < 0 => return Some(nonzero(base.nearly(point)?)?.powi(*n)),
            Self::Power(base, n) => return Some(base.nearly(point)?.powi(*n)),
            Self::Call(name, arguments) => (*name, arguments),
        };
        let (a, other) =
            (arguments[0].nearly(point)?, |index: usize| arguments[index].nearly(point));
        Some(match name {
            "+" => a + other(1)?,
            "-" => a - other(1)?,
            "*" => a * other(1)?,
            "/" => a / nonzero(other(1)?)?,
            "abs" => a.abs(),
            "min" => a.min(other(1)?),
            "max" => a.max(other(1)?),
            "floor" => a.floor(),
            "sin" => a.sin(),
            "cos" => a.cos(),
            "exp" => a.exp(),
            "ln" => (a.lo() > 0.0).then(|| a.ln())?,
            "sqrt" => (a.lo() >= 0.0).then(|| a.sqrt())?,
            "atan" => a.atan(),
            "tanh" => a.tanh(),
            "asin" => (a.magnitude() <= 1.0).then(|| a.asin())?,
            "hypot" => a.hypot(other(1)?),
            "atan2" => nonzero(a)?.atan2(other(1)?),
            _ => other(if nonzero(a)?.hi() < 0.0 { 1 } else { 2 })?,
        })
    }
}

pub struct Random(TestRng);

impl Random {
    pub fn new() -> Self {
        Self(TestRng::deterministic_rng(RngAlgorithm::ChaCha))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.next_u32() as usize % count
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// In [-1, 1], and often a short binary fraction.
    pub fn unit(&mut self) -> f64 {
        let bits = self.pick(&[2, 4, 53, 53]);
        (self.0.next_u64().cast_signed() >> (63 - bits)) as f64 / (1_u64 << bits) as f64
    }

    /// A power of two, dense where squares and products underflow or overflow.
    pub fn scale(&mut self) -> f64 {
        let exponent = self.pick(&[0, 0, 0, 2, -20, 20, -1066, -1020, -535, -355, 340, 510, 1018]);
        (2.0 * 1.0_f64.max(self.below(4) as f64).exp2() * f64::from(exponent / 2).exp2())
            * f64::from(exponent - exponent / 2).exp2()
    }

    /// From a point to all of `-scale..scale`.
    pub fn side(&mut self, scale: f64) -> Interval {
        let a = scale * self.unit();
        let b = match self.below(3) {
            0 => a * (1.0 - self.unit().abs() * self.pick(&[0.0, 1e-15, 1e-12, 1e-8, 1e-3])),
            _ => scale * self.unit(),
        };
        Interval::raw(a.min(b), a.max(b))
    }

    /// A point of the box, often on its faces.
    pub fn point(&mut self, sides: &[Interval]) -> Vec<f64> {
        let coordinate = |side: &Interval| {
            let inside = side.mid() + side.radius() * self.unit();
            self.pick(&[side.lo(), side.hi(), inside, inside, 0.0]).clamp(side.lo(), side.hi())
        };
        sides.iter().map(coordinate).collect()
    }

    /// An expression that often uses its parts twice.
    pub fn expression(&mut self, variables: &[usize], operations: usize, elementary: bool) -> Expr {
        let mut parts: Vec<_> = variables.iter().map(|&index| Expr::Variable(index)).collect();
        parts.push(Expr::Constant(
            i32::try_from(self.below(13)).unwrap() - 6,
            self.pick(&[1, 2, 3, 10]),
        ));
        for _ in 0..operations {
            let last = parts[parts.len() - 1].clone();
            let first = if parts.len() > variables.len() + 1 { last } else { self.pick(&parts) };
            let part = if self.below(6) == 0 && !matches!(first, Expr::Power(..)) {
                Expr::Power(Box::new(first), self.pick(&[2, 2, 3, 4, -1, -2]))
            } else {
                let table: &[_] =
                    if elementary && self.below(3) == 0 { &ELEMENTARY } else { &RATIONAL };
                let (name, count) = self.pick(table);
                let mut arguments: Vec<_> = (1..count).map(|_| self.pick(&parts)).collect();
                arguments.insert(self.below(count), first);
                Expr::Call(name, arguments)
            };
            parts.push(part);
        }
        parts.swap_remove(parts.len() - 1)
    }
}

/// The text of a problem over exactly these sides, subject to `constraint <= 0` for each.
pub fn text(sides: &[Interval], constraints: &[Expr], objective: &dyn fmt::Display) -> String {
    let range = |(index, side): (usize, &Interval)| {
        format!("x{index} in [{}, {}]", exact(side.lo()), exact(side.hi()))
    };
    let mut text = sides.iter().enumerate().map(range).collect::<Vec<_>>().join(", ");
    for (index, constraint) in constraints.iter().enumerate() {
        text += &format!("{} {constraint} <= 0", if index == 0 { " where" } else { "," });
    }
    format!("{text} => {objective}")
}

/// Whether the point surely satisfies `constraint <= 0` for each.
pub fn is_feasible(constraints: &[Expr], point: &[f64]) -> bool {
    constraints.iter().all(|constraint| match constraint.at(point) {
        Some(Value::Exact(value)) => !value.is_positive(),
        Some(Value::Near(value)) => value.hi() <= 0.0,
        None => false,
    })
}

pub fn model(text: &str) -> Model {
    crate::syntax::parse(text).unwrap_or_else(|error| panic!("{text}: {error}")).model
}
