//! Statements, branches, loops and arrays.
#![allow(clippy::needless_range_loop, clippy::manual_clamp)]
#![allow(clippy::if_same_then_else, clippy::neg_cmp_op_on_partial_ord)]

in_both_formats! {
    const TAPS: usize = 1 << 2;
    const WEIGHTS: [F; TAPS] = [0.125, 0.375, 0.375, 1.0 / 8.0];

    #[guard(x in -2..2, y in 1..3, report = MUTATE)]
    pub fn mutate(mut x: F, y: F) -> F {
        let k = 0.75;
        let (mut a, mut b);
        (a, b) = (k * 3.0, y);
        x *= a;
        std::mem::swap(&mut a, &mut b);
        x -= { let x = a / b; x * x };
        x / y
    }

    #[guard(t in -1..2 => result in 0..1.000001, report = EARLY)]
    pub fn early(t: F) -> F {
        if t <= 0.0 {
            return 0.0;
        } else if t >= 1.0 {
            return 1.0;
        }
        let mut t = t * 2.0;
        if t < 1.0 {
            return 0.5 * t * t;
        }
        t -= 1.0;
        -0.5 * (t * (t - 2.0) - 1.0)
    }

    #[guard(x in 0..1, report = FLIP)]
    pub fn flip(x: F) -> F {
        let y = x * 3.0;
        if y < 1.0 { y } else { 2.0 - y }
    }

    #[guard(x in -1..1, y in -1..1, report = LAZY)]
    pub fn lazy(x: F, y: F) -> F {
        if x > 0.25 && y / x < 1.0 || !(x >= -0.5) { x * y } else { y * x }
    }

    #[guard(xs in -1..1, report = FIR)]
    pub fn fir(xs: &[F; TAPS]) -> [F; 3] {
        let mut by_index = 0.0;
        for i in 0..xs.len() {
            by_index += xs[i] * WEIGHTS[TAPS - 1 - i];
        }
        let mut scaled = *xs;
        for (x, w) in scaled.iter_mut().zip(&WEIGHTS).skip(1) {
            *x *= w;
        }
        [by_index, xs.iter().zip(WEIGHTS).map(|(&x, w)| x * w).sum(), total(&scaled[1..])]
    }

    fn total(xs: &[F]) -> F {
        xs.iter().rev().fold(0.0, |sum, x| sum + x)
    }

    fn horner<const N: usize>(x: F, coefficients: [F; N]) -> F {
        let (mut sum, mut i) = (0.0, N);
        while i > 0 {
            i -= 1;
            sum = sum * x + coefficients[i];
        }
        sum
    }

    #[guard(x in -1..1, report = SERIES)]
    pub fn series(x: F) -> (F, F) {
        let (mut term, mut sum) = (1.0, 1.0);
        for k in 1..=5 {
            term *= x / k as F;
            if k % 2 == 0 {
                continue;
            }
            sum += term;
        }
        (sum, horner(x, [1.0, 0.5, -0.75]))
    }

    #[guard(x in 1..16 => result in 0.375..2.625, report = REDUCE)]
    pub fn reduce(mut x: F) -> F {
        'outer: for _ in 0..2 {
            for _ in 0..2 {
                if x <= 2.0 {
                    break 'outer;
                }
                x *= 0.5;
            }
        }
        x * 1.25
    }

    #[guard(x in 0..1, report = TABLE)]
    pub fn table(x: F) -> F {
        const VALUES: [F; 5] = [0.0, 0.75, 1.0, 0.875, 0.125];
        let position = x * 4.0;
        let i = (position as usize).min(3);
        VALUES[i] + (VALUES[i + 1] - VALUES[i]) * (position - i as F)
    }

    #[guard(x in -2..2, n in 0..3, report = ARMS)]
    pub fn arms(x: F, n: u8, negate: bool) -> F {
        let scale = |k: F| k * x;
        let y = match (n, x) {
            (0 | 1, _) => scale(3.0),
            (_, x) if x < 0.0 => x * x,
            (2, ..=1.0) => x,
            _ => F::from(n) / (x + 1.0),
        };
        assert!(y < 7.0, "{y} is too large");
        if negate { -y } else { y }
    }
}

#[test]
fn variables_change() {
    check!(MUTATE, x in -2.0..2.0, y in 1.0..3.0 => [mutate(x, y)]);
}

#[test]
fn branches_are_covered() {
    check!(EARLY, t in -1.0..2.0 => [early(t)]);
    check!(FLIP, x in 0.0..1.0 => [flip(x)]);
    check!(LAZY, x in -1.0..1.0, y in -1.0..1.0 => [lazy(x, y)]);
    check!(ARMS, x in -2.0..2.0, n in 0.0..3.0, s in -1.0..1.0 => [arms(x, n as u8, s < 0.0)]);
}

#[test]
fn loops_are_unrolled() {
    check!(FIR, a in -1.0..1.0, b in -1.0..1.0, c in -1.0..1.0, d in -1.0..1.0 => fir(&[a, b, c, d]));
    check!(SERIES, x in -1.0..1.0 => <[F; 2]>::from(series(x)));
    check!(REDUCE, x in 1.0..16.0 => [reduce(x)]);
}

#[test]
fn a_table_is_indexed_by_an_input() {
    check!(TABLE, x in 0.0..1.0 => [table(x)]);
}
