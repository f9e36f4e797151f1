//! Affine forms hold the exact value of random programs, and keep what their values share.

use enclose::{Affine, Interval};
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::*;

type Value = (Affine, BigRational);

/// One step, on a form and on the exact value at a point. `None` where that is undefined.
fn step(operation: u8, (x, a): &Value, (y, b): &Value) -> Option<Value> {
    Some(match operation {
        0 => (x + y, a + b),
        1 | 2 => (x - y, a - b),
        3..=5 => (x * y, a * b),
        6 if !b.is_zero() => (x / y, a / b),
        7 => (x.powi(3), a.pow(3)),
        8 if !a.is_zero() => (x.powi(-2), a.pow(-2)),
        9 => (x.abs(), a.abs()),
        10 => (x.min(y), a.min(b).clone()),
        11 => (x.max(y), a.max(b).clone()),
        12 => (x.floor(), a.floor()),
        13 => (x * 0.3, a * exact(0.3)),
        _ => return None,
    })
}

fn check_programs<S: Strategy<Value = f64>>(cases: u32, ends: fn() -> S) {
    let steps = vec((0..14_u8, 0..64_usize, 0..64_usize), 1..8);
    check(cases, (vec((intervals(ends), shares()), 1..4), steps), |(inputs, steps)| {
        let input = |&(x, share): &(Interval, f64)| (x.into(), exact(along(x, share)));
        let mut values: Vec<Value> = inputs.iter().map(input).collect();
        for (operation, i, j) in steps {
            let result = step(operation, &values[i % values.len()], &values[j % values.len()]);
            let Some((form, value)) = result else { continue };
            assert!(holds(form.interval(), &value), "{form:?}");
            if value.numer().bits() + value.denom().bits() < 4000 {
                values.push((form, value));
            }
        }
    });
}

#[test]
fn programs_hold_their_exact_values() {
    check_programs(2500, moderate);
}

#[test]
fn programs_hold_them_from_subnormal_to_overflow() {
    check_programs(700, any_scale);
}

/// The terms all cancel, so only the accounted rounding keeps the value inside.
#[test]
fn products_account_for_the_rounding_of_their_coefficients() {
    check(1000, (any_scale(), moderate(), moderate()), |(radius, a, b)| {
        let x = Affine::new(-radius.abs(), radius.abs()).unwrap();
        let rest = &x * a * b - &x * (a * b);
        assert!(holds(rest.interval(), &(exact(radius) * (exact(a) * exact(b) - exact(a * b)))));
    });
}

#[test]
fn products_account_for_the_rounding_of_their_centers() {
    check(1000, (any_scale(), moderate()), |(a, b)| {
        assert!(holds((Affine::from(a) * Affine::from(b)).interval(), &(exact(a) * exact(b))));
    });
}

type Pair = (fn(&Affine) -> Affine, fn(Interval) -> Interval);

macro_rules! functions {
    ($($name:ident)*) => { [$((Affine::$name, Interval::$name)),*] };
}

const SMOOTH: [Pair; 24] = functions!(sqrt cbrt exp exp2 exp_m1 ln ln_1p log2 log10 sin cos tan asin
    acos atan sinh cosh tanh asinh acosh atanh erf erfc recip);

const OTHERS: [Pair; 9] = [
    (Affine::abs, Interval::abs),
    (Affine::ceil, Interval::ceil),
    (|x| x.powi(-3), |x| x.powi(-3)),
    (|x| x.powf(Affine::from(2.5)), |x| x.powf(2.5.into())),
    (|x| x.powf(x), |x| x.powf(x)),
    (|x| x.hypot(1.0 - x), |x| x.hypot(1.0 - x)),
    (|x| x.atan2(1.0 - x), |x| x.atan2(1.0 - x)),
    (|x| x.clamp(-x, Affine::from(1)), |x| x.clamp(-x, 1.into())),
    (|x| x.mul_add(x, x), |x| x.mul_add(x, x)),
];

/// Taking away the chord leaves little but the approximation's error, which must hold the truth.
#[test]
fn approximations_bound_their_error() {
    let arguments = prop_oneof![4 => intervals(moderate), 1 => intervals(any_scale)];
    check(500, (arguments, shares()), |(range, share)| {
        let (x, point) = (Affine::from(range), Interval::from(along(range, share)));
        for (k, (on_form, on_interval)) in SMOOTH.iter().chain(&OTHERS).enumerate() {
            let rise = on_interval(range.hi().into()).mid() - on_interval(range.lo().into()).mid();
            let slope = Some(rise / range.width()).filter(|slope| slope.is_finite()).unwrap_or(0.0);
            let (form, value) = (on_form(&x) - slope * &x, on_interval(point) - slope * point);
            assert!(value.is_empty() || meets(form.interval(), value), "function {k}: {form:?}");
        }
    });
}

#[test]
fn each_smooth_function_errs_to_second_order() {
    for (k, (on_form, on_interval)) in SMOOTH.iter().enumerate() {
        let at = if on_interval(0.5.into()).is_empty() { 1.5 } else { 0.5 };
        let x = Affine::new(at, at + 1e-4).unwrap();
        let twice = on_form(&x) - on_form(&x);
        assert!(twice.interval().width() < 1e-7, "function {k}: {twice:?}");
    }
}

#[test]
fn shared_values_cancel() {
    let x = Affine::new(1.0, 3.0).unwrap();
    let y = x.exp() * Affine::new(-1.0, 2.0).unwrap();
    assert_eq!((&y - &y).interval(), iv(0.0, 0.0));
    assert_eq!((&x / &x).interval(), iv(1.0, 1.0));
    assert_eq!((x.min(&x + 1.0) - &x).interval(), iv(0.0, 0.0));
    assert_eq!([&x, &y, &-&y].into_iter().sum::<Affine>().interval(), iv(1.0, 3.0));
}

#[test]
fn empty_and_unbounded_values_behave_as_intervals_do() {
    let (x, half_line) = (Affine::new(-1.0, 1.0).unwrap(), Affine::new(0.0, INF).unwrap());
    assert_eq!((&half_line * 0.0).interval(), iv(0.0, 0.0));
    assert_eq!((&half_line + &x).interval(), iv(-1.0, INF));
    assert_eq!((1.0 / &x).interval(), Interval::ENTIRE);
    assert_eq!((-half_line).exp().interval(), iv(0.0, 1.0));
    assert!(((&x - 2.0).sqrt() * 0.0 + &x).interval().is_empty());
}

#[test]
fn a_contracting_iteration_stays_tight() {
    let mut x = Affine::new(0.2, 0.3).unwrap();
    for _ in 0..300 {
        x = 2.5 * &x * (1.0 - &x);
    }
    assert!(holds(x.interval(), &BigRational::new(3.into(), 5.into())));
    assert!(x.interval().width() < 1e-14, "{x}");
}
