//! The index of a module: where each function, global, named type and metadata node stands.

use super::tokens::{Tokens, bare};
use super::types::Type;
use std::collections::HashMap;
use std::ops::Range;

pub struct Module {
    text: String,
    /// Functions and globals, and named types.
    symbols: HashMap<String, Range<usize>>,
    types: HashMap<String, Range<usize>>,
    /// By their numbers, in order.
    metadata: Vec<(usize, usize)>,
    layout: Range<usize>,
}

impl Module {
    pub fn new(text: String) -> Self {
        let (mut symbols, mut types, mut metadata) = (HashMap::new(), HashMap::new(), Vec::new());
        let (mut start, mut layout) = (0, 0..0);
        let find = |start: usize, wanted: &[u8]| {
            memchr::memmem::find(&text.as_bytes()[start..], wanted)
                .map_or(text.len(), |at| start + at)
        };
        while start < text.len() {
            let mut end = memchr::memchr(b'\n', &text.as_bytes()[start..])
                .map_or(text.len(), |at| start + at);
            let mut tokens = Tokens::new(&text[start..end]);
            match tokens.take() {
                "define" => {
                    let name = std::iter::repeat_with(|| tokens.take())
                        .find(|it| it.is_empty() || it.starts_with('@'));
                    end = find(end, b"\n}");
                    symbols.insert(bare(name.unwrap_or_default()).to_owned(), start..end);
                }
                "target" if tokens.eat("datalayout") => layout = start..end,
                name if name.starts_with('@') => {
                    _ = symbols.insert(bare(name).to_owned(), start..end)
                }
                name if name.starts_with('%') => {
                    _ = types.insert(bare(name).to_owned(), start..end)
                }
                name => metadata.extend(metadata_number(name).map(|number| (number, start))),
            }
            start = end + 1;
        }
        metadata.sort_unstable();
        Self { text, symbols, types, metadata, layout }
    }

    /// Whether its types lie in memory as [`Type`] has them. Pointers have 64 bits unless it says
    /// so.
    pub fn has_usual_layout(&self) -> bool {
        let layout = self.text[self.layout.clone()].split('"').nth(1).unwrap_or_default();
        let has = |wanted: &str| layout.split('-').any(|part| part == wanted);
        let pointer = format!("p:{0}:{0}", Type::POINTER_BITS);
        let is_odd =
            |part: &str| (part.starts_with("p:") || part.starts_with("p0:")) && part != pointer;
        has("e") && has("i64:64") && has("i128:128") && !layout.split('-').any(is_odd)
    }

    /// Whether it holds the body of this function.
    pub fn defines(&self, name: &str) -> bool {
        self.symbol(name).is_some_and(|text| text.starts_with("define"))
    }

    /// Whether it has a variable, a constant or an alias by this name.
    pub fn has_global(&self, name: &str) -> bool {
        self.symbol(name).is_some_and(|text| text.starts_with('@'))
    }

    pub(super) fn symbol(&self, name: &str) -> Option<&str> {
        self.symbols.get(name).map(|range| &self.text[range.clone()])
    }

    pub(super) fn named_type(&self, name: &str) -> Option<&str> {
        self.types.get(name).map(|range| &self.text[range.clone()])
    }

    pub(super) fn metadata(&self, number: usize) -> Option<&str> {
        let place = self.metadata.binary_search_by_key(&number, |entry| entry.0).ok()?;
        self.text[self.metadata[place].1..].lines().next()
    }

    /// The function that an alias stands for, or else the name itself. LLVM merges equal functions
    /// so.
    pub fn unalias<'a>(&'a self, name: &'a str) -> &'a str {
        let is_alias = |text: &&str| {
            let mut words = text
                .split_whitespace()
                .skip(2)
                .take_while(|word| word.starts_with(char::is_alphabetic));
            text.starts_with('@') && words.any(|word| word == "alias")
        };
        let target =
            self.symbol(name).filter(is_alias).and_then(|text| text.rsplit_once(", ptr @"));
        target.map_or(name, |(_, target)| bare(target))
    }
}

/// The number in a reference such as `!12`.
pub(super) fn metadata_number(token: &str) -> Option<usize> {
    token.strip_prefix('!')?.parse().ok()
}
