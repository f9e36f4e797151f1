//! One account of boxes and time for all the methods that work on a problem.

use crate::search::{Deadline, Options, Progress, Stop};

/// The fuel that one attempt may always have, and the most for each box of the budget.
const FUEL_LIMIT: (u64, u64) = (100_000, 16);

/// What is left to spend.
///
/// Every subgoal of an exact method counts as a box. Since these differ in cost by orders of
/// magnitude, they also burn *fuel*, about one unit per exact multiplication. Fuel is handed out
/// for one attempt at a time and, unlike a clock, gives the same result on every run.
pub(super) struct Budget<'a> {
    pub options: &'a Options,
    boxes: u64,
    fuel: u64,
    gap: f64,
}

impl<'a> Budget<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self { options, boxes: 0, fuel: 0, gap: f64::INFINITY }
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

    /// A small `max_boxes` asks for a short run, so it limits the fuel as well.
    pub fn refuel(&mut self, fuel: u64) {
        let (least, per_box) = FUEL_LIMIT;
        self.fuel = fuel.min(self.options.box_budget().saturating_mul(per_box).max(least));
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
        self.deadline().stop().or((self.boxes_left() == 0).then_some(Stop::MaxBoxes))
    }

    /// Pays for one box that takes `work`. Returns `false` if it cannot be afforded.
    pub fn step(&mut self, work: usize) -> bool {
        let affordable = self.burn(work) && self.stop().is_none();
        self.boxes += u64::from(affordable);
        affordable
    }

    /// Pays for `work` inside a box. Returns `false` once the fuel or the time is gone.
    pub fn burn(&mut self, work: usize) -> bool {
        self.fuel =
            if self.deadline().has_passed() { 0 } else { self.fuel.saturating_sub(work as u64) };
        self.fuel > 0
    }

    /// Options for a search of at most `boxes` boxes within what is left.
    pub fn share(&self, boxes: u64) -> Options {
        let mut options = self.options.clone();
        options.max_boxes = Some(boxes.min(self.boxes_left()));
        options
    }

    /// Records a search that ran on a [`share`](Self::share).
    pub fn charge(&mut self, boxes: u64) {
        self.boxes = self.boxes.saturating_add(boxes);
    }
}
