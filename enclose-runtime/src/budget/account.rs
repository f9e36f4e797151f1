//! The one account of a call: boxes, fuel, time, memory, progress and Ctrl-C.

use super::{Deadline, Options, Progress, Stop};
use crate::error::Error;
use crate::number::{check_floats, meter};

const DEFAULT_MAX_BOXES: u64 = 1_000_000;

/// The bytes that the open boxes of one call may take.
const QUEUE_MEMORY: usize = 512 << 20;

/// The fuel that a call may always have, and the most for each box of the budget. With the default
/// budget, that is a few seconds' worth.
const LEAST_FUEL: u64 = 100_000;
const FUEL_PER_BOX: u64 = 16;

/// What each node of the problem adds for all attempts together, since a long claim may have many parts.
const FUEL_PER_NODE: u64 = 2_000;

/// An attempt pays one in this many units of the meter's work, and the reserve pays all. The
/// attempts' fuel sets the order of methods, and a costly one that nearly succeeds should go on.
const METERED_SHARE: u64 = 8;

/// A step could not be paid for. Nothing about the problem follows from that.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spent;

/// What is left to spend. A stage or a thread works on a [`part`](Self::part) of it.
///
/// Every subgoal of an exact method counts as a box. Since these differ in cost by orders of
/// magnitude, they also burn *fuel*, about one unit per exact multiplication. Fuel is handed out
/// for one attempt at a time and, unlike a clock, gives the same result on every run.
/// Long numbers and polynomials burn what the [`meter`] counts, on top of the callers' estimates.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    pub options: Options,
    /// Inner loops take a copy, which is all that they need.
    pub deadline: Deadline,
    pub max_boxes: u64,
    /// The bytes that open boxes may take.
    pub memory: usize,
    boxes: u64,
    /// The boxes that the whole had spent when this part began.
    earlier: u64,
    /// The fuel of this attempt, that of all attempts, and what the whole has lent to this part.
    fuel: u64,
    reserve: u64,
    lent: u64,
    /// The meter's reading when its work was last paid for.
    metered: u64,
    gap: f64,
}

impl Budget {
    /// The account of a call that begins now, with no limit on fuel. Every search and proof starts
    /// here, so this also refuses a thread whose floats are not those of IEEE 754.
    pub fn start(options: &Options) -> Result<Self, Error> {
        check_floats()?;
        let deadline = Deadline::on(options.interrupt);
        Ok(Self {
            options: options.clone(),
            deadline: options.timeout.map_or(deadline, |time| deadline.within(time)),
            max_boxes: options.max_boxes.unwrap_or(DEFAULT_MAX_BOXES),
            memory: QUEUE_MEMORY,
            boxes: 0,
            earlier: 0,
            fuel: u64::MAX,
            reserve: u64::MAX,
            lent: 0,
            metered: meter::reading(),
            gap: f64::INFINITY,
        })
    }

    /// An account for at most `boxes` of the boxes that are left, and for this attempt's fuel.
    pub fn part(&self, boxes: u64) -> Self {
        Self {
            max_boxes: boxes.min(self.boxes_left()),
            boxes: 0,
            earlier: self.earlier + self.boxes,
            reserve: self.fuel,
            lent: self.fuel,
            ..self.clone()
        }
    }

    /// A part that has all the boxes left, and ends by `deadline`.
    pub fn until(&self, deadline: Deadline) -> Self {
        let mut part = self.part(u64::MAX);
        part.deadline = deadline;
        part
    }

    /// Pays for what a part has spent.
    pub fn settle(&mut self, part: &Self) {
        self.charge(part.boxes);
        self.metered = part.metered;
        self.pay(part.lent.saturating_sub(part.fuel));
    }

    pub fn is_late(&self) -> bool {
        self.deadline.has_passed()
    }

    /// The boxes spent.
    pub fn boxes(&self) -> u64 {
        self.boxes
    }

    pub fn boxes_left(&self) -> u64 {
        self.max_boxes.saturating_sub(self.boxes)
    }

    /// Records boxes that were evaluated.
    pub fn charge(&mut self, boxes: u64) {
        self.boxes = self.boxes.saturating_add(boxes);
    }

    /// The most bisections along one path.
    pub fn max_depth(&self) -> u32 {
        self.options.max_depth.unwrap_or(u32::MAX)
    }

    /// Whether a box of this depth may be bisected.
    pub fn may_bisect(&self, depth: u32) -> bool {
        self.options.max_depth.is_none_or(|limit| depth < limit)
    }

    /// Tells the monitor of the boxes so far, and of the gap that is left.
    pub fn report(&mut self, gap: f64) {
        self.gap = gap;
        if let Some(monitor) = &self.options.monitor {
            monitor.report(Progress { boxes: self.earlier + self.boxes, gap });
        }
    }

    /// The user's budget that has run out, if any.
    pub fn stop(&self) -> Option<Stop> {
        Stop::at(self.deadline).or((self.boxes_left() == 0).then_some(Stop::MaxBoxes))
    }

    /// From now on fuel comes from a reserve for a problem of this many nodes, by
    /// [`refuel`](Self::refuel). The user's own limits are then not the only ones.
    pub fn ration_fuel(&mut self, nodes: usize) {
        self.reserve = self.most_fuel().saturating_add(FUEL_PER_NODE * nodes as u64);
        (self.fuel, self.lent, self.metered) = (0, 0, meter::reading());
    }

    /// Lifts the limit on fuel, for a method that the user asked for by name.
    pub fn free_fuel(&mut self) {
        (self.fuel, self.reserve, self.lent) = (u64::MAX, u64::MAX, 0);
    }

    /// A small `max_boxes` asks for a short run, so it limits the fuel.
    fn most_fuel(&self) -> u64 {
        self.max_boxes.saturating_mul(FUEL_PER_BOX).max(LEAST_FUEL)
    }

    /// Starts an attempt.
    pub fn refuel(&mut self, fuel: u64) {
        self.pay(0);
        self.fuel = fuel.min(self.most_fuel()).min(self.reserve);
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

    /// Pays for `work` that is done already, and for what the meter has counted.
    pub fn pay(&mut self, work: u64) {
        let done = meter::reading() - std::mem::replace(&mut self.metered, meter::reading());
        // Work that cannot be afforded is not done, so it takes nothing more from the reserve.
        let estimated = self.fuel.min(work);
        self.reserve = self.reserve.saturating_sub(estimated.saturating_add(done));
        let left = (self.fuel - estimated).saturating_sub(done / METERED_SHARE).min(self.reserve);
        self.fuel = if self.is_late() { 0 } else { left };
    }

    /// Pays for `work` inside a box. Fails once the fuel or the time is gone.
    pub fn burn(&mut self, work: usize) -> Result<(), Spent> {
        self.pay(work as u64);
        if self.fuel > 0 { Ok(()) } else { Err(Spent) }
    }

    /// Pays for one box that takes `work`.
    pub fn step(&mut self, work: usize) -> Result<(), Spent> {
        self.burn(work)?;
        self.report(self.gap);
        if self.stop().is_some() {
            return Err(Spent);
        }
        self.boxes += 1;
        Ok(())
    }

    /// Pays for a step that can be left out. If it would take most of the fuel, it takes none.
    pub fn afford(&mut self, work: u64) -> Result<(), Spent> {
        if work > self.fuel / 2 {
            return Err(Spent);
        }
        self.burn(usize::try_from(work).unwrap_or(usize::MAX))
    }

    /// Pays for a product of integers of these lengths, or for the matching quotient. Only long
    /// ones cost anything.
    pub fn pay_for_product(&mut self, first_bits: u64, second_bits: u64) -> Result<(), Spent> {
        match meter::product(first_bits, second_bits) {
            0 => Ok(()),
            work => self.burn(usize::try_from(work).unwrap_or(usize::MAX)),
        }
    }
}
