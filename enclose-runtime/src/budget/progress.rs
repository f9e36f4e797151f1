//! Lets the command line watch a search and interrupt it.

use super::{Deadline, Options};
use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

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

/// Attaches a monitor, and a flag that ends the search with `Stop::Interrupted`. It is no method,
/// so that it stays out of the library's public names.
pub fn monitored(
    mut options: Options,
    monitor: Arc<dyn Monitor>,
    interrupt: &'static AtomicBool,
) -> Options {
    options.monitor = Some(monitor);
    options.deadline = Deadline::on(interrupt);
    options
}
