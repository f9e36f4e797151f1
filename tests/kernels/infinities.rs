//! `finite = result`, where infinities and NaN are values on the way.

use enclose::guard;

#[guard(x in -inf..inf => result in 0..1, finite = result, report = SIGMOID)]
fn sigmoid(x: f32) -> f32 {
    1.0 / (1.0 + (-x).exp())
}

#[guard(n in -9..9, d in -1..1 => result in -1..1, finite = result)]
fn tested_afterwards(n: f64, d: f64) -> f64 {
    let quotient = n / d;
    if quotient.is_finite() { quotient.clamp(-1.0, 1.0) } else { 0.0 }
}

#[guard(n in -1..1, d in -1..1 => result in 0..2, finite = result)]
#[expect(clippy::manual_clamp, reason = "`clamp` would keep a NaN")]
fn min_and_max_drop_nan(n: f32, d: f32) -> f32 {
    (n / d).max(0.0).min(2.0)
}

#[guard(x in -1..-0.5 => result == 0, finite = result)]
fn nan_casts_to_zero(x: f32) -> u8 {
    x.sqrt() as u8
}

#[guard(x in -1..-0.5 => result == 0, finite = result)]
fn nan_is_in_no_order(x: f64) -> bool {
    let nan = x.ln();
    nan <= 0.0 || nan > -1.0 || nan == x.ln() || nan.is_infinite() || !nan.signum().is_nan()
}

#[guard(x in 1..2 => result == -128, finite = result)]
fn zeros_have_signs(x: f32) -> i8 {
    (x / (x * -0.0)) as i8
}

#[guard(x in -1e30..1e30 => result in 0..1.1e30, finite = result)]
fn softplus(x: f32) -> f32 {
    let y = x.exp().ln_1p();
    if y < f32::INFINITY { y } else { x }
}

#[guard(x in 1e30..1e31, finite = result, report = OVERFLOW)]
fn root_of_square(x: f32) -> f32 {
    let square = x * x;
    if square.is_infinite() || square >= f32::INFINITY { 0.0 } else { square.sqrt() }
}

#[guard(x in 3e19..4e19, finite = result, report = TINY_POWER)]
fn inverse_square(x: f32) -> f32 {
    x.powi(-2)
}

#[guard(x in -inf..inf => result in -1..1, finite = result)]
fn bounded_asinh(x: f32) -> f32 {
    x.asinh().clamp(-1.0, 1.0) * x.sqrt().asinh().min(1.0)
}

#[guard(x in 1..inf => result in 0..179, report = FAR_OUT)]
fn far_out(x: f32) -> f32 {
    x.asinh() + x.acosh()
}

#[guard(x in 0..1 => result <= 1, finite = all)]
fn all_finite(x: f32) -> f32 {
    x * x
}

#[test]
fn an_overflow_on_the_way_is_harmless() {
    assert_eq!([f32::MIN, 0.0, f32::MAX].map(sigmoid), [0.0, 0.5, 1.0]);
    assert!(SIGMOID.roundoff() < 2e-7);
    assert_eq!((softplus(1e29), softplus(-1e29), all_finite(1.0)), (1e29, 0.0, 1.0));
}

#[test]
fn special_values_follow_rust() {
    assert_eq!(
        [(0.0, 0.0), (1.0, 0.0), (9.0, 0.5)].map(|(n, d)| tested_afterwards(n, d)),
        [0.0, 0.0, 1.0]
    );
    assert_eq!(
        [(0.0, 0.0), (1.0, 0.0), (1.0, -0.0)].map(|(n, d)| min_and_max_drop_nan(n, d)),
        [0.0, 2.0, 0.0]
    );
    assert_eq!(
        (nan_casts_to_zero(-1.0), nan_is_in_no_order(-1.0), zeros_have_signs(1.0)),
        (0, false, -128)
    );
}

#[test]
fn no_ideal_value_is_infinite() {
    assert_eq!(root_of_square(2e30), 0.0);
    assert!(OVERFLOW.roundoff() >= 9e30, "{OVERFLOW}");
}

#[test]
fn a_function_that_overflows_inside_may_give_either_value() {
    let folded = 3.5e19f64.powi(-2) as f32;
    assert!(
        [inverse_square(3.5e19), 0.0, folded]
            .iter()
            .all(|&x| TINY_POWER.range().contains(x.into()))
    );
    assert!([1.0, 2e19, f32::MAX].iter().all(|&x| FAR_OUT.range().contains(far_out(x).into())));
    assert_eq!([f32::MAX, -1e9].map(bounded_asinh), [1.0, -1.0]);
}
