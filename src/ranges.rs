//! Public names: ranges.
