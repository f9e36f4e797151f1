//! Exact comparisons, and seeded inputs at every scale.

pub use crate::seeded::check;
use enclose::Interval;
use num_rational::BigRational;
use proptest::prelude::*;

pub const INF: f64 = f64::INFINITY;

pub fn iv(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi).unwrap()
}

pub fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

/// Compares by cross-multiplying, so neither side need be in lowest terms.
pub fn at_most(a: &BigRational, b: &BigRational) -> bool {
    a.numer() * b.denom() <= b.numer() * a.denom()
}

pub fn holds(x: Interval, value: &BigRational) -> bool {
    !x.is_empty()
        && (x.lo() == -INF || at_most(&exact(x.lo()), value))
        && (x.hi() == INF || at_most(value, &exact(x.hi())))
}

/// Whether `x` holds `value`, with each end fewer than `ulps` floats from it.
pub fn hugs(x: Interval, value: &BigRational, ulps: u32) -> bool {
    let lo = (0..ulps).fold(x.lo(), |lo, _| lo.next_up());
    let hi = (0..ulps).fold(x.hi(), |hi, _| hi.next_down());
    holds(x, value)
        && (lo == INF || !at_most(&exact(lo), value))
        && (hi == -INF || !at_most(value, &exact(hi)))
}

/// Floats with these exponent fields. Short significands give exact results and ties.
pub fn floats(fields: impl Strategy<Value = u64>) -> impl Strategy<Value = f64> {
    let fraction = prop_oneof![
        3 => 0..1_u64 << 52,
        2 => (0..1_u64 << 52, 20..=52).prop_map(|(bits, cut)| bits >> cut << cut),
        1 => (0..4_u64).prop_map(|k| (1 << 52) - 1 - k),
        1 => 0..4_u64,
    ];
    (any::<bool>(), fields, fraction)
        .prop_map(|(sign, field, bits)| f64::from_bits(u64::from(sign) << 63 | field << 52 | bits))
}

/// Finite floats, dense where sums and products underflow or overflow.
pub fn any_scale() -> impl Strategy<Value = f64> {
    floats(prop_oneof![
        3 => 1015..1031_u64,
        1 => 0..3_u64,
        1 => 480..515_u64,
        1 => 1532..1538_u64,
        1 => 2044..2047_u64,
        1 => 0..2047_u64,
    ])
}

pub fn moderate() -> impl Strategy<Value = f64> {
    prop_oneof![4 => floats(1018..1028_u64), 1 => (-4..=4).prop_map(|n| f64::from(n) / 2.0)]
}

/// Wide intervals, narrow ones and points.
pub fn intervals<S: Strategy<Value = f64>>(ends: fn() -> S) -> impl Strategy<Value = Interval> {
    let between = |a: f64, b: f64| iv(a.min(b), a.max(b));
    prop_oneof![
        (ends(), ends()).prop_map(move |(a, b)| between(a, b)),
        (ends(), 0..60).prop_map(move |(a, k)| between(a, a - a * 0.5_f64.powi(k))),
    ]
}

/// The point this share of the way along a bounded interval.
pub fn along(x: Interval, share: f64) -> f64 {
    (x.lo() * (1.0 - share) + x.hi() * share).clamp(x.lo(), x.hi())
}

pub fn shares() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), Just(1.0), 0.0..1.0]
}

pub fn meets(a: Interval, b: Interval) -> bool {
    !a.intersect(b).is_empty()
}
