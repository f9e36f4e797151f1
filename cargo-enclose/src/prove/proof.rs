//! A proof that has been found, and what it may spend.

use crate::contract::{Contract, Description};
use crate::ir::Module;
use crate::real::Program;
use enclose_runtime::budget::{Monitor, Options, Progress, monitored};
use enclose_runtime::roundoff::Settings;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

pub struct Proof {
    pub description: Description,
    /// What is not supported in its signature, if anything is.
    pub contract: Result<Contract, String>,
    pub symbol: String,
    pub module: Arc<Module>,
    pub program: Program,
}

#[derive(Clone, Copy)]
pub struct Limits {
    /// For each proof.
    pub timeout: Duration,
    pub threads: usize,
    pub interrupted: &'static AtomicBool,
}

/// Progress is shown for whole proofs, and not for their searches.
#[derive(Debug)]
struct Silent;

impl Monitor for Silent {
    fn report(&self, _: Progress) {}
}

impl Limits {
    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Starts the clock of a proof. Its searches have one thread, as other proofs run beside it.
    pub fn start(&self, contract: &Contract) -> Result<Settings, String> {
        let options = contract
            .max_boxes
            .into_iter()
            .fold(Options::new().threads(1).timeout(self.timeout), Options::max_boxes);
        Settings::new(1.0, &monitored(options, Arc::new(Silent), self.interrupted))
            .map_err(|error| error.to_string())
    }
}
