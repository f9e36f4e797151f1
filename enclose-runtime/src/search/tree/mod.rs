//! The tree of boxes, and the one driver that grows it for every kind of bound.

pub mod bisector;
mod cell;
pub mod driver;
mod frontier;
mod queue;
pub mod shard;

pub use cell::{Cell, Lower, Side, halves};
pub use driver::Bounder;
pub use frontier::Tree;
pub use queue::Queue;
