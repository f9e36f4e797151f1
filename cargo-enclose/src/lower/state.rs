//! The state of one branch, and how the states of several become one.

use super::memory::Contents;
use super::value::Value;
use crate::bits::{Bits, Builder, ObjectId, TRUE};
use enclose_runtime::number::Rational;
use enclose_runtime::roundoff::{Branch, Id};
use std::collections::BTreeMap;
use std::rc::Rc;

/// A condition on a path, and the share of the ways from there that it stands for.
///
/// Each side of a branch has half. So two states whose shares add up to 1 are all that is left of
/// what their common path led to, and they need no condition of their own once they are merged.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Turn {
    pub condition: Id,
    share: Rational,
}

impl Turn {
    /// One of so many ways.
    pub fn new(condition: Id, ways: usize) -> Self {
        Self { condition, share: Rational::new(1, ways as i64).unwrap_or(Rational::ZERO) }
    }
}

#[derive(Clone, Default)]
pub struct State {
    pub registers: Vec<Option<Value>>,
    /// The stack slots that are live.
    pub slots: BTreeMap<ObjectId, Rc<Contents>>,
    /// The conditions under which control gets here, unless a check has failed on the way. Those of
    /// two states never hold together.
    pub path: Vec<Turn>,
    /// While it runs, the builder has this.
    pub branch: Branch,
}

pub fn all(builder: &mut Builder, path: &[Turn]) -> Id {
    path.iter().fold(TRUE, |all, turn| builder.and(all, turn.condition))
}

impl State {
    fn shared(&self, other: &Self) -> usize {
        self.path.iter().zip(&other.path).take_while(|(a, b)| a == b).count()
    }

    /// One state for all that have come to a block. Those that parted last are merged first, which
    /// keeps the conditions as simple as the source had them. Only the registers that escape are
    /// kept.
    pub fn merge_all(
        mut states: Vec<Self>,
        escapes: &[bool],
        builder: &mut Builder,
    ) -> Option<Self> {
        states.sort_by(|a, b| b.path.cmp(&a.path));
        let mut stack: Vec<Self> = Vec::new();
        while let Some(mut state) = states.pop() {
            let ahead = |state: &Self| states.last().map_or(0, |next| state.shared(next));
            while let Some(earlier) =
                stack.pop_if(|earlier| earlier.shared(&state) >= ahead(&state))
            {
                state = earlier.merge(state, escapes, builder);
            }
            stack.push(state);
        }
        stack.pop()
    }

    fn merge(self, other: Self, escapes: &[bool], builder: &mut Builder) -> Self {
        let shared = self.shared(&other);
        let (own, others) = (&self.path[shared..], &other.path[shared..]);
        let (here, there) = (all(builder, own), all(builder, others));
        let condition = match (own.first(), others.first()) {
            (Some(a), Some(b)) if builder.are_opposite(a.condition, b.condition) => a.condition,
            _ => here,
        };
        let mut path = self.path[..shared].to_vec();
        let [a, b] = [own, others]
            .map(|path| path.iter().fold(Rational::ONE, |all, turn| &all * &turn.share));
        if !(&a + &b).is_one() {
            path.push(Turn { condition: builder.or(here, there), share: &a + &b });
        }

        // Each value takes along the ranges of its own branch.
        builder.branch = self.branch.join(&other.branch);
        let choose = |builder: &mut Builder, a: &Bits, b: &Bits| {
            builder.choose(condition, &a.on(&self.branch), &b.on(&other.branch))
        };
        let mut registers = Vec::with_capacity(escapes.len());
        for ((a, b), &escapes) in self.registers.iter().zip(&other.registers).zip(escapes) {
            registers.push(match (a, b) {
                (Some(a), Some(b)) if a == b => Some(a.clone()),
                (Some(a), Some(b)) if escapes => a.zip(b, &mut |a, b| choose(builder, a, b)).ok(),
                _ => None,
            });
        }
        // A slot that is dead on one side may not be used after it.
        let mut slots = BTreeMap::new();
        for (&id, a) in &self.slots {
            match other.slots.get(&id) {
                Some(b) if Rc::ptr_eq(a, b) => slots.insert(id, a.clone()),
                Some(b) => slots.insert(id, a.merge(b, |a, b| choose(builder, a, b)).into()),
                None => None,
            };
        }
        Self { registers, slots, path, branch: std::mem::take(&mut builder.branch) }
    }
}
