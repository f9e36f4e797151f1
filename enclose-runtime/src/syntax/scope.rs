//! What each name means at the point being parsed.

use crate::graph::{Index, NodeId};

#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub node: NodeId,
    pub is_condition: bool,
}

pub(super) struct Scope<'a> {
    index: Index,
    names: Vec<(&'a str, Option<Meaning>)>,
    /// For each `let` in force, its name's position and what the name meant before.
    shadowed: Vec<(usize, Option<Meaning>)>,
}

impl<'a> Scope<'a> {
    pub fn new() -> Self {
        Self { index: Index::new(16), names: Vec::with_capacity(8), shadowed: Vec::new() }
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.index.find(Index::hash(name), |at| self.names[at].0 == name)
    }

    pub fn get(&self, name: &str) -> Option<Meaning> {
        self.names[self.position(name)?].1
    }

    /// The names in force.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.names.iter().filter_map(|&(name, meaning)| meaning.map(|_| name))
    }

    /// Binds a name for good. Returns its position and its earlier meaning.
    pub fn define(&mut self, name: &'a str, meaning: Meaning) -> (usize, Option<Meaning>) {
        let at = self.position(name).unwrap_or_else(|| {
            self.index.insert(Index::hash(name), self.names.len());
            self.names.push((name, None));
            self.names.len() - 1
        });
        (at, self.names[at].1.replace(meaning))
    }

    /// Binds a name until [`Self::unwind`].
    pub fn shadow(&mut self, name: &'a str, meaning: Meaning) {
        let earlier = self.define(name, meaning);
        self.shadowed.push(earlier);
    }

    /// Undoes the last `count` calls of [`Self::shadow`].
    pub fn unwind(&mut self, count: usize) {
        for (at, earlier) in self.shadowed.drain(self.shadowed.len() - count..).rev() {
            self.names[at].1 = earlier;
        }
    }
}
