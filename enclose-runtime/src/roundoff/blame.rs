//! Chooses where to split a cell. Any choice is sound.
//!
//! The nodes whose widths loosen a bound get the blame, and each passes it to its operands in
//! proportion to how much of its width they cause.

use super::cell::{Cell, Split};
use super::evaluator::Evaluator;
use super::rough::Rough;
use super::{Floats, Format, Id, Op};

/// Keeps weights finite, so that sums and quotients of them are numbers.
fn capped(x: f64) -> f64 {
    if x < 1e150 { x } else { 1e150 }
}

impl Evaluator<'_> {
    /// The split that should most narrow these nodes. It needs `linearize`.
    pub fn split_for_values(&mut self, cell: &Cell, roots: &[Id]) -> Option<Split> {
        self.order.iter().for_each(|&id| self.slots[id].blame = 0.0);
        roots.iter().for_each(|&id| self.slots[id].blame = 1.0);
        self.choose(cell, false)
    }

    /// The split that should most tighten the mean-value form of `root`. It needs `linearize`.
    ///
    /// That form is loose by the spread of each slope times the width that it acts on. A node whose
    /// paths cancel gets no blame here, though it does above.
    pub fn split_for_slopes(&mut self, cell: &Cell, root: Id) -> Option<Split> {
        self.sweep(root);
        for &id in &self.order {
            let slot = &mut self.slots[id];
            let spread =
                if self.nodes[id].arity == 0 { slot.adjoint.width() } else { slot.adjoint.mag() };
            let width = capped(slot.value.hi - slot.value.lo);
            slot.blame = if slot.opaque && id <= root { capped(spread) * width } else { 0.0 };
        }
        self.choose(cell, false)
    }

    /// The split that should most lower the error bound of `root`. It needs `evaluate_errors`.
    pub fn split_for_error(&mut self, cell: &Cell, root: Id) -> Option<Split> {
        self.sweep(root);
        let slots = &mut self.slots[..];
        self.order.iter().for_each(|&id| slots[id].blame = 0.0);
        for &id in self.result_order.iter().take_while(|&&id| id <= root) {
            let (node, slot) = (&self.nodes[id], &slots[id]);
            if slot.adjoint.is_zero() || node.arity == 0 {
                continue;
            }
            // Its own error varies with its value, and its slopes with its operands.
            let weight = capped(slot.adjoint.mag());
            let spread = if slot.opaque { 1.0 } else { 1.0 - slot.value.mig() / slot.value.mag() };
            let own =
                if slot.own.is_zero() { 0.0 } else { capped(slot.own.mag()) * spread.min(1.0) };
            let slopes = slot.slopes;
            slots[id].blame += weight * own;
            for (place, slope) in slopes.iter().enumerate().take(node.arity) {
                let error = slots[node.args[place]].error.mag();
                if error > 0.0 && slope.lo < slope.hi {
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
            slots[root].blame = capped(f64::INFINITY);
        }
        self.choose(cell, true)
    }

    fn choose(&mut self, cell: &Cell, ideal: bool) -> Option<Split> {
        let mut best = (0.0, None);
        let mut next = self.order.len();
        while next > 0 {
            next -= 1;
            let id = self.order[next];
            let (node, slot) = (&self.nodes[id], &self.slots[id]);
            let blame = slot.blame;
            if blame <= 0.0 {
                continue;
            }
            let split = match node.op {
                Op::Input(i) if self.kernel.inputs[i].count(cell.inputs[i]) > 1.0 => {
                    Split::Input(i)
                }
                Op::Less | Op::Negative
                    if node.format != Format::Exact && slot.decision.is_none() =>
                {
                    Split::Comparison { id, ideal: ideal && !slot.error.is_zero() }
                }
                _ => {
                    self.pass_on(id, ideal);
                    continue;
                }
            };
            // An input gathers blame along many paths, but a comparison is settled by one split.
            let blame = if let Split::Input(_) = split { blame } else { 8.0 * blame };
            if blame > best.0 {
                best = (blame, Some(split));
            }
        }
        match best.1 {
            Some(split @ Split::Comparison { .. }) => Some(split),
            // The estimate can miss an input that matters, so a cell that is stuck tries others.
            Some(split) if cell.stalls % 4 != 3 => Some(split),
            _ => self.widest(cell),
        }
    }

    fn pass_on(&mut self, id: Id, ideal: bool) {
        let (node, slots) = (&self.nodes[id], &mut self.slots[..]);
        let (mut weights, mut total) = ([0.0; 3], 0.0);
        let mut place = 0;
        while place < node.arity {
            let (slot, operand) = (&slots[id], &slots[node.args[place]]);
            let Floats { lo, hi } = operand.value;
            let open = lo < hi || (ideal && !operand.error.is_zero());
            let width = capped(hi - lo);
            weights[place] = match node.op {
                Op::Not | Op::And | Op::Or | Op::Equivalent => f64::from(open),
                Op::Select if place == 0 => 4.0 * f64::from(open),
                Op::Select => {
                    let condition = &slots[node.args[0]];
                    let taken = if ideal { condition.both() } else { Rough::of(condition.value) };
                    f64::from(if place == 1 { taken.hi > 0.0 } else { taken.lo == 0.0 })
                }
                Op::Div if slot.opaque => f64::from(place == 1),
                _ if slot.opaque => width,
                // The slopes of the errors are left at zero where the operands are exact.
                Op::Mul | Op::MulAdd if place < 2 => {
                    width * capped(slots[node.args[1 - place]].value.mag())
                }
                Op::Div => capped(width / operand.value.mag()),
                Op::Add | Op::Sub | Op::MulAdd => width,
                _ if slot.slopes[0].is_zero() && slot.slopes[1].is_zero() => width,
                _ => width * capped(slot.slopes[place].mag()),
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
