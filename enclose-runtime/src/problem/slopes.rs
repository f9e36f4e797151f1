//! The range of each partial derivative.

use super::Problem;
use super::enclosure::enclose;
use crate::budget::{Budget, Options};
use crate::error::{Error, or_panic};
use crate::graph::{Builder, Model};
use crate::number::{Interval, narrow};

impl Problem {
    /// Each variable's name, with an interval around the partial derivative at every feasible point
    /// where `diff` is defined. Each has all of `max_boxes`, and they share the timeout.
    ///
    /// Where the expression is continuous, that bounds how fast it changes with the variable. A jump
    /// does not show: to rule those out, claim a bound on `diff`.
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
        let named = |index: usize| {
            let share = budget.until(budget.deadline.share(variables.len() - index));
            let slope =
                if budget.is_late() { None } else { derivative(&self.model, index, &share) };
            let range = match slope {
                Some(model) => enclose(&model, model.outputs[0], &share)?.interval(),
                None => Interval::ENTIRE,
            };
            Ok((variables[index].name.to_string(), range))
        };
        (0..variables.len()).map(named).collect()
    }
}

/// The model of one derivative, unless its graph passes a limit.
fn derivative(model: &Model, variable: usize, budget: &Budget) -> Option<Model> {
    let mut build = Builder::from_graph(model.graph.clone()).until(budget.deadline);
    let x = build.var(narrow(variable));
    let slope = build.diff(model.outputs[0], x);
    Some(Model { graph: build.finish().ok()?, ..model.outline(&[slope]) })
}
