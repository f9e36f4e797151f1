//! The best fit of a model to rows from a file, proved to be the best.
//!
//! A cup cools as `room + excess*exp(-rate*t)`. A local solver finds some fit. Here we get a lower
//! bound on the misfit of every other one too. Pass the path of a file of `time,temperature` rows,
//! or none for `fit.csv` beside this file.

use enclose::{Domain, Expr, Options};
use std::error::Error;
use std::{env, fs};

fn read_rows(path: &str) -> Result<Vec<(f64, f64)>, Box<dyn Error>> {
    let text = fs::read_to_string(path).map_err(|error| format!("cannot read {path}: {error}"))?;
    let row = |(line, number): (&str, usize)| {
        let (time, reading) = line.split_once(',').unwrap_or_default();
        let row = time.trim().parse().ok().zip(reading.trim().parse().ok());
        row.ok_or_else(|| format!("{path}, line {number}: expected two numbers").into())
    };
    let lines = text.lines().zip(1..);
    lines.filter(|(line, _)| !line.is_empty() && !line.starts_with('#')).map(row).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let own = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/fit.csv");
    let rows = read_rows(env::args().nth(1).as_deref().unwrap_or(own))?;

    let mut domain = Domain::new();
    let room = domain.variable("room", 0.0..=40.0)?;
    let excess = domain.variable("excess", 0.0..=100.0)?;
    let rate = domain.variable("rate", 0.0..=1.0)?;
    let model = |time: f64| &room + &excess * (-time * &rate).exp();
    let misfit: Expr = rows.iter().map(|&(time, reading)| (model(time) - reading).powi(2)).sum();

    let best = domain.problem(&misfit)?.minimize(&Options::new().relative(1e-3));
    let point = best.point().ok_or("no fit was found")?;
    println!("the least sum of squares is in {:.3}, at {point}", best.value());
    for region in best.regions() {
        println!("a best fit may lie in {region:.3}");
    }
    Ok(())
}
