use enclose::{assert_bounds, enclose, problem, prove};

fn main() {
    enclose!(x in 0..1 => x, tolerance = 1e-3);
    enclose!(x in 0..1 => x, precision = 1e-3, precision = 1e-6);
    enclose!(x in 0..1 => x, precision = -1e-3);
    enclose!(x in 0..1 => x, x^2);
    enclose!(x in 0..1 => x <= 1);
    problem!(x in 0..1 => x, max_depth = 3);
    problem!(x in 0..1 => [x, x^2]);
    prove!(x in 0..1 => x^2 - x);
    assert_bounds!(x in 0..1 => [x, x^2]);
}
