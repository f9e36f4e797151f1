//! Progress on a terminal, and Ctrl-C.

use enclose_runtime::budget::{Monitor, Progress};
use signal_hook::consts::SIGINT;
use signal_hook::flag;
use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Instant;

/// In milliseconds.
const FIRST_UPDATE: u64 = 1000;
const BETWEEN_UPDATES: u64 = 100;

const LINE_WIDTH: usize = 72;

#[derive(Debug)]
pub struct Watch {
    pub interrupted: &'static AtomicBool,
    /// While no search listens, Ctrl-C ends the program in the usual way.
    unattended: Arc<AtomicBool>,
    /// When the work began, if progress is to be shown.
    start: Option<Instant>,
    next_update: AtomicU64,
}

impl Watch {
    pub fn start() -> Arc<Self> {
        let interrupted: &Arc<_> = Box::leak(Box::new(Arc::new(AtomicBool::new(false))));
        let unattended = Arc::new(AtomicBool::new(true));
        // If the system refuses a handler, Ctrl-C keeps its usual meaning.
        let _ = flag::register_conditional_default(SIGINT, unattended.clone())
            .and_then(|_| flag::register(SIGINT, interrupted.clone()));
        let start = io::stderr().is_terminal().then(Instant::now);
        Arc::new(Self { interrupted, unattended, start, next_update: FIRST_UPDATE.into() })
    }

    /// Takes the progress line away.
    pub fn finish(&self) {
        if self.next_update.load(Relaxed) > FIRST_UPDATE {
            show("");
        }
        // An interrupt that was heeded may come twice, as it does from `timeout`.
        self.unattended.store(!self.interrupted.load(Relaxed), Relaxed);
    }

    #[cold]
    fn update(&self, start: Instant, Progress { boxes, gap }: Progress) {
        let now = start.elapsed().as_millis() as u64;
        if now >= self.next_update.load(Relaxed) {
            self.next_update.store(now + BETWEEN_UPDATES, Relaxed);
            let seconds = now as f64 / 1000.0;
            // A system has no gap, and a range has none until it is bounded and has a point.
            let gap = if gap.is_finite() { format!("gap {gap:.2e}, ") } else { String::new() };
            show(&format!("{seconds:.1} s, {gap}{boxes} boxes (Ctrl-C stops here)"));
        }
    }
}

impl Monitor for Watch {
    fn report(&self, progress: Progress) {
        self.unattended.store(false, Relaxed);
        if let Some(start) = self.start {
            self.update(start, progress);
        }
    }
}

/// Overwrites the progress line. It is a courtesy, so a failure to write it is ignored.
fn show(line: &str) {
    let _ = io::stderr().write_all(format!("\r{line:LINE_WIDTH$}\r").as_bytes());
}
