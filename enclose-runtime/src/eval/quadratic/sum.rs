//! Sums and products of quadratic forms.

use super::forms::{Forms, Head};
use crate::eval::affine::{TINY, total};
use crate::eval::intervals::Intervals;
use crate::eval::simd::Lanes;

/// A form being summed.
///
/// Coefficients round to nearest, and together err by less than γ·`size`. Sums of errors have no
/// negative terms, so a factor 1 + γ covers their own rounding. No rounded result is multiplied by
/// more than that, so `TINY` covers underflow. Overflow or NaN reaches the head, which is then not finite.
pub(super) struct Sum<'a, V> {
    forms: &'a mut Forms,
    centre: V,
    error: V,
    /// The sum of the magnitudes of all terms.
    size: V,
}

impl<'a, V: Lanes> Sum<'a, V> {
    #[inline(always)]
    pub fn new(forms: &'a mut Forms) -> Self {
        let zero = V::splat(0.0);
        Self { forms, centre: zero, error: zero, size: zero }
    }

    /// Adds a form times any number within `spread` of `weight`.
    #[inline(always)]
    pub fn add_about(mut self, form: usize, weight: V, spread: V) -> Self {
        let Forms { heads, coefficients, work, .. } = &mut *self.forms;
        let (head, source) = (&heads[form], &coefficients[form * work.len()..]);
        for (sum, coefficient) in work.iter_mut().zip(source) {
            *sum = V::load(coefficient).fma(weight, V::load(sum)).pack();
        }
        let magnitude = V::load(&head.centre).abs() + head.radius();
        self.centre = V::load(&head.centre).fma(weight, self.centre);
        self.error = magnitude.fma(spread, V::load(&head.error).fma(weight.abs(), self.error));
        self.size = magnitude.fma(weight.abs(), self.size);
        self
    }

    #[inline(always)]
    pub fn add(self, form: usize, weight: V) -> Self {
        self.add_about(form, weight, V::splat(0.0))
    }

    /// With centres p, q and deviations A, B: (p + A)(q + B) = q·a + p·b − pq + AB. Of AB, the product
    /// of the linear parts is kept, with εᵢ² = ½ + ½(2εᵢ² − 1). The rest is bounded by its size.
    #[inline(always)]
    pub fn product(forms: &'a mut Forms, a: usize, b: usize) -> Self {
        let (first, second, half) = (forms.heads[a], forms.heads[b], V::splat(0.5));
        let (p, q) = (V::load(&first.centre), V::load(&second.centre));
        let mut sum = Self::new(forms).add(a, q).add(b, p);
        let Forms { variables, coefficients, work, .. } = &mut *sum.forms;
        let left = &coefficients[a * work.len()..][..*variables];
        let right = &coefficients[b * work.len()..][..*variables];
        let (mut rows, mut squares) = (&mut work[*variables..], V::splat(0.0));
        for i in 0..*variables {
            let (x, y) = (V::load(&left[i]), V::load(&right[i]));
            let (row, later) = rows.split_at_mut(i + 1);
            for ((entry, u), v) in row[..i].iter_mut().zip(left).zip(right) {
                *entry = x.fma(V::load(v), y.fma(V::load(u), V::load(entry))).pack();
            }
            row[i] = (x * y).fma(half, V::load(&row[i])).pack();
            (rows, squares) = (later, x.fma(y, squares));
        }
        let radius = second.radius::<V>();
        sum.centre = squares.fma(half, (-p).fma(q, sum.centre));
        sum.error = V::load(&first.curved).fma(radius, sum.error);
        sum.error = V::load(&first.linear).fma(V::load(&second.curved), sum.error);
        sum.size = first.radius::<V>().fma(radius, sum.size);
        sum
    }

    /// Adds an interval, and stores the result as the form `to`, which may be one of the terms.
    #[inline(always)]
    pub fn store(self, rest: Intervals<V>, to: usize) {
        let Forms { variables, gamma, heads, coefficients, work } = self.forms;
        let (linear, curved) = work.split_at(*variables);
        let (linear, curved) = (total::<V>(linear), total::<V>(curved));
        let out = &mut coefficients[to * work.len()..];
        for (sum, coefficient) in work.iter_mut().zip(out) {
            *coefficient = std::mem::take(sum);
        }
        let (inflate, (mid, rad)) = (V::splat(1.0 + *gamma), rest.mid_rad());
        let rounding = (self.size + mid.abs()).fma(V::splat(*gamma), V::splat(TINY));
        let error = (self.error + rad + rounding) * inflate;
        heads[to] = Head {
            centre: (self.centre + mid).pack(),
            error: error.pack(),
            linear: (linear * inflate).pack(),
            curved: ((curved + error) * inflate).pack(),
        };
    }
}
