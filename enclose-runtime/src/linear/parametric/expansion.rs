//! The solution to first order in the noise symbols, and a proved bound on the rest.
//!
//! Take any R, and any guess x̃(ε) = Σ xₗεₗ with ε₀ = 1. The error r = x - x̃ satisfies
//!
//! ```text
//! r = z + (I - RA(ε)) r,   where z = R (b(ε) - A(ε) x̃(ε)).
//! ```
//!
//! Each entry of z is a quadratic in ε. R is near the inverse at ε = 0 and x̃ near the solution's
//! tangent, so only its second-order terms matter. If C >= |I - RA(ε)| and I - C is an M-matrix,
//! every A(ε) is nonsingular and |r| <= (I - C)⁻¹|z|.

use std::array::from_fn;

use super::quadratic::{self, Bounds, LANES, Lanes};
use super::system::{System, Term};
use crate::linear::dense::{Dense, UNDERFLOW, ball, gamma, inflate, inverse};
use crate::linear::monotone::Monotone;
use crate::number::round::{add_up, mul_up, sub_down};
use crate::number::{Affine, Interval};
use crate::threads::map;

/// `None` if the matrix may be singular.
pub(super) fn solve(system: &System) -> Option<Vec<Affine>> {
    let n = system.n;
    let mut center = Dense::zeros(n, n);
    for term in system.terms.iter().filter(|term| term.k == 0 && term.column < n) {
        center[(term.row, term.column)] = term.value;
    }
    let r = inverse(&center)?;
    let contraction = contraction(system, &r);
    let mut gap = -&contraction;
    (0..n).for_each(|i| gap[(i, i)] = sub_down(1.0, contraction[(i, i)]));
    let gap = Monotone::new(gap)?;

    let guess = guess(system, &r);
    let bounds = Residual::new(system, &guess).bounds(&r, &guess);
    let z: Vec<f64> = bounds.iter().map(|bounds| bounds.alone.magnitude()).collect();
    let rest = contraction * Dense::from_vec(n, 1, gap.solve_above(&z));
    let form = |(i, bounds): (usize, &Bounds)| {
        let (x, rest) = (guess.column(i), ball(0.0, inflate(rest[i], n)));
        if !bounds.with_linear.is_bounded() {
            return Interval::ENTIRE.into();
        }
        let terms = system.symbols.iter().enumerate().map(|(l, &s)| (s, Interval::point(x[l + 1])));
        let constant = bounds.alone + rest + x[0];
        let mut form = Affine::assemble(constant, terms, 0.0, bounds.with_linear + rest);
        form.fuse(|_, _| false);
        form
    };
    Some(bounds.iter().enumerate().map(form).collect())
}

/// C = |I - RM₀| + Σ |RMₖ| + |R| errors, bounded from above.
fn contraction(system: &System, r: &Dense) -> Dense {
    let n = system.n;
    let mut terms: Vec<&Term> = system.terms.iter().filter(|term| term.column < n).collect();
    terms.sort_by_key(|term| (term.column, term.k));
    let mut c = Dense::identity(n, n);
    let mut product = vec![0.0; n];
    for group in terms.chunk_by(|a, b| (a.column, a.k) == (b.column, b.k)) {
        product.fill(0.0);
        for term in group {
            add_multiple(&mut product, term.value, column(r, term.row));
        }
        // A column's group for M₀ comes first, while the column is still that of I.
        let is_center = group[0].k == 0;
        for (c, product) in c.column_mut(group[0].column).iter_mut().zip(&product) {
            *c = if is_center { (*c - product).abs() } else { *c + product.abs() };
        }
    }
    // Each entry's error, and its share of the rounding in those products.
    for entry in system.entries.iter().filter(|entry| entry.column < n) {
        let error = add_up(entry.error, mul_up(gamma(n), entry.magnitude));
        let r = column(r, entry.row);
        c.column_mut(entry.column).iter_mut().zip(r).for_each(|(c, r)| *c += error * r.abs());
    }
    c.map(|c| inflate(c, n + system.symbols.len() + 2))
}

/// Column j holds the coefficients of unknown j. Column n is the constant -1, so that the
/// augmented matrix times the guess is Ax̃ - b.
fn guess(system: &System, r: &Dense) -> Dense {
    let (n, size) = (system.n, system.symbols.len() + 1);
    let mut x = Dense::zeros(size, n + 1);
    x[(0, n)] = -1.0;
    // Newton steps on the constant and linear terms: the first finds the center, the second the
    // slopes, and the third refines them.
    let r = r.transpose();
    for _ in 0..3 {
        let mut residual = Dense::zeros(size, n);
        for term in &system.terms {
            if term.k == 0 {
                let residual = &mut residual.as_mut_slice()[term.row * size..][..size];
                add_multiple(residual, term.value, column(&x, term.column));
            } else {
                residual[(term.k, term.row)] += term.value * x[(0, term.column)];
            }
        }
        x.columns_mut(0, n).gemm(-1.0, &residual, &r, 1.0);
    }
    x
}

/// b - Ax̃ as a quadratic in ε. A part of it is a row in which some Mₖ is not 0.
struct Residual {
    /// The row of each part. Those of Mₖ are from `starts[k]` to `starts[k + 1]`.
    rows: Vec<usize>,
    starts: Vec<usize>,
    /// For each part, column l holds the coefficient of εₖεₗ.
    coefficients: Dense,
    /// For each row, bounds what the parts leave out, and their rounding when R multiplies them.
    slack: Vec<f64>,
}

impl Residual {
    fn new(system: &System, guess: &Dense) -> Self {
        let (n, size) = (system.n, guess.nrows());
        let norm = |x: &[f64]| inflate(x.iter().map(|x| x.abs()).sum(), size);
        let norms: Vec<f64> = (0..=n).map(|j| norm(column(guess, j))).collect();
        let mut lengths = vec![0; n];
        system.entries.iter().for_each(|entry| lengths[entry.row] += 1);
        // Each coefficient of a part is a sum of at most the row's length of products.
        let mut slack = vec![UNDERFLOW; n];
        for entry in &system.entries {
            let error = add_up(entry.error, mul_up(gamma(lengths[entry.row]), entry.magnitude));
            slack[entry.row] = add_up(slack[entry.row], mul_up(error, norms[entry.column]));
        }
        let parts: Vec<_> = system.terms.chunk_by(|a, b| (a.k, a.row) == (b.k, b.row)).collect();
        let rows: Vec<usize> = parts.iter().map(|terms| terms[0].row).collect();
        let starts = (0..=size).map(|k| parts.partition_point(|terms| terms[0].k < k)).collect();
        let mut coefficients = Dense::zeros(parts.len(), size);
        for (index, (terms, &row)) in parts.iter().zip(&rows).enumerate() {
            let mut part = vec![0.0; size];
            for term in *terms {
                add_multiple(&mut part, -term.value, column(guess, term.column));
            }
            slack[row] = add_up(slack[row], mul_up(gamma(2 * n), norm(&part)));
            coefficients.row_mut(index).copy_from_slice(&part);
        }
        Self { rows, starts, coefficients, slack }
    }

    /// Bounds each entry of z, alone and plus its guess.
    fn bounds(&self, r: &Dense, guess: &Dense) -> Vec<Bounds> {
        let n = r.nrows();
        let heavy = n * self.coefficients.len() > 1 << 22;
        let batches = map(n.div_ceil(LANES), heavy, |batch| {
            self.batch_bounds(from_fn(|lane| (batch * LANES + lane).min(n - 1)), r, guess)
        });
        batches.into_iter().flatten().take(n).collect()
    }

    fn batch_bounds(&self, unknowns: [usize; LANES], r: &Dense, guess: &Dense) -> [Bounds; LANES] {
        let n = r.nrows();
        let weights: Vec<Lanes> =
            self.rows.iter().map(|&row| unknowns.map(|i| r[(i, row)])).collect();
        let linear: Vec<Lanes> =
            (0..guess.nrows()).map(|l| unknowns.map(|i| guess[(l, i)])).collect();
        let (coefficients, height) = (self.coefficients.as_slice(), self.rows.len());
        let mut bounds = quadratic::bounds(&linear, |sum, k, l| {
            let parts = self.starts[k]..self.starts[k + 1];
            let terms = coefficients[l * height..][parts.clone()].iter().zip(&weights[parts]);
            terms.fold(sum, |sum, (c, weight)| from_fn(|lane| sum[lane] + c * weight[lane]))
        });
        for (bounds, i) in bounds.iter_mut().zip(unknowns) {
            let slack = r.row(i).iter().zip(&self.slack).map(|(r, slack)| r.abs() * slack).sum();
            let slack = ball(0.0, inflate(slack, n));
            bounds.alone += slack;
            bounds.with_linear += slack;
        }
        bounds
    }
}

fn column(matrix: &Dense, j: usize) -> &[f64] {
    &matrix.as_slice()[j * matrix.nrows()..][..matrix.nrows()]
}

fn add_multiple(sum: &mut [f64], factor: f64, x: &[f64]) {
    sum.iter_mut().zip(x).for_each(|(sum, x)| *sum += factor * x);
}
