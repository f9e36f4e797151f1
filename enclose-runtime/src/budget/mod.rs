//! What a call aims for and may spend, and the one account of what it has spent.

mod account;
mod deadline;
mod options;
mod progress;
mod stop;

pub(crate) use account::Budget;
pub(crate) use deadline::Deadline;
pub use options::{Method, Options};
pub use progress::{Monitor, Progress, monitored};
pub use stop::Stop;
