//! Floating-point linear algebra, and bounds on its rounding.
//!
//! With u = 2^-53, a sum of n products, in any order and fused or not, errs by at most
//! nu / (1 - nu) times the sum of their magnitudes, and by 2^-1075 more for each product that
//! underflows (Higham, Accuracy and Stability of Numerical Algorithms). An overflow leaves an
//! infinity or a NaN, which becomes an unbounded interval.

use nalgebra::{DMatrix, DVector};

use crate::number::Interval;
use crate::number::round::{add_down, add_up, mul_up};

pub(super) type Dense = DMatrix<f64>;
pub(super) type Column = DVector<f64>;

/// More than 2^52 products can lose to underflow.
pub(super) const UNDERFLOW: f64 = f64::MIN_POSITIVE;

/// Bounds the relative error of a sum of `n` products. It is about twice nu, which leaves room
/// for the sum of the magnitudes to be a rounded one, and for a few roundings in using it.
pub(super) fn gamma(n: usize) -> f64 {
    (n + 2) as f64 * f64::EPSILON
}

/// Bounds a sum of `n` nonnegative products from above, given its rounded value.
pub(super) fn inflate(sum: f64, n: usize) -> f64 {
    if sum.is_nan() { f64::INFINITY } else { sum * (1.0 + gamma(n + 2)) + UNDERFLOW }
}

/// `center ± radius`, or everything if either overflowed.
pub(super) fn ball(center: f64, radius: f64) -> Interval {
    if center.is_finite() && radius.is_finite() {
        Interval::raw(add_down(center, -radius), add_up(center, radius))
    } else {
        Interval::ENTIRE
    }
}

/// A radius that covers an entry, and also the rounding of its midpoint's part in a sum of `n`
/// products. Its product with the other factor's magnitude then bounds the whole error.
pub(super) fn padded_radius(entry: Interval, n: usize) -> f64 {
    add_up(entry.radius(), mul_up(gamma(n), entry.mid().abs()))
}

/// Encloses `a * x`, given `magnitudes = |a|`.
pub(super) fn product(a: &Dense, magnitudes: &Dense, x: &[Interval]) -> Vec<Interval> {
    let n = x.len();
    let center = a * Column::from_fn(n, |i, _| x[i].mid());
    let radius = magnitudes * Column::from_fn(n, |i, _| padded_radius(x[i], n));
    center.iter().zip(&radius).map(|(&c, &r)| ball(c, inflate(r, n))).collect()
}

/// An approximate inverse R that makes RA - I small.
pub(super) fn inverse(a: &Dense) -> Option<Dense> {
    // Gauss-Jordan elimination by column operations, pivoting along rows. The operations of each
    // block of pivots reach the other columns through one matrix product.
    const BLOCK: usize = 32;
    let n = a.nrows();
    let mut x = a.clone();
    let mut swaps = Vec::with_capacity(n);
    for start in (0..n).step_by(BLOCK) {
        let size = BLOCK.min(n - start);
        let mut panel = x.rows(start, size).transpose();
        for (k, place) in (start..start + size).enumerate() {
            let pivot = place + panel.column(k).rows_range(place..).iamax();
            panel.swap_rows(place, pivot);
            x.swap_columns(place, pivot);
            swaps.push(pivot);
            let scale = 1.0 / panel[(place, k)];
            let mut factors = panel.column(k) * -scale;
            factors[place] = scale;
            for mut column in panel.column_iter_mut() {
                let lead = std::mem::take(&mut column[place]);
                column.iter_mut().zip(&factors).for_each(|(x, factor)| *x += lead * factor);
            }
            panel.set_column(k, &factors);
        }
        let panel = panel.transpose();
        let lead = x.columns(start, size).into_owned();
        x.columns_mut(start, size).fill(0.0);
        x.gemm(1.0, &lead, &panel, 1.0);
        x.rows_mut(start, size).copy_from(&panel);
    }
    for (place, &pivot) in swaps.iter().enumerate().rev() {
        x.swap_rows(place, pivot);
    }
    x.iter().all(|x| x.is_finite()).then_some(x)
}

/// A sum of products, kept to about twice the precision of a float.
#[derive(Clone, Copy, Default)]
pub(super) struct Accumulator {
    head: f64,
    /// The rounded sum of what `head` lost.
    tail: f64,
    /// The rounded sum of the magnitudes that went into `tail`.
    lost: f64,
    count: usize,
}

impl Accumulator {
    pub fn new(start: f64) -> Self {
        Self { head: start, ..Self::default() }
    }

    /// Adds `a * b`. What the product and the sum lose is found exactly, but for underflow.
    #[inline]
    pub fn add(&mut self, a: f64, b: f64) {
        let (product, lost) = two_product(a, b);
        let (head, carry) = two_sum(self.head, product);
        self.head = head;
        self.add_small(carry, 1.0);
        self.add_small(lost, 1.0);
    }

    /// Adds `a * b` with the precision of a float, which is enough if it is tiny.
    #[inline]
    pub fn add_small(&mut self, a: f64, b: f64) {
        self.tail += a * b;
        self.lost += (a * b).abs();
        self.count += 1;
    }

    pub fn estimate(&self) -> f64 {
        self.head + self.tail
    }

    pub fn enclosure(&self) -> Interval {
        ball(self.head, 0.0) + ball(self.tail, self.lost * gamma(self.count) + UNDERFLOW)
    }
}

/// The rounded product, and what it lost (Dekker). That is exact but for a few units of 2^-1074 on
/// underflow, and is not finite on overflow.
#[inline]
fn two_product(a: f64, b: f64) -> (f64, f64) {
    let split = |x: f64| {
        let large = x * 134_217_729.0;
        let high = large - (large - x);
        (high, x - high)
    };
    let (product, (a_high, a_low), (b_high, b_low)) = (a * b, split(a), split(b));
    (product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low)
}

/// The rounded sum, and exactly what it lost (Knuth).
#[inline]
pub(super) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}
