//! Counterexamples under equations, where no fraction need be feasible.

use super::explain::{Refuted, describe};
use super::near::Refuter;
use crate::budget::Budget;
use crate::number::Rational;

/// A guess is first tried with this few bits, so that most coordinates read well.
const SHORT_BITS: [i32; 3] = [2, 6, 12];

impl Refuter<'_> {
    /// A counterexample in a tiny box near `guess`.
    pub(super) fn under_equations(&self, guess: &[Rational], budget: &Budget) -> Option<Refuted> {
        let guess = Vec::from_iter(guess.iter().map(Rational::approximate));
        let shorten = |x: f64, bits: i32| {
            let unit = x.abs().log2().floor().exp2() / 2.0_f64.powi(bits);
            if unit.is_normal() { (x / unit).round() * unit } else { x }
        };
        let mut guesses =
            Vec::from(SHORT_BITS.map(|bits| guess.iter().map(|&x| shorten(x, bits)).collect()));
        guesses.push(guess);
        let found = self.checker.near_equations(&guesses, budget)?;
        Some(describe(self.points().model(), found))
    }
}
