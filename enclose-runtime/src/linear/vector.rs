//! Interval vectors.

use std::fmt;
use std::ops::{Deref, DerefMut};

use crate::error::Error;
use crate::number::Interval;

/// A vector of intervals. It dereferences to a slice.
///
/// `+` and `-` give a `Result`, as the lengths may differ.
///
/// ```
/// # use enclose_runtime::{error::Error, linear::Vector, number::Interval};
/// let x = Vector::from(vec![Interval::new(1.0, 2.0)?, Interval::from(3)]);
/// assert_eq!((&x + &x)?.to_string(), "[[2, 4], [6, 6]]");
/// assert_eq!(x.dot(&x)?, Interval::new(10.0, 13.0)?);
/// assert_eq!(x.mid(), [1.5, 3.0]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Vector(Vec<Interval>);

impl Vector {
    /// The width of the widest entry.
    pub fn width(&self) -> f64 {
        self.iter().map(|x| x.width()).fold(0.0, f64::max)
    }

    /// The midpoint of each entry.
    pub fn mid(&self) -> Vec<f64> {
        self.iter().map(|x| x.mid()).collect()
    }

    /// The radius of each entry about its midpoint, rounded up.
    pub fn radius(&self) -> Vec<f64> {
        self.iter().map(|x| x.radius()).collect()
    }

    /// The scalar product.
    ///
    /// # Errors
    ///
    /// If the lengths differ.
    pub fn dot(&self, other: &[Interval]) -> Result<Interval, Error> {
        self.check_length(other).map(|()| dot(self, other))
    }

    pub(super) fn check_length(&self, other: &[Interval]) -> Result<(), Error> {
        let (a, b) = (self.len(), other.len());
        if a == b {
            Ok(())
        } else {
            Err(Error::new(format!("the vectors' lengths differ: {a} and {b}")))
        }
    }
}

pub(super) fn dot(x: &[Interval], y: &[Interval]) -> Interval {
    x.iter().zip(y).map(|(&x, &y)| x * y).sum()
}

impl Deref for Vector {
    type Target = [Interval];

    fn deref(&self) -> &[Interval] {
        &self.0
    }
}

impl DerefMut for Vector {
    fn deref_mut(&mut self) -> &mut [Interval] {
        &mut self.0
    }
}

impl From<Vec<Interval>> for Vector {
    fn from(entries: Vec<Interval>) -> Self {
        Self(entries)
    }
}

impl From<Vector> for Vec<Interval> {
    fn from(vector: Vector) -> Self {
        vector.0
    }
}

impl FromIterator<Interval> for Vector {
    fn from_iter<I: IntoIterator<Item = Interval>>(entries: I) -> Self {
        Self(entries.into_iter().collect())
    }
}

impl IntoIterator for Vector {
    type Item = Interval;
    type IntoIter = std::vec::IntoIter<Interval>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a> IntoIterator for &'a Vector {
    type Item = &'a Interval;
    type IntoIter = std::slice::Iter<'a, Interval>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Display for Vector {
    /// Prints each entry with the given precision, rounded outward.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (i, entry) in self.iter().enumerate() {
            f.write_str(if i == 0 { "" } else { ", " })?;
            entry.fmt(f)?;
        }
        f.write_str("]")
    }
}
