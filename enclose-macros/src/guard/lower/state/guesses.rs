//! The number types that rustc may have to confirm.

use crate::guard::lower::infer::Ty;
use crate::guard::lower::value::Source;
use enclose_runtime::roundoff::Id;
use proc_macro2::Span;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Guesses<'a> {
    /// The literal with its sign, or the call, that each variable belongs to.
    pub values: BTreeMap<Ty, (usize, Span)>,
    pub outside: BTreeMap<Ty, Source<'a>>,
    /// For each type that is not known, the integers that it must hold.
    pub held: BTreeMap<Ty, (BTreeSet<Id>, Span)>,
    /// The types that must be exactly what was inferred.
    pub exact: BTreeSet<Ty>,
}
