//! The whole state of a pass, and how it adds checks and counts its work.

use super::captures::Captures;
use super::coverage::Coverage;
use super::frame::Frame;
use super::guesses::Guesses;
use super::matching::Matching;
use super::parts::Parts;
use crate::guard::collect::Guards;
use crate::guard::contract::Contract;
use crate::guard::lower::infer::Inference;
use crate::guard::lower::limits::{MAX_DEPTH, MAX_NODES, MAX_STEPS};
use crate::guard::lower::lowered::Lowered;
use crate::guard::lower::step::{Step, refuse};
use crate::guard::lower::value::{Value, Veil};
use crate::guard::source::{Items, Site, Type};
use enclose_runtime::roundoff::{Check, Id, Program};
use proc_macro2::Span;
use std::collections::{BTreeMap, HashMap, HashSet};

/// The value of a condition that is always false.
const NEVER: f64 = 0.0;

pub struct Lowering<'a, 'b> {
    pub items: &'b mut Items<'a>,
    pub types: &'b mut Inference,
    pub contract: &'a Contract,
    /// Where the guarded function stands.
    pub site: Site<'a>,
    pub guards: &'a Guards,
    pub out: Lowered,
    pub checks: HashSet<Check>,
    pub obliged: HashSet<String>,
    /// The addresses of the syntax whose attributes are known to leave it as it is.
    pub plain: HashSet<usize>,
    pub inputs: HashMap<String, Id>,
    pub constants: HashMap<*const syn::Expr, Value<'a>>,
    pub store: BTreeMap<usize, Value<'a>>,
    pub cells: usize,
    /// The types of the cells that were declared as references, with no value yet.
    pub reference_types: HashMap<usize, Type<'a>>,
    pub coverage: Coverage<'a>,
    pub frame: Frame<'a>,
    pub steps: usize,
    pub depth: usize,
    /// Whether this is the value of a `const`, which rustc rounds once and for all.
    pub folding: bool,
    pub matching: Matching,
    pub guesses: Guesses<'a>,
    pub parts: Parts<'a>,
    pub captures: Captures<'a>,
    /// The bounds behind which the function in hand has values.
    pub veils: Vec<Veil>,
    /// Those behind which a field or a constant has one.
    pub lasting_veils: Vec<Veil>,
    /// The types that the checks name from another module.
    pub witnesses: Vec<String>,
    /// How many assignments have changed where a reference points.
    pub redirections: usize,
    /// The operations that may give either zero, and whether each has a node of its own.
    pub zeros: Vec<Id>,
    pub zeros_apart: bool,
}

impl Lowering<'_, '_> {
    pub fn program(&mut self) -> &mut Program {
        &mut self.out.kernel.program
    }

    /// The value of a node that is a constant.
    pub fn constant(&self, id: Id) -> Option<f64> {
        self.out.kernel.program.value(id)
    }

    /// The condition under which the guarded function gets here.
    pub fn reached(&mut self) -> Id {
        self.out.kernel.program.and(self.frame.entry, self.frame.path)
    }

    /// Demands that `operation` is finite here or, without one, that `condition` is false here.
    pub fn demand(&mut self, condition: Id, operation: Option<Id>, span: Span, what: &str) {
        let reached = self.reached();
        let check = Check { when: self.program().and(reached, condition), operation };
        if self.constant(check.when) != Some(NEVER) && self.checks.insert(check) {
            self.out.kernel.checks.push(check);
            self.out.hazards.push((span, what.to_owned()));
        }
    }

    /// Demands that the function does not get here.
    pub fn forbid(&mut self, span: Span, what: &str) {
        self.demand(self.frame.path, None, span, what);
    }

    /// Counts one expression against the limits.
    pub fn spend(&mut self, span: impl FnOnce() -> Span) -> Step<()> {
        self.steps += 1;
        let limit = if self.depth > MAX_DEPTH {
            "calls and expressions nest more than 256 deep here: \
             give a recursion a constant depth, and split a long expression with `let`"
        } else if self.steps > MAX_STEPS || self.out.kernel.program.size() > MAX_NODES {
            "with its loops unrolled, the function passes the limit of 50,000 operations or \
             1,000,000 expressions: guard a smaller part, such as one turn of the loop"
        } else {
            return Ok(());
        };
        refuse(span(), limit)
    }
}
