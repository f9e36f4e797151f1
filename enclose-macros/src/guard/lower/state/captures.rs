//! The assignments that may change what a closure has captured.

use crate::guard::lower::value::{Closure, Place, Value};
use enclose_runtime::roundoff::Id;

/// What has happened since each closure was made.
#[derive(Default)]
pub struct Captures<'a> {
    pub made: usize,
    /// The closures that are running, by their numbers.
    pub running: Vec<usize>,
    pub assignments: Vec<Assignment<'a>>,
}

/// An assignment to something that a closure may have moved, or to a reference.
#[derive(Clone)]
pub struct Assignment<'a> {
    pub place: Place,
    /// The whole variable before it.
    pub old: Value<'a>,
    pub when: Id,
    /// How many closures had been made, and which of them were running.
    pub made: usize,
    pub running: Vec<usize>,
}

impl<'a> Captures<'a> {
    /// What other code has assigned in a cell since a closure was made.
    pub fn since(
        &self,
        closure: &Closure<'a>,
        cell: usize,
    ) -> impl Iterator<Item = &Assignment<'a>> {
        let number = closure.number;
        self.assignments.iter().filter(move |it| {
            it.place.cell == cell && it.made >= number && !it.running.contains(&number)
        })
    }
}
