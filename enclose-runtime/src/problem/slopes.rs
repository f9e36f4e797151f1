//! The range of each partial derivative.

use super::Problem;
use super::enclosure::enclose;
use crate::algebra::{Algebra, Literal};
use crate::budget::{Budget, Options};
use crate::error::{Error, or_panic};
use crate::graph::{Builder, Constraint, Model};
use crate::number::{Function, Interval};
use crate::search::{Defined, gradient};

impl Problem {
    /// Each variable's name, with an interval around the partial derivative at every feasible point.
    /// At a kink it holds the slopes from both sides, and if the expression may jump, it is entire. So
    /// it bounds how fast the expression changes with that variable, for as long as it stays defined.
    /// A whole variable counts as real for its own slope.
    ///
    /// Each search has all of `max_boxes`, and they share the timeout.
    ///
    /// ```
    /// # use enclose_runtime::{problem::Problem, budget::Options};
    /// let problem: Problem = "w in 2 +- 0.5, h in 4..5 => w*h".parse()?;
    /// let slopes = problem.slopes(&Options::new());
    /// assert_eq!(format!("{}: {}", slopes[1].0, slopes[1].1), "h: [1.5, 2.5]");
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// Where [`Problem::try_slopes`] returns an error.
    #[track_caller]
    #[must_use]
    pub fn slopes(&self, options: &Options) -> Vec<(String, Interval)> {
        or_panic(self.try_slopes(options))
    }

    /// Bounds each partial derivative, as [`Problem::slopes`] does.
    ///
    /// # Errors
    ///
    /// Where [`Problem::try_enclose`] would for one of them.
    pub fn try_slopes(&self, options: &Options) -> Result<Vec<(String, Interval)>, Error> {
        let (budget, variables) = (Budget::start(options)?, &self.model.variables);
        let mut one_pass = None;
        let named = |index: usize| {
            let share = budget.until(budget.deadline.share(variables.len() - index));
            let range = match searched(&self.model, index, &share)? {
                Some(range) => range,
                None => one_pass.get_or_insert_with(|| gradient(&self.model))[index],
            };
            Ok((variables[index].name.to_string(), range))
        };
        (0..variables.len()).map(named).collect()
    }
}

/// The range of the slopes to both sides, if those are proved to exist wherever there is a value.
fn searched(model: &Model, variable: usize, budget: &Budget) -> Result<Option<Interval>, Error> {
    if budget.is_late() {
        return Ok(None);
    }
    let mut algebra = Algebra::new(Builder::from_graph(model.graph.clone()).until(budget.deadline));
    let x = algebra.var(variable);
    let mut sides = algebra.build.slopes_to_each_side(model.outputs[0], x).0.to_vec();
    sides.dedup();
    let mut slopes = model.outline(&sides);
    // A whole variable changes the expression by what happens between its values.
    slopes.variables[variable].whole = false;
    slopes.constraints.extend(within_domain(model, &mut algebra));
    let Ok(graph) = algebra.build.finish() else { return Ok(None) };
    let (model, mut hull) = (Model { graph, ..slopes }, Interval::EMPTY);
    for side in sides {
        let range = enclose(&model, side, budget)?;
        if range.defined() != Defined::Everywhere {
            return Ok(None);
        }
        hull = hull.hull(range.interval());
    }
    Ok(Some(hull))
}

/// Constraints that every point meets where the output has a value: each rules out one way in which
/// an operation that is always evaluated may be undefined.
fn within_domain(model: &Model, algebra: &mut Algebra) -> Vec<Constraint> {
    let (values, mut constraints) = (model.graph.intervals(&model.sides()), Vec::new());
    for id in
        algebra.evaluated(&model.outputs).into_iter().filter(|id| !values[id.0 as usize].defined)
    {
        for case in algebra.outside_domain(id) {
            constraints.push(match case[..] {
                [Literal::Sign(fact)] => Constraint { value: fact.value, strict: !fact.strict },
                [Literal::Zero(divisor)] => {
                    let size = algebra.build.unary(Function::Abs, divisor);
                    Constraint { value: algebra.build.neg(size), strict: true }
                }
                _ => continue,
            });
        }
    }
    constraints
}
