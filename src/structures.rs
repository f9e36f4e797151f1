//! Public names: structures.
