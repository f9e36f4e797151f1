//! Arithmetic and printing of vectors and matrices.

use enclose::linear::{Matrix, Vector};

use crate::support::*;

fn example() -> Matrix {
    let rows = vec![
        vec![iv(1.0, 2.0), iv(0.0, 0.0), iv(-1.0, 1.0)],
        vec![iv(3.0, 3.0), iv(-10.0, 0.5), iv(0.0, 1.0)],
    ];
    Matrix::from_rows(rows).unwrap()
}

#[test]
fn sums_and_products() {
    let a = example();
    assert_eq!((&a + &a).unwrap(), &a * 2.0);
    assert_eq!((&a - &-&a).unwrap(), &a * iv(2.0, 2.0));
    let x = Vector::from(vec![iv(1.0, 1.0), iv(2.0, 2.0), iv(0.0, 3.0)]);
    assert_eq!((&a * &x).unwrap()[..], [iv(-2.0, 5.0), iv(-17.0, 7.0)]);
    assert_eq!((&x - &-&x).unwrap(), &x * 2.0);
    let square = (&a * &a.transpose()).unwrap();
    assert_eq!((square.shape(), square[(0, 1)]), ((2, 2), iv(2.0, 7.0)));
}

#[test]
fn measures() {
    let a = example();
    assert_eq!(a.width(), 10.5);
    assert_eq!(a.mid(), [[1.5, 0.0, 0.0], [3.0, -4.75, 0.5]]);
    assert_eq!(a.radius(), [[0.5, 0.0, 1.0], [0.0, 5.25, 0.5]]);
    let x: Vector = a.rows().map(|row| row[2]).collect();
    assert_eq!((x.width(), x.mid(), x.radius()), (2.0, vec![0.0, 0.5], vec![1.0, 0.5]));
}

#[test]
fn printing_rounds_outward() {
    assert_eq!(format!("{:.0}", example()), "[1, 2]    [0, 0]  [-1, 1]\n[3, 3]  [-10, 1]   [0, 1]");
    assert_eq!(format!("{:.1}", Vector::from(vec![iv(0.25, 0.25); 2])), "[[0.2, 0.3], [0.2, 0.3]]");
}

#[test]
fn shapes_that_do_not_fit_are_errors() {
    let (a, x) = (example(), Vector::from(vec![iv(0.0, 1.0); 2]));
    assert_fault(&a * &a, "cannot multiply 2 × 3 and 2 × 3");
    assert_fault(&a * &x, "cannot multiply 2 × 3 and 2 × 1");
    assert_fault(&a + &a.transpose(), "cannot add 2 × 3 and 3 × 2");
    assert_fault(&x - &Vector::default(), "lengths differ");
    assert_fault(x.dot(&[]), "lengths differ");
}
