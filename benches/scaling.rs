//! Growth of the time with the number of variables, and with the size of the graph.

mod support;

use enclose::{Options, Problem};
use support::{best_time, peak_megabytes};

fn sum(count: usize, term: impl Fn(usize) -> String) -> String {
    (1..=count).map(term).collect::<Vec<_>>().join(" + ")
}

fn over(count: usize, side: &str, objective: &str) -> String {
    let ranges: Vec<_> = (1..=count).map(|i| format!("x{i} in {side}")).collect();
    format!("{} => {objective}", ranges.join(", "))
}

fn rastrigin(n: usize) -> String {
    over(n, "-5.12..5.12", &sum(n, |i| format!("x{i}^2 - 10*cos(2*pi*x{i})")))
}

fn rosenbrock(n: usize) -> String {
    over(n, "-5..10", &sum(n - 1, |i| format!("100*(x{} - x{i}^2)^2 + (x{i} - 1)^2", i + 1)))
}

fn trid(n: usize) -> String {
    let links = sum(n - 1, |i| format!("x{i}*x{}", i + 1));
    over(
        n,
        &format!("0 +- {}", n * n),
        &format!("{} - ({links})", sum(n, |i| format!("(x{i} - 1)^2"))),
    )
}

fn ackley(n: usize) -> String {
    let (squares, waves) = (sum(n, |i| format!("x{i}^2")), sum(n, |i| format!("cos(2*pi*x{i})")));
    over(n, "-32..32", &format!("-20*exp(-0.2*sqrt(({squares})/{n})) - exp(({waves})/{n})"))
}

/// Two variables, and a graph of about five nodes a term.
fn series(terms: usize) -> String {
    over(2, "0..3", &sum(terms, |i| format!("sin(x1*x2 + {i}*x1/{terms})/{i}")))
}

fn measure(name: &str, text: fn(usize) -> String, sizes: [usize; 3]) {
    for size in sizes {
        let text = text(size);
        let (parsing, problem) = best_time(|| text.parse::<Problem>().unwrap());
        let (pass, _) = best_time(|| problem.enclose(&Options::new().max_depth(0)));
        let (time, range) = best_time(|| problem.enclose(&Options::new().threads(1)));
        let [parsing, pass, time] = [parsing, pass, time].map(|seconds| seconds * 1e3);
        let (boxes, stop) = (range.boxes(), range.stop());
        println!("{name:<12}{size:>7}{parsing:>10.2}{pass:>13.2}{time:>11.2}{boxes:>9}  {stop:?}");
    }
}

fn main() {
    println!(
        "{:<12}{:>7}{:>10}{:>13}{:>11}{:>9}",
        "problem", "size", "parse ms", "one pass ms", "search ms", "boxes"
    );
    measure("Rastrigin", rastrigin, [10, 100, 1000]);
    measure("Rosenbrock", rosenbrock, [10, 30, 100]);
    measure("Trid", trid, [10, 30, 100]);
    measure("Ackley", ackley, [10, 30, 100]);
    measure("series", series, [200, 2000, 20_000]);
    println!("{} MB at the peak", peak_megabytes());
}
