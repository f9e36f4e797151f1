//! Shorthands for text and for solutions.

pub use crate::exact::{holds, ratio};
pub use crate::seeded::check;
use enclose::{BigRational, Options, Region, Solutions, System};

pub fn contains(region: &Region, point: &[BigRational]) -> bool {
    region.iter().zip(point).all(|((_, side), x)| holds(side, x))
}

#[track_caller]
pub fn solve_with(text: &str, options: &Options) -> Solutions {
    text.parse::<System>().unwrap().solve(options)
}

#[track_caller]
pub fn solve(text: &str) -> Solutions {
    solve_with(text, &Options::new())
}

pub fn all(solutions: &Solutions) -> impl Iterator<Item = &Region> {
    solutions.roots().iter().chain(solutions.inside()).chain(solutions.unknown())
}

pub fn covers(solutions: &Solutions, point: &[BigRational]) -> bool {
    all(solutions).any(|region| contains(region, point))
}
