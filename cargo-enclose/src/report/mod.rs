//! What is printed: lines like those of `cargo test` or JSON, and progress on a terminal.

mod json;
mod progress;
mod text;

pub use json::json;
pub use progress::Progress;
pub use text::{failure, line, located, summary};
