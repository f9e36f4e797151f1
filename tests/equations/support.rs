//! Exact numbers, and shorthands for text.

pub use crate::seeded::check;
use enclose::{BigRational, Interval, Options, Region, Solutions, System};

pub fn ratio(top: i64, bottom: i64) -> BigRational {
    BigRational::new(top.into(), bottom.into())
}

pub fn holds(side: Interval, x: &BigRational) -> bool {
    let exact = BigRational::from_float;
    !side.is_empty()
        && exact(side.lo()).is_none_or(|lo| lo <= *x)
        && exact(side.hi()).is_none_or(|hi| *x <= hi)
}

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
