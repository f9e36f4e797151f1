//! Arithmetic on interval vectors and matrices.

use std::ops::{Add, Mul, Neg, Sub};

use super::vector::dot;
use super::{Matrix, Vector};
use crate::error::Error;
use crate::number::Interval;

fn mismatch(verb: &str, (a, b): (usize, usize), (c, d): (usize, usize)) -> Error {
    Error::new(format!("the shapes do not match: cannot {verb} {a} × {b} and {c} × {d}"))
}

macro_rules! entrywise {
    ($($Op:ident $op:ident $verb:literal,)*) => {$(
        impl $Op for &Vector {
            type Output = Result<Vector, Error>;

            fn $op(self, other: Self) -> Self::Output {
                self.check_length(other)?;
                Ok(self.iter().zip(other).map(|(&x, &y)| x.$op(y)).collect())
            }
        }

        impl $Op for &Matrix {
            type Output = Result<Matrix, Error>;

            fn $op(self, other: Self) -> Self::Output {
                if self.shape() != other.shape() {
                    return Err(mismatch($verb, self.shape(), other.shape()));
                }
                Ok(Matrix::from_fn(self.shape(), |i, j| self[(i, j)].$op(other[(i, j)])))
            }
        }
    )*};
}

entrywise! {
    Add add "add",
    Sub sub "subtract",
}

macro_rules! scalars {
    ($($Scalar:ty)*) => {$(
        impl Mul<$Scalar> for &Vector {
            type Output = Vector;

            fn mul(self, factor: $Scalar) -> Vector {
                self.iter().map(|&x| x * factor).collect()
            }
        }

        impl Mul<$Scalar> for &Matrix {
            type Output = Matrix;

            fn mul(self, factor: $Scalar) -> Matrix {
                Matrix::from_fn(self.shape(), |i, j| self[(i, j)] * factor)
            }
        }
    )*};
}

scalars!(f64 Interval);

impl Neg for &Vector {
    type Output = Vector;

    fn neg(self) -> Vector {
        self * -1.0
    }
}

impl Neg for &Matrix {
    type Output = Matrix;

    fn neg(self) -> Matrix {
        self * -1.0
    }
}

impl Mul<&[Interval]> for &Matrix {
    type Output = Result<Vector, Error>;

    fn mul(self, x: &[Interval]) -> Self::Output {
        if self.shape().1 != x.len() {
            return Err(mismatch("multiply", self.shape(), (x.len(), 1)));
        }
        Ok(self.rows().map(|row| dot(row, x)).collect())
    }
}

impl Mul<&Vector> for &Matrix {
    type Output = Result<Vector, Error>;

    fn mul(self, x: &Vector) -> Self::Output {
        self * &x[..]
    }
}

impl Mul<&Vec<Interval>> for &Matrix {
    type Output = Result<Vector, Error>;

    fn mul(self, x: &Vec<Interval>) -> Self::Output {
        self * &x[..]
    }
}

impl Mul for &Matrix {
    type Output = Result<Matrix, Error>;

    fn mul(self, other: Self) -> Self::Output {
        let ((rows, inner), (other_rows, columns)) = (self.shape(), other.shape());
        if inner != other_rows {
            return Err(mismatch("multiply", self.shape(), other.shape()));
        }
        let transpose = other.transpose();
        Ok(Matrix::from_fn((rows, columns), |i, j| dot(self.row(i), transpose.row(j))))
    }
}
