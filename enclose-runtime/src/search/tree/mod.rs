//! The tree of boxes: its queue, its cuts, and its shards.

pub mod bisector;
pub mod queue;
pub mod shard;
