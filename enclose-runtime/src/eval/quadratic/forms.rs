//! The memory of quadratic forms.
//!
//! With εᵢ the affine symbol of variable i, a form has a coefficient for each εᵢ, and then row by row
//! for each εᵢεⱼ with j < i and for 2εᵢ² − 1. All these lie in [−1, 1]. A form holds at each point of
//! the box where its node is defined.

use crate::eval::intervals::Intervals;
use crate::eval::simd::{Lanes, Mask, Pack};

/// The roundings of a sum or a product beside one for each term and each coefficient, and a margin.
const FURTHER_ROUNDINGS: usize = 16;

/// A form apart from its coefficients. The last three are upper bounds.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Head {
    pub centre: Pack,
    pub error: Pack,
    /// The sizes of the linear coefficients together.
    pub linear: Pack,
    /// Those of the other coefficients, and the error.
    pub curved: Pack,
}

impl Head {
    #[inline(always)]
    pub fn radius<V: Lanes>(&self) -> V {
        V::load(&self.linear).add_up(V::load(&self.curved))
    }

    /// The lanes on which nothing has overflowed or is NaN.
    #[inline(always)]
    pub fn is_finite<V: Lanes>(&self) -> Mask {
        (V::load(&self.centre).abs() + self.radius()).lt(V::splat(f64::INFINITY))
    }

    /// Holds the values on the finite lanes, and is the whole line on the others.
    #[inline(always)]
    pub fn range<V: Lanes>(&self) -> Intervals<V> {
        let range = Intervals::around(V::load(&self.centre), self.radius());
        Intervals::select(self.is_finite::<V>(), range, Intervals::entire())
    }
}

#[derive(Debug, Default)]
pub(crate) struct Forms {
    pub(super) variables: usize,
    /// Bounds the relative error of any sum that a form takes.
    pub(super) gamma: f64,
    pub(super) heads: Vec<Head>,
    pub(super) coefficients: Vec<Pack>,
    /// The coefficients of the sum in hand. They are zero between sums.
    pub(super) work: Vec<Pack>,
}

/// The coefficients of one form.
pub(super) const fn width(variables: usize) -> usize {
    variables * (variables + 3) / 2
}

impl Forms {
    pub(super) fn prepare(&mut self, forms: usize, variables: usize, longest_sum: usize) {
        let width = width(variables);
        self.variables = variables;
        self.gamma = (longest_sum + width + FURTHER_ROUNDINGS) as f64 * f64::EPSILON;
        self.work.resize(width, Pack::default());
        self.heads.resize(forms, Head::default());
        self.coefficients.resize(forms * width, Pack::default());
    }

    #[inline(always)]
    pub(super) fn of(&mut self, form: usize) -> &mut [Pack] {
        &mut self.coefficients[form * self.work.len()..][..self.work.len()]
    }
}
