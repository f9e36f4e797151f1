#![deny(warnings)]

use enclose::{Interval, assert_bounds, const_assert_bounds, const_enclose, enclose, problem, prove};

const_assert_bounds!(x in 0..1, a in 0..1 => x <= 1);
const R: Interval = const_enclose!(x in 0..1, b in 0..1 => x);

fn main() {
    let y = 0.5;
    assert_bounds!(x in 0..1, yy in 0..9 => x*y <= 1);
    let _ = enclose!(x in 0..1, R in 0..1 => x);
    let _ = problem!(x in 0..1 => { let t = 2*x; x });
    let _ = prove!(x in 0..1, c in 0..1 => x <= 1);
    let _ = enclose::solve!(x in 0..1, d in 0..1 where x == 1);

    assert_bounds!(x in R, _a in 0..1, b in 0..1, c in 0..1 where b < x => c - c <= x);
    #[allow(unused_variables)]
    let _ = enclose!(x in 0..1, T in 0..1 => x);
}
