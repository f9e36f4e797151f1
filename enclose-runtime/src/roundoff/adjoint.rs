//! The backward sweep, and the mean-value form of a node's floats.

use super::cell::Decision;
use super::evaluator::Evaluator;
use super::float::Fault;
use super::op::Node;
use super::real::{defined_part, slopes};
use super::rough::Rough;
use super::rounding::rounding;
use super::slot::Slot;
use super::{Floats, Format, Id, Op};

impl Evaluator<'_> {
    /// The deviation of `root` under the latest linear form: every node's own part, weighted by
    /// the sum over its paths to the root of the product of their slopes.
    pub fn sweep(&mut self, root: Id) -> Rough {
        self.sweep_from(root, None)
    }

    /// The same for `root` less an earlier node, if one is given.
    fn sweep_from(&mut self, root: Id, less: Option<Id>) -> Rough {
        let order = &self.order[..self.order.partition_point(|&id| id <= root)];
        let slots = &mut self.slots[..];
        let mut next = 0;
        while next < order.len() {
            slots[order[next]].adjoint = Rough::ZERO;
            next += 1;
        }
        slots[root].adjoint = Rough::ONE;
        if let Some(less) = less {
            slots[less].adjoint = Rough::point(-1.0);
        }
        let mut sum = Rough::ZERO;
        while next > 0 {
            next -= 1;
            let id = order[next];
            let (node, adjoint) = (&self.nodes[id], slots[id].adjoint);
            if adjoint.is_zero() {
                continue;
            }
            sum = sum + adjoint * slots[id].own;
            let mut place = if slots[id].opaque { 0 } else { node.arity };
            while place > 0 {
                place -= 1;
                let share = slots[id].slopes[place] * adjoint;
                let operand = &mut slots[node.args[place]];
                operand.adjoint = operand.adjoint + share;
            }
        }
        sum
    }

    /// Sets the slopes of every node over its operands' floats.
    pub fn linearize(&mut self) {
        let slots = &mut self.slots[..];
        for &id in &self.order {
            let node = &self.nodes[id];
            let (a, b, c) = (&slots[node.args[0]], &slots[node.args[1]], &slots[node.args[2]]);
            let (zero, one) = (Rough::ZERO, Rough::ONE);
            let found = match node.op {
                _ if node.arity == 0 || !matches!(slots[id].fault, Fault::No) => None,
                Op::Select if a.value.lo > 0.0 => Some([zero, one, zero]),
                Op::Select if a.value.hi == 0.0 => Some([zero, zero, one]),
                op => slopes(op, &[Rough::of(a.value), Rough::of(b.value), Rough::of(c.value)]),
            };
            let slot = &mut slots[id];
            (slot.opaque, slot.own) = (found.is_none(), zero);
            slot.slopes = found.unwrap_or([zero; 3]);
        }
    }

    /// Narrows the floats of `root` by the mean-value form that is best for one end. It needs
    /// `linearize`, and leaves its centre in the slots. `None` if the cell holds no input.
    pub fn tighten(&mut self, root: Id, upper: bool) -> Option<()> {
        self.sweep(root);
        let deviation = self.deviation(root, upper);
        let slot = &mut self.slots[root];
        let range = Rough::point(slot.center) + deviation;
        slot.value = slot.value.within(self.nodes[root].format, range.lo, range.hi)?;
        Some(())
    }

    /// Sets `jump` for each choice that rounding flips on the whole cell.
    ///
    /// There the compared floats lie within a rounding error of each other, however wide the box.
    /// A form that takes them as variables of their own sees that the branches meet.
    pub fn bound_jumps(&mut self) {
        let flipped = |decision: &&Decision| decision.ideal == Some(!decision.float);
        let compared = |decision: &Decision| self.nodes[decision.comparison].args;
        let pinned: Vec<_> = self.decisions.iter().filter(flipped).flat_map(compared).collect();
        if pinned.is_empty() {
            return;
        }
        self.linearize();
        pinned.into_iter().for_each(|id| self.slots[id].opaque = true);
        for place in 0..self.result_order.len() {
            let id = self.result_order[place];
            let Node { op: Op::Select, args: [condition, a, b], .. } = self.nodes[id] else {
                continue;
            };
            let Slot { value, ideal, .. } = self.slots[condition];
            if value.is_point() && ideal.is_point() && value != ideal {
                let (later, earlier) = (a.max(b), a.min(b));
                self.sweep_from(later, Some(earlier));
                let deviation = self.deviation(later, true);
                let [first, second] =
                    [later, earlier].map(|id| Rough::point(self.slots[id].center));
                let jump = first - second + deviation;
                self.slots[id].jump = if a > b { jump } else { jump.neg() };
            }
        }
    }

    /// How far the floats of what was last swept, up to `root`, lie from their centre.
    ///
    /// Each node has a centre within its range, so the slopes hold between centres and floats:
    /// float - centre = slopes · (operands' floats - their centres) + rounding + residual, where
    /// the residual is the exact result on the operands' centres less the node's centre.
    fn deviation(&mut self, root: Id, upper: bool) -> Rough {
        let slots = &mut self.slots[..];
        let mut sum = Rough::ZERO;
        for &id in self.order.iter().take_while(|&&id| id <= root) {
            let (node, value, adjoint) = (&self.nodes[id], slots[id].value, slots[id].adjoint);
            let (center, own);
            if slots[id].opaque {
                center = best_center(value, if upper { adjoint } else { adjoint.neg() });
                own = Rough::of(value) - Rough::point(center);
            } else {
                let (a, b, c) = (&slots[node.args[0]], &slots[node.args[1]], &slots[node.args[2]]);
                let (x, y) = (Rough::point(a.center), Rough::point(b.center));
                let exact = match node.op {
                    Op::Select if a.value.lo > 0.0 => y,
                    Op::Select => Rough::point(c.center),
                    Op::Add => x + y,
                    Op::Sub => x - y,
                    Op::Mul => x * y,
                    Op::Div => x / y,
                    _ => defined_part(node, &[a.center, b.center, c.center].map(Floats::point))
                        .0
                        .into(),
                };
                center = inside(value, exact.lo * 0.5 + exact.hi * 0.5);
                let rounded = match node.format {
                    Format::Exact => Rough::ZERO,
                    _ => rounding(node, &[a.value, b.value, c.value], [0.0; 3], value, self.ulps),
                };
                own = exact - Rough::point(center) + rounded;
            }
            slots[id].center = center;
            sum = sum + adjoint * own;
        }
        sum
    }
}

/// The finite number in `range` that is nearest `x`.
fn inside(range: Floats, x: f64) -> f64 {
    let x = if x > range.lo { x } else { range.lo };
    let x = if x < range.hi { x } else { range.hi };
    if x.is_finite() { x } else { 0f64.max(range.lo).min(range.hi) }
}

/// The centre that makes the upper end of `slope * (range - centre)` least (Baumann).
fn best_center(range: Floats, slope: Rough) -> f64 {
    let center = if slope.lo >= 0.0 {
        range.hi
    } else if slope.hi <= 0.0 {
        range.lo
    } else {
        (slope.hi * range.hi - slope.lo * range.lo) / slope.width()
    };
    inside(range, center)
}
