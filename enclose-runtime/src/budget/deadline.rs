//! The moment at which a whole call must end: its timeout, or Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Every step that can be long looks at this as it goes. The default never passes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Deadline {
    at: Option<Instant>,
    interrupt: Option<&'static AtomicBool>,
}

impl Deadline {
    /// A deadline that passes once the flag is set.
    pub fn on(interrupt: Option<&'static AtomicBool>) -> Self {
        Self { at: None, interrupt }
    }

    /// This deadline, or `time` from now if that is sooner.
    pub fn within(self, time: Duration) -> Self {
        let at = [self.at, Instant::now().checked_add(time)].into_iter().flatten().min();
        Self { at, ..self }
    }

    /// `None` without a timeout.
    pub fn time_left(self) -> Option<Duration> {
        self.at.map(|at| at.saturating_duration_since(Instant::now()))
    }

    /// The end of the first of `parts` equal shares of the time that is left.
    pub fn share(self, parts: usize) -> Self {
        let parts = u32::try_from(parts.max(1)).unwrap_or(u32::MAX);
        self.time_left().map_or(self, |left| self.within(left / parts))
    }

    pub fn is_interrupted(self) -> bool {
        self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn has_passed(self) -> bool {
        self.is_interrupted() || self.at.is_some_and(|at| Instant::now() >= at)
    }
}
