//! Public names: macros.
