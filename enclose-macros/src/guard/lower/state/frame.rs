//! A call in progress, and the jumps out of it and its loops.

use crate::guard::lower::value::{Binding, Value};
use crate::guard::source::Site;
use enclose_runtime::roundoff::Id;
use std::collections::BTreeMap;
use syn::Ident;

/// The state of one call.
pub struct Frame<'a> {
    pub site: Site<'a>,
    pub names: Vec<Binding>,
    /// The condition under which the call is made, and under which it then gets here.
    pub entry: Id,
    pub path: Id,
    pub targets: Vec<Target<'a>>,
}

impl<'a> Frame<'a> {
    pub fn new(site: Site<'a>, entry: Id, path: Id) -> Self {
        Self { site, names: Vec::new(), entry, path, targets: Vec::new() }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Jump {
    Return,
    Break,
    Continue,
    /// A `break` out of a labelled block, which must name the label.
    Leave,
}

/// Somewhere to jump to, and the ways of getting there so far.
pub struct Target<'a> {
    pub jump: Jump,
    pub label: Option<&'a Ident>,
    pub exits: Vec<Exit<'a>>,
}

/// The state on one path.
pub struct Exit<'a> {
    pub path: Id,
    pub store: BTreeMap<usize, Value<'a>>,
    pub value: Value<'a>,
}
