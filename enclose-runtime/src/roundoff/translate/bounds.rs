//! Expressions in the inputs that lie above or below a node's float, on all of a cell.
//!
//! A claim's own operations are monotone in their operands, or are split where they turn. So bounds
//! on the floats that it reads give a bound on each side of a comparison, mostly with no variable for
//! any rounding. Every expression here is defined at each input of the cell.

use super::ideal::Translation;
use crate::graph::{Constraint, NodeId};
use crate::number::{Binary, Rational};
use crate::roundoff::cell::{Cell, Course, Evaluator, Relative};
use crate::roundoff::model::{Floats, Format, Id, Op};
use std::collections::HashMap;

/// How the errors enter a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Errors {
    /// As one interval for each side of the comparison.
    Absolute,
    /// As a share of each float that the claim reads.
    Relative,
    /// As a variable for each float that the claim reads, where the claim is not linear in them.
    Variables,
}

pub(super) struct Bounds<'a> {
    pub ideals: Translation<'a>,
    errors: Errors,
    known: HashMap<(Id, bool), Option<NodeId>>,
    /// The first size that is bounded from above, and which of its two sides stands for it. At each
    /// input one of them is that bound, so a proof of both problems is one of the whole.
    pub kink: Option<Id>,
    side: Option<bool>,
}

impl<'a> Bounds<'a> {
    /// With no side, every size keeps its kink.
    pub fn new(cell: &'a Evaluator<'a>, errors: Errors, side: Option<bool>) -> Self {
        Self { ideals: Translation::new(cell), errors, known: HashMap::new(), kink: None, side }
    }

    /// An expression that shows the outcome of `a < b` where it is positive, if that is `true`, and
    /// where it is at least zero if not. Where it is negative, or zero, the other outcome may occur.
    pub fn margin(&mut self, test: Id, outcome: bool) -> Option<NodeId> {
        let node = self.ideals.cell.nodes[test];
        let (Op::Less, [a, b, _]) = (node.op, node.args) else { return None };
        let (low, high) = if outcome { (a, b) } else { (b, a) };
        let (low, high) = (self.bound(low, true)?, self.bound(high, false)?);
        Some(self.ideals.build.sub(high, low))
    }

    /// What the cell's cases say of the inputs, apart from what its box says.
    ///
    /// At an input where a test comes out one way, the margin for the other way does not show it.
    pub fn constraints(&mut self, cell: &Cell) -> Vec<Constraint> {
        let (nodes, mut found) = (self.ideals.cell.nodes, Vec::new());
        // The box of a single input has been shaved, and constraints would only slow its proofs.
        for limit in
            cell.limits.iter().filter(|limit| limit.is_case && self.ideals.cell.inputs.len() > 1)
        {
            let [a, b, _] = nodes[limit.node].args;
            let is_side =
                |x: Id, y: Id| matches!((nodes[x].op, nodes[y].op), (Op::Input(_), Op::Const(_)));
            if let Some(outcome) = limit.value.truth().filter(|_| !is_side(a, b) && !is_side(b, a))
            {
                let value = self.margin(limit.node, !outcome);
                found.extend(value.map(|value| Constraint { value, strict: outcome }));
            }
        }
        found
    }

    /// An expression that is at least the node's value if `upper`, and otherwise at most.
    fn bound(&mut self, id: Id, upper: bool) -> Option<NodeId> {
        let upper = upper || self.errors == Errors::Variables;
        if let Some(&known) = self.known.get(&(id, upper)) {
            return known;
        }
        let cell = self.ideals.cell;
        let (slot, is_exact) = (&cell.slots[id], cell.nodes[id].format == Format::Exact);
        let is_followed =
            slot.ideal_undefined || (self.errors == Errors::Relative && !slot.error.is_zero());
        let mut found = None;
        if self.errors == Errors::Variables {
            found = self.with_variables(id).filter(|_| !slot.undefined && !slot.value.nan);
        } else if !slot.undefined && !slot.value.nan {
            if (is_exact || matches!(cell.nodes[id].op, Op::Abs | Op::Min | Op::Max))
                && is_followed
                && !slot.value.is_point()
            {
                found = self.through(id, upper);
            }
            found = found.or_else(|| self.beside_ideal(id, upper));
            found = found.or_else(|| {
                self.ideals.constant(if upper { slot.value.hi } else { slot.value.lo })
            });
        }
        self.known.insert((id, upper), found);
        found
    }

    /// The node's value itself, for some value of each new variable.
    fn with_variables(&mut self, id: Id) -> Option<NodeId> {
        let (node, slot) = (self.ideals.cell.nodes[id], &self.ideals.cell.slots[id]);
        if self.is_error_free(id) {
            return self.ideals.ideal(id);
        }
        if node.format == Format::Exact
            && !matches!(node.op, Op::Ulp(_) | Op::Roundoff | Op::Select)
            && !node.op.is_condition()
        {
            let [a, b, c] = node.args.map(|arg| self.bound(arg, true));
            return self.ideals.operation(node.op, [a?, b?, c?]);
        }
        if slot.ideal_undefined {
            return Some(self.ideals.variable(slot.value.lo, slot.value.hi));
        }
        let (ideal, error) =
            (self.ideals.ideal(id)?, self.ideals.variable(slot.error.lo(), slot.error.hi()));
        Some(self.ideals.build.add(ideal, error))
    }

    /// The ideal value, moved by all that the error can be.
    fn beside_ideal(&mut self, id: Id, upper: bool) -> Option<NodeId> {
        let slot = Some(&self.ideals.cell.slots[id]).filter(|slot| !slot.ideal_undefined)?;
        let (ideal, sign) = (self.ideals.ideal(id)?, if upper { 1.0 } else { -1.0 });
        let error = match self.errors {
            Errors::Relative if !slot.error.is_zero() => self.relative_error(id)?,
            _ => self.ideals.constant(if upper { slot.error.hi() } else { -slot.error.lo() })?,
        };
        Some(
            self.ideals
                .build
                .sum(Rational::ZERO, &[(Rational::ONE, ideal), (Rational::from_f64(sign)?, error)]),
        )
    }

    /// At least the size of a node's error.
    fn relative_error(&mut self, id: Id) -> Option<NodeId> {
        let Relative { share, rest } = self.ideals.cell.slots[id].relative;
        let size = self.ideals.size(id)?;
        Some(
            self.ideals.build.sum(Rational::from_f64(rest)?, &[(Rational::from_f64(share)?, size)]),
        )
    }

    /// A bound on an exact operation from bounds on its operands.
    fn through(&mut self, id: Id, upper: bool) -> Option<NodeId> {
        let cell = self.ideals.cell;
        let [a, b, c] = cell.nodes[id].args;
        Some(match cell.nodes[id].op {
            Op::Add => {
                let (a, b) = (self.bound(a, upper)?, self.bound(b, upper)?);
                self.ideals.build.add(a, b)
            }
            Op::Abs => self.size(a, upper)?,
            op @ (Op::Min | Op::Max) => {
                let (a, b) = (self.bound(a, upper)?, self.bound(b, upper)?);
                self.ideals.build.binary(
                    if op == Op::Min { Binary::Min } else { Binary::Max },
                    a,
                    b,
                )
            }
            Op::Select => self.bound(if cell.slots[a].value.truth()? { b } else { c }, upper)?,
            Op::Mul => {
                let (factor, other) = if self.is_error_free(a) { (a, b) } else { (b, a) };
                let (factor, other) = self.scaled(factor, other, upper)?;
                self.ideals.build.mul(factor, other)
            }
            Op::Div if self.is_error_free(b) && cell.slots[b].value.mignitude() > 0.0 => {
                let (divisor, dividend) = self.scaled(b, a, upper)?;
                self.ideals.build.div(dividend, divisor)
            }
            // A dividend that is not negative, over the least divisor.
            Op::Div if upper && cell.slots[a].value.lo >= 0.0 && cell.slots[b].value.lo > 0.0 => {
                let (dividend, least) =
                    (self.bound(a, true)?, self.ideals.constant(cell.slots[b].value.lo)?);
                self.ideals.build.div(dividend, least)
            }
            // Up to the greatest float, the gap is more than half an ε of the number.
            Op::Ulp(format)
                if !upper
                    && self.errors == Errors::Relative
                    && cell.slots[a].value.magnitude() <= format.greatest() =>
            {
                let size = self.size(a, false)?;
                self.ideals.build.scale(Rational::from_f64(0.5 * format.epsilon())?, size)
            }
            Op::Roundoff
                if upper && self.errors == Errors::Relative && cell.course == Course::Real =>
            {
                let mut most = None;
                for &result in &cell.results {
                    let error = self.relative_error(
                        Some(result).filter(|&id| !cell.slots[id].ideal_undefined)?,
                    )?;
                    most =
                        Some(most.map_or(error, |most| {
                            self.ideals.build.binary(Binary::Max, most, error)
                        }));
                }
                most?
            }
            _ => return None,
        })
    }

    fn is_error_free(&self, id: Id) -> bool {
        let slot = &self.ideals.cell.slots[id];
        slot.error.is_zero() && !slot.ideal_undefined
    }

    /// A factor of one sign and with no error, and the bound on `other` that bounds their product.
    fn scaled(&mut self, factor: Id, other: Id, upper: bool) -> Option<(NodeId, NodeId)> {
        let Floats { lo, hi, .. } = self.ideals.cell.slots[factor].value;
        if !self.is_error_free(factor) || (lo < 0.0 && hi > 0.0) {
            return None;
        }
        Some((self.ideals.ideal(factor)?, self.bound(other, upper == (lo >= 0.0))?))
    }

    /// A bound on `|x|`, which is the greater of `x` and `-x`.
    fn size(&mut self, x: Id, upper: bool) -> Option<NodeId> {
        let Floats { lo, hi, .. } = self.ideals.cell.slots[x].value;
        if lo >= 0.0 {
            return self.bound(x, upper);
        }
        let opposite = self.bound(x, !upper)?;
        let opposite = self.ideals.build.neg(opposite);
        if hi <= 0.0 {
            return Some(opposite);
        }
        let itself = self.bound(x, upper)?;
        if let (true, Some(is_positive)) = (upper, self.side)
            && *self.kink.get_or_insert(x) == x
        {
            return Some(if is_positive { itself } else { opposite });
        }
        Some(self.ideals.build.binary(Binary::Max, itself, opposite))
    }
}
