//! Lets the command line watch a search and interrupt it.

use super::Options;
use std::fmt::Debug;
use std::sync::Arc;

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
    /// Returns `false` to end the search with `Stop::Interrupted`.
    fn proceed(&self, progress: Progress) -> bool;
}

/// Attaches a monitor. It is no method, so that it stays out of the library's public names.
pub fn monitored(mut options: Options, monitor: Arc<dyn Monitor>) -> Options {
    options.monitor = Some(monitor);
    options
}
