//! Lets the command line watch a search and interrupt it.

use std::fmt::Debug;

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    /// Boxes evaluated so far.
    pub boxes: u64,
    /// The widest gap left between a proved bound and an attained value.
    pub gap: f64,
}

/// Called between rounds of a search, many times a second.
pub trait Monitor: Debug + Send + Sync + std::panic::RefUnwindSafe {
    /// Takes note of the progress.
    fn report(&self, progress: Progress);
}
