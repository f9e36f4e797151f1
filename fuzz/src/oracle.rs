//! The value of an expression at one point, by the definition of the language.

use crate::generate::fraction;
use crate::tree::{BOUND, Condition, Domain, Expr};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use std::cmp::Ordering::{self, Equal, Greater, Less};

/// Longer numbers are too slow to be worth an answer.
const MAX_BITS: u64 = 6000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoValue {
    Undefined,
    /// The oracle cannot tell.
    Unsure,
}

use NoValue::{Undefined, Unsure};

pub type Outcome<T> = Result<T, NoValue>;

/// Holds the value. The two are equal while it is rational.
#[derive(Clone)]
pub struct Bounds {
    pub lo: BigRational,
    pub hi: BigRational,
}

impl From<BigRational> for Bounds {
    fn from(value: BigRational) -> Self {
        Self { lo: value.clone(), hi: value }
    }
}

fn whole(value: i64) -> Bounds {
    fraction(value, 1).into()
}

fn exact(value: f64) -> Outcome<BigRational> {
    BigRational::from_float(value).ok_or(Unsure)
}

impl Bounds {
    /// Around two results of `libm`, with a margin far above its errors.
    fn around(a: f64, b: f64) -> Outcome<Self> {
        let margin = |x: f64| x.abs() * 1e-13 + if x.abs() < 1e-290 { 1e-300 } else { 0.0 };
        let (lo, hi) = if a <= b { (a, b) } else { (b, a) };
        Ok(Self { lo: exact(lo - margin(lo))?, hi: exact(hi + margin(hi))? })
    }

    fn floats(&self) -> Outcome<(f64, f64)> {
        let float = |x: &BigRational| x.to_f64().ok_or(Unsure);
        Ok((float(&self.lo)?.next_down(), float(&self.hi)?.next_up()))
    }

    fn compare(&self, other: &Self) -> Outcome<Ordering> {
        match (self.lo.cmp(&other.hi), self.hi.cmp(&other.lo)) {
            (a, b) if a == b => Ok(a),
            _ => Err(Unsure),
        }
    }

    /// Undefined unless it compares with `limit` in one of these ways.
    fn require(&self, allowed: &[Ordering], limit: i64) -> Outcome<&Self> {
        if allowed.contains(&self.compare(&whole(limit))?) { Ok(self) } else { Err(Undefined) }
    }

    /// For an operation that is monotone in each argument.
    fn corners(&self, other: &Self, f: fn(&BigRational, &BigRational) -> BigRational) -> Self {
        if self.lo == self.hi && other.lo == other.hi {
            return f(&self.lo, &other.lo).into();
        }
        let values = [&self.lo, &self.hi].map(|a| [f(a, &other.lo), f(a, &other.hi)]);
        let values = || values.iter().flatten();
        Self { lo: values().min().unwrap().clone(), hi: values().max().unwrap().clone() }
    }

    fn abs(&self) -> Self {
        let lo = self.lo.clone().max(-&self.hi).max(Zero::zero());
        Self { lo, hi: self.lo.abs().max(self.hi.abs()) }
    }

    fn monotone(&self, f: fn(f64) -> f64) -> Outcome<Self> {
        let (lo, hi) = self.floats()?;
        Self::around(f(lo), f(hi))
    }

    /// For the sine and the cosine, whose slopes are at most 1.
    fn wave(&self, f: fn(f64) -> f64) -> Outcome<Self> {
        let (lo, hi) = self.floats()?;
        let (value, width) = (Self::around(f(lo), f(lo))?, exact(hi)? - exact(lo)?);
        Ok(Self { lo: value.lo - &width, hi: value.hi + width })
    }
}

fn infix(operator: char, a: &Bounds, b: &Bounds) -> Outcome<Bounds> {
    Ok(match operator {
        '+' => a.corners(b, |a, b| a + b),
        '-' => a.corners(b, |a, b| a - b),
        '*' => a.corners(b, |a, b| a * b),
        '/' => a.corners(b.require(&[Less, Greater], 0)?, |a, b| a / b),
        _ => power(a, b)?,
    })
}

fn power(base: &Bounds, exponent: &Bounds) -> Outcome<Bounds> {
    if exponent.lo == exponent.hi && exponent.lo.is_integer() {
        let n = exponent.lo.to_i32().filter(|n| n.unsigned_abs() < 12).ok_or(Unsure)?;
        let base = if n % 2 == 0 { base.abs() } else { base.clone() };
        let power = Bounds { lo: base.lo.pow(n.abs()), hi: base.hi.pow(n.abs()) };
        return if n < 0 { infix('/', &whole(1), &power) } else { Ok(power) };
    }
    match base.compare(&whole(0))? {
        Greater => infix('*', exponent, &base.monotone(libm::log)?)?.monotone(libm::exp),
        Less if exponent.lo.ceil() > exponent.hi => Err(Undefined),
        Less => Err(Unsure),
        Equal => exponent.require(&[Greater], 0).map(|_| whole(0)),
    }
}

fn unary(name: &str, x: &Bounds) -> Outcome<Bounds> {
    let (at_least, at_most) = (&[Greater, Equal], &[Less, Equal]);
    match name {
        "abs" => Ok(x.abs()),
        "floor" => Ok(Bounds { lo: x.lo.floor(), hi: x.hi.floor() }),
        "ceil" => Ok(Bounds { lo: x.lo.ceil(), hi: x.hi.ceil() }),
        "recip" => infix('/', &whole(1), x),
        "sqrt" => x.require(at_least, 0)?.monotone(|x| x.max(0.0).sqrt()),
        "cbrt" => x.monotone(libm::cbrt),
        "exp" => x.monotone(libm::exp),
        "exp2" => x.monotone(libm::exp2),
        "exp_m1" => x.monotone(libm::expm1),
        "ln" => x.require(&[Greater], 0)?.monotone(libm::log),
        "log2" => x.require(&[Greater], 0)?.monotone(libm::log2),
        "log10" => x.require(&[Greater], 0)?.monotone(libm::log10),
        "ln_1p" => x.require(&[Greater], -1)?.monotone(libm::log1p),
        "sin" => x.wave(libm::sin),
        "cos" => x.wave(libm::cos),
        "tan" => infix('/', &x.wave(libm::sin)?, &x.wave(libm::cos)?),
        "asin" => x.abs().require(at_most, 1).and(x.monotone(|x| libm::asin(x.clamp(-1.0, 1.0)))),
        "acos" => x.abs().require(at_most, 1).and(x.monotone(|x| libm::acos(x.clamp(-1.0, 1.0)))),
        "atan" => x.monotone(libm::atan),
        "sinh" => x.monotone(libm::sinh),
        "cosh" => x.abs().monotone(libm::cosh),
        "tanh" => x.monotone(libm::tanh),
        "asinh" => x.monotone(libm::asinh),
        "acosh" => x.require(at_least, 1)?.monotone(|x| libm::acosh(x.max(1.0))),
        "atanh" => x.abs().require(&[Less], 1).and(x.monotone(libm::atanh)),
        "erf" => x.monotone(libm::erf),
        "erfc" => x.monotone(libm::erfc),
        _ => unreachable!("{name} is never generated"),
    }
}

fn pi() -> Outcome<Bounds> {
    Bounds::around(std::f64::consts::PI, std::f64::consts::PI)
}

fn atan2(y: &Bounds, x: &Bounds) -> Outcome<Bounds> {
    match (y.compare(&whole(0))?, x.compare(&whole(0))) {
        (Equal, Ok(Equal)) => Err(Undefined),
        (_, Ok(Greater)) => infix('/', y, x)?.monotone(libm::atan),
        (Equal, sign) => sign.and(pi()),
        (sign, _) => {
            let right_angle = infix('/', &pi()?, &whole(2 * sign as i64))?;
            infix('-', &right_angle, &infix('/', x, y)?.monotone(libm::atan)?)
        }
    }
}

fn call(name: &str, arguments: &[Bounds]) -> Outcome<Bounds> {
    let min = |a: &Bounds, b: &Bounds| a.corners(b, |a, b| a.min(b).clone());
    let max = |a: &Bounds, b: &Bounds| a.corners(b, |a, b| a.max(b).clone());
    match (name, arguments) {
        (_, [x]) => unary(name, x),
        ("min", [a, b]) => Ok(min(a, b)),
        ("max", [a, b]) => Ok(max(a, b)),
        ("powf", [a, b]) => power(a, b),
        ("atan2", [y, x]) => atan2(y, x),
        ("hypot", [a, b]) => {
            unary("sqrt", &infix('+', &power(a, &whole(2))?, &power(b, &whole(2))?)?)
        }
        ("clamp", [_, lo, hi]) if lo.compare(hi)? == Greater => Err(Undefined),
        ("clamp", [x, lo, hi]) => Ok(min(&max(x, lo), hi)),
        ("mul_add", [x, a, b]) => infix('+', &infix('*', x, a)?, b),
        _ => unreachable!("{name} is never generated"),
    }
}

impl Expr {
    /// `point` has a value for each name in scope.
    pub fn at(&self, point: &[Bounds]) -> Outcome<Bounds> {
        let value = match self {
            Self::Number(value) => value.clone().into(),
            Self::Pi => pi()?,
            Self::Name(index) => point[*index].clone(),
            Self::Infix(operator, pair) => {
                infix(*operator, &pair[0].at(point)?, &pair[1].at(point)?)?
            }
            Self::Call(name, arguments) => {
                call(name, &arguments.iter().map(|a| a.at(point)).collect::<Outcome<Vec<_>>>()?)?
            }
            Self::If(test, arms) => arms[usize::from(!test.at(point)?)].at(point)?,
            Self::Let(parts) => {
                let mut inner = point.to_vec();
                inner.resize(BOUND, whole(0));
                inner.push(parts[0].at(point)?);
                parts[1].at(&inner)?
            }
        };
        let is_short = |end: &BigRational| end.numer().bits() + end.denom().bits() <= MAX_BITS;
        if is_short(&value.lo) && is_short(&value.hi) { Ok(value) } else { Err(Unsure) }
    }
}

impl Condition {
    pub fn at(&self, point: &[Bounds]) -> Outcome<bool> {
        Ok(match self {
            Self::Compare(a, relation, b) => match a.at(point)?.compare(&b.at(point)?)? {
                Less => matches!(*relation, "<" | "<=" | "!="),
                Equal => matches!(*relation, "<=" | "==" | ">="),
                Greater => matches!(*relation, ">" | ">=" | "!="),
            },
            Self::And(pair) => pair[0].at(point)? && pair[1].at(point)?,
            Self::Or(pair) => pair[0].at(point)? || pair[1].at(point)?,
            Self::Not(inner) => !inner.at(point)?,
        })
    }
}

impl Domain {
    /// Whether a point lies in the ranges and meets the constraints, if the oracle can tell.
    pub fn holds(&self, point: &[Bounds]) -> Option<bool> {
        let is_inside = self.ranges.iter().zip(point).all(|([lo, hi], x)| {
            lo.as_ref().is_none_or(|lo| *lo <= x.lo) && hi.as_ref().is_none_or(|hi| x.hi <= *hi)
        });
        self.constraints.iter().try_fold(is_inside, |all, test| match test.at(point) {
            Err(Unsure) => None,
            truth => Some(all && truth == Ok(true)),
        })
    }
}
