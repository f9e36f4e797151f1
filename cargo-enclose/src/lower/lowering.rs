//! What the lowering of one function keeps: its kernel so far, its objects and its checks.

use super::memory::Contents;
use super::state::{State, all};
use crate::bits::{Builder, ObjectId};
use crate::ir::{Function, Module, Place};
use enclose_runtime::roundoff::{Check, Id, Settings};
use std::collections::HashMap;
use std::rc::Rc;

/// The most nodes of a kernel, and the most instructions that are run.
const MAX_NODES: usize = 200_000;
const MAX_STEPS: u64 = 20_000_000;
/// The clock is read once in so many instructions.
const STEPS_PER_LOOK: u64 = 16;

/// What it means that a check fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The function panics, or ends the process.
    Panic,
    /// A result is a NaN or an infinity.
    NotFinite,
    Undefined,
    Unmodelled,
    /// A loop or a recursion goes on beyond where it was unrolled.
    Unfinished,
}

/// What a check is about.
#[derive(Clone, Debug)]
pub struct Hazard {
    pub kind: Kind,
    pub what: String,
    /// From the innermost function outward.
    pub places: Vec<Place>,
}

/// Why a lowering gave no kernel.
#[derive(Clone, Debug, PartialEq)]
pub enum Halt {
    Late,
    TooLarge,
    /// No input meets the `where` clause.
    Vacuous,
    Unsupported(String),
}

pub enum Object {
    Slot {
        size: u64,
        alignment: u64,
    },
    /// A function or a global, and the contents of a constant once they are read.
    Symbol(String, Option<Constant>),
}

#[derive(Clone)]
pub struct Constant {
    pub size: u64,
    pub alignment: u64,
    pub contents: Rc<Contents>,
}

pub struct Lowering<'a> {
    pub module: &'a Module,
    pub settings: &'a Settings,
    pub builder: Builder,
    pub state: State,
    pub objects: Vec<Object>,
    pub symbols: HashMap<String, ObjectId>,
    pub functions: HashMap<String, Rc<Function>>,
    /// One for each of the kernel's checks.
    pub hazards: Vec<Hazard>,
    /// The calls that are open, and the location in each.
    pub stack: Vec<(Rc<Function>, Option<usize>)>,
    /// How often a loop is unrolled while the inputs decide whether it goes on.
    pub turns: usize,
    /// The ulps that the attribute gives, and the most that a library function called so far needs.
    pub given_ulps: Option<f64>,
    pub needed_ulps: Option<f64>,
    pub halt: Option<Halt>,
    pub steps: u64,
}

impl Lowering<'_> {
    /// Counts a step, and tells whether the lowering may go on.
    pub fn step(&mut self) -> bool {
        self.steps += 1;
        if self.steps > MAX_STEPS || self.builder.kernel.program.size() > MAX_NODES {
            self.halt = Some(Halt::TooLarge);
        } else if self.steps.is_multiple_of(STEPS_PER_LOOK) && self.settings.is_late() {
            self.halt = Some(Halt::Late);
        }
        self.halt.is_none()
    }

    /// Demands that a condition never holds on the branch in hand.
    ///
    /// Whatever is lowered later may take it that it did not. Up to the first check that fails on
    /// some input every value is right, so that check fails in the kernel too.
    pub fn forbid(&mut self, condition: Id, kind: Kind, what: &str) {
        if !self.builder.may_hold(condition) {
            return;
        }
        let path = all(&mut self.builder, &self.state.path);
        let when = self.builder.and(path, condition);
        let places = self.stack.iter().rev().flat_map(|(function, location)| {
            let bare = Place { function: function.name.clone(), source: None };
            Some(self.module.places(*location)).filter(|it| !it.is_empty()).unwrap_or(vec![bare])
        });
        self.hazards.push(Hazard {
            kind,
            what: what.to_owned(),
            places: places.take(MAX_PLACES).collect(),
        });
        self.builder.kernel.checks.push(Check { when, operation: None });
    }

    pub fn add_object(&mut self, object: Object) -> ObjectId {
        self.objects.push(object);
        self.objects.len() - 1
    }

    /// A new stack slot, which is live and holds `undef`.
    pub fn add_slot(&mut self, size: u64, alignment: u64) -> ObjectId {
        let id = self.add_object(Object::Slot { size, alignment });
        self.state.slots.insert(id, Rc::default());
        id
    }
}

/// How many callers a check remembers.
const MAX_PLACES: usize = 16;
