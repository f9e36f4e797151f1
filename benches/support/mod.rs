//! Time and memory, as the benchmarks measure them.

use std::fs;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The best time, in seconds, of as many runs as fit in a third of a second, and the last result.
pub fn best_time<T>(run: impl Fn() -> T) -> (f64, T) {
    let (start, mut best) = (Instant::now(), Duration::MAX);
    loop {
        let lap = Instant::now();
        let result = black_box(run());
        best = best.min(lap.elapsed());
        if start.elapsed() > Duration::from_millis(333) {
            return (best.as_secs_f64(), result);
        }
    }
}

/// The most memory that this process has held, where there is a `/proc` to tell.
pub fn peak_megabytes() -> String {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find(|line| line.starts_with("VmHWM:"));
    let kilobytes = line.and_then(|line| line.split_whitespace().nth(1)?.parse::<f64>().ok());
    kilobytes.map_or("-".into(), |kilobytes| format!("{:.1}", kilobytes / 1024.0))
}
