//! A parametric system as a sparse matrix for each noise symbol.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::number::round::add_up;
use crate::number::{Affine, Symbol};

/// The most symbols that are followed. Memory grows as their square.
const MAX_SYMBOLS: usize = 2048;

/// The augmented matrix [A | b] = Σ Mₖεₖ ± errors, where ε₀ = 1. Column `n` is the right side.
pub(super) struct System {
    pub n: usize,
    /// The symbols of ε₁, ε₂, …, in order.
    pub symbols: Vec<Symbol>,
    /// The nonzero entries of each Mₖ, sorted by k and then by row.
    pub terms: Vec<Term>,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub k: usize,
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

/// One place of the augmented matrix.
pub(super) struct Entry {
    pub row: usize,
    pub column: usize,
    /// Bounds what its terms leave out.
    pub error: f64,
    /// Bounds the sum of its terms' magnitudes.
    pub magnitude: f64,
}

impl System {
    /// From the bounded entries of the augmented matrix.
    pub fn new(n: usize, forms: &[(usize, usize, Affine)]) -> Self {
        let symbols = followed_symbols(n, forms);
        let (mut terms, mut entries) = (Vec::new(), Vec::with_capacity(forms.len()));
        for &(row, column, ref form) in forms {
            let (noise, mut error) = form.noise();
            terms.push(Term { k: 0, row, column, value: form.center() });
            for &(symbol, value) in noise {
                match symbols.binary_search(&symbol) {
                    Ok(index) => terms.push(Term { k: index + 1, row, column, value }),
                    Err(_) => error = add_up(error, value.abs()),
                }
            }
            let magnitude = add_up(form.center().abs(), form.radius());
            entries.push(Entry { row, column, error, magnitude });
        }
        terms.retain(|term| term.value != 0.0);
        terms.sort_by_key(|term| (term.k, term.row, term.column));
        Self { n, symbols, terms, entries }
    }
}

/// A symbol in just one entry ties no entries together. Such symbols are followed only if they
/// matter to their entry, and are few: a matrix of independent intervals has n² of them.
fn followed_symbols(n: usize, forms: &[(usize, usize, Affine)]) -> Vec<Symbol> {
    let mut uses = BTreeMap::new();
    for (_, column, form) in forms {
        // One on the right side is always of interest: the solution is linear in it.
        let (weight, minor) = (if *column == n { 2 } else { 1 }, form.radius() / 64.0);
        for &(symbol, value) in form.noise().0 {
            let first = if value.abs() < minor { 0 } else { weight };
            uses.entry(symbol).and_modify(|count: &mut usize| *count += 2).or_insert(first);
        }
    }
    uses.retain(|_, weight| *weight > 0);
    if uses.values().filter(|&&count| count == 1).count() > 2 * n + 256 {
        uses.retain(|_, count| *count > 1);
    }
    let mut symbols: Vec<Symbol> = uses.keys().copied().collect();
    symbols.sort_by_key(|symbol| Reverse(uses[symbol]));
    symbols.truncate(MAX_SYMBOLS);
    symbols.sort();
    symbols
}
