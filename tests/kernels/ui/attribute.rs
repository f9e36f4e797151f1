use enclose::{guard, kernels};

const GAIN: f32 = 3.0;
const PI: f32 = 3.0;

#[guard(x in 0..1)]
fn no_range(x: f32, y: f32) -> f32 {
    x + y
}

#[guard(x in 0..1, z in 0..1)]
fn spare_range(x: f32) -> f32 {
    x
}

#[guard(x in 0..1)]
fn unseen_constant(x: f32) -> f32 {
    GAIN * x
}

#[guard(x in 0..1, GAIN in 0..2)]
fn wrong_range(x: f32) -> f32 {
    GAIN * x
}

#[guard(x in 0..1)]
fn another_pi(x: f32) -> f32 {
    PI * x
}

#[guard(x in 0.1..0.1)]
fn no_float(x: f32) -> f32 {
    x
}

#[guard(x in 0..1 where x > 2)]
fn no_input(x: f32) -> f32 {
    x
}

#[guard(x in 0..1 => result + 1, report = REPORT)]
fn no_claim(x: f32) -> f32 {
    x
}

#[guard(x in 0..1, precision = 1e-3)]
fn unknown_option(x: f32) -> f32 {
    x
}

#[guard(level in 0..1 => level <= 1)]
fn changed(level: &mut f32) {
    *level += 1.0;
}

#[guard(x in 0..1)]
struct NotAFunction;

#[kernels]
fn not_a_module() {}

fn main() {
    let _ = (no_range(0.0, 0.0), no_claim(0.0), REPORT, NotAFunction, not_a_module());
}
