#[enclose::kernels]
mod hazards {
    #[guard(x in -1..1)]
    fn pole(x: f32) -> f32 {
        1.0 / (x - 0.3)
    }

    #[guard(x in 0..1)]
    fn underflow(x: f32) -> f32 {
        if x > 0.0 { x / (x * x) } else { 0.0 }
    }

    #[guard(x in 0..100)]
    fn overflow(x: f32) -> f32 {
        1.0 / (1.0 + x.exp())
    }

    #[guard(x in -1..1)]
    fn unused(x: f64) -> f64 {
        let _root = x.sqrt();
        x
    }

    #[guard(x in 0..1)]
    fn reversed(x: f32) -> f32 {
        x.clamp(x, 0.75)
    }

    #[guard(x in 0..1)]
    fn index(x: f32) -> f32 {
        [1.0, 2.0][(x * 2.0) as usize]
    }

    #[guard(n in 0..200)]
    fn wraps(n: u8) -> u8 {
        n + 56
    }

    #[guard(x in 0..1)]
    fn asserts(x: f32) -> f32 {
        debug_assert!(x < 1.0);
        x
    }

    #[guard(t in 0..1)]
    fn callee(t: f32) -> f32 {
        t
    }

    #[guard(x in 0..1)]
    fn caller(x: f32) -> f32 {
        callee(2.0 * x)
    }
}

fn main() {}
