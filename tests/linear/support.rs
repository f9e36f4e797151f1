//! Exact elimination, and seeded inputs.

use enclose::Interval;
use num_rational::BigRational;
use num_traits::Zero;
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub type Exact = BigRational;

pub fn iv(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi).unwrap()
}

pub fn exact(x: f64) -> Exact {
    Exact::from_float(x).unwrap()
}

pub fn holds(x: Interval, value: &Exact) -> bool {
    exact(x.lo()) <= *value && *value <= exact(x.hi())
}

#[track_caller]
pub fn assert_fault<T: std::fmt::Debug>(
    result: Result<T, enclose_runtime::error::Error>,
    cause: &str,
) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

/// Solves the system whose rows end with their right sides. `None` if it is singular.
pub fn solve_exactly(mut rows: Vec<Vec<Exact>>) -> Option<Vec<Exact>> {
    let n = rows.len();
    for k in 0..n {
        let found = (k..n).find(|&i| !rows[i][k].is_zero())?;
        rows.swap(k, found);
        let pivot: Vec<Exact> = rows[k].iter().map(|x| x / &rows[k][k]).collect();
        for row in rows.iter_mut().filter(|row| !row[k].is_zero()) {
            let factor = row[k].clone();
            row.iter_mut().zip(&pivot).skip(k).for_each(|(x, p)| *x -= &factor * p);
        }
        rows[k] = pivot;
    }
    Some(rows.into_iter().map(|row| row[n].clone()).collect())
}

/// The same numbers on every run.
pub struct Random(TestRng);

impl Random {
    pub fn new() -> Self {
        Self(TestRng::deterministic_rng(RngAlgorithm::ChaCha))
    }

    pub fn below(&mut self, n: usize) -> usize {
        self.0.next_u32() as usize % n
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A multiple of 1/64 between -1 and 1, which keeps the exact arithmetic quick.
    pub fn unit(&mut self) -> f64 {
        self.below(129) as f64 / 64.0 - 1.0
    }

    /// Between -1 and 1, and most often at an end.
    pub fn noise(&mut self) -> f64 {
        let inside = self.unit();
        self.pick(&[-1.0, -1.0, inside, 1.0, 1.0])
    }

    pub fn within(&mut self, x: Interval) -> Exact {
        exact(self.pick(&[x.lo(), x.lo(), x.mid(), x.hi(), x.hi()]))
    }
}
