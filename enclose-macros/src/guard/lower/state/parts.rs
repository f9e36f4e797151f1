//! The reads and writes of inputs whose types are out of sight.

use crate::guard::lower::value::{Key, Source};
use proc_macro2::Span;
use std::collections::BTreeMap;

/// The elements of an array do not overlap, so one stands for all.
const ANY_ELEMENT: Key = Key::Index(0);

/// For each such input, the parts that have been used.
#[derive(Default)]
pub struct Parts<'a>(pub BTreeMap<String, Used<'a>>);

pub struct Used<'a> {
    pub source: Source<'a>,
    pub keys: Vec<Key>,
    /// The first write.
    pub span: Option<Span>,
}

impl<'a> Parts<'a> {
    /// Notes a use of a part: a write at a token, or else a read.
    pub fn note(&mut self, source: &Source<'a>, key: &Key, write: Option<Span>) {
        let fresh = || Used { source: source.clone(), keys: Vec::new(), span: None };
        let used = self.0.entry(source.identity()).or_insert_with(fresh);
        used.span = used.span.or(write);
        let key = if let Key::Field(_) = key { key.clone() } else { ANY_ELEMENT };
        if !used.keys.contains(&key) {
            used.keys.push(key);
        }
    }
}
