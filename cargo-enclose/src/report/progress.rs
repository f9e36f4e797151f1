//! A line on a terminal that names the proofs in hand.

use std::io::{self, IsTerminal, Write};
use std::time::Instant;

const LINE_WIDTH: usize = 78;

pub struct Progress {
    start: Instant,
    is_terminal: bool,
    is_shown: bool,
}

impl Progress {
    pub fn start() -> Self {
        Self { start: Instant::now(), is_terminal: io::stderr().is_terminal(), is_shown: false }
    }

    pub fn show(&mut self, (done, all): (usize, usize), running: &[&str]) {
        let line = format!(
            "{:.1} s, {done} of {all} done, proving {}",
            self.start.elapsed().as_secs_f64(),
            running.join(", ")
        );
        self.overwrite(&line);
        self.is_shown = true;
    }

    /// Takes the line away.
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            self.overwrite("");
        }
    }

    /// It is a courtesy, so a failure to write it is ignored.
    fn overwrite(&self, line: &str) {
        if self.is_terminal {
            let _ =
                io::stderr().write_all(format!("\r{line:LINE_WIDTH$.LINE_WIDTH$}\r").as_bytes());
        }
    }
}
