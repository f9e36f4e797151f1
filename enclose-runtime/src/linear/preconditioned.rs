//! Solvers that first multiply the system by an approximate inverse R of its midpoint.
//!
//! Whatever R is, a solution of Ax = b solves RAx = Rb, and if RA is nonsingular so is A.

use super::dense::{self, Accumulator, Column, Dense, ball, inflate, padded_radius};
use super::monotone::Monotone;
use super::vector::dot;
use super::{Matrix, gauss};
use crate::number::Interval;
use crate::number::round::{div_down, div_up, sub_up};

const MAX_SWEEPS: usize = 500;
const MAX_REFINEMENTS: usize = 10;

pub(super) struct Preconditioned<'a> {
    a: &'a Matrix,
    b: &'a [Interval],
    r: Dense,
    r_magnitudes: Dense,
    /// Holds RA for every A.
    product: Matrix,
}

impl<'a> Preconditioned<'a> {
    pub fn new(a: &'a Matrix, b: &'a [Interval]) -> Option<Self> {
        let n = b.len();
        let mid = Dense::from_fn(n, n, |i, j| a[(i, j)].mid());
        let r = dense::inverse(&mid)?;
        let r_magnitudes = r.abs();
        let center = &r * mid;
        let radius = &r_magnitudes * Dense::from_fn(n, n, |i, j| padded_radius(a[(i, j)], n));
        let product =
            Matrix::from_fn((n, n), |i, j| ball(center[(i, j)], inflate(radius[(i, j)], n)));
        Some(Self { a, b, r, r_magnitudes, product })
    }

    fn times_r(&self, x: &[Interval]) -> Vec<Interval> {
        dense::product(&self.r, &self.r_magnitudes, x)
    }

    /// The comparison matrix ⟨RA⟩. If it is an M-matrix, each RA is nonsingular, and
    /// |(RA)⁻¹| <= ⟨RA⟩⁻¹ (Ostrowski).
    fn comparison(&self) -> Option<Monotone> {
        let (n, a) = (self.b.len(), &self.product);
        let entry = |i, j| if i == j { a[(i, j)].mignitude() } else { -a[(i, j)].magnitude() };
        Monotone::new(Dense::from_fn(n, n, entry))
    }

    pub fn gauss(&self) -> Option<Vec<Interval>> {
        gauss::solve(&self.product, &self.times_r(self.b))
    }

    /// Starts from Ostrowski's bound, and solves equation i for unknown i until nothing shrinks.
    pub fn gauss_seidel(&self) -> Option<Vec<Interval>> {
        let b = self.times_r(self.b);
        let bound = self.comparison()?.solve_above(&magnitudes(&b));
        let mut x: Vec<Interval> = bound.iter().map(|&radius| ball(0.0, radius)).collect();
        for _ in 0..MAX_SWEEPS {
            let mut shrunk = false;
            for (i, row) in self.product.rows().enumerate() {
                let others = dot(&row[..i], &x[..i]) + dot(&row[i + 1..], &x[i + 1..]);
                let next = ((b[i] - others) / row[i]).intersect(x[i]);
                shrunk |= next.width() < x[i].width() * (1.0 - 1e-10);
                x[i] = next;
            }
            if !shrunk {
                break;
            }
        }
        Some(x)
    }

    /// Applies the formula to the system, and to the one for the error of a refined midpoint
    /// solution. The second is the tighter when the width comes mostly from rounding.
    pub fn hansen_bliek_rohn(&self) -> Option<Vec<Interval>> {
        let comparison = self.comparison()?;
        let diagonal = comparison.inverse_diagonal();
        // In the form of Ning and Kearfott, with M = ⟨A⟩, u = M⁻¹|b| and d = diag(M⁻¹):
        //   xᵢ ∈ (bᵢ ± βᵢ) / (Aᵢᵢ ± αᵢ), where αᵢ = Mᵢᵢ - 1/dᵢ and βᵢ = uᵢ/dᵢ - |bᵢ|.
        // Both α and β are rounded up, which can only widen the quotient.
        let solve = |b: &[Interval]| -> Vec<Interval> {
            let b = self.times_r(b);
            let u = comparison.solve_above(&magnitudes(&b));
            let unknown = |i: usize| {
                let alpha = sub_up(comparison.diagonal(i), div_down(1.0, diagonal[i].hi()));
                let beta = sub_up(div_up(u[i], diagonal[i].lo()), b[i].magnitude());
                let quotient = (b[i] + ball(0.0, beta)) / (self.product[(i, i)] + ball(0.0, alpha));
                quotient.intersect(ball(0.0, u[i]))
            };
            (0..b.len()).map(unknown).collect()
        };
        let x = solve(self.b);
        let Some(guess) = self.midpoint_solution() else { return Some(x) };
        let error = solve(&self.residual(&guess));
        Some(x.iter().zip(error).zip(&guess).map(|((x, e), &g)| x.intersect(e + g)).collect())
    }

    /// An approximation, improved by iterative refinement.
    fn midpoint_solution(&self) -> Option<Column> {
        let n = self.b.len();
        let mut x = &self.r * Column::from_fn(n, |i, _| self.b[i].mid());
        for _ in 0..MAX_REFINEMENTS {
            let residual = |i: usize| {
                let mut sum = Accumulator::new(self.b[i].mid());
                self.a.row(i).iter().zip(&x).for_each(|(a, x)| sum.add(a.mid(), -x));
                sum.estimate()
            };
            let step = &self.r * Column::from_fn(n, |i, _| residual(i));
            x += &step;
            if step.amax() <= 1e-12 * x.amax() {
                break;
            }
        }
        x.iter().all(|x| x.is_finite()).then_some(x)
    }

    /// Encloses b - Ax. Each end is a sum of products of ends, so cancellation costs nothing.
    fn residual(&self, x: &Column) -> Vec<Interval> {
        let entry = |(row, b): (&[Interval], &Interval)| {
            let (mut lo, mut hi) = (Accumulator::new(b.lo()), Accumulator::new(b.hi()));
            for (a, &x) in row.iter().zip(x) {
                let (most, least) = if x >= 0.0 { (a.hi(), a.lo()) } else { (a.lo(), a.hi()) };
                lo.add(most, -x);
                hi.add(least, -x);
            }
            lo.enclosure().hull(hi.enclosure())
        };
        self.a.rows().zip(self.b).map(entry).collect()
    }
}

fn magnitudes(x: &[Interval]) -> Vec<f64> {
    x.iter().map(|x| x.magnitude()).collect()
}
