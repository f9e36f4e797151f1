//! The choice of method for an interval system.

use super::matrix::check_system;
use super::preconditioned::Preconditioned;
use super::scaling::Scaling;
use super::{Matrix, Vector, gauss, sign_accord};
use crate::error::Error;
use crate::number::{Interval, check_floats};

/// `Auto` finds the hull of systems up to this size.
const HULL_SIZE: usize = 10;
/// When all else fails, `Auto` tries for the hull up to this size.
const LAST_RESORT_SIZE: usize = 16;

/// A method for interval linear systems. Each one's answer is proved.
///
/// The preconditioned methods need a matrix that is strongly regular, which a regular one with
/// wide entries may not be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// [`SignAccord`](Self::SignAccord) up to 10 unknowns, and
    /// [`HansenBliekRohn`](Self::HansenBliekRohn) beyond. If that fails it tries the others, with
    /// `SignAccord` up to 16 unknowns.
    #[default]
    Auto,
    /// Gauss elimination with partial pivoting. It is tight for M-matrices, and often very wide
    /// otherwise.
    Gauss,
    /// Gauss elimination after multiplying by the inverse of the midpoint.
    PreconditionedGauss,
    /// Gauss-Seidel iteration after multiplying by the inverse of the midpoint.
    GaussSeidel,
    /// The hull of the preconditioned system, in closed form. It is the tightest of the
    /// preconditioned methods.
    HansenBliekRohn,
    /// Rohn's method: the hull of the solution set, for any regular matrix. It solves 2ⁿ systems,
    /// and refuses more than 20 unknowns.
    SignAccord,
}

impl Matrix {
    /// Encloses every solution of Ax = b, for every A in this matrix and every right side in `b`.
    /// An answer also proves that each A is nonsingular.
    ///
    /// # Errors
    ///
    /// If the matrix is not square, `b` has another length, an entry is empty or unbounded, the
    /// solver cannot prove the matrix regular or refuses its size, or the solution overflows.
    /// Also on a thread that flushes subnormal numbers to zero.
    pub fn solve(&self, b: &[Interval], solver: Solver) -> Result<Vector, Error> {
        let n = b.len();
        check_floats()?;
        check_system(self.shape(), b.iter().copied())?;
        self.check_entries()?;
        if solver == Solver::SignAccord && n > sign_accord::LIMIT {
            return Err(Error::new(format!(
                "`SignAccord` takes at most {} unknowns, as it solves 2ⁿ systems, and there are \
                 {n}: use `Auto`",
                sign_accord::LIMIT
            )));
        }
        let methods: &[Method] = match solver {
            Solver::Auto if n <= HULL_SIZE => &[HULL, HANSEN_BLIEK_ROHN, gauss::solve],
            Solver::Auto if n <= LAST_RESORT_SIZE => &[HANSEN_BLIEK_ROHN, HULL, gauss::solve],
            Solver::Auto => &[HANSEN_BLIEK_ROHN, gauss::solve],
            Solver::Gauss => &[gauss::solve],
            Solver::PreconditionedGauss => &[PRECONDITIONED_GAUSS],
            Solver::GaussSeidel => &[GAUSS_SEIDEL],
            Solver::HansenBliekRohn => &[HANSEN_BLIEK_ROHN],
            Solver::SignAccord => &[HULL],
        };
        let mut error = may_be_singular(solver);
        for x in methods.iter().filter_map(|method| method(self, b)) {
            if x.iter().all(|x| x.is_bounded()) {
                return Ok(x.into());
            }
            error = overflow();
        }
        Err(error)
    }
}

pub(super) fn overflow() -> Error {
    Error::new("the bounds on the solution overflow the range of `f64`")
}

fn may_be_singular(solver: Solver) -> Error {
    let reason = match solver {
        Solver::Auto => "no solver can prove otherwise",
        Solver::Gauss | Solver::PreconditionedGauss => "every choice of some pivot may be 0",
        Solver::GaussSeidel | Solver::HansenBliekRohn => "it cannot be proved strongly regular",
        Solver::SignAccord => "it holds a matrix that is singular, or nearly so for `f64`",
    };
    Error::new(format!("the matrix may be singular: {reason}"))
}

/// Encloses the solutions, or gives `None` if the matrix may be singular.
type Method = fn(&Matrix, &[Interval]) -> Option<Vec<Interval>>;

const HULL: Method = |a, b| scaled(a, b, sign_accord::solve);
const PRECONDITIONED_GAUSS: Method = |a, b| scaled(a, b, |a, b| Preconditioned::new(a, b)?.gauss());
const GAUSS_SEIDEL: Method = |a, b| scaled(a, b, |a, b| Preconditioned::new(a, b)?.gauss_seidel());
const HANSEN_BLIEK_ROHN: Method =
    |a, b| scaled(a, b, |a, b| Preconditioned::new(a, b)?.hansen_bliek_rohn());

/// Runs a method on the equilibrated system. Plain elimination goes without, as its pivots would
/// change.
fn scaled(a: &Matrix, b: &[Interval], method: Method) -> Option<Vec<Interval>> {
    let n = b.len();
    let entries = (0..n).flat_map(|i| (0..n).map(move |j| (i, j, a[(i, j)])));
    let scaling = Scaling::new(entries, b.iter().copied());
    let a = &Matrix::from_fn((n, n), |i, j| a[(i, j)] * scaling.rows[i] * scaling.columns[j]);
    let b: &Vec<_> =
        &b.iter().zip(&scaling.rows).map(|(&b, &row)| b * row * scaling.right).collect();
    if !b.iter().all(|b| b.is_bounded()) {
        return Some(vec![Interval::ENTIRE; n]);
    }
    let restore = |(j, x)| scaling.restore(j).into_iter().fold(x, |x, factor| x * factor);
    Some(method(a, b)?.into_iter().enumerate().map(restore).collect())
}
