//! The attribute on its own, where the guard sees nothing but the function.

use enclose::guard;
use std::f32::consts::PI;

const GAIN: f32 = 1.5;
const RATE: u32 = 48_000;
const TAPS: [f32; 2] = [0.25, 0.75];

struct Point {
    x: f32,
    y: f32,
}

struct Delay {
    line: [f32; 2],
    on: bool,
}

#[guard(v.x in -3..3, v.y in -4..4 => result <= 5, report = NORM)]
fn norm(v: &Point) -> f32 {
    (v.x * v.x + v.y * v.y).sqrt()
}

impl Point {
    const SCALE: f32 = 2.0;

    #[guard(self in -1..1, Self::SCALE in 1..2 => result.x in -2..2 && result.y >= 0, report = FOLD)]
    fn fold(self) -> Self {
        Self { x: self.x * Self::SCALE, y: self.y.abs() }
    }
}

impl Delay {
    #[guard(self.line in -1..1, x in -1..1, TAPS in 0..0.75 => result in -1.5..1.5)]
    fn push(&mut self, x: f32) -> f32 {
        let y = self.line[0] * TAPS[0] + self.line[1] * TAPS[1];
        if self.on {
            self.line = [x, self.line[0]];
        }
        y
    }
}

#[guard(hertz in 0..4000, GAIN in 1..2, RATE in 8000..96000 => result in 0..6.3)]
fn phase(hertz: f32) -> f32 {
    GAIN * 2.0 * PI * hertz / RATE as f32
}

#[guard(x in -PI..PI => result in -1..1, report = SINE)]
fn sine(x: f32) -> f32 {
    x.sin()
}

#[guard(x in 0..pi => result >= 0)]
fn half_wave(x: f64) -> f64 {
    x.sin()
}

#[guard(x in -1..1, ulps = 8, report = ROUGH_SINE)]
fn rough_sine(x: f32) -> f32 {
    x.sin()
}

#[guard(x in -9..9, lo in -5..5, hi in -5..5 where lo <= hi => result in lo..hi)]
fn clamp(x: f32, lo: f32, hi: f32) -> f32 {
    x.clamp(lo, hi)
}

#[guard(x in -1..1, y in -1..1 where x^2 + y^2 >= 0.01 => result in -1.001..1.001 && roundoff < 1e-6)]
fn cosine((x, y): (f32, f32)) -> f32 {
    x / (x * x + y * y).sqrt()
}

#[guard(x in -0.5..0.5 => abs(result - sin(x)) <= 3e-4)]
const fn approximate_sine(x: f32) -> f32 {
    x - x * x * x / 6.0
}

// In `f64` the product is 0.30000000000000004.
#[guard(x in 1..1 => result > 0.300000011, report = INFERRED)]
fn inferred(x: f32) -> f64 {
    let k = 0.1 * 3.0;
    (x * k).into()
}

#[guard(x in 0..1 => result in 0..255)]
fn quantize(x: f32) -> u8 {
    (x * 255.0).round() as u8
}

#[guard(xs in -inf..inf => result <= xs)]
fn least(xs: [f32; 3]) -> f32 {
    xs.into_iter().fold(f32::INFINITY, f32::min)
}

macro_rules! hygienic {
    ($x:ident) => {
        #[guard($x in 1..2 => result in 1..2)]
        fn hygienic($x: f32) -> f32 {
            let x = 0.0;
            $x + x
        }
    };
}
hygienic!(x);

macro_rules! grouped {
    ($sum:expr, $negative:expr) => {
        #[guard(x in 2..2 => result == 7)]
        fn grouped(x: f32) -> f32 {
            assert!(x * $sum == 6.0);
            x * $sum + $negative.abs()
        }
    };
}
grouped!(1.0 + 2.0, -1f32);

#[guard(x in 0..1, GAIN in 1..2 => result in 0..GAIN)]
fn saturate(x: f32) -> f32 {
    x.tanh()
}

#[guard(y in -1..1, x in -1..1 => abs(result) <= PI, report = ANGLE)]
fn angle(y: f32, x: f32) -> f32 {
    y.atan2(x)
}

#[test]
fn a_macros_expression_stays_whole() {
    assert_eq!(grouped(2.0), 7.0);
}

#[test]
fn a_rough_function_keeps_its_sign_and_image() {
    assert_eq!((saturate(0.0), angle(0.0, -1.0), ANGLE.assumed_ulps()), (0.0, PI, Some(2.0)));
}

#[test]
fn fields_and_constants_out_of_sight_take_ranges() {
    assert_eq!(f64::from(norm(&Point { x: 3.0, y: -4.0 })), NORM.range().hi());
    assert_eq!(f64::from(Point { x: -1.0, y: 0.0 }.fold().x), Point::FOLD.range().lo());
    assert_eq!(Delay { line: [1.0, 1.0], on: true }.push(0.0), 1.0);
    assert!(phase(4000.0) < 1.0);
}

#[test]
fn the_report_states_the_assumed_accuracy() {
    assert_eq!([NORM, SINE, ROUGH_SINE].map(|r| r.assumed_ulps()), [None, Some(1.0), Some(8.0)]);
    assert!(ROUGH_SINE.roundoff() > 7.0 * SINE.roundoff());
    assert!(SINE.to_string().contains("within 1 ulp"));
    assert_eq!((sine(0.0), rough_sine(0.0), half_wave(0.0)), (0.0, 0.0, 0.0));
}

#[test]
fn claims_relate_results_to_inputs() {
    const NEAR: f32 = approximate_sine(0.5);
    assert!((NEAR - 0.5f32.sin()).abs() < 3e-4);
    assert_eq!((clamp(7.0, -1.0, 2.0), cosine((0.0, 1.0))), (2.0, 0.0));
    assert_eq!((quantize(1.0), least([2.0, f32::MIN, 1.0]), hygienic(2.0)), (255, f32::MIN, 2.0));
}

#[test]
fn a_literal_has_the_type_that_rustc_gives_it() {
    assert_eq!((INFERRED.range().lo(), INFERRED.range().hi()), (inferred(1.0), inferred(1.0)));
}

#[test]
#[cfg_attr(debug_assertions, should_panic(expected = "`v.y` is outside its guarded range"))]
fn only_debug_builds_assert_the_ranges() {
    assert_eq!(norm(&Point { x: 0.0, y: 8.0 }), 8.0);
}

#[guard(base in 2..8, x in 39..40, report = POWER)]
fn power(base: f32, x: f32) -> f32 {
    base.powf(x)
}

#[test]
fn a_power_is_bounded_as_written_and_as_optimised() {
    let mut most = 0f64;
    for x in (0..=10_000).map(|i| 39.0 + i as f32 / 1e4) {
        for float in [power(8.0, x), (3.0 * x).exp2()].map(f64::from) {
            assert!(POWER.range().contains(float));
            most = most.max((float - 8f64.powf(x.into())).abs());
        }
    }
    assert!(most <= POWER.roundoff() && POWER.roundoff() < 1.1 * most, "{most:e} against {POWER}");
}

#[deny(dead_code)]
mod marked {
    fn helper(x: f32) -> f32 {
        x + x
    }

    #[enclose::proof(x in 0..1 => result <= 2)]
    fn unused(x: f32) -> f32 {
        helper(x)
    }

    // An ordinary build neither proves it nor asks for the range of `y`.
    #[enclose::proof(x in 0..1 => result <= 0, report = FALSE)]
    pub fn wrong<T: Into<f64>>(x: f64, y: T) -> f64 {
        x + y.into()
    }
}

#[test]
fn a_proof_leaves_its_function_as_it_is_and_reports_no_bound() {
    assert_eq!(marked::wrong(5.0, 1_u8), 6.0);
    assert!(marked::FALSE.range().contains(f64::MAX) && marked::FALSE.roundoff() == f64::INFINITY);
}
