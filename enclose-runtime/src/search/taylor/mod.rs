//! Searches whose bounds come from Taylor models.

mod line;
pub(crate) mod surface;

pub(crate) use line::minimize;
