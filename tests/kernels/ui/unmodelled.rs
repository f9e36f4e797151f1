use enclose::guard;

#[guard(x in 1..2)]
fn bits(x: f32) -> f32 {
    f32::from_bits(0x5f37_5a86 - (x.to_bits() >> 1))
}

#[guard(x in 1..100)]
fn unbounded(mut x: f32) -> f32 {
    while x > 1.0 {
        x *= 0.5;
    }
    x
}

#[guard(x in 0..1, n in 0..9)]
fn counted(x: f32, n: u32) -> f32 {
    (0..n).fold(x, |x, _| x * x)
}

#[guard(x in 0..1)]
fn generic<T: Copy>(x: T) -> T {
    x
}

#[guard(x in 0..1)]
fn unknown(x: f32) -> f32 {
    generic(x)
}

#[guard(xs in 0..1)]
fn slice(xs: &[f32]) -> f32 {
    xs[0]
}

#[guard(x in 0..1)]
fn optional(x: f32) -> Option<f32> {
    Some(x)
}

#[guard(x in 0..1)]
fn conditional(mut x: f32) -> f32 {
    #[cfg(unix)]
    let _ = std::mem::replace(&mut x, 2.0);
    x *= 2.0;
    x
}

#[guard(x in 0..1)]
fn prints(x: f32) {
    println!("{x}");
}

#[guard(x in 0..1)]
fn untyped(x: f32) -> f32 {
    x * (1.0 / 3.0) as f32
}

#[guard(x in -0.9..0.9)]
fn formula(x: f32) -> f32 {
    x.atanh()
}

#[guard(x in 0..1)]
fn recursive(x: f32) -> f32 {
    fn again(x: f32) -> f32 {
        if x < 0.5 { x } else { again(x * 0.5) }
    }
    again(x)
}

fn main() {
    let _ = (bits(1.0), unbounded(1.0), unknown(0.0), slice(&[0.0]));
}
