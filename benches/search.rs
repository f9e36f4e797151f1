//! Classic problems, the gain from batches and from threads, and the memory of a long search.

mod support;

use enclose::{Affine, Interval, Method, Options, Problem, Stop, System, enclose};
use enclose_runtime::{search::sweep, syntax::parse};
use std::hint::black_box;
use support::{best_time, peak_megabytes};

const CLASSICS: [(&str, &str); 8] = [
    ("quadratic", "x in -1..1 => x^2 - x"),
    (
        "six-hump camel",
        "x in -3..3, y in -2..2 => (4 - 2.1*x^2 + x^4/3)*x^2 + x*y + (4*y^2 - 4)*y^2",
    ),
    ("Himmelblau", "x in -5..5, y in -5..5 => (x^2 + y - 11)^2 + (x + y^2 - 7)^2"),
    (
        "Beale",
        "x in -4.5..4.5, y in -4.5..4.5 => (1.5 - x + x*y)^2 + (2.25 - x + x*y^2)^2 + (2.625 - x + x*y^3)^2",
    ),
    (
        "Branin",
        "x in -5..10, y in 0..15 => (y - 5.1*x^2/(4*pi^2) + 5*x/pi - 6)^2 + 10*(1 - 1/(8*pi))*cos(x) + 10",
    ),
    (
        "egg holder",
        "x in -512..512, y in -512..512 => -(y + 47)*sin(sqrt(abs(x/2 + y + 47))) - x*sin(sqrt(abs(x - y - 47)))",
    ),
    ("box in a ball", "x in 0..1, y in 0..1, z in 0..1 where x^2 + y^2 + z^2 <= 1 => x*y*z"),
    ("waves", WAVES),
];

const WAVES: &str =
    "x in -9..9, y in -9..9, z in -9..9 => sin(x*y*z) + cos(9*x + y*y)*exp(z/9) + abs(x - z)/7";

fn problem(text: &str) -> Problem {
    text.parse().unwrap()
}

fn classics() {
    let (call, _) = best_time(|| enclose!(x in -1..1 => x^2 - x));
    println!("a call of enclose!(x in -1..1 => x^2 - x): {:.2} µs\n", call * 1e6);
    println!(
        "{:<16}{:>12}{:>14}{:>10}{:>12}",
        "problem", "search µs", "one pass µs", "boxes", "boxes/s"
    );
    for (name, text) in CLASSICS {
        let (problem, options) = (problem(text), Options::new().threads(1));
        let (time, range) = best_time(|| problem.enclose(&options));
        let (pass, _) = best_time(|| problem.enclose(&Options::new().max_depth(0)));
        let (boxes, rate) = (range.boxes(), range.boxes() as f64 / time);
        println!("{name:<16}{:>12.1}{:>14.1}{boxes:>10}{rate:>12.2e}", time * 1e6, pass * 1e6);
    }
}

/// The same polynomial on the same boxes: eight at a time, and one at a time in compiled Rust.
fn batches() {
    let text = "x in -2..2, y in -2..2 => (1 + (x + y + 1)^2*(19 - 14*x + 3*x^2 - 14*y + 6*x*y + 3*y^2)) \
                * (30 + (2*x - 3*y)^2*(18 - 32*x + 12*x^2 + 48*y - 36*x*y + 27*y^2))";
    macro_rules! goldstein_price {
        ($x:expr, $y:expr $(, $borrow:tt)?) => {{
            let (x, y) = ($($borrow)? $x, $($borrow)? $y);
            let (xx, xy, yy) = ($($borrow)? x.powi(2), $($borrow)? (x * y), $($borrow)? y.powi(2));
            let first = (x + y + 1.0).powi(2)
                * (19.0 - 14.0 * x + 3.0 * xx - 14.0 * y + 6.0 * xy + 3.0 * yy);
            let second = 18.0 - 32.0 * x + 12.0 * xx + 48.0 * y - 36.0 * xy + 27.0 * yy;
            (1.0 + first) * (30.0 + (2.0 * x - 3.0 * y).powi(2) * second)
        }};
    }
    let side =
        |i: u32| Interval::new(f64::from(i) / 15.0 - 2.0, f64::from(i + 1) / 15.0 - 2.0).unwrap();
    let boxes: Vec<_> = (0..3600).map(|i| vec![side(i / 60), side(i % 60)]).collect();
    let model = parse(text).unwrap().model;
    let one_by_one = |value: &dyn Fn(&[Interval]) -> Interval| {
        best_time(|| {
            boxes.iter().fold(Interval::EMPTY, |hull, sides| hull.hull(value(black_box(sides))))
        })
        .0
    };
    let intervals = one_by_one(&|sides| goldstein_price!(sides[0], sides[1]));
    let forms = one_by_one(&|sides| {
        goldstein_price!(Affine::from(sides[0]), Affine::from(sides[1]), &).interval()
    });
    let points = Vec::from_iter(boxes.iter().map(|sides| (sides[0].mid(), sides[1].mid())));
    let plain = |&(x, y): &(f64, f64)| black_box(goldstein_price!(x, y));
    let (floats, _) = best_time(|| points.iter().map(black_box).map(plain).count());
    println!("\none plain f64 evaluation: {:.1} ns", floats * 1e9 / points.len() as f64);
    let whole = problem(text);
    let (time, range) = best_time(|| whole.enclose(&Options::new().threads(1)));
    println!("one box of a whole search: {:.0} ns", time * 1e9 / range.boxes() as f64);
    println!("{:<16}{:>14}{:>14}{:>8}", "ns a box", "one at a time", "in batches", "ratio");
    for (name, single, affine) in [("intervals", intervals, false), ("affine forms", forms, true)] {
        let (batched, nanoseconds) =
            (best_time(|| sweep(&model, &boxes, affine)).0, 1e9 / boxes.len() as f64);
        println!(
            "{name:<16}{:>14.1}{:>14.1}{:>8.1}",
            single * nanoseconds,
            batched * nanoseconds,
            single / batched
        );
    }
}

/// The problem has too many local minima to converge, so each search uses its whole budget.
fn threads() {
    let problem = problem(
        "x in -9..9, y in -9..9, z in -9..9, w in -9..9, v in -9..9 => sin(x*y) + sin(y*z) \
         + sin(z*w) + sin(w*v) + sin(v*x) + sin(x*z + y*w) + sin(y*v - w*x)",
    );
    println!();
    for boxes in [400_000, 2_000_000] {
        let options = Options::new().max_boxes(boxes);
        let [one, two] =
            [1, 2].map(|count| best_time(|| problem.enclose(&options.clone().threads(count))));
        assert_eq!(one.1, two.1);
        assert!(!one.1.is_converged(), "the search is too short to time threads");
        println!(
            "{} boxes: {:.0} ms on one thread, {:.2} times as fast on two",
            one.1.boxes(),
            one.0 * 1e3,
            one.0 / two.0
        );
    }
}

/// Neither search finishes, so each uses its whole budget.
fn threads_under_equations() {
    let ranges = "x in -9..9, y in -9..9, z in -9..9, w in -9..9, v in -9..9";
    let two = "sin(x*y) + cos(z*w) == v/9, sin(y*z) == cos(x*v)/2";
    let goal = "sin(9*x*z) + cos(y*w*v) + sin(20*y + w*x) + cos(z*v*x) + sin(90*w*z + 70*v)";
    let problem = problem(&format!("{ranges} where {two} => {goal}"));
    let three = "sin(x*z) == y/20, cos(w*v) == z/9, sin(w + x*y) == v*z/90";
    let system: System = format!("{ranges} where {two}, {three}").parse().unwrap();
    compare_threads("a minimum", |options| {
        let best = problem.minimize(options);
        (best.stop(), best)
    });
    compare_threads("all roots", |options| {
        let solutions = system.solve(options);
        (solutions.stop(), solutions)
    });
}

fn compare_threads<T: PartialEq>(name: &str, search: impl Fn(&Options) -> (Stop, T)) {
    let options = Options::new().max_boxes(400_000);
    let [one, two] = [1, 2].map(|count| best_time(|| search(&options.clone().threads(count))));
    assert!(one.1 == two.1 && one.1.0 == Stop::MaxBoxes, "{name} is too short to time threads");
    println!(
        "{name} under equations: {:.0} ms on one thread, {:.2} times as fast on two",
        one.0 * 1e3,
        one.0 / two.0
    );
}

/// Plain intervals prune nothing here, so the queues keep every box.
fn memory() {
    let names = Vec::from_iter((0..10).map(|i| format!("x{i}")));
    let (ranges, sum) = (names.join(" in 0..1, "), names.join(" + "));
    let problem = problem(&format!("{ranges} in 0..1 => sin({sum})^2 + cos({sum})^2"));
    let boxes = problem.enclose(&Options::new().method(Method::Interval)).boxes();
    println!("{boxes} boxes in ten variables: {} MB at the peak\n", peak_megabytes());
}

fn main() {
    memory();
    classics();
    batches();
    threads();
    threads_under_equations();
}
