//! Repeats the experiments of Moscato, Muñoz and Smith, *Affine Arithmetic and Applications to
//! Real-Number Proving*: plain interval against plain affine arithmetic, both in rationals.
//!
//! `cargo run --release --example paper_experiments -- FIGURE.svg` prints the tables and, given a
//! path, draws the paper's Figure 2 there.

mod figure;

use enclose::{BigRational, Enclosure, Method, Options, Problem, problem};
use figure::{Curve, Panel};
use num_traits::ToPrimitive;
use std::time::Instant;
use std::{env, fs, io};

const METHODS: [Method; 2] = [Method::Interval, Method::Affine];

/// The precision of the paper's Example 1. A curve ends where it is reached.
const PRECISION: f64 = 1e-3;

/// The paper's Table 1: a depth and, for each method, the bounds in millions and the seconds.
const TABLE_1: [(u32, [[f64; 3]; 2]); 7] = [
    (10, [[-89.5381, 247.381, 3.63], [-95.1004, 247.079, 9.2]]),
    (20, [[-82.4131, 242.342, 16.91], [-83.3045, 236.464, 55.96]]),
    (25, [[-80.0610, 238.942, 54.09], [-80.4002, 233.724, 150.87]]),
    (30, [[-79.4831, 237.518, 157.22], [-79.6329, 233.405, 281.45]]),
    (35, [[-79.3982, 235.733, 322.54], [-79.0525, 232.709, 530.89]]),
    (40, [[-79.1026, 234.318, 755.40], [-78.9961, 232.657, 963.66]]),
    (45, [[-79.0319, 233.936, 1524.40], [-78.9319, 232.480, 1627.00]]),
];

fn p1() -> Problem {
    problem!(x in -1000..0 => x^5 - 2*x^3)
}

fn p2() -> Problem {
    problem!(x in -1..1 => -10207769/65536*x^20 + 3002285/4096*x^18 - 95851899/65536*x^16
        + 6600165/4096*x^14 - 35043645/32768*x^12 + 1792791/4096*x^10 - 3558555/32768*x^8
        + 63063/4096*x^6 - 72765/65536*x^4 + 3969/65536)
}

/// Plain bisection cuts the variables in the order in which they are declared.
fn p3(order: [usize; 8]) -> Problem {
    const RANGES: [&str; 8] =
        ["-10..40", "40..100", "-70..-40", "-70..40", "10..20", "-10..20", "-30..110", "-110..-30"];
    let ranges = order.map(|index| format!("x{index} in {}", RANGES[index])).join(", ");
    let polynomial = "-x0*x5^3 + 3*x0*x5*x6^2 - x2*x6^3 + 3*x2*x6*x5^2 \
                      - x1*x4^3 + 3*x1*x4*x7^2 - x3*x7^3 + 3*x3*x7*x4^2 - 0.9563453";
    format!("{ranges} => {polynomial}").parse().expect("P3 is well formed")
}

/// One search, and its seconds: the least of five runs, where they are short.
fn run(problem: &Problem, method: Method, depth: u32) -> (Enclosure, f64) {
    let options = Options::new().exact(true).precision(PRECISION).method(method).max_depth(depth);
    let once = || {
        let start = Instant::now();
        (problem.enclose(&options), start.elapsed().as_secs_f64())
    };
    let (range, seconds) = once();
    let repeats = if seconds < 0.1 { 4 } else { 0 };
    (range, (0..repeats).map(|_| once().1).fold(seconds, f64::min))
}

fn width(range: &Enclosure) -> BigRational {
    let (lo, hi) = range.exact().expect("a polynomial on a box is bounded");
    hi - lo
}

/// Overestimation and time against depth, for P1 and P2.
fn convergence() -> [Panel; 2] {
    let (mut excesses, mut times) = (Vec::new(), Vec::new());
    println!("| Polynomial | Method | Last depth | Overestimation | Boxes | Time |");
    println!("|---|---|---|---|---|---|");
    // On P2, each further depth doubles the time of interval arithmetic.
    for (name, problem, last) in [("P1", p1(), 43), ("P2", p2(), 15)] {
        let true_width = width(&problem.enclose(&Options::new().exact(true).precision(1e-12)));
        for method in METHODS {
            let (mut excess, mut time, mut row) = (Vec::new(), Vec::new(), String::new());
            for depth in 0..=last {
                let (range, seconds) = run(&problem, method, depth);

                let over = (width(&range) - &true_width).to_f64().expect("it is a number");
                excess.push(over);
                time.push(seconds);
                row = format!("{depth} | {over:.1e} | {} | {:.1} ms", range.boxes(), seconds * 1e3);
                if range.is_converged() {
                    break;
                }
            }
            println!("| {name} | {method:?} | {row} |");
            let label = format!("{name}, {}", format!("{method:?}").to_lowercase());
            excesses.push(Curve { label: label.clone(), values: excess });
            times.push(Curve { label, values: time });
        }
    }
    [Panel { title: "Overestimation", curves: excesses }, Panel { title: "Seconds", curves: times }]
}

/// Rounds outward, as the paper does.
fn millions(range: &Enclosure) -> String {
    format!("{:.3}", range.interval() / 1e6)
}

fn table_1() {
    let (numbered, widest_first) = (p3([0, 1, 2, 3, 4, 5, 6, 7]), p3([6, 3, 7, 1, 0, 2, 5, 4]));
    for (column, method) in METHODS.into_iter().enumerate() {
        println!("\n{method:?} arithmetic on P3, in millions\n");
        println!("| Depth | Paper | Its time | Ours | Our time | Ours, widest variable first |");
        println!("|---|---|---|---|---|---|");
        for (depth, published) in TABLE_1 {
            let [lo, hi, their_seconds] = published[column];
            let (ours, seconds) = run(&numbered, method, depth);
            let (ours, reordered) =
                (millions(&ours), millions(&run(&widest_first, method, depth).0));
            println!(
                "| {depth} | [{lo:.4}, {hi:.3}] | {their_seconds:.0} s | {ours} | {seconds:.3} s \
                 | {reordered} |"
            );
        }
    }
}

fn main() -> io::Result<()> {
    let panels = convergence();
    if let Some(path) = env::args_os().nth(1) {
        fs::write(path, figure::draw(&panels))?;
    }
    table_1();
    Ok(())
}
