//! Best-first bisection for one end of a range, in rationals.

use super::forms::{Arithmetic, Pass};
use super::objective::{Objective, Quotient};
use crate::algebra::poly::{Bernstein, End, Span};
use crate::budget::{Budget, Spent};
use crate::number::{Rational, narrow};
use crate::search::tree::{Bounder, Cell, Lower, Tree, halves};

/// The most bisections of one variable, and the most by which a preferred one may lead.
const MAX_CUTS: u32 = 200;
const MAX_LEAD: u32 = 16;

/// A lower bound, and whether it is open. The derived order puts a weaker bound first.
pub type Bound = (End, bool);

impl Lower for Bound {
    const ABOVE: Self = (End::Above, false);
}

#[derive(Clone)]
pub struct Cuts {
    /// The bisections of each variable so far.
    counts: Vec<u32>,
    /// The variable to cut next, if any can be.
    axis: Option<usize>,
}

pub type Boxes = Tree<Cuts, Span, Bound>;

pub struct Bisection<'a> {
    objective: Objective<'a>,
    /// The least value found, and its place.
    pub best: Option<(Rational, Vec<Rational>)>,
    pub depth: u32,
    /// The length of the ends of the last box.
    bits: u64,
}

impl Bounder<Cuts, Span, Bound> for Bisection<'_> {
    fn is_open(&self, lower: &Bound) -> bool {
        self.best.as_ref().is_none_or(|best| lower.0 < End::At(best.0.clone()))
    }

    fn branch(&mut self, tree: &mut Boxes, budget: &mut Budget) -> Result<(), Spent> {
        budget.burn(0)?;
        let (mut cell, spans) = tree.parent(0);
        let axis = cell.note.axis.expect("a box with no cut is retired");
        cell.note.counts[axis] += 1;
        cell.depth += 1;
        self.depth = self.depth.max(cell.depth);
        self.bits = spans.iter().map(Span::bits).sum();
        let mut halves = halves(spans, axis);
        if self.objective.model.variables[axis].whole {
            let below = spans[axis].middle().floor();
            halves[1][axis].lo = End::At(&below + &Rational::ONE);
            halves[0][axis].hi = End::At(below);
        }
        for half in halves.into_iter().rev() {
            self.visit(cell.clone(), &half, tree, budget);
        }
        Ok(())
    }

    /// Both ends of a span have two parts.
    fn extra_bytes(&self) -> usize {
        narrow(4 * self.bits / u64::from(u8::BITS))
    }
}

impl<'a> Bisection<'a> {
    /// Bounds the whole domain.
    pub fn new(objective: Objective<'a>, budget: &mut Budget) -> (Self, Boxes) {
        let spans = objective.outer.clone();
        let mut tree = Tree::new(spans.len(), budget.max_depth());
        let mut this = Self { objective, best: None, depth: 0, bits: 0 };
        let note = Cuts { counts: vec![0; spans.len()], axis: None };
        this.visit(Cell { lower: (End::Below, false), depth: 0, note }, &spans, &mut tree, budget);
        (this, tree)
    }

    /// The variable that was cut least, or else one of the `loose` ones. That preference must not
    /// starve the other variables, which a constraint may need cut.
    fn choose_axis(&self, spans: &[Span], counts: &[u32], loose: &[usize]) -> Option<usize> {
        let is_wide = |&axis: &usize| spans[axis].as_point().is_none();
        let least_cut =
            |axes: &[usize]| axes.iter().copied().filter(is_wide).min_by_key(|&axis| counts[axis]);
        let turn = least_cut(&self.objective.used)?;
        let preferred = least_cut(loose).filter(|&axis| counts[axis] < counts[turn] + MAX_LEAD);
        Some(preferred.unwrap_or(turn)).filter(|&axis| counts[axis] < MAX_CUTS)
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
            if !meets {
                return None;
            }
        }
        let range = pass.range(self.objective.value)?;
        Some(if self.objective.negate { range.neg() } else { range.clone() })
    }

    /// Bounds a box whose cell is inherited from its parent, and tries a few of its points.
    fn visit(
        &mut self,
        mut cell: Cell<Cuts, Bound>,
        spans: &[Span],
        tree: &mut Boxes,
        budget: &mut Budget,
    ) {
        budget.charge(1);
        let Objective { model, ref nodes, arithmetic, value, negate, plain, .. } = self.objective;
        let pass = Pass::new(&model.graph, nodes, spans, arithmetic, budget);
        let Some(mut range) = self.range(&pass, false) else { return };
        let corner = |upper: &dyn Fn(usize) -> bool| -> Vec<_> {
            let end = |(axis, span): (usize, &Span)| {
                if upper(axis) { &span.hi } else { &span.lo }.finite().cloned()
            };
            spans.iter().enumerate().filter_map(end).collect()
        };
        let mut points = vec![spans.iter().map(Span::middle).collect()];
        let mut loose = Vec::new();
        if let Some((bernstein, coefficients)) = self.bernstein(spans, budget) {
            range = if plain { bernstein } else { range.intersect(&bernstein) };
            points.push(coefficients.least_corner(spans));
            loose = if plain { loose } else { coefficients.loose_axes() };
        } else if arithmetic == Arithmetic::Interval {
            points.extend([corner(&|_| false), corner(&|_| true)]);
        } else {
            points.push(corner(&|axis| {
                pass.slope_sign(value, axis).is_some_and(|sign| (sign < 0) != negate)
            }));
        }
        points.into_iter().for_each(|point| self.try_point(point, budget));

        cell.lower = cell.lower.max((range.lo, range.lo_open));
        if self.is_open(&cell.lower) {
            cell.note.axis = self.choose_axis(spans, &cell.note.counts, &loose);
            let can_cut = cell.note.axis.is_some();
            tree.add(cell, spans, can_cut);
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
        let clamp = |(axis, x): (usize, Rational)| {
            let (x, span) = (if model.variables[axis].whole { x.floor() } else { x }, &inner[axis]);
            let x = End::At(x).max(span.lo.clone()).min(span.hi.clone());
            x.finite().filter(|x| span.contains(x)).cloned()
        };
        let Some(point) = point.into_iter().enumerate().map(clamp).collect::<Option<Vec<_>>>()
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
