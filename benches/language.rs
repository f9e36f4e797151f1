//! Arrays, whole variables, and problems that are built from data.

mod support;

use enclose::{Domain, Expr, Options, Problem, enclose, prove};
use support::{best_time, peak_megabytes};

/// A low-pass filter: a sinc under a triangle.
fn taps() -> Vec<f64> {
    let tap = |t: f64| (0.2 * t).sin() / t * (1.0 - t.abs() / 500.0);
    (0..1000).map(|index| tap(f64::from(index) - 499.5)).collect()
}

/// The misfit of a parabola, from the variables to the problem.
fn least_squares(rows: &[(f64, f64)]) -> Problem {
    let mut domain = Domain::new();
    let [a, b, c] = ["a", "b", "c"].map(|name| domain.variable(name, -10.0..=10.0).unwrap());
    let misfit: Expr = rows.iter().map(|(t, y)| (&a * (t * t) + &b * t + &c - y).powi(2)).sum();
    domain.problem(misfit).unwrap()
}

fn show(name: &str, seconds: f64, result: impl std::fmt::Display) {
    println!("{name:<40}{:>9.2} ms  {result}", seconds * 1e3);
}

fn main() {
    let taps = taps();
    let (time, range) =
        best_time(|| enclose!(x: [real; 1000] in -1..1 => sum(i in 0..1000 => taps[i]*x[i])));
    show("1,000 taps, from a macro", time, range);
    let (time, range) = best_time(|| {
        let mut domain = Domain::new();
        let term = |(tap, i): (&f64, i32)| domain.variable(format!("x{i}"), -1..=1).unwrap() * tap;
        let output: Expr = taps.iter().zip(0..).map(term).sum();
        domain.problem(output).unwrap().enclose(&Options::new())
    });
    show("1,000 taps, from a domain", time, range);

    let (time, verdict) = best_time(
        || prove!(n: int in 0..=65025 => floor((n + 1 + floor(n/256))/256) == floor(n/255)),
    );
    show("dividing by 255", time, verdict);

    for count in [1_000, 10_000, 100_000] {
        let row = |t: f64| (t, 2.0 * t * t - t + 0.5 + 0.1 * (1e4 * t).sin());
        let rows = Vec::from_iter((1..=count).map(|i| row(f64::from(i) / f64::from(count + 1))));
        show(&format!("building a fit to {count} rows"), best_time(|| least_squares(&rows)).0, "");
    }
    println!("{} MB at the peak", peak_megabytes());
}
