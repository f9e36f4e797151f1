//! A range, an assertion and a global minimum.

use enclose::{Options, assert_bounds, enclose, problem, prove};

fn main() {
    let range = enclose!(x in -1..1 => x^2 - x);
    println!("x^2 - x on -1..1 is {range}");

    assert_bounds!(t in 0..1 => t*t*(3 - 2*t) in 0..1);
    println!("{}", prove!(x in 0..1 => x*(1 - x) < 0.25));

    let himmelblau = problem!(x in -5..5, y in -5..5 => (x^2 + y - 11)^2 + (x + y^2 - 7)^2);
    println!("Himmelblau's function is least only in these regions:");
    for region in himmelblau.minimize(&Options::new()).regions() {
        println!("  {region:.3}");
    }
}
