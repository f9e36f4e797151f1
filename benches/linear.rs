//! Time and peak memory of the linear solvers and of trusses.
//!
//! `cargo bench --features linear --bench linear`. Each case runs in a process of its own, so that
//! the peak is its own. Memory is read from `/proc`, where there is one.

mod support;

use std::env;
use std::process::Command;

use enclose::Interval;
use enclose::linear::{Matrix, Solver};
use enclose::truss::{Support, Truss};
use support::{best_time, peak_megabytes};

#[derive(Clone, Copy, Debug)]
enum Case {
    System(usize, Solver),
    Cantilever { bays: usize, diagonals: usize, modulus: f64 },
}

const CASES: [Case; 13] = [
    Case::System(10, Solver::SignAccord),
    Case::System(14, Solver::SignAccord),
    Case::System(100, Solver::Auto),
    Case::System(100, Solver::PreconditionedGauss),
    Case::System(100, Solver::GaussSeidel),
    Case::System(250, Solver::Auto),
    Case::System(500, Solver::Auto),
    Case::System(1000, Solver::Auto),
    Case::Cantilever { bays: 10, diagonals: 2, modulus: 0.0 },
    Case::Cantilever { bays: 40, diagonals: 1, modulus: 0.0 },
    Case::Cantilever { bays: 40, diagonals: 2, modulus: 0.0 },
    Case::Cantilever { bays: 40, diagonals: 2, modulus: 0.05 },
    Case::Cantilever { bays: 80, diagonals: 2, modulus: 0.0 },
];

fn around(center: f64, radius: f64) -> Interval {
    Interval::new(center - radius, center + radius).unwrap()
}

/// aᵢⱼ = sin(i²j² + i) ± 1e-8 and bᵢ = 1 ± 1e-8, counting from 1. Gives the widest unknown.
fn system(n: usize, solver: Solver) -> impl Fn() -> f64 {
    let row =
        |i: usize| (1..=n).map(|j| around(((i * i * j * j + i) as f64).sin(), 1e-8)).collect();
    let a = Matrix::from_rows((1..=n).map(row).collect()).unwrap();
    let b = vec![around(1.0, 1e-8); n];
    move || a.solve(&b, solver).unwrap().width()
}

/// Square bays of 2 m, with each coordinate within 1 mm and each modulus within the given share.
/// Gives the widest force.
fn cantilever(bays: usize, diagonals: usize, modulus: f64) -> impl Fn() -> f64 {
    let mut truss = Truss::new();
    let at = |steps: usize| around(2000.0 * steps as f64, 1.0);
    let nodes: Vec<_> = (0..2 * bays + 2).map(|i| truss.node(at(i / 2), at(i % 2))).collect();
    let mut members = Vec::new();
    for bay in nodes.windows(4).step_by(2) {
        for &(i, j) in &[(0, 2), (1, 3), (2, 3), (1, 2), (0, 3)][..3 + diagonals] {
            members.push(truss.member(bay[i], bay[j], 5000, 210e3 * around(1.0, modulus)));
        }
    }
    nodes[..2].iter().for_each(|&node| truss.support(node, Support::Pin));
    truss.load(nodes[2 * bays + 1], 5000, -10_000);
    move || {
        let solution = truss.solve().unwrap();
        members.iter().map(|&member| solution.force(member).width()).fold(0.0, f64::max)
    }
}

fn measure(name: &str, run: impl Fn() -> f64) {
    let (time, width) = best_time(run);
    println!("{name:<34}{:>10.2}{:>10}{width:>12.3e}", time * 1e3, peak_megabytes());
}

fn main() {
    match env::args()
        .find_map(|argument| argument.strip_prefix("--case=")?.parse().ok())
        .map(|i: usize| CASES[i])
    {
        Some(Case::System(n, solver)) => {
            measure(&format!("n = {n}, {solver:?}"), system(n, solver))
        }
        Some(Case::Cantilever { bays, diagonals, modulus }) => {
            measure(
                &format!("{bays} bays, {diagonals} diagonal(s), E ± {modulus}"),
                cantilever(bays, diagonals, modulus),
            );
        }
        None => {
            println!("{:<34}{:>10}{:>10}{:>12}", "case", "ms", "peak MB", "widest");
            for (i, case) in CASES.iter().enumerate() {
                let status =
                    Command::new(env::current_exe().unwrap()).arg(format!("--case={i}")).status();
                assert!(status.unwrap().success(), "{case:?} failed");
            }
        }
    }
}
