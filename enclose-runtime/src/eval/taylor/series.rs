//! Truncated Taylor series with interval coefficients.
//!
//! If the operands hold the Taylor coefficients of functions at a point, so does the result. With
//! an interval for the point, it holds them at every point of that interval. An operation returns
//! `None` unless its function is analytic on all of the operand's value.

use crate::number::{Function, Scalar, narrow};

/// A larger power could take the digits of a wide coefficient past all bounds.
const MAX_POWER: u32 = 256;

/// The first `length` coefficients. Those that are not stored are zero.
#[derive(Clone, Debug)]
pub struct Series<S> {
    pub coefficients: Vec<S>,
    length: usize,
}

/// The coefficient of degree `k` in a product. Missing coefficients count as zero.
fn convolve<S: Scalar>(a: &[S], b: &[S], k: usize) -> S {
    let range = (k + 1).saturating_sub(b.len())..a.len().min(k + 1);
    range.map(|i| a[i].mul(&b[k - i])).reduce(|x, y| x.add(&y)).unwrap_or_else(|| S::integer(0))
}

impl<S: Scalar> Series<S> {
    pub fn constant(value: S, length: usize) -> Self {
        Self { coefficients: vec![value], length }
    }

    pub fn variable(at: S, length: usize) -> Self {
        Self::line(at, S::integer(1), length)
    }

    pub fn line(at: S, slope: S, length: usize) -> Self {
        Self { coefficients: vec![at, slope], length }
    }

    fn like(&self, coefficients: Vec<S>) -> Self {
        Self { coefficients, length: self.length }
    }

    fn value(&self) -> &S {
        &self.coefficients[0]
    }

    fn integer(&self, value: i64) -> Self {
        self.like(vec![S::integer(value)])
    }

    pub fn scale(&self, factor: &S) -> Self {
        self.like(self.coefficients.iter().map(|c| c.mul(factor)).collect())
    }

    pub fn add(mut self, other: &Self) -> Self {
        for (k, theirs) in other.coefficients.iter().enumerate() {
            match self.coefficients.get_mut(k) {
                Some(ours) => *ours = ours.add(theirs),
                None => self.coefficients.push(theirs.clone()),
            }
        }
        self
    }

    pub fn mul(&self, other: &Self) -> Self {
        let (a, b) = (&self.coefficients, &other.coefficients);
        self.like((0..self.length.min(a.len() + b.len() - 1)).map(|k| convolve(a, b, k)).collect())
    }

    pub fn div(&self, other: &Self) -> Option<Self> {
        let inverse = S::integer(1).div(other.value())?;
        if other.coefficients.len() == 1 {
            return Some(self.scale(&inverse));
        }
        let mut quotient = Vec::with_capacity(self.length);
        for k in 0..self.length {
            let top = self.coefficients.get(k).cloned().unwrap_or_else(|| S::integer(0));
            quotient.push(top.sub(&convolve(&quotient, &other.coefficients, k)).mul(&inverse));
        }
        Some(self.like(quotient))
    }

    pub fn powi(&self, exponent: i32) -> Option<Self> {
        let (mut power, size) = (self.clone(), exponent.unsigned_abs());
        if !(1..=MAX_POWER).contains(&size) {
            return None;
        }
        for bit in (0..size.ilog2()).rev() {
            power = power.mul(&power);
            if size >> bit & 1 == 1 {
                power = power.mul(self);
            }
        }
        if exponent < 0 { self.integer(1).div(&power) } else { Some(power) }
    }

    /// The coefficients of the derivative.
    fn slopes(&self) -> Vec<S> {
        self.coefficients[1..].iter().zip(1..).map(|(c, k)| c.mul(&S::integer(k))).collect()
    }

    /// The y with this first coefficient and y' = g u', where u is `self`. `rate` gives the next
    /// coefficient of g from as many of y.
    fn solve(&self, first: S, mut rate: impl FnMut(&[S]) -> S) -> Self {
        let (slopes, mut y, mut g) = (self.slopes(), vec![first], Vec::new());
        for k in 1..self.length {
            g.push(rate(&y));
            y.push(convolve(&slopes, &g, k - 1).over(narrow(k)));
        }
        self.like(y)
    }

    fn integrate(&self, first: S, rate: &Self) -> Self {
        let rate = |y: &[S]| rate.coefficients.get(y.len() - 1).cloned();
        self.solve(first, |y| rate(y).unwrap_or_else(|| S::integer(0)))
    }

    /// The y with y' = y u'.
    fn exponential(&self, first: S) -> Self {
        self.solve(first, |y| y[y.len() - 1].clone())
    }

    /// The power whose value is `first`: y' = y (p ln |u|)'.
    fn root(&self, first: S, degree: i64) -> Option<Self> {
        let logarithm = self.integrate(S::integer(0), &self.integer(1).div(self)?);
        Some(logarithm.scale(&S::integer(1).over(degree)).exponential(first))
    }

    /// The angle of the point (x, self): atan(y/x) right of the origin, and ±π/2 − atan(x/y) above
    /// or below it. The jump lies in none of these half planes.
    pub fn atan2(&self, x: &Self) -> Option<Self> {
        let (across, up) = (x.value().enclosure(), self.value().enclosure());
        if across.lo() > up.mignitude() {
            return self.div(x)?.apply(Function::Atan);
        }
        let turn = S::pi().mul(&S::integer(up.sign()?.into())).over(2);
        Some(x.div(self)?.apply(Function::Atan)?.scale(&S::integer(-1)).add(&self.like(vec![turn])))
    }

    pub fn apply(&self, function: Function) -> Option<Self> {
        use Function::*;
        let (u, first) = (self, self.value().apply(function)?);
        if u.coefficients.len() == 1 {
            return Some(u.like(vec![first]));
        }
        let ln = |base| S::integer(base).apply(Ln);
        // offset + sign u²
        let quadratic = |offset, sign| u.mul(u).scale(&S::integer(sign)).add(&u.integer(offset));
        let (top, bottom) = match function {
            Exp => return Some(u.exponential(first)),
            Exp2 => return Some(u.scale(&ln(2)?).exponential(first)),
            ExpM1 => return Some(u.integrate(first, &u.apply(Exp)?)),
            Sqrt => return u.root(first, 2),
            Cbrt => return u.root(first, 3),
            Recip => return u.integer(1).div(u),
            Sin | Cos | Sinh | Cosh => {
                // y' = g u' and g' = ±y u'.
                let (partner, flip, sign) = match function {
                    Sin => (Cos, 1, -1),
                    Cos => (Sin, -1, -1),
                    Sinh => (Cosh, 1, 1),
                    _ => (Sinh, 1, 1),
                };
                let (start, slopes) =
                    (u.value().apply(partner)?.mul(&S::integer(flip)), u.slopes());
                return Some(u.solve(first, |y| match y.len() - 1 {
                    0 => start.clone(),
                    k => convolve(&slopes, y, k - 1).mul(&S::integer(sign)).over(narrow(k)),
                }));
            }
            Tan | Tanh => {
                let sign = S::integer(if function == Tan { 1 } else { -1 });
                return Some(u.solve(first, |y| {
                    let square = convolve(y, y, y.len() - 1).mul(&sign);
                    square.add(&S::integer((y.len() == 1).into()))
                }));
            }
            Erf | Erfc => {
                let top = if function == Erf { 2 } else { -2 };
                (top, quadratic(0, 1).apply(Exp)?.scale(&S::pi().apply(Sqrt)?))
            }
            Ln => (1, u.clone()),
            Ln1p => (1, u.integer(1).add(u)),
            Log2 => (1, u.scale(&ln(2)?)),
            Log10 => (1, u.scale(&ln(10)?)),
            Asin => (1, quadratic(1, -1).apply(Sqrt)?),
            Acos => (-1, quadratic(1, -1).apply(Sqrt)?),
            Asinh => (1, quadratic(1, 1).apply(Sqrt)?),
            Acosh => (1, quadratic(-1, 1).apply(Sqrt)?),
            Atan => (1, quadratic(1, 1)),
            Atanh => (1, quadratic(1, -1)),
            Abs | Floor | Ceil => return None,
        };
        Some(u.integrate(first, &u.integer(top).div(&bottom)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::{Rational, Wide};

    /// Twelve terms at a step of 2^-10 leave an error below 1e-30, so a wrong one shows.
    #[test]
    fn every_series_sums_to_its_function() {
        let step = Wide::rational(&Rational::fraction(1, 1024));
        for function in Function::ALL {
            let at = Wide::rational(&Rational::fraction(
                if function == Function::Acosh { 5 } else { 2 },
                3,
            ));
            let x = Series::variable(at.clone(), 12);
            let Some(series) = x.mul(&x).apply(function) else {
                assert!(matches!(function, Function::Abs | Function::Floor | Function::Ceil));
                continue;
            };
            let sum =
                series.coefficients.iter().rfold(Wide::integer(0), |s, c| s.mul(&step).add(c));
            let moved = at.add(&step);
            let error = moved.mul(&moved).apply(function).unwrap().sub(&sum);
            assert!(error.enclosure().magnitude() < 1e-30, "{function:?}");
        }
    }
}
