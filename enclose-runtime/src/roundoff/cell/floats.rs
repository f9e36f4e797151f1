//! Runs a program on a cell: the floats that each node can take.

use super::evaluator::Evaluator;
use super::narrow::narrow;
use super::order::Order;
use super::signed::Signed;
use super::slot::{Fault, inherits};
use super::split::Cell;
use crate::roundoff::model::{Floats, Format, Id, Node, Op, compute};
use crate::roundoff::program::Finite;

/// The halvings that look for each end of a cell's inputs.
const SHAVINGS: u32 = 14;
/// The most orders of a cell from which others are derived.
const MAX_CHAINED: usize = 8;
/// Comparing two floats by their structure costs as much as this many terms of a form.
const TERMS_PER_STEP: u64 = 4;

impl Evaluator<'_> {
    /// Bounds the floats on a cell, and narrows its box. `None` if it holds no allowed input.
    pub fn evaluate(&mut self, cell: &mut Cell) -> Option<()> {
        self.load(cell)?;
        self.roundoff = Floats::new(0.0, f64::INFINITY);
        self.pass(false)?;
        if !self.limited.is_empty() {
            self.again()?;
            for &(i, id) in &self.inputs {
                let value = self.slots[id].value;
                let whole = Floats::new(value.lo.ceil() + 0.0, value.hi.floor() + 0.0);
                let narrowed = if self.kernel.inputs[i].whole { whole } else { value };
                cell.inputs[i] = cell.inputs[i].intersect(narrowed)?;
            }
        }
        (self.assumption() != Some(false)).then_some(())
    }

    /// Another pass, which keeps what earlier ones over this cell have found.
    pub fn again(&mut self) -> Option<()> {
        self.pass(true)
    }

    /// Cuts off the ends of a cell's sides where its cases leave no input.
    pub fn shave(&mut self, cell: &mut Cell) -> Option<()> {
        for (i, upper) in self.inputs.clone().into_iter().flat_map(|(i, _)| [(i, false), (i, true)])
        {
            let (input, mut part) = (&self.kernel.inputs[i], cell.clone());
            // The outermost allowed input is in `side`, or further in.
            let mut side = cell.inputs[i];
            part.inputs[i] = Floats::point(if upper { side.hi } else { side.lo });
            let turns = if self.evaluate(&mut part.clone()).is_some() { 0 } else { SHAVINGS };
            for _ in 0..turns {
                if input.count(side) > 1.0 {
                    let [low, high] = input.halves(side, false);
                    let (outer, inner) = if upper { (high, low) } else { (low, high) };
                    part.inputs[i] = outer;
                    side = if self.evaluate(&mut part.clone()).is_some() { outer } else { inner };
                }
            }
            if upper { cell.inputs[i].hi = side.hi } else { cell.inputs[i].lo = side.lo }
        }
        self.evaluate(cell)
    }

    fn load(&mut self, cell: &Cell) -> Option<()> {
        while let Some(id) = self.limited.pop() {
            (self.slots[id].limit, self.slots[id].ideal_limit) = (None, None);
        }
        while let Some((a, b, _)) = self.ordered.pop() {
            (self.slots[a.id].is_compared, self.slots[b.id].is_compared) = (false, false);
        }
        for limit in &cell.limits {
            self.limited.push(limit.node);
            let slot = &mut self.slots[limit.node];
            slot.limit =
                Some(slot.limit.map_or(Some(limit.value), |it| it.intersect(limit.value))?);
            slot.ideal_limit = slot.ideal_limit.or(limit.ideal);
            // The order of a node and a constant shows in the node's range.
            if let Node { op: Op::Less, args: [a, b, _], .. } = self.nodes[limit.node]
                && !(self.nodes[a].op.is_constant() || self.nodes[b].op.is_constant())
            {
                let (a, b) = (Signed::of(self.nodes, a), Signed::of(self.nodes, b));
                (self.slots[a.id].is_compared, self.slots[b.id].is_compared) = (true, true);
                // The second order holds only without NaN, which is asked where it is used.
                self.ordered.push(if limit.value.lo > 0.0 { (a, b, true) } else { (b, a, false) });
            }
        }
        // Two orders chain if one is strict, as the float between them is then no NaN.
        let given = if self.ordered.len() <= MAX_CHAINED { self.ordered.len() } else { 0 };
        for (first, second) in
            (0..given).flat_map(|first| (0..given).map(move |second| (first, second)))
        {
            let ((low, middle, is_strict), (other, high, is_too)) =
                (self.ordered[first], self.ordered[second]);
            self.ordered
                .extend((middle == other && (is_strict || is_too)).then_some((low, high, true)));
        }
        for &(i, id) in &self.inputs {
            self.slots[id].value = cell.inputs[i];
        }
        Some(())
    }

    fn pass(&mut self, again: bool) -> Option<()> {
        let mut next = 0;
        while next < self.order.len() {
            self.step(self.order[next], again)?;
            next += 1;
        }
        Some(())
    }

    /// Bounds the floats of one node from those of its operands.
    pub(super) fn step(&mut self, id: Id, again: bool) -> Option<()> {
        let (nodes, slots) = (self.nodes, &mut self.slots[..]);
        let node = &nodes[id];
        let (a, b, c) = (&slots[node.args[0]], &slots[node.args[1]], &slots[node.args[2]]);
        let mut value = match node.op {
            Op::Input(_) => slots[id].value,
            Op::Roundoff => Floats::new(
                self.roundoff.lo,
                self.roundoff.hi.min(self.most_roundoff).max(self.roundoff.lo),
            ),
            _ => compute(node, &[a.value, b.value, c.value], self.library),
        };
        if let Some(fact) = slots[id].fact
            && node.operands().iter().all(|&arg| slots[arg].value.is_finite())
        {
            value = value.intersect(fact)?;
        }
        if value.lo < value.hi
            && matches!(node.op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Less | Op::Select)
        {
            let (mirrors, known) = (&self.mirrors, &self.ordered);
            let mut order = Order { nodes, slots, mirrors, known, steps: 0, last: 0 };
            value = order.narrow(id, value)?;
            self.terms += TERMS_PER_STEP * order.steps;
        }
        let (is_exact, mut fault) = (matches!(node.format, Format::Exact), Fault::No);
        let is_irregular = if is_exact { value.nan } else { !value.is_finite() };
        let is_replaced = is_irregular && (is_exact || self.kernel.program.finite() == Finite::All);
        if is_replaced {
            let rest = if is_exact { value.numbers() } else { value.finite_part(node.format) };
            fault = if rest.is_some() { Fault::Maybe } else { Fault::Surely };
            value = rest.unwrap_or(Floats::NONE).hull(Floats::point(0.0));
        }
        if is_exact {
            let flags = [a.undefined, b.undefined, c.undefined];
            let undefined = is_replaced || (node.arity > 0 && inherits(node.op, a.value, flags));
            // An operand is surely evaluated if it is whichever way the first one comes out.
            let is_sure = undefined && {
                let flags = [a.surely_undefined, b.surely_undefined, c.surely_undefined];
                let inherited =
                    |first: f64| node.arity > 0 && inherits(node.op, Floats::point(first), flags);
                fault == Fault::Surely || (inherited(a.value.lo) && inherited(a.value.hi))
            };
            (slots[id].undefined, slots[id].surely_undefined) = (undefined, is_sure);
        }
        if again {
            value = value.intersect(slots[id].value)?;
            if self.wholes[id] {
                value = value.wholes()?;
            }
        }
        if let Some(limit) = slots[id].limit {
            value = value.intersect(limit)?;
            narrow(nodes, slots, node, value)?;
        }
        if is_irregular && !is_replaced && !value.is_finite() {
            let is_sure = value.finite_part(node.format).is_none();
            fault = if is_sure { Fault::Surely } else { Fault::Maybe };
        }
        (slots[id].value, slots[id].fault) = (value, fault);
        Some(())
    }
}
