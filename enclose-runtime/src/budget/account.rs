//! One account of boxes and time for all the methods that work on a problem.

use super::{Deadline, Options, Progress, Stop};
use crate::number::meter;
use num_bigint::BigInt;

/// The fuel that a call may always have, and the most for each box of the budget. With the default
/// budget, that is a few seconds' worth.
const FUEL_LIMIT: (u64, u64) = (100_000, 16);

/// What each node of the problem adds for all attempts together, since a long claim may have many parts.
const FUEL_PER_NODE: u64 = 2_000;

/// An attempt pays one in this many units of the meter's work, and the reserve pays all. The
/// attempts' fuel sets the order of methods, and a costly one that nearly succeeds should go on.
const METERED_SHARE: u64 = 8;

/// What is left to spend.
///
/// Every subgoal of an exact method counts as a box. Since these differ in cost by orders of
/// magnitude, they also burn *fuel*, about one unit per exact multiplication. Fuel is handed out
/// for one attempt at a time and, unlike a clock, gives the same result on every run.
/// Long numbers and polynomials burn what the [`meter`] counts, on top of the callers' estimates.
pub(crate) struct Budget<'a> {
    pub options: &'a Options,
    boxes: u64,
    fuel: u64,
    /// The fuel that is left for all attempts.
    reserve: u64,
    /// The meter's reading when its work was last paid for.
    metered: u64,
    gap: f64,
}

impl<'a> Budget<'a> {
    /// The budget for a problem of this many nodes. It starts with no fuel.
    pub fn new(options: &'a Options, nodes: usize) -> Self {
        let allowance = FUEL_PER_NODE * nodes as u64;
        let reserve = most_fuel(options).saturating_add(allowance);
        Self { reserve, ..Self::with_fuel(options, 0) }
    }

    /// The budget for one attempt.
    pub fn with_fuel(options: &'a Options, fuel: u64) -> Self {
        let metered = meter::reading();
        Self { options, boxes: 0, fuel, reserve: fuel, metered, gap: f64::INFINITY }
    }

    pub fn deadline(&self) -> Deadline {
        self.options.deadline
    }

    /// The boxes spent.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    pub fn boxes_left(&self) -> u64 {
        self.options.box_budget().saturating_sub(self.boxes)
    }

    /// Starts an attempt.
    pub fn refuel(&mut self, fuel: u64) {
        self.burn(0);
        self.fuel = fuel.min(most_fuel(self.options)).min(self.reserve);
    }

    /// Takes away half of the fuel, to be given back by [`restore`](Self::restore).
    pub fn hold_back(&mut self) -> u64 {
        let held = self.fuel / 2;
        self.fuel -= held;
        held
    }

    pub fn restore(&mut self, held: u64) {
        self.fuel += held;
    }

    pub fn fuel(&self) -> u64 {
        self.fuel
    }

    pub fn reserve(&self) -> u64 {
        self.reserve
    }

    pub fn has_fuel(&self) -> bool {
        self.fuel > 0
    }

    /// Whether a box of this depth may be bisected.
    pub fn may_bisect(&self, depth: u32) -> bool {
        self.options.max_depth.is_none_or(|limit| depth < limit)
    }

    /// Sets the gap that the monitor is told of.
    pub fn report_gap(&mut self, gap: f64) {
        self.gap = gap;
    }

    /// The user's budget that has run out, if any.
    pub fn stop(&self) -> Option<Stop> {
        if let Some(monitor) = &self.options.monitor {
            monitor.report(Progress { boxes: self.boxes, gap: self.gap });
        }
        Stop::at(self.deadline()).or((self.boxes_left() == 0).then_some(Stop::MaxBoxes))
    }

    /// Pays for one box that takes `work`. Returns `false` if it cannot be afforded.
    pub fn step(&mut self, work: usize) -> bool {
        let affordable = self.burn(work) && self.stop().is_none();
        self.boxes += u64::from(affordable);
        affordable
    }

    /// Pays for `work` inside a box. Returns `false` once the fuel or the time is gone.
    pub fn burn(&mut self, work: usize) -> bool {
        let done = meter::reading() - std::mem::replace(&mut self.metered, meter::reading());
        // Work that cannot be afforded is not done, so it takes nothing more from the reserve.
        let estimated = self.fuel.min(work as u64);
        self.reserve = self.reserve.saturating_sub(estimated + done);
        let left = self.fuel.saturating_sub(estimated + done / METERED_SHARE).min(self.reserve);
        self.fuel = if self.deadline().has_passed() { 0 } else { left };
        self.fuel > 0
    }

    /// Pays for a step that can be left out. If it would take most of the fuel, it takes none.
    pub fn afford(&mut self, work: u64) -> bool {
        work <= self.fuel / 2 && self.burn(usize::try_from(work).unwrap_or(usize::MAX))
    }

    /// The product of two integers, once it is paid for. Only long ones cost anything.
    pub fn product(&mut self, a: &BigInt, b: &BigInt) -> Option<BigInt> {
        self.pay_for_product(a.bits(), b.bits()).then(|| a * b)
    }

    /// Pays for a product of integers of these lengths, or for the matching quotient.
    pub fn pay_for_product(&mut self, first_bits: u64, second_bits: u64) -> bool {
        let work = meter::product(first_bits, second_bits);
        work == 0 || self.burn(usize::try_from(work).unwrap_or(usize::MAX))
    }

    /// Options for a search of at most `boxes` boxes within what is left.
    pub fn share(&self, boxes: u64) -> Options {
        let mut options = self.options.clone();
        options.max_boxes = Some(boxes.min(self.boxes_left()));
        options
    }

    /// Pays for what a budget of its own has burnt, the meter's work included.
    pub fn repay(&mut self, fuel: u64) {
        self.metered = meter::reading();
        self.burn(usize::try_from(fuel).unwrap_or(usize::MAX));
    }

    /// Records a search that ran on a [`share`](Self::share).
    pub fn charge(&mut self, boxes: u64) {
        self.boxes = self.boxes.saturating_add(boxes);
    }
}

/// A small `max_boxes` asks for a short run, so it limits the fuel.
fn most_fuel(options: &Options) -> u64 {
    let (least, per_box) = FUEL_LIMIT;
    options.box_budget().saturating_mul(per_box).max(least)
}
