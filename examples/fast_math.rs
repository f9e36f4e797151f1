//! A fast sine and a fast exponential, proved accurate in ulps while they compile.

use enclose::guard;

/// An odd polynomial, so its error is relative even at zero.
#[guard(x in -1.5..1.5 => abs(result - sin(x)) <= 3*ulp(result))]
fn fast_sin(x: f32) -> f32 {
    let z = x * x;
    x * (1.0 + z * (-0.16666657 + z * (0.008333017 + z * (-0.00019806615 + z * 2.600055e-6))))
}

/// e^x = 2^k e^r, where r = x - k ln 2 is small. The first part of ln 2 is short, so that its
/// product with k is exact.
#[guard(x in -10..10 => abs(result - exp(x)) <= 4*ulp(result))]
fn fast_exp(x: f32) -> f32 {
    let k = (x * std::f32::consts::LOG2_E).round();
    let r = (x - k * (355.0 / 512.0)) + k * 2.1219444e-4;
    let tail = [720.0, 120.0, 24.0, 6.0, 2.0, 1.0, 1.0f32];
    tail.into_iter().fold(0.0, |sum, factorial| sum * r + 1.0 / factorial) * k.exp2()
}

/// The largest error in ulps at a million points from `-end` to `end`.
fn worst(end: f32, fast: fn(f32) -> f32, exact: fn(f64) -> f64) -> f64 {
    let error = |x: f32| {
        let (result, ulp) = (fast(x), fast(x).abs().next_up() - fast(x).abs());
        (f64::from(result) - exact(x.into())).abs() / f64::from(ulp)
    };
    (-500_000..=500_000).map(|i| error(end * (i as f32 / 5e5))).fold(0.0, f64::max)
}

fn main() {
    println!("fast_sin: proved within 3 ulps, worst seen {:.2}", worst(1.5, fast_sin, f64::sin));
    println!("fast_exp: proved within 4 ulps, worst seen {:.2}", worst(10.0, fast_exp, f64::exp));
}
