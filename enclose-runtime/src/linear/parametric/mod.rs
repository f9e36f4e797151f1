//! Linear systems whose entries depend on shared parameters.

mod expansion;
mod quadratic;
mod system;

use super::matrix::{check_entry, check_system, common_length};
use super::scaling::Scaling;
use super::solver::overflow;
use crate::error::Error;
use crate::number::{Affine, Interval, check_floats};
use system::System;

/// A matrix of affine forms, for systems whose entries depend on the same unknown parameters.
///
/// The solution is a form in those parameters too, so what is computed from it stays tight.
///
/// ```
/// # use enclose_runtime::{error::Error, linear::AffineMatrix, number::Affine};
/// // Two springs in series, the first of uncertain stiffness k, pulled by a force of 1.
/// let k = Affine::new(0.99, 1.01)?;
/// let a = AffineMatrix::from_rows(vec![
///     vec![&k + 2.0, Affine::from(-2)],
///     vec![Affine::from(-2), Affine::from(2)],
/// ])?;
/// let u = a.solve(&[Affine::from(0), Affine::from(1)])?;
/// assert!(u[1].interval().width() > 0.02);
///
/// // The second spring stretches by 0.5 whatever k is.
/// let stretch = (&u[1] - &u[0]).interval();
/// assert!(stretch.contains(0.5) && stretch.width() < 0.0003);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AffineMatrix {
    shape: (usize, usize),
    /// The row, column and value of each entry other than 0. No place comes twice.
    entries: Vec<(usize, usize, Affine)>,
}

impl AffineMatrix {
    /// The matrix with these rows.
    ///
    /// # Errors
    ///
    /// If there are no entries, the rows differ in length, or an entry is empty or unbounded.
    pub fn from_rows(rows: Vec<Vec<Affine>>) -> Result<Self, Error> {
        let shape = (rows.len(), common_length(&rows)?);
        let place = |(k, entry)| (k / shape.1, k % shape.1, entry);
        Self::from_entries(shape, rows.into_iter().flatten().enumerate().map(place).collect())
    }

    /// The places that are left out hold 0. No place may come twice.
    pub(crate) fn from_entries(
        shape: (usize, usize),
        mut entries: Vec<(usize, usize, Affine)>,
    ) -> Result<Self, Error> {
        entries.retain(|(_, _, entry)| entry.interval() != Interval::ZERO);
        for (i, j, entry) in &entries {
            check_entry(entry.interval(), format_args!("entry ({i}, {j})"))?;
        }
        Ok(Self { shape, entries })
    }

    /// The number of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        self.shape
    }

    /// Solves Ax = b for every value of the parameters, and proves that each A is nonsingular.
    ///
    /// The time grows as the unknowns times the square of the parameters. Beyond 2048 parameters,
    /// those in the fewest entries count as independent errors.
    ///
    /// # Errors
    ///
    /// If the matrix is not square, `b` has another length or an empty or unbounded entry, the
    /// matrix cannot be proved regular, or the solution overflows. Also on a thread that flushes
    /// subnormal numbers to zero.
    pub fn solve(&self, b: &[Affine]) -> Result<Vec<Affine>, Error> {
        self.try_solve(b)?.ok_or_else(|| {
            Error::new(
                "the matrix may be singular: its parameters vary too much to prove otherwise",
            )
        })
    }

    /// Like `solve`, with `None` for a matrix that may be singular.
    pub(crate) fn try_solve(&self, b: &[Affine]) -> Result<Option<Vec<Affine>>, Error> {
        check_floats()?;
        check_system(self.shape, b.iter().map(Affine::interval))?;
        let n = b.len();
        let ranges = self.entries.iter().map(|(i, j, a)| (*i, *j, a.interval()));
        let scaling = Scaling::new(ranges, b.iter().map(Affine::interval));
        let (rows, columns) = (&scaling.rows, &scaling.columns);
        let left = self.entries.iter().map(|(i, j, a)| (*i, *j, a * rows[*i] * columns[*j]));
        let right = b.iter().enumerate().map(|(i, b)| (i, n, b * rows[i] * scaling.right));
        let entries: Vec<_> = left.chain(right).collect();
        if !entries.iter().all(|(_, _, entry)| entry.interval().is_bounded()) {
            return Err(overflow());
        }
        let Some(x) = expansion::solve(&System::new(n, &entries)) else { return Ok(None) };
        let restore = |(j, x)| scaling.restore(j).into_iter().fold(x, |x, factor| x * factor);
        let x: Vec<Affine> = x.into_iter().enumerate().map(restore).collect();
        if x.iter().all(|x| x.interval().is_bounded()) { Ok(Some(x)) } else { Err(overflow()) }
    }
}
