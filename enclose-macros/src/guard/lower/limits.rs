//! How large a function may grow as it is lowered.

/// The most operations in a kernel, and the most expressions run to find them.
pub const MAX_NODES: usize = 50_000;
pub const MAX_STEPS: usize = 1_000_000;
/// The most elements of an array, and the most turns of a loop.
pub const MAX_LENGTH: usize = 4096;
/// The deepest nesting of expressions, through calls.
pub const MAX_DEPTH: usize = 256;
