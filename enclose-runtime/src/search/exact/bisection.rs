//! Best-first bisection for one end of a range, in rationals.

use super::forms::{Arithmetic, Pass};
use super::objective::{Objective, Quotient};
use crate::algebra::poly::{Bernstein, End, Span};
use crate::budget::{Budget, Stop};
use crate::number::{Rational, narrow};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most bisections for each variable, and the most bytes of spans in the queue.
const MAX_DEPTH_PER_VARIABLE: u32 = 200;
const QUEUE_MEMORY: usize = 256 << 20;

/// A cut makes one new end, with two parts.
fn bytes(span: &Span) -> usize {
    2 * size_of::<Span>() + narrow::<usize>(span.bits() / 4)
}

struct Cell {
    spans: Vec<Span>,
    /// The bisections of each variable so far.
    cuts: Vec<u32>,
    /// The variables to prefer, if any.
    loose: Vec<usize>,
}

/// A lower bound, and whether it is open. The derived order puts a weaker bound first.
type Lower = (End, bool);

pub struct Bisection<'a> {
    objective: Objective<'a>,
    /// Ties go to the newest cell, which finds a witness soonest.
    queue: BinaryHeap<(Reverse<Lower>, usize)>,
    cells: Vec<Option<Cell>>,
    /// The least value found, and its place.
    pub best: Option<(Rational, Vec<Rational>)>,
    pub depth: u32,
}

impl<'a> Bisection<'a> {
    pub fn new(objective: Objective<'a>, budget: &mut Budget) -> Self {
        let (spans, cuts) = (objective.outer.clone(), vec![0; objective.outer.len()]);
        let mut this =
            Self { objective, queue: BinaryHeap::new(), cells: Vec::new(), best: None, depth: 0 };
        this.visit(spans, cuts, (End::Below, false), budget);
        this
    }

    /// A lower bound of all values. It is `Above` if there is none.
    pub fn lower(&self) -> Span {
        let best = self.best.as_ref().map(|best| (End::At(best.0.clone()), false));
        let queued = self.queue.peek().map(|(Reverse(lower), _)| lower.clone());
        let (lo, lo_open) = queued.into_iter().chain(best).min().unwrap_or((End::Above, false));
        Span { lo, lo_open, ..Span::ENTIRE }
    }

    /// The box with the lowest bound.
    pub fn lowest(&self) -> Option<&[Span]> {
        Some(&self.cells[self.queue.peek()?.1].as_ref()?.spans)
    }

    /// Bisects the box with the lowest bound, or tells why not.
    pub fn advance(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let (Reverse(lower), index) = self.queue.peek().cloned().ok_or(Stop::Resolution)?;
        let (cell, used) =
            (self.cells[index].as_ref().ok_or(Stop::Resolution)?, &self.objective.used);
        let depth: u32 = cell.cuts.iter().sum();
        let least_cut = |axes: &[usize]| axes.iter().copied().min_by_key(|&axis| cell.cuts[axis]);
        let turn = least_cut(used).ok_or(Stop::Resolution)?;
        // A preference must not starve the other variables, which a constraint may need cut.
        let axis =
            least_cut(&cell.loose).filter(|&a| cell.cuts[a] < cell.cuts[turn] + 16).unwrap_or(turn);
        if !budget.may_bisect(depth) {
            return Err(Stop::MaxDepth);
        } else if cell.cuts[axis] >= MAX_DEPTH_PER_VARIABLE {
            return Err(Stop::Resolution);
        } else if self.queue.len() * cell.spans.iter().map(bytes).sum::<usize>() > QUEUE_MEMORY {
            return Err(Stop::Memory);
        } else if budget.burn(0).is_err() || budget.stop().is_some() || budget.boxes_left() < 2 {
            return Err(budget.stop().unwrap_or(Stop::MaxBoxes));
        }
        self.queue.pop();
        let Cell { spans: mut low, mut cuts, .. } =
            self.cells[index].take().ok_or(Stop::Resolution)?;
        let (mut high, cut) = (low.clone(), End::At(low[axis].middle()));
        (low[axis].hi, low[axis].hi_open) = (cut.clone(), false);
        (high[axis].lo, high[axis].lo_open) = (cut, false);
        cuts[axis] += 1;
        self.depth = self.depth.max(depth + 1);
        self.visit(low, cuts.clone(), lower.clone(), budget);
        self.visit(high, cuts, lower, budget);
        Ok(())
    }

    /// The value's range, unless a constraint fails or nothing is defined on the whole box. With
    /// `surely`, every constraint must hold on all of it.
    fn range(&self, pass: &Pass, surely: bool) -> Option<Span> {
        for constraint in &self.objective.model.constraints {
            let side = pass.range(constraint.value)?;
            let meets = if surely {
                side.neg().is_positive(constraint.strict)
            } else {
                !side.is_positive(!constraint.strict)
            };
            meets.then_some(())?;
        }
        let range = pass.range(self.objective.value)?;
        Some(if self.objective.negate { range.neg() } else { range.clone() })
    }

    fn visit(&mut self, spans: Vec<Span>, cuts: Vec<u32>, parent: Lower, budget: &mut Budget) {
        budget.charge(1);
        let Objective { model, ref nodes, arithmetic, value, negate, plain, .. } = self.objective;
        let pass = Pass::new(&model.graph, nodes, &spans, arithmetic, budget);
        let Some(mut range) = self.range(&pass, false) else { return };
        let corner = |upper: &dyn Fn(usize) -> bool| -> Vec<_> {
            let end = |(axis, span): (usize, &Span)| {
                if upper(axis) { &span.hi } else { &span.lo }.finite().cloned()
            };
            spans.iter().enumerate().filter_map(end).collect()
        };
        let mut points = vec![spans.iter().map(Span::middle).collect()];
        let mut loose = Vec::new();
        if let Some((bernstein, coefficients)) = self.bernstein(&spans, budget) {
            range = if plain { bernstein } else { range.intersect(&bernstein) };
            points.push(coefficients.least_corner(&spans));
            loose = if plain { loose } else { coefficients.loose_axes() };
        } else if arithmetic == Arithmetic::Interval {
            points.extend([corner(&|_| false), corner(&|_| true)]);
        } else {
            points.push(corner(&|axis| {
                pass.slope_sign(value, axis).is_some_and(|sign| (sign < 0) != negate)
            }));
        }
        points.into_iter().for_each(|point| self.try_point(point, budget));

        let lower = parent.max((range.lo, range.lo_open));
        if self.best.as_ref().is_none_or(|best| lower.0 < End::At(best.0.clone())) {
            self.queue.push((Reverse(lower), self.cells.len()));
            self.cells.push(Some(Cell { spans, cuts, loose }));
        }
    }

    /// The range by Bernstein coefficients, and those of the numerator.
    fn bernstein(&self, spans: &[Span], budget: &mut Budget) -> Option<(Span, Bernstein)> {
        let Quotient { top, bottom, axes } = self.objective.quotient.as_ref()?;
        let top = Bernstein::new(
            &if self.objective.negate { -top } else { top.clone() },
            axes,
            spans,
            budget,
        )?;
        let range = match bottom {
            Some(bottom) => top
                .quotient_range(&Bernstein::new(bottom, axes, spans, budget)?)
                .unwrap_or(Span::ENTIRE),
            None => {
                let range = top.range();
                Span { lo_open: range.lo == End::ZERO && top.is_positive(true, spans), ..range }
            }
        };
        Some((range, top))
    }

    fn try_point(&mut self, point: Vec<Rational>, budget: &mut Budget) {
        let Objective { model, nodes, inner, value, negate, .. } = &self.objective;
        let clamp = |(x, span): (Rational, &Span)| {
            let x = End::At(x).max(span.lo.clone()).min(span.hi.clone());
            x.finite().filter(|x| span.contains(x)).cloned()
        };
        let Some(point) = point.into_iter().zip(inner).map(clamp).collect::<Option<Vec<_>>>()
        else {
            return;
        };
        // Floats rule out most points at a fraction of the cost.
        if let Some((best, _)) = &self.best {
            let floats: Vec<_> = point.iter().map(Rational::enclosure).collect();
            let value = model.graph.intervals(&floats)[value.0 as usize].range;
            if (if *negate { -value } else { value }).lo() >= best.enclosure().hi() {
                return;
            }
        }
        let spans: Vec<_> = point.iter().cloned().map(Span::point).collect();
        let pass = Pass::new(&model.graph, nodes, &spans, Arithmetic::Interval, budget);
        // A range that is rounded for its size does not show that each step is defined.
        if pass.is_exact()
            && let Some(value) = self.range(&pass, true).as_ref().and_then(Span::as_point)
            && self.best.as_ref().is_none_or(|best| *value < best.0)
        {
            self.best = Some((value.clone(), point));
        }
    }
}
