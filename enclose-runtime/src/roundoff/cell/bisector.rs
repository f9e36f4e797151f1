//! Chooses where to split a cell. Any choice is sound.
//!
//! The nodes whose widths loosen a bound get the blame, and each passes it to its operands in
//! proportion to how much of its width they cause.

use super::evaluator::Evaluator;
use super::slot::Course;
use super::split::{Cell, FEW_STEPS, Split};
use crate::roundoff::model::{Floats, Format, Id, Op};

/// An input gathers blame along many paths, but a case is settled by one split, so it counts more.
const CASE: f64 = 8.0;
/// A node is split at a step only if its numbers are below this size.
const MAX_STEP: f64 = 1e15;
/// The limits up to which a cell is split on the alternatives of the `where` clause.
const MAX_ALTERNATIVES: usize = 24;
/// The square of this is still finite.
const HUGE: f64 = 1e150;

/// Keeps weights finite, so that sums and quotients of them are numbers.
#[inline(always)]
fn capped(x: f64) -> f64 {
    if x < -HUGE {
        -HUGE
    } else if x < HUGE {
        x
    } else {
        HUGE
    }
}

/// A power of two from one up to below another, about halfway by their exponents. Doubling is exact.
fn power_between(lo: f64, hi: f64) -> f64 {
    let (mut low, mut high) = (lo, hi * 0.5);
    while low * 2.0 < high {
        (low, high) = (low * 2.0, high * 0.5);
    }
    low
}

impl Evaluator<'_> {
    /// The split that should most narrow these nodes. It needs `with_forms`.
    pub fn split_for_values(&mut self, cell: &Cell, roots: &[Id]) -> Option<Split> {
        self.order.iter().for_each(|&id| self.slots[id].blame = 0.0);
        roots.iter().for_each(|&id| self.slots[id].blame = 1.0);
        self.choose(cell, false)
    }

    /// The split that should most tighten the form of `root`. It needs `with_forms`.
    ///
    /// That form is loose by the spread of each slope times the width that it acts on. A node whose
    /// paths cancel gets no blame here, though it does above.
    pub fn split_for_slopes(&mut self, cell: &Cell, root: Id) -> Option<Split> {
        self.weigh(root);
        for &id in &self.order {
            let slot = &mut self.slots[id];
            let (slope, spread) = slot.weight;
            let spread =
                if self.nodes[id].arity == 0 { 2.0 * spread } else { slope.abs() + spread };
            let width = capped(slot.value.hi - slot.value.lo);
            slot.blame = if slot.opaque { capped(spread) * width } else { 0.0 };
        }
        self.choose(cell, false)
    }

    /// The split that should most lower the error bound of `root`. It needs `errors`.
    pub fn split_for_error(&mut self, cell: &Cell, root: Id) -> Option<Split> {
        self.weigh(root);
        let slots = &mut self.slots[..];
        self.order.iter().for_each(|&id| slots[id].blame = 0.0);
        for &id in self.order.iter().take_while(|&&id| id <= root) {
            let (node, slot) = (&self.nodes[id], &slots[id]);
            if slot.weight == (0.0, 0.0) || node.arity == 0 {
                continue;
            }
            // Its own error varies with its value, and its slopes with its operands.
            let weight = capped(slot.weight.0.abs() + slot.weight.1);
            let spread = if slot.opaque {
                1.0
            } else {
                1.0 - slot.value.mignitude() / slot.value.magnitude()
            };
            let own = if slot.own.is_zero() {
                0.0
            } else {
                capped(slot.own.magnitude()) * spread.min(1.0)
            };
            let slopes = slot.slopes;
            slots[id].blame += weight * own;
            for (place, slope) in slopes.iter().enumerate().take(node.arity) {
                let error = slots[node.args[place]].error.magnitude();
                if error > 0.0 && !slope.is_point() {
                    let cause = match node.op {
                        Op::Mul | Op::MulAdd => node.args[1 - place],
                        Op::Div if place == 0 => node.args[1],
                        _ => id,
                    };
                    let blame = weight * capped(slope.width() * error);
                    match node.op {
                        _ if cause != id => slots[cause].blame += blame,
                        Op::Div | Op::Min | Op::Max | Op::Call2(_) => slots[id].blame += blame,
                        _ => slots[node.args[0]].blame += blame,
                    }
                }
            }
        }
        if slots[root].ideal_undefined {
            slots[root].blame = HUGE;
        }
        self.choose(cell, true)
    }

    /// Estimates the slope of `root` in each node, under the latest linear forms.
    fn weigh(&mut self, root: Id) {
        let slots = &mut self.slots[..];
        self.order.iter().for_each(|&id| slots[id].weight = (0.0, 0.0));
        slots[root].weight = (1.0, 0.0);
        let mut next = self.order.len();
        while next > 0 {
            next -= 1;
            let (id, node) = (self.order[next], &self.nodes[self.order[next]]);
            let (middle, spread) = slots[id].weight;
            let mut place =
                if slots[id].opaque || middle == 0.0 && spread == 0.0 { 0 } else { node.arity };
            while place > 0 {
                place -= 1;
                let slope = slots[id].slopes[place];
                let (lo, hi) = (capped(slope.lo()), capped(slope.hi()));
                let (own, own_spread) = ((lo + hi) * 0.5, (hi - lo) * 0.5);
                let added = spread * (own.abs() + own_spread) + middle.abs() * own_spread;
                let weight = &mut slots[node.args[place]].weight;
                *weight = (capped(weight.0 + middle * own), capped(weight.1 + added));
            }
        }
    }

    /// A split on an alternative that the `where` clause leaves open, which makes it a constraint.
    fn split_for_alternatives(&self, cell: &Cell) -> Option<Split> {
        let open = cell.limits.iter().filter_map(|limit| {
            let (node, outcome) = (&self.nodes[limit.node], limit.value.truth());
            let is_choice =
                matches!((node.op, outcome), (Op::Or, Some(true)) | (Op::And, Some(false)));
            let outcomes = node.operands().iter().map(|&id| (id, self.slots[id].value.truth()));
            let is_met = outcomes.clone().any(|(_, other)| other == outcome);
            outcomes.filter(|_| is_choice && !is_met).find(|(_, other)| other.is_none())
        });
        let (id, _) = open.take_while(|_| cell.limits.len() <= MAX_ALTERNATIVES).next()?;
        Some(Split::Condition { id, ideal: false })
    }

    /// The split at the middle step of a rounding to whole numbers, an exponent or an `ulp`, if it
    /// has steps.
    pub fn split_at_step(&self, id: Id) -> Option<Split> {
        let (node, value) = (&self.nodes[id], self.slots[id].value);
        let (Floats { lo, hi, .. }, operand) = (value, self.slots[node.args[0]].value);
        match node.op {
            op if op.is_stepped() && lo < hi && value.magnitude() < MAX_STEP => {
                Some(Split::Step(id, lo.midpoint(hi).floor()))
            }
            Op::Ulp(format) if lo < hi && (operand.lo >= 0.0 || operand.hi <= 0.0) => {
                Some(Split::Step(
                    id,
                    power_between(format.ulp(operand.mignitude()), format.ulp(operand.magnitude())),
                ))
            }
            _ => None,
        }
    }

    /// The split on a node itself, if it has one. The real course has its own steps.
    fn split_on(&self, cell: &Cell, id: Id, for_errors: bool) -> Option<Split> {
        let (node, slot) = (&self.nodes[id], &self.slots[id]);
        let is_real = for_errors && self.course == Course::Real;
        let Floats { lo, hi, .. } = slot.value;
        match node.op {
            Op::Input(i) if self.kernel.inputs[i].count(cell.inputs[i]) > 1.0 => {
                Some(Split::Input(i))
            }
            Op::Whole(_) if !is_real && hi - lo <= FEW_STEPS => self.split_at_step(id),
            Op::Exponent(_) if !is_real => self.split_at_step(id),
            // An infinity that arises here would hide all that is known of the finite floats.
            op if op.can_fault()
                && node.format != Format::Exact
                && !slot.value.is_finite()
                && slot.value.finite_part(node.format).is_some()
                && node.operands().iter().all(|&arg| self.slots[arg].value.is_finite()) =>
            {
                Some(Split::Finite(id))
            }
            op if op.is_test() && node.format != Format::Exact => {
                let ideal = is_real && !slot.error.is_zero() && slot.ideal_limit.is_none();
                (ideal || lo < hi).then_some(Split::Condition { id, ideal })
            }
            _ => None,
        }
    }

    fn choose(&mut self, cell: &Cell, ideal: bool) -> Option<Split> {
        if let Some(split) = self.split_for_alternatives(cell) {
            return Some(split);
        }
        match self.most_blamed(cell, ideal).or_else(|| self.split_for_cases(cell)) {
            Some(split) if !matches!(split, Split::Input(_)) => Some(split),
            // The estimate can miss an input that matters, so a cell that is stuck tries others.
            Some(split) if cell.stalls % 4 != 3 => Some(split),
            _ => self.widest(cell),
        }
    }

    /// Where the cell's own cases settle all that has the blame, what is left to show is that no
    /// input meets them.
    fn split_for_cases(&mut self, cell: &Cell) -> Option<Split> {
        self.order.iter().for_each(|&id| self.slots[id].blame = 0.0);
        for limit in cell.limits.iter().filter(|limit| limit.is_case) {
            self.nodes[limit.node].operands().iter().for_each(|&id| self.slots[id].blame = 1.0);
        }
        self.most_blamed(cell, false)
    }

    fn most_blamed(&mut self, cell: &Cell, ideal: bool) -> Option<Split> {
        let mut best = (0.0, None);
        let mut next = self.order.len();
        while next > 0 {
            next -= 1;
            let id = self.order[next];
            let blame = self.slots[id].blame;
            if blame <= 0.0 {
                continue;
            }
            let Some(split) = self.split_on(cell, id, ideal) else {
                self.pass_on(id, ideal);
                continue;
            };
            let blame = if let Split::Input(_) = split { blame } else { CASE * blame };
            if blame > best.0 {
                best = (blame, Some(split));
            }
        }
        best.1
    }

    fn pass_on(&mut self, id: Id, ideal: bool) {
        let (node, slots) = (&self.nodes[id], &mut self.slots[..]);
        let (mut weights, mut total) = ([0.0; 3], 0.0);
        let mut place = 0;
        while place < node.arity {
            let (slot, operand) = (&slots[id], &slots[node.args[place]]);
            let Floats { lo, hi, .. } = operand.value;
            let open = lo < hi || (ideal && !operand.error.is_zero());
            let width = if lo == hi { 0.0 } else { capped((hi - lo).abs()) };
            weights[place] = match node.op {
                Op::Not | Op::And | Op::Or | Op::Equivalent => f64::from(open),
                Op::Select if place == 0 => 4.0 * f64::from(open),
                Op::Select => {
                    let condition = &slots[node.args[0]];
                    let taken = if ideal { condition.both() } else { condition.value.reals() };
                    f64::from(if place == 1 { taken.hi() > 0.0 } else { taken.lo() == 0.0 })
                }
                Op::Div if slot.opaque => f64::from(place == 1),
                _ if slot.opaque => width,
                // The slopes of the errors are left at zero where the operands are exact.
                Op::Mul | Op::MulAdd if place < 2 => {
                    width * capped(slots[node.args[1 - place]].value.magnitude())
                }
                Op::Div => capped(width / operand.value.magnitude()),
                Op::Add | Op::Sub | Op::MulAdd => width,
                _ if slot.slopes[0].is_zero() && slot.slopes[1].is_zero() => width,
                _ => width * capped(slot.slopes[place].magnitude()),
            };
            if matches!(node.op, Op::Div) && width == 0.0 {
                weights[place] = 0.0;
            }
            total += weights[place];
            place += 1;
        }
        let blame = slots[id].blame;
        while total > 0.0 && place > 0 {
            place -= 1;
            slots[node.args[place]].blame += blame * (weights[place] / total);
        }
    }

    /// The input with the largest share of its whole range, of those that can be split.
    fn widest(&self, cell: &Cell) -> Option<Split> {
        let inputs = &self.kernel.inputs;
        let share = |i: usize| {
            let width = |range: Floats| range.hi * 0.5 - range.lo * 0.5;
            (width(cell.inputs[i]) / width(inputs[i].range)).max(0.0)
        };
        let open =
            self.inputs.iter().map(|&(i, _)| i).filter(|&i| inputs[i].count(cell.inputs[i]) > 1.0);
        open.max_by(|&i, &j| share(i).total_cmp(&share(j))).map(Split::Input)
    }
}
