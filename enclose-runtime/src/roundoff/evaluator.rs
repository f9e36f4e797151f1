//! The forward pass over a cell: the floats that each node can take.

use super::cell::{Cell, Decision};
use super::float::{Fault, compute};
use super::op::Node;
use super::relation::{difference, is_share};
use super::rough::Rough;
use super::slot::Slot;
use super::{Floats, Format, Id, Kernel, Op};

/// Bounds the nodes that some roots need, one cell at a time.
pub(super) struct Evaluator<'a> {
    pub kernel: &'a Kernel,
    pub nodes: &'a [Node],
    pub ulps: f64,
    /// The nodes to evaluate, operands first.
    pub order: Vec<Id>,
    /// The results whose range and error are wanted, and the nodes that they need.
    pub results: Vec<Id>,
    pub result_order: Vec<Id>,
    /// The inputs among `order`: their indices and nodes.
    pub inputs: Vec<(usize, Id)>,
    pub slots: Vec<Slot>,
    pub decisions: Vec<Decision>,
    /// The value of `Op::Roundoff`.
    pub roundoff: Floats,
    /// A bound on it that holds everywhere.
    pub most_roundoff: f64,
}

/// Whether the node evaluates an operand that is flagged, given its first operand's value.
pub(super) fn inherits(op: Op, first: Floats, [a, b, c]: [bool; 3]) -> bool {
    let (may_hold, may_fail) = (first.hi > 0.0, first.lo == 0.0);
    a || match op {
        Op::And => may_hold && b,
        Op::Or => may_fail && b,
        Op::Select => (may_hold && b) || (may_fail && c),
        _ => b || c,
    }
}

impl<'a> Evaluator<'a> {
    /// For these results, and for the floats of some other nodes.
    pub fn new(kernel: &'a Kernel, ulps: f64, results: &[Id], others: &[Id]) -> Self {
        let roots = results.iter().chain(others).copied();
        let nodes = &kernel.program.nodes[..];
        let order = kernel.program.needed(roots.chain(kernel.assumption));
        let input = |&id: &Id| if let Op::Input(i) = nodes[id].op { Some((i, id)) } else { None };
        let blank = Slot {
            value: Floats::FALSE,
            fault: Fault::No,
            undefined: false,
            decision: None,
            ideal: Floats::FALSE,
            ideal_undefined: false,
            error: Rough::ZERO,
            grain: 0.0,
            jump: Rough::ENTIRE,
            slopes: [Rough::ZERO; 3],
            own: Rough::ZERO,
            opaque: false,
            adjoint: Rough::ZERO,
            center: 0.0,
            blame: 0.0,
        };
        Self {
            kernel,
            nodes,
            ulps,
            inputs: order.iter().filter_map(input).collect(),
            order,
            results: results.to_vec(),
            result_order: kernel.program.needed(results.iter().copied()),
            slots: vec![blank; nodes.len()],
            decisions: Vec::new(),
            roundoff: Floats::FALSE,
            most_roundoff: f64::INFINITY,
        }
    }

    /// Bounds the floats on a cell, and narrows its box. `None` if it holds no allowed input.
    pub fn evaluate(&mut self, cell: &mut Cell) -> Option<()> {
        for decision in self.decisions.drain(..) {
            self.slots[decision.comparison].decision = None;
        }
        for &decision in &cell.decisions {
            self.slots[decision.comparison].decision = Some(decision);
            self.decisions.push(decision);
        }
        for &(i, id) in &self.inputs {
            self.slots[id].value = cell.inputs[i];
        }
        self.roundoff = Floats { lo: 0.0, hi: f64::INFINITY };
        self.forward(false)?;
        if !self.decisions.is_empty() {
            self.forward(true)?;
            for &(i, id) in &self.inputs {
                let Floats { lo, hi } = self.slots[id].value;
                let whole = Floats { lo: lo.ceil() + 0.0, hi: hi.floor() + 0.0 };
                let narrowed = if self.kernel.inputs[i].whole { whole } else { Floats { lo, hi } };
                cell.inputs[i] = cell.inputs[i].intersect(narrowed)?;
            }
        }
        (self.assumption() != Some(false)).then_some(())
    }

    /// Whether the `where` clause holds on the cell.
    pub fn assumption(&self) -> Option<bool> {
        self.kernel.assumption.map_or(Some(true), |id| self.holds(id))
    }

    /// Whether a condition of the attribute is defined and true on the cell.
    pub fn holds(&self, id: Id) -> Option<bool> {
        let slot = &self.slots[id];
        slot.value.truth().filter(|&truth| !(truth && slot.undefined))
    }

    /// One pass. With `again`, it keeps what earlier passes over this cell have found.
    pub fn forward(&mut self, again: bool) -> Option<()> {
        let (order, slots) = (&self.order[..], &mut self.slots[..]);
        let mut next = 0;
        while next < order.len() {
            let id = order[next];
            next += 1;
            let node = &self.nodes[id];
            let (a, b, c) = (&slots[node.args[0]], &slots[node.args[1]], &slots[node.args[2]]);
            let (mut value, mut fault) = match node.op {
                Op::Input(_) => continue,
                Op::Roundoff => (self.roundoff, Fault::No),
                _ => compute(node, &[a.value, b.value, c.value], self.ulps),
            };
            if let Format::Exact = node.format {
                let flags = [a.undefined, b.undefined, c.undefined];
                let inherited = node.arity > 0 && inherits(node.op, a.value, flags);
                slots[id].undefined = inherited || !matches!(fault, Fault::No);
            } else if let (Op::Sub, Fault::No) = (node.op, fault) {
                value = value.intersect(difference(self.nodes, node, &self.decisions))?;
            } else if matches!(node.op, Op::Mul | Op::Div)
                && (value.lo < -1.0 || value.hi > 1.0)
                && is_share(self.nodes, slots, node)
            {
                value = value.intersect(Floats { lo: -1.0, hi: 1.0 })?;
                if node.op == Op::Mul || b.value.lo > 0.0 {
                    fault = Fault::No;
                }
            }
            let slot = &mut slots[id];
            slot.fault = fault;
            slot.value = if again { value.intersect(slot.value)? } else { value };
            if let Some(decision) = slot.decision {
                slot.value = slot.value.intersect(Floats::point(decision.float.into()))?;
                let [a, b, _] = node.args;
                let (x, y) = (slots[a].value, slots[b].value);
                (slots[b].value, slots[a].value) = narrow(node, x, y, decision.float)?;
            }
        }
        Some(())
    }
}

/// The second and first operands of a comparison, cut to the floats that give this outcome.
fn narrow(node: &Node, a: Floats, b: Floats, outcome: bool) -> Option<(Floats, Floats)> {
    const INF: f64 = f64::INFINITY;
    let format = node.format;
    Some(match (node.op, outcome) {
        (Op::Less, true) => (
            b.within(format, format.above(a.lo), INF)?,
            a.within(format, -INF, format.below(b.hi))?,
        ),
        (Op::Less, false) => (b.within(format, -INF, a.hi)?, a.within(format, b.lo, INF)?),
        (_, true) => (b, a.intersect(Floats { lo: -INF, hi: -0.0 })?),
        (_, false) => (b, a.intersect(Floats { lo: 0.0, hi: INF })?),
    })
}
