//! Public names: kernels.
