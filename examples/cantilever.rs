//! A cantilever whose nodes are known to ±1 mm: the tables of the paper on interval analysis of
//! structures, beside the bound from affine forms.
//!
//! `cargo run --features linear --example cantilever [FILE.svg]` also draws it, if given a file.

use std::error::Error;
use std::{env, fs};

use enclose::linear::Solver;
use enclose::truss::{Member, Support, Truss};
use enclose::{Interval, Method, enclose};

/// The pin, the roller and the tip, in mm.
const NODES: [(f64, f64); 3] = [(0.0, 0.0), (2000.0, 0.0), (4000.0, 2000.0)];
const MEMBERS: [(usize, usize); 3] = [(0, 1), (1, 2), (0, 2)];

/// The truss with each coordinate within `tolerance` mm, and its members.
fn cantilever(tolerance: Interval) -> (Truss, [Member; 3]) {
    let mut truss = Truss::new();
    let slop = tolerance.hull(-tolerance);
    let nodes = NODES.map(|(x, y)| truss.node(x + slop, y + slop));
    truss.support(nodes[0], Support::Pin);
    truss.support(nodes[1], Support::HeldY);
    truss.load(nodes[2], 0, -10_000);
    let members = MEMBERS.map(|(i, j)| truss.member(nodes[i], nodes[j], 5000, 210_000));
    (truss, members)
}

fn row(name: &str, force: Interval) {
    println!("  {name:<38}{force:>24.2}{:>12.2}", force.width());
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("The force F2 in N, and its width, by formula, with only h and z varying");
    let first = enclose!(h in 2000 +- 2, z in 2000 +- 2 => -20000*sqrt(h^2 + z^2)/h, method = Method::Interval, max_depth = 0);
    let second = enclose!(h in 2000 +- 2, z in 2000 +- 2 => -20000*sqrt(1 + z^2/h^2), method = Method::Interval, max_depth = 0);
    let range =
        enclose!(h in 2000 +- 2, z in 2000 +- 2 => -20000*sqrt(h^2 + z^2)/h, precision = 1e-4);
    row("Formula 29, in intervals", first.interval());
    row("Formula 30, in intervals", second.interval());
    row("The range of both", range.interval());

    println!("\nTable 1: all six coordinates within 1 mm");
    let (truss, members) = cantilever(1.into());
    let solvers = [
        ("Gauss elimination", Solver::Gauss),
        ("Preconditioned Gauss elimination", Solver::PreconditionedGauss),
        ("Preconditioned Gauss-Seidel", Solver::GaussSeidel),
        ("Sign accord", Solver::SignAccord),
    ];
    for (name, solver) in solvers {
        row(name, truss.solve_with(solver)?.force(members[1]));
    }
    let solution = truss.solve()?;
    row("Affine forms", solution.force(members[1]));

    println!("\nTable 2: by tolerance in mm, with sign accord and then with affine forms");
    for tenths in 0..=10 {
        let tolerance = Interval::from(tenths) / 10.0;
        let (truss, [_, member, _]) = cantilever(tolerance);
        print!("  {:.1}", tolerance.mid());
        for force in
            [truss.solve_with(Solver::SignAccord)?, truss.solve()?].map(|s| s.force(member))
        {
            print!("{force:>25.2}{:>10.2}", force.width());
        }
        println!();
    }

    if let Some(path) = env::args().nth(1) {
        fs::write(path, drawing(members.map(|member| solution.force(member))))?;
    }
    Ok(())
}

/// The truss as an SVG picture, with each member's force along it.
fn drawing(forces: [Interval; 3]) -> String {
    const TENSION: &str = "#1f5fa8";
    const COMPRESSION: &str = "#b3361f";
    let points = NODES.map(|(x, y)| (70.0 + 0.14 * x, 330.0 - 0.14 * y));
    let mut parts = Vec::new();
    for (m, ((i, j), force)) in MEMBERS.into_iter().zip(forces).enumerate() {
        let ((x1, y1), (x2, y2)) = (points[i], points[j]);
        let color = if force.lo() > 0.0 { TENSION } else { COMPRESSION };
        let (x, y, angle) =
            ((x1 + x2) / 2.0, (y1 + y2) / 2.0, (y2 - y1).atan2(x2 - x1).to_degrees());
        let offset = if m == 2 { -12 } else { 24 };
        parts.push(format!(
            r#"<path d="M{x1:.0} {y1:.0} L{x2:.0} {y2:.0}" stroke="{color}" stroke-width="5"/>"#
        ));
        parts.push(format!(
            r#"<g transform="translate({x:.0} {y:.0}) rotate({angle:.1})" text-anchor="middle">"#
        ));
        parts.push(format!(
            r#"<text y="{offset}" fill="{color}">F{} ∈ {force:.0} N</text></g>"#,
            m + 1
        ));
    }
    let marks =
        ["l-13 24 h26 z m-20 24 h40", "l-13 24 h26 z m-20 31 h40", "v70 m-6 -12 l6 12 l6 -12"];
    for ((x, y), mark) in points.into_iter().zip(marks) {
        let pen = r#"stroke="black" stroke-width="1.5""#;
        parts.push(format!(r#"<path d="M{x:.0} {y:.0} {mark}" fill="none" {pen}/>"#));
        parts.push(format!(r#"<circle cx="{x:.0}" cy="{y:.0}" r="6" fill="white" {pen}/>"#));
    }
    let parts = parts.join("\n");
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="730" height="390" viewBox="0 0 730 390">
<rect width="730" height="390" fill="white"/>
<g font-family="sans-serif" font-size="15">
{parts}
<text x="642" y="100">10000 N</text>
<text x="30" y="44">Each coordinate is known to ±1 mm</text>
<text x="30" y="68" fill="{TENSION}">Tension</text>
<text x="30" y="90" fill="{COMPRESSION}">Compression</text>
</g>
</svg>
"#
    )
}
