//! The elementary functions of a series.
//!
//! Each draws out what grows and what is constant, and applies Taylor's theorem at zero to the part
//! that vanishes. Where an argument is not known well enough for that, its range gives a bound.

use super::scale::{Power, Scale};
use super::series::{Arithmetic, Series};
use crate::algebra::Identities;
use crate::algebra::poly::{Fraction, Poly};
use crate::graph::{Builder, NodeId};
use crate::number::{Binary, Function, Interval, Rational, narrow};

/// The share by which an irrational rate of growth is moved towards zero, to a plain fraction.
const SLACK: f64 = 1e-6;

impl Arithmetic<'_> {
    /// Σ aₖ hᵏ up to the order n, where the last coefficient is anywhere in `remainder(n, aₙ, H)`. That
    /// must hold f⁽ⁿ⁾/n! on all of H, which holds 0 and h. This is Lagrange's form.
    /// `next(k, aₖ₋₁)` is aₖ.
    fn taylor(
        &mut self,
        h: &Series,
        first: Rational,
        next: impl Fn(i64, &Rational) -> Rational,
        remainder: impl FnOnce(i32, Interval, Interval) -> Option<Interval>,
    ) -> Option<Series> {
        let mut coefficients = vec![first];
        for k in 1..=self.order {
            coefficients.push(next(narrow(k), &coefficients[k - 1]));
        }
        let (last, reach) = (coefficients.pop()?.enclosure(), self.range(h).hull(Interval::ZERO));
        let mut sum = Series::within(Scale::ONE, remainder(narrow(self.order), last, reach)?)?;
        for coefficient in coefficients.into_iter().rev() {
            let (product, constant) = (self.mul(&sum, h)?, self.rational(coefficient)?);
            sum = self.add(&product, &constant)?;
        }
        Some(sum)
    }

    /// An operation on a coefficient, which the caller knows to be in its domain.
    fn of_constant(
        &mut self,
        c: &Fraction,
        operation: impl FnOnce(&mut Builder, NodeId) -> NodeId,
    ) -> Option<Fraction> {
        let node = self.algebra.fraction_node(c);
        let node = operation(&mut self.algebra.build, node);
        self.algebra.expand(node, Identities::All)
    }

    fn at(&mut self, function: Function, c: &Fraction) -> Option<Fraction> {
        self.of_constant(c, |build, c| build.unary(function, c))
    }

    /// Any function, by its range alone.
    pub fn roughly(&self, function: Function, a: &Series) -> Option<Series> {
        Series::within(Scale::ONE, function.range(self.range(a)))
    }

    /// A series as c·s·(1 + h), where c is not zero, s is its greatest scale and h vanishes: the
    /// coefficient, its sign and h.
    fn relative(&mut self, a: &Series) -> Option<(Fraction, i32, Series)> {
        let (lead, others) = a.terms.split_first()?;
        let sign = lead.range.sign().filter(|&sign| sign != 0)?;
        let others = Series { terms: others.to_vec(), rest: a.rest.clone() };
        let h = self.scaled(&others.shifted(&lead.scale.recip()), lead.exact.recip()?)?;
        (self.range(&h).lo() > -1.0).then(|| (lead.exact.clone(), sign, h))
    }

    /// The n-th derivative of (1 + h)ʳ, over n!, is aₙ (1 + h)ʳ⁻ⁿ.
    pub fn pow(&mut self, a: &Series, r: &Rational) -> Option<Series> {
        self.budget.burn(narrow(r.bits())).ok()?;
        if let Some(n) = r.to_i32().filter(|&n| n > 0) {
            let half = if n > 1 {
                self.pow(a, &i64::from(n / 2).into())?
            } else {
                return Some(a.clone());
            };
            let square = self.mul(&half, &half)?;
            return if n % 2 == 0 { Some(square) } else { self.mul(&square, a) };
        }
        let (scale, range) = self.bound(a);
        let Some((c, _, h)) = self.relative(a).filter(|(_, sign, _)| *sign > 0 || r.is_integer())
        else {
            return Series::within(scale.pow(r), range.powf(r.enclosure()));
        };
        let next =
            |k: i64, last: &Rational| &(last * &(r - &(k - 1).into())) * &Rational::fraction(1, k);
        let series = self.taylor(&h, Rational::ONE, next, |n, last, reach| {
            let base = Some(reach + 1.0).filter(|base| base.lo() > 0.0)?;
            Some(last * base.powf(r.enclosure() - f64::from(n)))
        })?;
        let factor = self.of_constant(&c, |build, c| {
            let exponent = build.constant(r.clone());
            build.binary(Binary::Pow, c, exponent)
        })?;
        Some(self.scaled(&series, factor)?.shifted(&scale.pow(r)))
    }

    /// The n-th derivative of ln(1 + h), over n!, is aₙ (1 + h)⁻ⁿ. A scale's own logarithm is exact
    /// but for ln ln t, which lies between 0 and √(ln t).
    pub fn ln(&mut self, a: &Series) -> Option<Series> {
        let (scale, range) = self.bound(a);
        let (powers, slowest) = scale.ln();
        let exact = powers.into_iter().map(|(p, factor)| (p.into(), Poly::constant(factor).into()));
        let root = Power(Rational::ZERO, Rational::fraction(1, 2));
        let rest =
            (!slowest.is_zero()).then(|| (root.into(), slowest.enclosure().hull(Interval::ZERO)));
        let growth = self.collect(exact.collect(), Vec::from_iter(rest))?;
        let Some((c, 1, h)) = self.relative(a) else {
            return self.add(&growth, &Series::within(Scale::ONE, range.ln())?);
        };
        let next = |k, _: &Rational| Rational::fraction(if k % 2 == 0 { -1 } else { 1 }, k);
        let series = self.taylor(&h, Rational::ZERO, next, |n, last, reach| {
            Some(last * Some(reach + 1.0).filter(|base| base.lo() > 0.0)?.powi(-n))
        })?;
        let constant = self.at(Function::Ln, &c)?;
        let constant = self.constant(constant)?;
        self.sum(&[&growth, &constant, &series].map(|part| (Rational::ONE, part)))
    }

    /// Growing terms with rational coefficients make a scale. Every derivative of exp is exp.
    pub fn exp(&mut self, a: &Series) -> Option<Series> {
        let (mut a, mut scale) = (a.clone(), Scale::ONE);
        while let Some((growth, rate)) =
            a.terms.first().and_then(|term| term.scale.exp().zip(term.exact.as_constant()))
        {
            scale = scale.times(&growth.pow(&rate));
            a.terms.remove(0);
        }
        let Some((c, h)) = a.limit() else { return Some(self.rough_exp(&a)?.shifted(&scale)) };
        let next = |k, last: &Rational| last * &Rational::fraction(1, k);
        let series = self.taylor(&h, Rational::ONE, next, |_, last, x| Some(last * x.exp()))?;
        let factor = self.at(Function::Exp, &c)?;
        Some(self.scaled(&series, factor)?.shifted(&scale))
    }

    /// For any rate r, exp(x·s) is exp(s)ʳ·exp((x − r)·s). With r just nearer to zero than x, the
    /// last factor stays on one side of 1.
    fn rough_exp(&self, a: &Series) -> Option<Series> {
        let (scale, range) = self.bound(a);
        let Some(growth) = scale.exp() else { return self.roughly(Function::Exp, a) };
        let nearest = range.lo().max(range.hi().min(0.0));
        let [near, far] = [nearest * (1.0 - SLACK), nearest].map(Rational::from_f64);
        let (near, far) = (near?, far?);
        let rate = Rational::simplest(&near.clone().min(far.clone()), &near.max(far));
        let excess = (range - rate.enclosure()) * scale.range(self.start);
        Series::within(growth.pow(&rate), excess.exp())
    }

    /// By the addition formulas. No derivative of the sine or the cosine passes 1.
    pub fn wave(&mut self, function: Function, a: &Series) -> Option<Series> {
        let Some((c, h)) = a.limit() else { return self.roughly(function, a) };
        let [sin, cos] = [Function::Sin, Function::Cos].map(|function| self.at(function, &c));
        let (sin, cos) = (sin?, cos?);
        let (value, slope) = if function == Function::Sin {
            (sin, cos)
        } else {
            (cos, sin.scale(&Rational::MINUS_ONE))
        };
        let mut sum = Series::default();
        for (parity, factor) in [(0, value), (1, slope)].into_iter().filter(|x| !x.1.top.is_zero())
        {
            let factorial = |k| (1..=k).fold(Rational::ONE, |c, j| &c * &Rational::fraction(1, j));
            let next = |k, _: &Rational| &factorial(k) * &alternating(k, parity).into();
            let series = self.taylor(&h, (1 - parity).into(), next, |n, _, _| {
                Some(factorial(n.into()).enclosure() * Interval::UNIT)
            })?;
            let part = self.scaled(&series, factor)?;
            sum = self.add(&sum, &part)?;
        }
        Some(sum)
    }

    /// Away from zero, atan a is ±π/2 − atan(1/a). Where 1 + ca > 0, it is atan c plus that of
    /// (a − c)/(1 + ca). Its n-th derivative never passes (n − 1)!.
    pub fn atan(&mut self, a: &Series) -> Option<Series> {
        let (scale, range) = self.bound(a);
        let (angle, h) = match (a.limit(), range.sign()) {
            (Some((c, h)), _) => {
                let (product, one) = (self.scaled(a, c.clone())?, self.rational(Rational::ONE)?);
                let bottom = self.add(&one, &product).filter(|sum| self.range(sum).lo() > 0.0)?;
                let inverse = self.pow(&bottom, &Rational::MINUS_ONE)?;
                (self.at(Function::Atan, &c)?, self.mul(&h, &inverse)?)
            }
            (None, Some(sign @ (-1 | 1))) if scale > Scale::ONE => {
                let quarter = Rational::fraction(sign.into(), 2);
                let inverse = self.pow(a, &Rational::MINUS_ONE)?;
                let h = self.sum(&[(Rational::MINUS_ONE, &inverse)])?;
                (Poly::atom(self.algebra.build.pi()).scale(&quarter).into(), h)
            }
            _ => return self.roughly(Function::Atan, a),
        };
        let next = |k, _: &Rational| Rational::fraction(alternating(k, 1), k);
        let series =
            self.taylor(&h, Rational::ZERO, next, |n, _, _| Some(Interval::UNIT / f64::from(n)))?;
        let angle = self.constant(angle)?;
        self.add(&angle, &series)
    }

    /// For a > 0, erfc a is exp(−a²)/(a√π) times Σ (−1)ᵏ (2k − 1)!!/(2a²)ᵏ. Each integration by parts
    /// gives one term and leaves an integral of the other sign, so the rest is a part of the next
    /// term. And erfc(−a) is 2 − erfc a.
    pub fn erfc(&mut self, a: &Series) -> Option<Series> {
        let (scale, range) = self.bound(a);
        let Some(sign @ (-1 | 1)) = range.sign().filter(|_| scale > Scale::ONE) else {
            return self.roughly(Function::Erfc, a);
        };
        let (square, inverse) = (self.mul(a, a)?, self.pow(a, &Rational::MINUS_ONE)?);
        let (h, exponent) =
            (self.mul(&inverse, &inverse)?, self.sum(&[(Rational::MINUS_ONE, &square)])?);
        let next = |k, last: &Rational| last * &Rational::fraction(1 - 2 * k, 2);
        let mut tail =
            self.taylor(&h, Rational::ONE, next, |_, last, _| Some(last.hull(Interval::ZERO)))?;
        for factor in [inverse, self.exp(&exponent)?] {
            tail = self.mul(&tail, &factor)?;
        }
        let pi = Poly::atom(self.algebra.build.pi()).into();
        let factor = self.at(Function::Sqrt, &pi)?.recip()?;
        let (tail, limit) =
            (self.scaled(&tail, factor)?, self.rational(i64::from(1 - sign).into())?);
        self.add(&limit, &tail)
    }

    pub fn abs(&mut self, a: &Series) -> Option<Series> {
        match self.bound(a) {
            (_, range) if range.lo() >= 0.0 => Some(a.clone()),
            (_, range) if range.hi() <= 0.0 => self.sum(&[(Rational::MINUS_ONE, a)]),
            (scale, range) => Series::within(scale, range.abs()),
        }
    }
}

/// The sign of the k-th derivative at zero of the cosine (parity 0) or the sine (parity 1).
fn alternating(k: i64, parity: i64) -> i64 {
    match (k - parity).rem_euclid(4) {
        0 => 1,
        2 => -1,
        _ => 0,
    }
}
