//! Public names: numbers.
