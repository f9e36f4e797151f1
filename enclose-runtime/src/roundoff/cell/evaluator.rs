//! The memory of the passes over a cell.

use super::error_free::{chosen_residual, residual_error};
use super::signed::{Signed, mirrors};
use super::slot::{Course, Slot};
use crate::number::{Affine, Interval};
use crate::roundoff::model::{Floats, Format, Id, Library, Node, Op};
use crate::roundoff::program::Kernel;

/// A program of more nodes than this has unrolled a loop.
const LONG: usize = 600;

/// An input that is `slope * (x - about)` plus a number in `offset`, where `x` is the earlier node
/// `along`.
pub(crate) struct Line {
    pub id: Id,
    pub along: Id,
    pub slope: f64,
    pub about: f64,
    pub offset: Interval,
}

/// Bounds the nodes that some roots need, one cell at a time.
pub(crate) struct Evaluator<'a> {
    pub kernel: &'a Kernel,
    pub nodes: &'a [Node],
    pub library: Library,
    /// The nodes to evaluate, operands first.
    pub order: Vec<Id>,
    /// The results whose range and error are wanted.
    pub results: Vec<Id>,
    /// The inputs among `order`: their indices and nodes.
    pub inputs: Vec<(usize, Id)>,
    pub slots: Vec<Slot>,
    /// The value of `Op::Roundoff`.
    pub roundoff: Floats,
    /// A bound on it that holds everywhere.
    pub most_roundoff: f64,
    /// That of the latest errors.
    pub course: Course,
    /// The terms of affine forms that passes have handled.
    pub terms: u64,
    /// What is known of the cell beyond its box, for the forms of its floats.
    pub lines: Vec<Line>,
    /// For each node, whether all its finite floats are whole numbers.
    pub(super) wholes: Vec<bool>,
    /// Whether forms of the floats lower the round-off enough to pay for themselves.
    pub(super) needs_forms: bool,
    /// For each node, how often it is an operand, and of which node last.
    pub(super) uses: Vec<(u32, Id)>,
    /// Each node's form in the pass in hand, until its last use.
    pub(super) forms: Vec<Affine>,
    /// For each node, whether it has the shape of an error-free operation.
    pub(super) residuals: Vec<bool>,
    pub(super) mirrors: Vec<Signed>,
    /// The nodes that the cell limits, and the pairs of floats that it puts in order.
    pub(super) limited: Vec<Id>,
    pub(super) ordered: Vec<(Signed, Signed, bool)>,
}

impl<'a> Evaluator<'a> {
    /// For these results, and for the floats of some other nodes.
    pub fn new(kernel: &'a Kernel, ulps: f64, results: &[Id], others: &[Id]) -> Self {
        let (program, roots) = (&kernel.program, results.iter().chain(others).copied());
        let (nodes, order) = (&program.nodes[..], program.needed(roots.chain(kernel.assumption)));
        let input = |&id: &Id| if let Op::Input(i) = nodes[id].op { Some((i, id)) } else { None };
        let mut uses = vec![(0, 0); nodes.len()];
        let (mut slots, mut residuals) = (vec![Slot::BLANK; nodes.len()], vec![false; nodes.len()]);
        program.facts.iter().for_each(|&(id, floats)| slots[id].fact = Some(floats));
        let mut wholes = vec![false; nodes.len()];
        for &id in &order {
            wholes[id] = is_whole(kernel, &nodes[id], &wholes);
            let parts = chosen_residual(nodes, &slots, id);
            residuals[id] = parts.is_some() || residual_error(nodes, &slots, id).is_some();
            parts.iter().flatten().for_each(|part| uses[part.id].1 = id);
            nodes[id].operands().iter().for_each(|&arg| uses[arg] = (uses[arg].0 + 1, id));
        }
        Self {
            kernel,
            nodes,
            library: Library::within(ulps),
            inputs: order.iter().filter_map(input).collect(),
            mirrors: mirrors(program, if order.len() > LONG { &[] } else { &order }),
            order,
            results: results.to_vec(),
            slots,
            residuals,
            roundoff: Floats::FALSE,
            most_roundoff: f64::INFINITY,
            course: Course::Real,
            terms: 0,
            lines: Vec::new(),
            wholes,
            needs_forms: false,
            uses,
            forms: vec![Affine::default(); nodes.len()],
            limited: Vec::new(),
            ordered: Vec::new(),
        }
    }

    /// Whether it is too long for exact constants, and so for the engine. Intervals are of little
    /// use there too, and affine forms do the work.
    pub fn is_long(&self) -> bool {
        self.order.len() > LONG
    }

    /// Whether the `where` clause holds on the cell.
    pub fn assumption(&self) -> Option<bool> {
        self.kernel.assumption.map_or(Some(true), |id| self.holds(id))
    }

    /// Whether a condition of the attribute is defined and true on the cell.
    pub fn holds(&self, id: Id) -> Option<bool> {
        let slot = &self.slots[id];
        if slot.surely_undefined {
            return Some(false);
        }
        slot.value.truth().filter(|&truth| !(truth && slot.undefined))
    }

    /// Frees the forms that a node was the last to use.
    #[inline(always)]
    pub(super) fn release(&mut self, id: Id) {
        if self.is_long() {
            for &arg in self.nodes[id].operands().iter().filter(|&&arg| self.uses[arg].1 == id) {
                self.forms[arg] = Affine::default();
            }
        }
    }
}

/// Rounding keeps a whole number whole, as floats that are more than 1 apart are all whole.
fn is_whole(kernel: &Kernel, node: &Node, wholes: &[bool]) -> bool {
    let are_whole = |operands: &[Id]| operands.iter().all(|&id| wholes[id]);
    match node.op {
        _ if node.format == Format::Exact => false,
        Op::Input(i) => kernel.inputs[i].whole,
        Op::Const(bits) => f64::from_bits(bits).fract() == 0.0,
        Op::Table(table) => table.iter().all(|&bits| f64::from_bits(bits).fract() == 0.0),
        Op::Whole(_) | Op::Exponent(_) | Op::Bitwise(_) => true,
        Op::Select => are_whole(&node.args[1..]),
        Op::Neg
        | Op::Abs
        | Op::Add
        | Op::Sub
        | Op::Mul
        | Op::MulAdd
        | Op::Rem
        | Op::Min
        | Op::Max
        | Op::Cast => are_whole(node.operands()),
        _ => false,
    }
}
