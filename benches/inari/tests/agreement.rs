//! Our results must hold the tightest ones, which come from inari and MPFR, and be near them.

use std::f64::consts::FRAC_PI_2;

use enclose_against_inari::{Random, both};
use rug::Float;
use rug::float::{Constant, Round};

const CASES: usize = 60_000;

/// Any scale, moderate values, and the neighbours of the points where functions turn or end.
fn float(random: &mut Random) -> f64 {
    let sign = if random.bits() & 1 == 0 { 1.0 } else { -1.0 };
    let x = match random.bits() % 7 {
        0 => f64::from_bits(random.bits() % f64::INFINITY.to_bits()),
        1 => (120.0 * random.unit() - 60.0).exp2(),
        2 => 1100.0 * random.unit(),
        3 => 1.0 + (random.unit() - 0.5) * (-54.0 * random.unit()).exp2(),
        4 => (40.0 * random.unit()).exp2().floor() * FRAC_PI_2,
        5 => (random.bits() % 33) as f64 / 4.0,
        _ => 4.0 * random.unit(),
    };
    sign * x
}

fn interval(random: &mut Random) -> (enclose::Interval, inari::Interval) {
    let a = float(random);
    let b = match random.bits() % 16 {
        0 => f64::INFINITY.copysign(float(random)),
        1..6 => a,
        6..10 => a + 8.0 * random.unit(),
        _ => float(random),
    };
    both(a.min(b), a.max(b))
}

fn agree(ours: enclose::Interval, tightest: inari::Interval, ulps: u32) -> bool {
    let near =
        |end: f64, tight: f64| tight <= end && end <= (0..ulps).fold(tight, |x, _| x.next_up());
    ours.is_empty() == tightest.is_empty()
        && near(ours.hi(), tightest.sup())
        && near(-ours.lo(), -tightest.inf())
}

/// The floats around two values. It may be a float too tight for a value that 200 bits do not tell
/// from a float.
fn around(a: Float, b: Float) -> inari::Interval {
    let (lo, hi) = if a <= b { (a, b) } else { (b, a) };
    both(lo.to_f64_round(Round::Down).min(f64::MAX), hi.to_f64_round(Round::Up)).1
}

fn wide(x: f64) -> Float {
    Float::with_val(200, x)
}

fn ends(x: inari::Interval, f: fn(Float) -> Float) -> inari::Interval {
    around(f(wide(x.inf())), f(wide(x.sup())))
}

fn distance(x: inari::Interval, y: inari::Interval) -> inari::Interval {
    around(wide(x.inf()).hypot(&wide(y.inf())), wide(x.sup()).hypot(&wide(y.sup())))
}

/// Whether `x` holds an angle that is this many right angles, modulo a turn. inari finds these
/// with a π of 53 bits, which is too coarse for an oracle.
fn passes(x: inari::Interval, right_angles: u32) -> bool {
    let turns = |x: f64| {
        (Float::with_val(1200, x) / Float::with_val(1200, Constant::Pi) * 2_u32 - right_angles)
            / 4_u32
    };
    turns(x.inf()).ceil() <= turns(x.sup()).floor()
}

fn wave(x: inari::Interval, f: fn(Float) -> Float, [trough, crest]: [u32; 2]) -> inari::Interval {
    let lo = if passes(x, trough) { -1.0 } else { ends(x, f).inf() };
    both(lo, if passes(x, crest) { 1.0 } else { ends(x, f).sup() }).1
}

macro_rules! agreement {
    ($x:ident, $y:ident; $($name:ident: $ulps:literal, $ours:expr, $theirs:expr;)*) => {$(
        #[test]
        fn $name() {
            let mut random = Random::default();
            for _ in 0..CASES {
                let (x, y) = (interval(&mut random), interval(&mut random));
                #[allow(unused_variables)]
                let ours = { let ($x, $y) = (x.0, y.0); $ours };
                #[allow(unused_variables)]
                let theirs = { let ($x, $y) = (x.1, y.1); $theirs };
                assert!(agree(ours, theirs, $ulps), "{:?}, {:?}: {ours:?} for {theirs:?}", x.0, y.0);
            }
        }
    )*};
    (same $($name:ident)*) => {
        agreement!(x, y; $($name: 2, x.$name(), x.$name();)*);
    };
}

agreement!(same exp exp2 ln log2 log10 asin acos atan sinh cosh tanh asinh acosh atanh);

agreement! {
    x, y;
    add: 0, x + y, x + y;
    sub: 0, x - y, x - y;
    mul: 0, x * y, x * y;
    div: 0, x / y, x / y;
    sqrt: 0, x.sqrt(), x.sqrt();
    sin: 2, x.sin(), wave(x, Float::sin, [3, 1]);
    cos: 2, x.cos(), wave(x, Float::cos, [2, 0]);
    tan: 2, x.tan(), if passes(x, 1) || passes(x, 3) { inari::Interval::ENTIRE } else { ends(x, Float::tan) };
    cbrt: 2, x.cbrt(), ends(x, Float::cbrt);
    erf: 2, x.erf(), ends(x, Float::erf);
    erfc: 2, x.erfc(), ends(x, Float::erfc);
    exp_m1: 2, x.exp_m1(), ends(x, Float::exp_m1);
    ln_1p: 2, x.max((-0.999).into()).ln_1p(), ends(x.max(both(-0.999, -0.999).1), Float::ln_1p);
    hypot: 2, x.hypot(y), distance(x.abs(), y.abs());
    atan2: 2, x.atan2(y), x.atan2(y);
    powi: 2, x.powi(y.mid() as i32), x.powi(y.mid() as i32);
    powf: 2, x.abs().max(5e-324.into()).powf(y), x.abs().max(both(5e-324, 5e-324).1).pow(y);
}
