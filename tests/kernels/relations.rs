//! Guards that hold only by how their numbers are related.

use crate::support::Random;
use enclose::guard;

#[guard(a in 1..4, b in 1..4, c in 1..4 where a + b > c + 1e-9, a + c > b + 1e-9, b + c > a + 1e-9
    => result <= 7, max_boxes = 300)]
fn heron(a: f64, b: f64, c: f64) -> f64 {
    let s = (a + b + c) / 2.0;
    (s * (s - a) * (s - b) * (s - c)).sqrt()
}

#[guard(m in -2..2 where abs(m[0]*m[3] - m[1]*m[2]) >= 0.1 => abs(result) <= 20.1, max_boxes = 300)]
fn first_of_inverse(m: [f64; 4]) -> f64 {
    m[3] / (m[0] * m[3] - m[1] * m[2])
}

#[guard(v in 0..1 => all(i in 1..3 => result[i - 1] <= result[i])
    && abs(result[2] - sum(i in 0..3 => v[i])) <= 1e-6)]
fn running_totals(v: [f32; 3]) -> [f32; 3] {
    [v[0], v[0] + v[1], v[0] + v[1] + v[2]]
}

#[guard(v: [real; 2] in 0..1, n: int in 0..=9 => any(i in 0..2 => result == v[i]) || result == n % 4)]
fn pick(v: [f64; 2], n: u8) -> f64 {
    if n > 0 { f64::from(n % 4) } else { v[1] }
}

#[guard(x in 0..1 => abs(result - diff(x^3, x)) <= 1e-6)]
fn slope_of_cube(x: f32) -> f32 {
    3.0 * x * x
}

#[guard(n in -100..100, d in -100..100 => result in 0..1)]
fn share(n: f32, d: f32) -> f32 {
    if d <= 0.0 || n < 0.0 || n > d { 0.0 } else { n / d }
}

#[guard(a in 0..9, b in 0..9 where a <= b => result >= 0)]
fn growth(a: f64, b: f64) -> f64 {
    (b * b + b).sqrt() - (a * a + a).sqrt()
}

#[guard(a in -1e6..1e6, b in -1e6..1e6 where a <= b => result in a..b)]
fn middle(a: f64, b: f64) -> f64 {
    (a + b) * 0.5
}

#[guard(x in -3..3 => result == 0)]
fn oddness(x: f64) -> f64 {
    let cubic = |x: f64| x - x * x * x / 6.0;
    cubic(x) + cubic(-x)
}

#[guard(a in -9..9, b in -9..9, t in 1..1 => result == b)]
fn end_of_mix(a: f32, b: f32, t: f32) -> f32 {
    a * (1.0 - t) + b * t
}

#[test]
fn constraints_keep_an_operation_in_its_domain() {
    assert_eq!(heron(3.0, 4.0, 4.0), 30.9375f64.sqrt());
    assert!(heron(1.0, 2.0, 3.0 - 2e-9) > 0.0);
    assert_eq!(first_of_inverse([0.0, 0.5, 0.25, 2.0]), -16.0);
}

#[test]
fn claims_go_over_elements_and_take_slopes() {
    assert_eq!(running_totals([0.5, 0.0, 0.25]), [0.5, 0.5, 0.75]);
    assert_eq!([0, 7].map(|n| pick([0.25, 0.5], n)), [0.5, 3.0]);
    assert_eq!(slope_of_cube(0.5), 0.75);
}

#[test]
fn rounding_is_monotone_and_odd() {
    let mut random = Random::new();
    for _ in 0..20_000 {
        let (a, steps) = (8.0 * random.share(), (4.0 * random.share()) as u64);
        let b = f64::from_bits(a.to_bits() + steps);
        assert!(growth(a, b) >= 0.0 && (a..=b).contains(&middle(a, b)) && oddness(a / 3.0) == 0.0);
        let (n, d) = (random.within(-9.0..9.0), random.within(-9.0..9.0));
        assert!((0.0..=1.0).contains(&share(n, d)) && end_of_mix(n, d, 1.0) == d);
    }
}

#[guard(x in -1e6..1e6 => abs(result) < 360, report = WRAPPED)]
fn wrapped(x: f32) -> f32 {
    x % 360.0
}

#[test]
fn a_remainder_ends_at_the_float_below_its_divisor() {
    let most = f64::from(wrapped(360_f32.next_down()));
    assert_eq!([WRAPPED.range().lo(), WRAPPED.range().hi()], [-most, most]);
}
