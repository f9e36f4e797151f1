//! Directed rounding.
