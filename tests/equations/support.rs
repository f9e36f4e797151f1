//! Exact numbers, and shorthands for text.

use enclose::{BigRational, Interval, Options, Region, Solutions, System};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

pub fn check<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config =
        Config { cases, failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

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
