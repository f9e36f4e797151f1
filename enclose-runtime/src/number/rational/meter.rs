//! Counts the work of arithmetic on long numbers and polynomials, wherever on this thread it happens.
//!
//! One product of rationals can cost a hundred thousand times another, and the lengths that
//! results will have are hard to foresee. The count depends on the operands alone, so a budget that
//! reads it ends the same way on every run.

use std::cell::Cell;

/// Shorter numbers and polynomials are not counted: the budgets' own estimates allow for them.
const LONG_BITS: u64 = 192;
const MANY_TERMS: usize = 64;
/// The products of words that make one unit, which is about one operation on short numbers.
const WORD_PRODUCTS_PER_UNIT: u64 = 64;
/// The words that one unit copies or adds.
const WORDS_PER_UNIT: u64 = 64;

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

/// The units counted on this thread so far.
pub(crate) fn reading() -> u64 {
    WORK.get()
}

pub(crate) fn add(units: u64) {
    WORK.set(WORK.get() + units);
}

/// The units that a product of integers of these lengths takes, or the matching quotient.
pub(crate) fn product(first_bits: u64, second_bits: u64) -> u64 {
    let (first, second) = (first_bits / 64 + 1, second_bits / 64 + 1);
    first.saturating_mul(second) / WORD_PRODUCTS_PER_UNIT + (first + second) / WORDS_PER_UNIT
}

/// Counts the units of a step on numbers of this length.
pub(super) fn count(bits: u64, units: u64) {
    if bits > LONG_BITS {
        add(units);
    }
}

/// Counts a step that makes this many terms of a polynomial.
pub(crate) fn count_terms(terms: usize) {
    if terms > MANY_TERMS {
        add(terms as u64);
    }
}
