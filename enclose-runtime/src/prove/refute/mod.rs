//! Looks for counterexamples. It only proposes: each one comes from the checker in `rules`.

mod equations;
mod explain;
mod near;
mod zeros;

pub use explain::{Refuted, show};
pub use near::Refuter;
