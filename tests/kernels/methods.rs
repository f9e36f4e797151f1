//! The standard library's float methods.

macro_rules! methods {
    ($($name:ident: $lo:literal .. $hi:literal, |$x:ident| $body:expr;)*) => {$(
        mod $name {
            in_both_formats! {
                #[guard($x in $lo..$hi, report = REPORT)]
                pub fn run($x: F) -> F {
                    $body
                }
            }

            #[test]
            fn is_within_its_report() {
                check!(REPORT, x in $lo..$hi => [run(x)]);
            }
        }
    )*};
}

methods! {
    roots: 0.0..4.0, |x| x.sqrt() + (x + 1.0).recip();
    fused: -1.0..1.0, |x| x.mul_add(x, -0.5).abs();
    limits: -2.0..2.0, |x| (x * 3.0).clamp(-1.0, 1.5).max(x).min(1.75);
    powers: 0.5..2.0, |x| x.powi(3) - x.powi(-2) + F::powf(x, 1.5);
    square: -1.0..1.0, |x| (x * 3.0).powf(2.0);
    waves: -4.0..4.0, |x| { let (s, c) = x.sin_cos(); s * c + x.atan() };
    arcs: -1.0..1.0, |x| x.asin() - 0.5 * x.acos();
    angle: -1.0..1.0, |x| x.atan2(-0.5) * x.hypot(1.0);
    logarithms: 0.5..8.0, |x| x.ln() + x.log2() + x.log(3.0) + x.ln_1p();
    exponentials: -3.0..3.0, |x| x.exp() - x.exp2() + x.exp_m1();
    hyperbolic: -2.0..2.0, |x| x.tanh() + x.sinh() / x.cosh();
    whole: -3.0..3.0, |x| x.floor() + x.ceil() + x.round() + x.trunc() + x.fract() * 3.0;
    signs: -2.0..2.0, |x| x.signum() * 0.75 + (x * 3.0).copysign(-x);
    remainders: -5.0..5.0, |x| x.rem_euclid(1.5) + x % 2.0 + x.div_euclid(2.0);
    degrees: -360.0..360.0, |x| x.to_radians().to_degrees();
    integers: -9.0..9.0, |x| ((x as i32) / 2 - (x as i32) % 3 + (x as u8) as i32) as F * x;
}
