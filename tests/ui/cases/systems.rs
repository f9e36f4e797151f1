use enclose::{enclose, prove, solve};

fn main() {
    let k = 2.0;
    solve!();
    solve!(x in 0..2 => x^2 == 2);
    solve!(x in 0..2 where x^2 = 2);
    solve!(x in 0..2, y in 0..2 where x < 1, y = x^2);
    solve!(x in 0..2 where x < 1, k = x^2);
    solve!(x in 0..2 where x < 1, precision = 0.1, x > 0);
    solve!(x in 0..2 where x^2 == 2, exact = true);
    enclose!(x in 0..2, y in 0..2 where x < 1, y = 2 => x);
    enclose!(x in 0..2 where x^2 == 2);
    prove!(x in 0..2 where x^2 == 2, max_boxes = 9);
}

#[enclose::guard(x in 0..2, y in 0..2 where x < 1, y = 2)]
fn sum(x: f32, y: f32) -> f32 {
    x + y
}
