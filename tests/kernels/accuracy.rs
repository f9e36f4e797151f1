//! Results against a specification. Each claim is also checked on real floats.

use crate::support::{Random, exact};
use enclose::guard;
use num_traits::Signed;

#[guard(x in -0.5..0.5 => abs(result - tanh(x)) <= 4e-5 && abs(result - tanh(x)) <= 9e-5*abs(tanh(x)))]
fn tanh(x: f32) -> f32 {
    let z = x * x;
    x + x * z * (-0.33333334 + z * (0.13333334 - z * 0.0497))
}

#[guard(x in -2..2 => abs(result - exp2(x)) <= 6*ulp(result))]
fn exp2(x: f32) -> f32 {
    let k = x.round();
    let r = (x - k) * std::f32::consts::LN_2;
    let series = 0.5 + r * (0.16666667 + r * (0.041666668 + r * (0.008333334 + r * 0.0013888889)));
    (1.0 + r * (1.0 + r * series)) * k.exp2()
}

/// Its results reach the subnormals, where they round.
#[guard(x in -1e-3..1e-3 => abs(result - sin(3*x)) <= 3*ulp(result))]
fn triple_sine(x: f64) -> f64 {
    let z = x * x;
    x * (3.0 + z * (-4.5 + z * 2.025))
}

#[guard(a in 1e-90..1e90, b in 1e-90..1e90 => abs(result - a*b/(a + b)) <= 4e-16*result)]
fn parallel(a: f64, b: f64) -> f64 {
    a * b / (a + b)
}

#[guard(a in 1..10, b in 1..10 => abs(result - a*b) <= ulp(result)/2)]
fn product(a: f32, b: f32) -> f32 {
    a * b
}

#[guard(v in -9..9 where v[0]^2 + v[1]^2 >= 1e-4 => abs(result[0]^2 + result[1]^2 - 1) <= 1e-6)]
fn direction(v: [f32; 2]) -> [f32; 2] {
    let length = (v[0] * v[0] + v[1] * v[1]).sqrt();
    [v[0] / length, v[1] / length]
}

#[guard(x in 0..1 => abs(result - 255*x) <= 0.5001)]
fn to_byte(x: f32) -> u8 {
    (x * 255.0).round() as u8
}

#[guard(ulp in 0..1 => result.0 <= ulp && abs(result.1 - ulp/3) <= ulp(result.1))]
fn named_ulp(ulp: f32) -> (f32, f64) {
    (ulp * 0.5, f64::from(ulp) / 3.0)
}

fn ulp(x: f32) -> f64 {
    (x.abs().next_up() - x.abs()).into()
}

#[test]
fn absolute_and_relative_errors_hold_through_zero() {
    let mut random = Random::new();
    for x in (0..20_000).map(|_| random.within(-0.5..0.5)) {
        let (result, ideal) = (f64::from(tanh(x)), f64::from(x).tanh());
        assert!((result - ideal).abs() <= 4e-5f64.min(9e-5 * ideal.abs()), "{x}");
    }
}

#[test]
fn ulps_hold_across_an_argument_reduction() {
    let mut random = Random::new();
    for x in (0..20_000).map(|_| random.within(-2.0..2.0)) {
        assert!((f64::from(exp2(x)) - f64::from(x).exp2()).abs() <= 6.0 * ulp(exp2(x)), "{x}");
    }
}

#[test]
fn doubles_hold_over_hundreds_of_binades() {
    let mut random = Random::new();
    for _ in 0..300 {
        let [a, b] = [(); 2].map(|()| 10f64.powf(180.0 * random.share() - 90.0));
        let error = exact(parallel(a, b)) - exact(a) * exact(b) / (exact(a) + exact(b));
        assert!(error.abs() <= exact(4e-16) * exact(parallel(a, b)), "{a}, {b}");

        let x = 10f64.powf(-3.0 - 320.0 * random.share().powi(4));
        let (y, result) = (exact(x) * exact(3.0), triple_sine(x));
        let sine = &y - y.pow(3) / exact(6.0) + y.pow(5) / exact(120.0) - y.pow(7) / exact(5040.0);
        assert!((exact(result) - sine).abs() <= exact(3.0 * (result.next_up() - result)), "{x}");
    }
}

#[test]
fn claims_on_several_floats_hold() {
    let mut random = Random::new();
    for _ in 0..20_000 {
        let (a, b) = (random.within(1.0..10.0), random.within(1.0..10.0));
        let error = f64::from(product(a, b)) - f64::from(a) * f64::from(b);
        assert!(error.abs() <= ulp(product(a, b)) / 2.0);
        let [x, y] = direction([a - 1.0, 0.9 * b]).map(f64::from);
        assert!((x * x + y * y - 1.0).abs() <= 1e-6);
        assert!((f64::from(to_byte(a / 10.0)) - 255.0 * f64::from(a / 10.0)).abs() <= 0.5001);
    }
}

#[test]
fn a_variable_may_be_named_ulp() {
    assert_eq!(named_ulp(0.75), (0.375, 0.25));
}
