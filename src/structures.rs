//! Public names: structures.

/// Linear systems whose entries are intervals or affine forms. Needs the feature `linear`.
///
/// [`Matrix`](linear::Matrix) takes entries that vary independently, and
/// [`AffineMatrix`](linear::AffineMatrix) entries that share parameters.
pub mod linear {
    pub use enclose_runtime::linear::{AffineMatrix, Matrix, Solver, Vector};
}

/// Plane trusses with uncertain geometry, sections, materials and loads. Needs the feature
/// `linear`.
pub mod truss {
    pub use enclose_runtime::truss::{Member, Node, Solution, Support, Truss};
}
