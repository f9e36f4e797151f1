//! The state of the pattern in hand.

use enclose_runtime::roundoff::Id;

#[derive(Clone, Copy, Default)]
pub struct Matching {
    pub is_active: bool,
    /// Whether it may fail to match.
    pub is_refutable: bool,
    /// The condition that two alternatives of one `|` match, if it has any.
    pub twice: Option<Id>,
}
