//! Writes warnings to standard error.

use crate::caret;
use enclose_runtime::error::Error;
use std::io::{self, Write};

/// The most warnings of one kind that are shown.
const MAX_SHOWN: usize = 10;

/// A warning is a courtesy, so a failure to write it is ignored.
pub fn show(mut warnings: impl Iterator<Item = Error>, text: &str, source: &str) {
    for warning in warnings.by_ref().take(MAX_SHOWN) {
        let _ = writeln!(io::stderr(), "warning: {}", caret::explain(&warning, text, source));
    }
    if warnings.next().is_some() {
        let _ = writeln!(io::stderr(), "warning: more of this kind are not shown");
    }
}
