//! What the lowering of a function gives.

use crate::guard::confirm::Obligation;
use crate::guard::source::Condition;
use enclose_runtime::roundoff::{Claim, Id, Kernel};
use proc_macro2::Span;

/// A kernel, and what ties it to the user's code.
#[derive(Default)]
pub struct Lowered {
    pub kernel: Kernel,
    pub claim: Option<Claim>,
    /// For each check, its token and what would go wrong.
    pub hazards: Vec<(Span, String)>,
    /// For each input, where it comes from.
    pub reads: Vec<Read>,
    /// For each result, its name.
    pub results: Vec<String>,
    /// The results that are floats.
    pub float_results: Vec<Id>,
    /// What rustc must check, because the guard cannot see it.
    pub obligations: Vec<Obligation>,
    /// The `cfg_attr` conditions of each callee's guard that was taken to be off.
    pub switches: Vec<Vec<Condition>>,
    /// The accuracy assumed of library functions, if any is called.
    pub ulps: Option<f64>,
}

/// Where an input comes from.
pub struct Read {
    pub path: String,
    /// The names of its values, for a `bool` or an enum.
    pub labels: Vec<String>,
}
