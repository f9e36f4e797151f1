//! Easing curves whose ranges are proved while they compile.

#[enclose::kernels]
mod easing {
    use std::f32::consts::PI;

    const BACK: f32 = 1.70158;

    fn cube(t: f32) -> f32 {
        t * t * t
    }

    #[guard(t in 0..1 => result in 0..1 && roundoff <= 2e-7, report = SMOOTHSTEP)]
    pub fn smoothstep(t: f32) -> f32 {
        t * t * (3.0 - 2.0 * t)
    }

    /// Without `min`, rounding takes this above 1, and the build fails.
    #[guard(t in 0..1 => result in 0..1, report = SMOOTHERSTEP)]
    pub fn smootherstep(t: f32) -> f32 {
        (cube(t) * (t * (t * 6.0 - 15.0) + 10.0)).min(1.0)
    }

    #[guard(t in 0..1 => result in 0..1, report = CUBIC_IN_OUT)]
    pub fn cubic_in_out(t: f32) -> f32 {
        if t < 0.5 { 4.0 * cube(t) } else { 1.0 - (-2.0 * t + 2.0).powi(3) / 2.0 }
    }

    #[guard(t in 0..1 => result in 0..1, report = SINE_IN_OUT)]
    pub fn sine_in_out(t: f32) -> f32 {
        -((PI * t).cos() - 1.0) / 2.0
    }

    #[guard(t in 0..1 => result >= -0.11, report = BACK_IN)]
    pub fn back_in(t: f32) -> f32 {
        (BACK + 1.0) * cube(t) - BACK * t * t
    }

    #[guard(t in 0..1 => result in 0..1.38, report = ELASTIC_OUT)]
    pub fn elastic_out(t: f32) -> f32 {
        const PERIOD: f32 = 2.0 * PI / 3.0;
        if t == 0.0 || t == 1.0 {
            return t;
        }
        (2f32.powf(-10.0 * t) * ((t * 10.0 - 0.75) * PERIOD).sin() + 1.0).max(0.0)
    }

    #[guard(t in 0..1 => result in 0..1.000001, report = BOUNCE_OUT)]
    pub fn bounce_out(mut t: f32) -> f32 {
        let (height, width) = (7.5625, 2.75);
        if t < 1.0 / width {
            height * t * t
        } else if t < 2.0 / width {
            t -= 1.5 / width;
            height * t * t + 0.75
        } else if t < 2.5 / width {
            t -= 2.25 / width;
            height * t * t + 0.9375
        } else {
            t -= 2.625 / width;
            height * t * t + 0.984375
        }
    }
}

fn main() {
    use easing::*;
    let show = |name: &str, curve: fn(f32) -> f32, report: enclose::Report| {
        println!("{name:13} {:7.4} at 0.3; {report:.7}", curve(0.3));
    };
    show("smoothstep", smoothstep, SMOOTHSTEP);
    show("smootherstep", smootherstep, SMOOTHERSTEP);
    show("cubic_in_out", cubic_in_out, CUBIC_IN_OUT);
    show("sine_in_out", sine_in_out, SINE_IN_OUT);
    show("back_in", back_in, BACK_IN);
    show("elastic_out", elastic_out, ELASTIC_OUT);
    show("bounce_out", bounce_out, BOUNCE_OUT);
}
