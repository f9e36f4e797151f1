//! Interval matrices.

use std::fmt;
use std::ops::{Index, IndexMut};

use crate::error::Error;
use crate::number::Interval;

/// A matrix of intervals. It stands for every real matrix with an entry from each.
///
/// `a[(i, j)]` is the entry in row `i` and column `j`, from 0. Sums, differences and products of
/// references give a `Result`, as the shapes may not fit.
///
/// ```
/// # use enclose_runtime::{error::Error, linear::{Matrix, Solver}, number::Interval};
/// let a = Matrix::from_rows(vec![
///     vec![Interval::new(2.0, 4.0)?, Interval::new(-2.0, 1.0)?],
///     vec![Interval::new(-1.0, 2.0)?, Interval::new(2.0, 4.0)?],
/// ])?;
/// let b = vec![Interval::new(-2.0, 2.0)?; 2];
/// let x = a.solve(&b, Solver::Auto)?;
/// assert!(x[0].contains(4.0) && x[0].hi() < 4.000001);
/// assert_eq!((&a * &a)?[(0, 0)], Interval::new(0.0, 18.0)?);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    columns: usize,
    /// Row after row. There is at least one.
    entries: Vec<Interval>,
}

impl Matrix {
    /// The matrix with these rows.
    ///
    /// # Errors
    ///
    /// If there are no entries, the rows differ in length, or an entry is empty or unbounded.
    pub fn from_rows(rows: Vec<Vec<Interval>>) -> Result<Self, Error> {
        let matrix = Self { columns: common_length(&rows)?, entries: rows.concat() };
        matrix.check_entries().map(|()| matrix)
    }

    pub(crate) fn from_fn(
        (rows, columns): (usize, usize),
        mut entry: impl FnMut(usize, usize) -> Interval,
    ) -> Self {
        let mut entries = Vec::with_capacity(rows * columns);
        for i in 0..rows {
            entries.extend((0..columns).map(|j| entry(i, j)));
        }
        Self { columns, entries }
    }

    /// The number of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.entries.len() / self.columns, self.columns)
    }

    /// The rows, from the top.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Interval]> {
        self.entries.chunks_exact(self.columns)
    }

    /// The matrix whose rows are this one's columns.
    #[must_use]
    pub fn transpose(&self) -> Self {
        let (rows, columns) = self.shape();
        Self::from_fn((columns, rows), |i, j| self[(j, i)])
    }

    /// The width of the widest entry.
    pub fn width(&self) -> f64 {
        self.entries.iter().map(|x| x.width()).fold(0.0, f64::max)
    }

    /// The midpoint of each entry, in rows.
    pub fn mid(&self) -> Vec<Vec<f64>> {
        self.rows().map(|row| row.iter().map(|x| x.mid()).collect()).collect()
    }

    /// The radius of each entry about its midpoint, rounded up, in rows.
    pub fn radius(&self) -> Vec<Vec<f64>> {
        self.rows().map(|row| row.iter().map(|x| x.radius()).collect()).collect()
    }

    pub(super) fn row(&self, i: usize) -> &[Interval] {
        &self.entries[i * self.columns..][..self.columns]
    }

    pub(super) fn check_entries(&self) -> Result<(), Error> {
        self.entries.iter().enumerate().try_for_each(|(k, &entry)| {
            check_entry(entry, format_args!("entry ({}, {})", k / self.columns, k % self.columns))
        })
    }
}

/// The length that every row has.
pub(super) fn common_length<T>(rows: &[Vec<T>]) -> Result<usize, Error> {
    let first = rows.first().map_or(0, Vec::len);
    match rows.iter().position(|row| row.len() != first) {
        Some(i) => Err(Error::new(format!(
            "the rows are ragged: row 0 has length {first}, but row {i} has length {}",
            rows[i].len()
        ))),
        None if first == 0 => Err(Error::new("the matrix is empty: it needs at least one entry")),
        None => Ok(first),
    }
}

#[inline]
pub(crate) fn check_entry(entry: Interval, place: fmt::Arguments<'_>) -> Result<(), Error> {
    if entry.is_bounded() {
        Ok(())
    } else if entry.is_empty() {
        Err(Error::new(format!("{place} is empty or NaN")))
    } else {
        Err(Error::new(format!("{place} is unbounded: {entry:?}")))
    }
}

/// Checks that a matrix of this shape and the right side `b` make a square system.
pub(super) fn check_system(
    (rows, columns): (usize, usize),
    b: impl ExactSizeIterator<Item = Interval>,
) -> Result<(), Error> {
    if rows != columns {
        return Err(Error::new(format!("the matrix must be square, but it is {rows} × {columns}")));
    }
    if b.len() != rows {
        let length = b.len();
        return Err(Error::new(format!(
            "the shapes do not match: the matrix has {rows} rows, but the right side has length {length}"
        )));
    }
    b.enumerate().try_for_each(|(i, b)| check_entry(b, format_args!("entry {i} of the right side")))
}

impl Index<(usize, usize)> for Matrix {
    type Output = Interval;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &Interval {
        &self.row(i)[j]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut Interval {
        &mut self.entries[i * self.columns..][..self.columns][j]
    }
}

impl fmt::Display for Matrix {
    /// Prints a line for each row, in aligned columns, with the given precision rounded outward.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cell =
            |x: &Interval| f.precision().map_or_else(|| x.to_string(), |n| format!("{x:.n$}"));
        let cells: Vec<String> = self.entries.iter().map(cell).collect();
        let widest = |j| cells[j..].iter().step_by(self.columns).map(String::len).max();
        let widths: Vec<usize> = (0..self.columns).filter_map(widest).collect();
        for (k, cell) in cells.iter().enumerate() {
            let j = k % self.columns;
            let gap = if k == 0 {
                ""
            } else if j == 0 {
                "\n"
            } else {
                "  "
            };
            write!(f, "{gap}{cell:>width$}", width = widths[j])?;
        }
        Ok(())
    }
}
