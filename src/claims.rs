//! Public names: claims.

pub use enclose_runtime::prove::{BigRational, Claim, Counterexample, Proof, Undecided, Verdict};
