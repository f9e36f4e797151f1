//! Asks the search where a margin is least. That point is the centre for polynomials.

use super::context::{Context, Writer};
use super::lowering::lower;
use crate::budget::Stop;
use crate::graph::{Builder, Constraint, Model, Variable};
use crate::number::{Interval, Rational};
use crate::problem::{End, optimise};
use crate::syntax::{Op, Term};

/// The boxes of the search for the least margin, and its relative precision.
const SEARCH_BOXES: u64 = 2_000;
const SEARCH_PRECISION: f64 = 1e-3;

/// Below this, a margin that is not proved positive may be a zero that rounding hides.
const FAINT: f64 = 1e-13;

/// What a short search tells of the least margin.
#[derive(Clone, Copy, PartialEq)]
pub enum Margin {
    None,
    Faint,
    Clear,
}

impl Writer<'_> {
    /// Where the search finds the margin least, and what it is there.
    pub fn least(
        &mut self,
        context: &Context,
        margin: &Term,
        sides: &[Interval],
    ) -> (Vec<f64>, Margin) {
        let differences = context.constraints().map(|(_, fact)| Op::Sub.of(fact.operands()));
        let mut verbatim = Builder::new();
        let roots = [margin.clone()].into_iter().chain(differences);
        let roots = Vec::from_iter(roots.map(|term| lower(&mut verbatim, &term, &[], 0)));
        let mut build = Builder::new();
        let roots = build.import(verbatim.graph(), &roots, |_, _| None);
        let mut end = |end| Some(build.constant(Rational::from_f64(end)?));
        let variable = |side: &Interval| Variable::real("".into(), end(side.lo()), end(side.hi()));
        let variables = sides.iter().map(variable).collect();
        let constraints = roots[1..].iter().map(|&value| Constraint { value, strict: false });
        let (constraints, outputs) = (constraints.collect(), vec![roots[0]]);
        let options = self.options(SEARCH_BOXES).relative(SEARCH_PRECISION);
        let search = |graph| {
            optimise(&Model { graph, variables, constraints, outputs }, End::Min, &options).ok()
        };
        let middles = || sides.iter().map(|side| side.mid()).collect();
        let Some(least) = build.finish().ok().and_then(search) else {
            return (middles(), Margin::None);
        };
        self.budget.charge(least.boxes());
        let (value, point) = (least.value(), least.point());
        let margin = match value.hi() {
            _ if least.is_infeasible() || value.lo() > 0.0 => Margin::Clear,
            hi if hi > FAINT && least.stop() == Stop::MaxBoxes => Margin::Clear,
            hi if hi > 0.0 => Margin::Faint,
            _ => Margin::None,
        };
        let point = point.map_or_else(middles, |point| point.iter().map(|(_, x)| x).collect());
        (point, margin)
    }
}
