//! Rates of growth in a large parameter t: products of exponentials, powers and logarithms.
//!
//! Every scale is positive, and is bounded here for all t from some start on, which is above e.

use crate::number::{Interval, Rational};
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// tᵖ (ln t)^q, as (p, q). The derived order is that of growth.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Power(pub Rational, pub Rational);

impl Power {
    const ONE: Self = Self(Rational::ZERO, Rational::ZERO);
    pub const LN: Self = Self(Rational::ZERO, Rational::ONE);

    /// Its value where ln t is in `ln`.
    fn at(&self, ln: Interval) -> Interval {
        (self.0.enclosure() * ln + self.1.enclosure() * ln.ln()).exp()
    }

    /// Holds the values of a power that tends to zero. Its logarithm p ln t + q ln ln t rises only
    /// while ln t is below q/−p.
    fn decay(&self, ln: Interval) -> Interval {
        let peak = if self.1.signum() > 0 { self.1.enclosure() / -self.0.enclosure() } else { ln };
        self.at(ln.max(peak)).hull(Interval::ZERO)
    }
}

/// exp(Σ cᵢ Pᵢ) times a power. No cᵢ is zero. Each Pᵢ is a power that outgrows ln t, with q ≥ 0, so
/// it rises.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scale {
    exponent: BTreeMap<Power, Rational>,
    power: Power,
}

impl From<Power> for Scale {
    fn from(power: Power) -> Self {
        Self { exponent: BTreeMap::new(), power }
    }
}

impl Scale {
    pub const ONE: Self = Self { exponent: BTreeMap::new(), power: Power::ONE };

    pub fn times(&self, other: &Self) -> Self {
        let mut exponent = self.exponent.clone();
        for (power, factor) in &other.exponent {
            let sum = exponent.entry(power.clone()).or_insert(Rational::ZERO);
            *sum = &*sum + factor;
        }
        exponent.retain(|_, factor| !factor.is_zero());
        let (Power(p, q), Power(r, s)) = (&self.power, &other.power);
        Self { exponent, power: Power(p + r, q + s) }
    }

    pub fn pow(&self, by: &Rational) -> Self {
        let exponent = self.exponent.iter().filter(|_| !by.is_zero());
        let exponent = exponent.map(|(power, factor)| (power.clone(), factor * by)).collect();
        Self { exponent, power: Power(&self.power.0 * by, &self.power.1 * by) }
    }

    pub fn recip(&self) -> Self {
        self.pow(&Rational::MINUS_ONE)
    }

    /// The exponential of this scale, if that is a scale too.
    pub fn exp(&self) -> Option<Self> {
        if !self.exponent.is_empty() || self.power < Power::LN || self.power.1.signum() < 0 {
            None
        } else if self.power == Power::LN {
            Some(Power(Rational::ONE, Rational::ZERO).into())
        } else {
            Some(Self { exponent: [(self.power.clone(), Rational::ONE)].into(), ..Self::ONE })
        }
    }

    /// Its logarithm: multiples of powers, and the factor of ln ln t.
    pub fn ln(&self) -> (Vec<(Power, Rational)>, &Rational) {
        let terms = self.exponent.clone().into_iter().chain([(Power::LN, self.power.0.clone())]);
        (terms.collect(), &self.power.1)
    }

    /// The longest of its numbers.
    pub fn bits(&self) -> u64 {
        let inner = self.exponent.iter().flat_map(|(Power(p, q), factor)| [p, q, factor]);
        inner.chain([&self.power.0, &self.power.1]).map(Rational::bits).max().unwrap_or(0)
    }

    /// Holds its values for all t ≥ `start`.
    pub fn range(&self, start: f64) -> Interval {
        match self.cmp(&Self::ONE) {
            Ordering::Equal => Interval::ONE,
            Ordering::Less => self.decay(Interval::point(start).ln()),
            Ordering::Greater => Interval::ONE / self.recip().range(start),
        }
    }

    /// The same for a scale that tends to zero. As 0 ≤ ln ln t ≤ ln t, its logarithm is at most a sum
    /// of multiples of powers. That is the greatest power, which rises, times a bounded factor.
    fn decay(&self, ln: Interval) -> Interval {
        let Some((lead, leading)) = self.exponent.last_key_value() else {
            return self.power.decay(ln);
        };
        let (mut terms, slowest) = self.ln();
        terms.push((Power::LN, slowest.clone().max(Rational::ZERO)));
        let mut factor = leading.enclosure();
        for (Power(p, q), own) in terms.iter().filter(|term| term.0 != *lead) {
            factor += own.enclosure() * Power(p - &lead.0, q - &lead.1).decay(ln);
        }
        if factor.hi() < 0.0 {
            (factor * lead.at(ln)).exp().hull(Interval::ZERO)
        } else {
            Interval::NONNEGATIVE
        }
    }
}

/// The order of growth.
impl Ord for Scale {
    fn cmp(&self, other: &Self) -> Ordering {
        let factor = |scale: &Self, power| scale.exponent.get(power).cloned();
        let powers = self.exponent.keys().chain(other.exponent.keys());
        match powers.filter(|&power| factor(self, power) != factor(other, power)).max() {
            Some(lead) => {
                let [ours, theirs] = [self, other].map(|s| factor(s, lead));
                ours.unwrap_or(Rational::ZERO).cmp(&theirs.unwrap_or(Rational::ZERO))
            }
            None => self.power.cmp(&other.power),
        }
    }
}

impl PartialOrd for Scale {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
