use enclose::guard;

#[guard(t in 0..1 => result <= 1, report = SMOOTHERSTEP)]
fn smootherstep(t: f32) -> f32 {
    t * t * t * (t * (t * 6.0 - 15.0) + 10.0)
}

#[guard(t in 0..1 => roundoff <= 1e-8)]
fn smoothstep(t: f32) -> f32 {
    t * t * (3.0 - 2.0 * t)
}

#[guard(x in 0..1 => result in 0..1)]
fn pair(x: f64) -> (f64, f64) {
    (x, x + 0.5)
}

#[guard(t in 0..1 => result in 0..1, max_boxes = 5)]
fn hurried(t: f32) -> f32 {
    t * t * (3.0 - 2.0 * t)
}

#[guard(x in 1..1 => result <= 2.7182818)]
fn inaccurate(x: f32) -> f32 {
    x.exp()
}

#[guard(v in 0..1 => all(i in 0..2 => result[i] <= v[i]))]
fn swapped(v: [f32; 2]) -> [f32; 2] {
    [v[0], v[0]]
}

#[guard(x in 0..1 => diff(result, x) == 0)]
fn sloped(x: f32) -> f32 {
    x
}

#[guard(x: int in 0..=1 => result == x)]
fn not_whole(x: f32) -> f32 {
    x * x
}

fn main() {
    let _ = (smootherstep(0.5), SMOOTHERSTEP.roundoff());
}
