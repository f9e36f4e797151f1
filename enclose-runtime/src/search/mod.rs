//! Branch and bound.

mod options;
mod outcome;
mod progress;

pub use options::{Method, Options};
pub use outcome::{Defined, Point, Stop};
pub(crate) use outcome::{Extreme, Extremes};
pub use progress::{Monitor, Progress, monitored};
