use enclose::guard;

#[guard(a in 1..2, b in 1..2)]
fn angle(a: [f32; 2], b: [f32; 2]) -> f32 {
    let (m, n) = ((a[0] * a[0] + a[1] * a[1]).sqrt(), (b[0] * b[0] + b[1] * b[1]).sqrt());
    (a[0] / m * (b[0] / n) + a[1] / m * (b[1] / n)).acos()
}

#[guard(a in 0..1, b in 0..1 where a <= b => result >= 0)]
fn rise(a: f64, b: f64) -> f64 {
    b * b * (3.0 - 2.0 * b) - a * a * (3.0 - 2.0 * a)
}

#[guard(n in -1..1, d in -1..1, finite = result)]
fn clamp_keeps_nan(n: f32, d: f32) -> f32 {
    (n / d).clamp(-1.0, 1.0)
}

#[guard(x in -1..1, finite = result)]
fn clamp_panics_at_nan(x: f32) -> f32 {
    x.clamp(-2.0, x.sqrt())
}

fn main() {}
