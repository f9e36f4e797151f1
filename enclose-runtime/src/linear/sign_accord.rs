//! Rohn's sign accord method: the hull of the solution set.
//!
//! For a sign vector y, let gᵢ(x) be the least value of yᵢ(Ax)ᵢ over the interval matrix. It is
//! reached at a vertex matrix that depends on y and on the signs of x. Two facts make the result
//! a proof, however the approximate solutions were found:
//!
//! 1. If each y has a w with g(w) > 0, every A is nonsingular: its image has a point inside each
//!    orthant, so it lies in no hyperplane.
//! 2. If each y has an x with g(x) >= max(yb), then for every A and b the residuals Ax - b have a
//!    point in each closed orthant. So 0 is in their convex hull, and the solution is in the
//!    convex hull of those x.
//!
//! Rohn's extreme solution for y has equality in 2. An approximation of it falls a little short.
//! As g is concave and homogeneous, g(x + tw) >= g(x) + t g(w), so a tiny multiple of w makes up
//! the shortfall.

use std::sync::atomic::{AtomicBool, Ordering};

use nalgebra::{Dyn, LU};

use super::Matrix;
use super::dense::{Accumulator, Column, Dense, two_sum};
use crate::number::round::div_up;
use crate::number::{Interval, narrow};
use crate::threads::map;

/// The most unknowns. Each one more doubles the time.
pub(super) const LIMIT: usize = 20;

/// Sign vectors in one task.
const BATCH: usize = 64;
const MAX_FLIPS: usize = 1000;
const MAX_REFINEMENTS: usize = 12;

/// Bit i is set where entry i is -1.
type Signs = u32;

fn is_negative(signs: Signs, i: usize) -> bool {
    signs >> i & 1 == 1
}

/// The hull, or `None` if the matrix may be singular. There are at most `LIMIT` unknowns.
pub(super) fn solve(a: &Matrix, b: &[Interval]) -> Option<Vec<Interval>> {
    let n = b.len();
    let failed = AtomicBool::new(false);
    let merge = |hull: Vec<Interval>, x: Vec<Interval>| {
        hull.into_iter().zip(x).map(|(hull, x)| hull.hull(x)).collect::<Vec<_>>()
    };
    // Each y is taken with -y, for which -w serves.
    let pairs: usize = 1 << (n - 1);
    let hulls = map(pairs.div_ceil(BATCH), true, |batch| {
        let mut hull = vec![Interval::EMPTY; n];
        for y in batch * BATCH..pairs.min((batch + 1) * BATCH) {
            let proceed = !failed.load(Ordering::Relaxed);
            let Some([x, opposite]) = proceed.then(|| extremes(a, b, narrow(y))).flatten() else {
                failed.store(true, Ordering::Relaxed);
                return None;
            };
            hull = merge(merge(hull, x), opposite);
        }
        Some(hull)
    });
    hulls.into_iter().try_fold(vec![Interval::EMPTY; n], |hull, x| Some(merge(hull, x?)))
}

/// Encloses points that satisfy fact 2 for y and for -y.
fn extremes(a: &Matrix, b: &[Interval], y: Signs) -> Option<[Vec<Interval>; 2]> {
    let n = b.len();
    let ones = Column::from_fn(n, |i, _| if is_negative(y, i) { -1.0 } else { 1.0 });
    let w = Equation { a, y, b: &ones }.solve()?;
    let margins: Vec<f64> = Equation { a, y, b: &Column::zeros(n) }.excess(&w).collect();
    if !margins.iter().all(|&margin| margin > 0.0) {
        return None;
    }
    let extreme = |y: Signs, direction: f64| {
        let b = Column::from_fn(n, |i, _| if is_negative(y, i) { b[i].lo() } else { b[i].hi() });
        let equation = Equation { a, y, b: &b };
        let x = equation.solve()?;
        let shortfalls = equation.excess(&x).zip(&margins).map(|(e, &margin)| div_up(-e, margin));
        let t = Interval::from(direction * shortfalls.fold(0.0, f64::max));
        let entry = |j: usize| t * (Interval::point(w.head[j]) + w.tail[j]) + x.tail[j] + x.head[j];
        Some((0..n).map(entry).collect())
    };
    Some([extreme(y, 1.0)?, extreme(!y, -1.0)?])
}

/// The finite vector `head + tail`, which has the signs of `head`.
struct Precise {
    head: Column,
    tail: Column,
}

/// The equation g(x) = yb.
struct Equation<'a> {
    a: &'a Matrix,
    y: Signs,
    b: &'a Column,
}

impl Equation<'_> {
    /// The entry at which g is reached, for an x with the signs z.
    fn vertex(&self, z: Signs, i: usize, j: usize) -> f64 {
        let entry = self.a[(i, j)];
        if is_negative(self.y, i) == is_negative(z, j) { entry.lo() } else { entry.hi() }
    }

    /// Row i of Ax - b at a vertex.
    fn residual(&self, z: Signs, x: &Precise, i: usize) -> Accumulator {
        let mut sum = Accumulator::new(-self.b[i]);
        for (j, (&head, &tail)) in x.head.iter().zip(&x.tail).enumerate() {
            let entry = self.vertex(z, i, j);
            sum.add(entry, head);
            sum.add_small(entry, tail);
        }
        sum
    }

    /// Bounds g(x) - yb from below. No bound is NaN.
    fn excess(&self, x: &Precise) -> impl Iterator<Item = f64> {
        let z = signs(&x.head);
        (0..self.b.len()).map(move |i| {
            let residual = self.residual(z, x, i).enclosure();
            if is_negative(self.y, i) { -residual.hi() } else { residual.lo() }
        })
    }

    /// Changes the vertex until the solution's signs accord with it.
    fn solve(&self) -> Option<Precise> {
        let n = self.b.len();
        let (mut z, mut seen) = (0, Vec::new());
        loop {
            let factors = Dense::from_fn(n, n, |i, j| self.vertex(z, i, j)).lu();
            let x = factors.solve(self.b)?;
            let wrong = z ^ signs(&x);
            // Flipping all the wrong signs is quick, and flipping the first is sure to end if the
            // matrix is regular (Rohn). A vertex can then recur only through rounding, at a sign
            // that hardly matters, so that flip is passed over. A long walk ignores such signs.
            let next = if seen.len() < 4 {
                (wrong != 0).then_some(z ^ wrong)
            } else {
                let noise = if seen.len() > 4 + n { 1e-13 * x.amax() } else { 0.0 };
                let matters = |&j: &usize| is_negative(wrong, j) && x[j].abs() > noise;
                (0..n).filter(matters).map(|j| z ^ 1 << j).find(|next| !seen[4..].contains(next))
            };
            seen.push(z);
            match next {
                Some(next) if seen.len() < MAX_FLIPS => z = next,
                _ => return self.refine(z, &factors, x),
            }
        }
    }

    fn refine(&self, z: Signs, factors: &LU<f64, Dyn, Dyn>, start: Column) -> Option<Precise> {
        let n = start.len();
        let mut x = Precise { head: start, tail: Column::zeros(n) };
        for _ in 0..MAX_REFINEMENTS {
            let mut step = Column::from_fn(n, |i, _| self.residual(z, &x, i).estimate());
            factors.solve_mut(&mut step);
            for j in 0..n {
                (x.head[j], x.tail[j]) = two_sum(x.head[j], x.tail[j] - step[j]);
            }
            if step.amax() <= 1e-13 * x.head.amax() {
                break;
            }
        }
        x.head.iter().chain(&x.tail).all(|x| x.is_finite()).then_some(x)
    }
}

fn signs(x: &Column) -> Signs {
    x.iter().rev().fold(0, |signs, &x| signs << 1 | Signs::from(x < 0.0))
}
