//! What a call aims for and may spend, and the one account of what it has spent.

mod account;
mod deadline;
mod options;
mod progress;
mod stop;

pub(crate) use account::{Budget, Spent};
pub(crate) use deadline::Deadline;
pub use options::{Method, Options, monitored};
pub use progress::{Monitor, Progress};
pub use stop::Stop;
