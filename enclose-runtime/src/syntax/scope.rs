//! What each name means at the point being parsed, and which names are used.

use crate::graph::{Index, NodeId};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Meaning {
    Value { node: NodeId, is_condition: bool },
    Array(Rc<Array>),
}

/// Numbers by rows: the last index runs fastest.
pub(super) struct Array {
    pub lengths: Vec<usize>,
    pub elements: Vec<NodeId>,
}

impl Array {
    /// As in `x[1][0]`, or the name alone if there are no lengths.
    pub fn element_name(name: &str, lengths: &[usize], position: usize) -> String {
        let (mut element, mut stride) = (name.to_owned(), lengths.iter().product::<usize>());
        for length in lengths {
            stride /= length;
            element += &format!("[{}]", position / stride % length);
        }
        element
    }
}

/// One variable, array, index or `let`.
struct Binding {
    meaning: Meaning,
    declared: Range<usize>,
    /// Whether it would be reported if nothing used it from here on.
    is_unused: bool,
}

pub(super) struct Scope<'a> {
    index: Index,
    /// Each name, with the position of its binding in force.
    names: Vec<(&'a str, Option<usize>)>,
    bindings: Vec<Binding>,
    /// For each `let` in force, its name's position and the binding that it hides.
    shadowed: Vec<(usize, Option<usize>)>,
}

impl<'a> Scope<'a> {
    pub fn new() -> Self {
        let (names, bindings) = (Vec::with_capacity(8), Vec::with_capacity(8));
        Self { index: Index::new(16), names, bindings, shadowed: Vec::new() }
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.index.find(Index::hash(name), |at| self.names[at].0 == name)
    }

    fn binding(&self, name: &str) -> Option<usize> {
        self.names[self.position(name)?].1
    }

    pub fn has(&self, name: &str) -> bool {
        self.binding(name).is_some()
    }

    /// Where the binding of a name is declared.
    pub fn declaration(&self, name: &str) -> Option<usize> {
        Some(self.bindings[self.binding(name)?].declared.start)
    }

    /// What a name means, without counting that as a use.
    pub fn meaning(&self, name: &str) -> Option<&Meaning> {
        Some(&self.bindings[self.binding(name)?].meaning)
    }

    /// What a name means. It counts as used from here on.
    pub fn read(&mut self, name: &str) -> Option<Meaning> {
        let at = self.binding(name)?;
        self.bindings[at].is_unused = false;
        Some(self.bindings[at].meaning.clone())
    }

    /// The names in force.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.names.iter().filter_map(|&(name, binding)| binding.map(|_| name))
    }

    /// Where the names are declared that were never read, but for those that start with `_`.
    pub fn into_unused(self) -> Vec<Range<usize>> {
        self.bindings
            .into_iter()
            .filter(|binding| binding.is_unused)
            .map(|binding| binding.declared)
            .collect()
    }

    /// Binds a name for good, and returns its position and the binding that it hides.
    pub fn define(
        &mut self,
        name: &'a str,
        declared: Range<usize>,
        needs_use: bool,
        meaning: Meaning,
    ) -> (usize, Option<usize>) {
        let at = self.position(name).unwrap_or_else(|| {
            self.index.insert(Index::hash(name), self.names.len());
            self.names.push((name, None));
            self.names.len() - 1
        });
        let hidden = self.names[at].1.replace(self.bindings.len());
        self.bindings.push(Binding {
            meaning,
            declared,
            is_unused: needs_use && !name.starts_with('_'),
        });
        (at, hidden)
    }

    /// Binds a name until [`Self::unwind`].
    pub fn shadow(
        &mut self,
        name: &'a str,
        declared: Range<usize>,
        needs_use: bool,
        meaning: Meaning,
    ) {
        let hidden = self.define(name, declared, needs_use, meaning);
        self.shadowed.push(hidden);
    }

    /// Undoes the last `count` calls of [`Self::shadow`].
    pub fn unwind(&mut self, count: usize) {
        for (at, hidden) in self.shadowed.drain(self.shadowed.len() - count..).rev() {
            let binding = std::mem::replace(&mut self.names[at].1, hidden);
            // The terms of a long sum leave nothing behind.
            let last = self.bindings.len() - 1;
            self.bindings.pop_if(|spent| binding == Some(last) && !spent.is_unused);
        }
    }
}
