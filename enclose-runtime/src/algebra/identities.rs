//! Writes the elementary functions in a few kinds of atoms, so that equal values cancel.
//!
//! Exponentials and hyperbolic functions become powers of `exp`, logarithms become `ln`, and the
//! sines and cosines of sums and multiples become polynomials in those of one unit angle.

use super::{Algebra, Identities};
use crate::algebra::poly::{Fraction, Monomial, Poly};
use crate::graph::{Node, NodeId};
use crate::number::{Binary, Function, Interval, Rational, narrow, whole};

/// The greatest multiple of a unit that is multiplied out.
const MAX_MULTIPLE: i32 = 12;
/// What is worth taking apart: the nodes and the terms of an argument, the halves in a power, the
/// units of one monomial, and the primes of a constant.
const MAX_NODES: usize = 64;
const MAX_TERMS: usize = 4;
const MAX_HALVES: u32 = 128;
const MAX_UNITS: usize = 16;
const PRIMES_BELOW: i64 = 256;

/// A cosine and a sine.
pub(super) type Turn = (Fraction, Fraction);

/// Prime powers, as far as trial division by small primes goes, and then the rest.
fn factors(mut number: i64) -> Vec<(i64, i32)> {
    let mut found = Vec::new();
    for prime in 2..PRIMES_BELOW {
        let mut power = 0;
        while number % prime == 0 && number > 1 {
            (number, power) = (number / prime, power + 1);
        }
        found.extend((power > 0).then_some((prime, power)));
        if prime * prime > number {
            break;
        }
    }
    found.extend((number > 1).then_some((number, 1)));
    found
}

/// The factors of a positive rational that fits machine words.
fn rational_factors(value: &Rational) -> Option<Vec<(i64, i32)>> {
    let (top, bottom) = value.to_small().filter(|&(top, _)| top > 0)?;
    Some(
        factors(top).into_iter().chain(factors(bottom).into_iter().map(|(p, n)| (p, -n))).collect(),
    )
}

pub(super) fn add_turns((c, s): &Turn, (d, t): &Turn) -> Option<Turn> {
    Some((c.mul(d)?.sub(&s.mul(t)?)?, s.mul(d)?.add(&c.mul(t)?)?))
}

pub(super) fn repeat_turn((c, s): &Turn, times: i32) -> Option<Turn> {
    let step = (c.clone(), s.scale(&Rational::from(i64::from(times.signum()))));
    let start = (Fraction::integer(1), Fraction::integer(0));
    (0..times.abs()).try_fold(start, |sum, _| add_turns(&sum, &step))
}

impl Algebra {
    pub(super) fn sqrt_of_rational(&mut self, value: &Rational) -> Option<Fraction> {
        let Some(factors) = rational_factors(value) else {
            return (value.signum() >= 0).then(|| self.radical(Poly::constant(value.clone())));
        };
        factors.into_iter().try_fold(Fraction::integer(1), |product, (prime, power)| {
            let whole = Fraction::integer(prime).powi(power.div_euclid(2))?;
            let root = self.radical(Poly::integer(prime)).powi(power.rem_euclid(2))?;
            product.mul(&whole)?.mul(&root)
        })
    }

    /// `None` where no identity applies.
    pub(super) fn elementary(&mut self, function: Function, a: &Fraction) -> Option<Fraction> {
        use Function::*;
        let (one, half) = (Fraction::integer(1), Rational::fraction(1, 2));
        match function {
            Exp => self.exp(a),
            ExpM1 => self.exp(a)?.sub(&one),
            Exp2 => self.power(&Fraction::integer(2), a),
            Sinh | Cosh | Tanh => {
                let up = self.exp(a)?;
                let (odd, even) = (up.sub(&up.recip()?)?, up.add(&up.recip()?)?);
                match function {
                    Sinh => Some(odd.scale(&half)),
                    Cosh => Some(even.scale(&half)),
                    _ => odd.div(&even),
                }
            }
            Ln => self.ln(a),
            Ln1p => self.ln(&a.add(&one)?),
            Log2 => self.ln(a)?.div(&self.ln(&Fraction::integer(2))?),
            Log10 => self.ln(a)?.div(&self.ln(&Fraction::integer(10))?),
            Asinh | Acosh => {
                let square =
                    a.mul(a)?.add(&Fraction::integer(if function == Asinh { 1 } else { -1 }))?;
                let root = self.sqrt(&square)?;
                self.ln(&a.add(&root)?)
            }
            Atanh => Some(self.ln(&one.add(a)?.div(&one.sub(a)?)?)?.scale(&half)),
            Cos => Some(self.turn(a)?.0),
            Sin => Some(self.turn(a)?.1),
            Tan => self.turn(a).and_then(|(cos, sin)| sin.div(&cos)),
            Acos => self.pi_times(half).sub(&self.elementary(Asin, a)?),
            Asin | Atan => self.known_angle(function, a).or_else(|| self.odd(function, a)),
            Erfc => one.sub(&self.elementary(Erf, a)?),
            Erf | Cbrt => self.odd(function, a),
            _ => None,
        }
    }

    fn pi_times(&mut self, factor: Rational) -> Fraction {
        Poly::atom(self.build.pi()).scale(&factor).into()
    }

    fn opaque(&mut self, function: Function, a: &Fraction) -> Fraction {
        let node = self.fraction_node(a);
        self.apply(function, node)
    }

    /// An odd function, with the sign drawn out of its argument.
    fn odd(&mut self, function: Function, a: &Fraction) -> Option<Fraction> {
        let sign = Rational::from(i64::from(a.top.terms().last().map_or(1, |t| t.1.signum())));
        Some(self.opaque(function, &a.scale(&sign)).scale(&sign))
    }

    /// The function and the argument of a monomial that is one such atom.
    fn as_call(&self, monomial: &Monomial) -> Option<(Function, NodeId)> {
        let &[(atom, 1)] = monomial.powers() else { return None };
        if let Node::Unary(function, a) = self.graph().node(atom) {
            Some((function, a))
        } else {
            None
        }
    }

    /// The expansion of an atom's argument, which [`opaque`](Self::opaque) made from atoms.
    pub(super) fn argument(&mut self, node: NodeId) -> Option<Fraction> {
        let is_shallow = self.graph().below(&[node]).len() <= MAX_NODES;
        is_shallow.then(|| self.expand_once(node, Identities::All))?
    }

    /// The terms of an argument that is worth taking apart: a short sum that is linear in the
    /// atoms that vary. Taking a square apart would lose its sign.
    fn summands(&self, a: &Fraction) -> Option<Vec<(Monomial, Rational)>> {
        let terms = a.as_poly()?.terms();
        let is_linear = |monomial: &Monomial| {
            let varying = monomial.powers().iter().filter(|&&(atom, _)| !self.is_constant(atom));
            varying.map(|&(_, power)| power).sum::<u32>() <= 1
        };
        let split =
            terms.len() <= 1 || (terms.len() <= MAX_TERMS && terms.iter().all(|t| is_linear(&t.0)));
        split.then(|| terms.to_vec())
    }

    /// Writes a term as a small whole multiple of a unit that other terms share.
    fn in_units(&mut self, angle: bool, monomial: Monomial, value: &Rational) -> (NodeId, i32) {
        let units = self.units.entry((angle, monomial.clone())).or_default();
        let mut found = None;
        for unit in units.iter_mut().take(MAX_UNITS) {
            let ratio = unit.recip().and_then(|inverse| (value * &inverse).to_small());
            if let Some((top, bottom)) = ratio
                && top.abs().max(bottom) <= MAX_MULTIPLE.into()
            {
                *unit = &*unit * &Rational::fraction(1, bottom);
                self.refined |= bottom > 1;
                found = Some((unit.clone(), narrow(top)));
                break;
            }
        }
        let (unit, multiple) = found.unwrap_or_else(|| {
            units.push(value.abs());
            (value.abs(), value.signum())
        });
        (self.poly_node(&Poly::term(monomial, unit)), multiple)
    }

    fn exp(&mut self, a: &Fraction) -> Option<Fraction> {
        let Some(terms) = self.summands(a) else { return Some(self.opaque(Function::Exp, a)) };
        terms.into_iter().try_fold(Fraction::integer(1), |product, (monomial, value)| {
            let halves =
                (&value + &value).to_i32().filter(|halves| halves.unsigned_abs() <= MAX_HALVES);
            let factor = match self.as_call(&monomial).zip(halves) {
                // The logarithm is defined, so its argument is positive.
                Some(((Function::Ln, base), halves)) => {
                    let base = self.argument(base)?;
                    if halves % 2 == 0 {
                        base.powi(halves / 2)
                    } else {
                        self.sqrt(&base)?.powi(halves)
                    }
                }
                _ => {
                    let (unit, multiple) = self.in_units(false, monomial, &value);
                    self.apply(Function::Exp, unit).powi(multiple)
                }
            };
            product.mul(&factor?)
        })
    }

    fn ln(&mut self, a: &Fraction) -> Option<Fraction> {
        let parts = self.ln_of_positive_factors(a);
        parts.map_or_else(|| Some(self.opaque(Function::Ln, a)), |parts| Fraction::sum(&parts))
    }

    /// √a = exp(ln(a)/2), for a product of positive factors that has an exponential.
    pub(super) fn root_of_exponential(&mut self, a: &Fraction) -> Option<Fraction> {
        let is_exponential =
            |atom| matches!(self.graph().node(atom), Node::Unary(Function::Exp, _));
        if !a.atoms().into_iter().any(is_exponential) {
            return None;
        }
        let logarithm = Fraction::sum(&self.ln_of_positive_factors(a)?)?;
        self.exp(&logarithm.scale(&Rational::fraction(1, 2)))
    }

    /// The logarithms of the factors, if `a` is a product of factors that are surely positive.
    fn ln_of_positive_factors(&mut self, a: &Fraction) -> Option<Vec<Fraction>> {
        let [(monomial, coefficient)] = a.top.terms() else { return None };
        let mut atoms: Vec<_> = monomial.powers().iter().map(|&(a, n)| (a, i64::from(n))).collect();
        for (factor, power) in &a.bottom {
            let atom = *factor.atoms().first().filter(|&&atom| *factor == Poly::atom(atom))?;
            atoms.push((atom, -i64::from(*power)));
        }
        let mut parts = Vec::new();
        for (prime, power) in rational_factors(coefficient)? {
            let logarithm = self.opaque(Function::Ln, &Fraction::integer(prime));
            parts.push(logarithm.scale(&Rational::from(i64::from(power))));
        }
        for (atom, power) in atoms {
            let logarithm = match self.graph().node(atom) {
                Node::Unary(Function::Exp, exponent) => self.argument(exponent)?,
                Node::Unary(Function::Sqrt, square)
                    if self.graph().as_constant(square).is_some() =>
                {
                    self.apply(Function::Ln, square).scale(&Rational::fraction(1, 2))
                }
                Node::Pi => self.apply(Function::Ln, atom),
                _ => return None,
            };
            parts.push(logarithm.scale(&Rational::from(power)));
        }
        Some(parts)
    }

    /// A power whose exponent is no multiple of a half.
    pub(super) fn power(&mut self, base: &Fraction, exponent: &Fraction) -> Option<Fraction> {
        match self.sign_of_fraction(base) {
            Some(1) => {
                let logarithm = self.ln(base)?;
                self.exp(&exponent.mul(&logarithm)?)
            }
            Some(0) => (self.sign_of_fraction(exponent)? > 0).then(|| Fraction::integer(0)),
            _ => {
                let (mut base, mut exponent) =
                    (self.fraction_node(base), self.fraction_node(exponent));
                // A fractional power has a base that is not negative, so the exponents multiply.
                if let Node::Binary(Binary::Pow, inner, first) = self.graph().node(base)
                    && self.graph().as_constant(first).is_some_and(|first| !first.is_integer())
                    && self.graph().as_constant(exponent).is_some()
                {
                    (base, exponent) = (inner, self.build.mul(first, exponent));
                }
                Some(Poly::atom(self.build.binary(Binary::Pow, base, exponent)).into())
            }
        }
    }

    fn turn(&mut self, a: &Fraction) -> Option<Turn> {
        let Some(terms) = self.summands(a) else {
            let angle = self.fraction_node(a);
            return Some(self.turn_atoms(angle));
        };
        let pi = self.build.pi();
        terms.into_iter().try_fold(self.twelfths(0)?, |sum, (monomial, value)| {
            let twelfths = (&value * &Rational::from(12)).to_i32();
            let multiple =
                value.to_i32().filter(|multiple| (-MAX_MULTIPLE..=MAX_MULTIPLE).contains(multiple));
            let turn = match (twelfths, self.as_call(&monomial).zip(multiple)) {
                (Some(twelfths), _) if monomial.powers() == [(pi, 1)] => self.twelfths(twelfths)?,
                (_, Some(((function @ (Function::Asin | Function::Atan), a), multiple))) => {
                    let (a, one) = (self.argument(a)?, Fraction::integer(1));
                    let turn = if function == Function::Asin {
                        (self.sqrt(&one.sub(&a.mul(&a)?)?)?, a)
                    } else {
                        let cos = self.sqrt(&one.add(&a.mul(&a)?)?)?.recip()?;
                        (cos.clone(), a.mul(&cos)?)
                    };
                    repeat_turn(&turn, multiple)?
                }
                _ => {
                    let (unit, multiple) = self.in_units(true, monomial, &value);
                    repeat_turn(&self.turn_atoms(unit), multiple)?
                }
            };
            add_turns(&sum, &turn)
        })
    }

    /// The atoms for an angle. The later one is a radical: its square is 1 less the other's.
    fn turn_atoms(&mut self, angle: NodeId) -> Turn {
        let (cos, sin) = (self.apply(Function::Cos, angle), self.apply(Function::Sin, angle));
        if let (&[c], &[s]) = (&cos.top.atoms()[..], &sin.top.atoms()[..])
            && let Some(square) = Poly::atom(c.min(s)).pow(2)
        {
            self.squares.insert(c.max(s), &Poly::integer(1) - &square);
        }
        (cos, sin)
    }

    /// The angle `count * π/12`, as quarter turns plus a sixth, a quarter or a third of π.
    pub(super) fn twelfths(&mut self, count: i32) -> Option<Turn> {
        let mut root = |square| self.sqrt_of_rational(&Rational::fraction(square, 4));
        let mut turn = match count.rem_euclid(6) {
            0 => (Fraction::integer(1), Fraction::integer(0)),
            1 => add_turns(&(root(1)?, root(3)?), &repeat_turn(&(root(2)?, root(2)?), -1)?)?,
            2 => (root(3)?, root(1)?),
            3 => (root(2)?, root(2)?),
            4 => (root(1)?, root(3)?),
            _ => add_turns(&(root(3)?, root(1)?), &(root(2)?, root(2)?))?,
        };
        for _ in 0..count.div_euclid(6).rem_euclid(4) {
            turn = (turn.1.scale(&Rational::from(-1)), turn.0);
        }
        Some(turn)
    }

    /// `asin` or `atan` of a constant, if it is a multiple of π/12. Floats guess it, and it counts
    /// if it lies in the function's range and has that sine or tangent exactly.
    fn known_angle(&mut self, function: Function, a: &Fraction) -> Option<Fraction> {
        let angle = function.range(self.constant_range(a)?) * 12.0 / Interval::PI;
        let nearest = angle.mid().round();
        if !angle.contains(nearest) || nearest.abs() > 6.0 {
            return None;
        }
        let count: i32 = whole(nearest)?;
        let (cos, sin) = self.twelfths(count)?;
        let scaled = if function == Function::Asin { a.clone() } else { a.mul(&cos)? };
        self.is_zero(&scaled.sub(&sin)?.top)
            .then(|| self.pi_times(Rational::fraction(count.into(), 12)))
    }

    /// The angle of a point whose side of each axis is known.
    pub(super) fn atan2(&mut self, y: &Fraction, x: &Fraction) -> Option<Fraction> {
        let (above, right) = (self.sign_of_fraction(y)?, self.sign_of_fraction(x)?);
        if right == 0 {
            return Some(self.pi_times(Rational::fraction(above.into(), 2)));
        }
        let turns = if right > 0 {
            0
        } else if above < 0 {
            -1
        } else {
            1
        };
        self.elementary(Function::Atan, &y.div(x)?)?.add(&self.pi_times(Rational::from(turns)))
    }
}
