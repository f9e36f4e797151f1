use enclose::{enclose, guard};

#[guard(x in 0..0.5 => abs(result - sin(x)) <= 2.58e-4)]
fn too_tight(x: f32) -> f32 {
    x - x * x * x / 6.0
}

#[guard(x in 0.6..1 => abs(result - sin(x)) <= 3*ulp(result), max_boxes = 100)]
fn undecided(x: f32) -> f32 {
    x.sin() + 1e-7 * x
}

#[guard(x in 1..2 => abs(result - ln(x)) <= 0.9*ulp(result), max_boxes = 100)]
fn trusts_the_library(x: f32) -> f32 {
    x.ln()
}

#[guard(x in 1..2 => sqrt(result - 1.25) >= 0)]
fn undefined(x: f32) -> f32 {
    x
}

#[guard(x in 0..1 => abs(result - x) <= ulp(result))]
fn whole(x: f32) -> u8 {
    x as u8
}

#[guard(x in 0..1 => result.0 - x <= ulp(x))]
fn mixed(x: f32) -> (f32, f64) {
    (x * 0.5, 0.0)
}

#[guard(x in 0..1 where x > ulp(x))]
fn early(x: f32) -> f32 {
    x
}

#[guard(x in 0..1, finite = inputs)]
fn unknown_value(x: f32) -> f32 {
    x
}

fn main() {
    let _ = enclose!(x in 0..1 => ulp(x));
}
