//! Linear systems whose entries are intervals or affine forms.
//!
//! Approximate inverses and solutions only ever feed a step that is verified.

mod dense;
mod gauss;
mod matrix;
mod monotone;
mod operators;
mod parametric;
mod preconditioned;
mod scaling;
mod sign_accord;
mod solver;
mod vector;

pub use matrix::Matrix;
pub use parametric::AffineMatrix;
pub use solver::Solver;
pub use vector::Vector;

pub(crate) use matrix::check_entry;
pub(crate) use scaling::normalizer;

/// `work(i)` for each `i` below `count`, in order. Threads share it if `heavy`.
fn map<T: Send>(count: usize, heavy: bool, work: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    #[cfg(feature = "parallel")]
    if heavy {
        use rayon::prelude::*;
        return (0..count).into_par_iter().map(work).collect();
    }
    #[cfg(not(feature = "parallel"))]
    let _ = heavy;
    (0..count).map(work).collect()
}
