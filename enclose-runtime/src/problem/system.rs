//! Constraints that are to be solved.

use super::Solutions;
use crate::budget::{Budget, Options};
use crate::error::{Error, or_panic};
use crate::graph::Model;
use crate::{search, syntax};
use std::fmt;
use std::str::FromStr;

/// Equations and inequalities over ranges of their variables, from text with no `=>`.
///
/// Printing it shows the graph, with each shared subexpression once.
///
/// ```
/// # use enclose_runtime::{problem::System, budget::Options};
/// let system: System = "x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2".parse()?;
/// let solutions = system.solve(&Options::new());
/// assert!(solutions.is_complete() && solutions.roots().len() == 2);
/// # Ok::<(), enclose_runtime::error::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) model: Model,
}

/// Wraps a model with no output and no unbound Rust values.
pub fn system_from_model(model: Model) -> System {
    System { model }
}

impl System {
    /// Finds all solutions.
    ///
    /// # Panics
    ///
    /// Where [`System::try_solve`] returns an error.
    #[track_caller]
    #[must_use]
    pub fn solve(&self, options: &Options) -> Solutions {
        or_panic(self.try_solve(options))
    }

    /// Finds all solutions.
    ///
    /// # Errors
    ///
    /// If the options ask for `exact` or `Method::Bernstein`, which only bound values. Also on a
    /// thread that flushes subnormal numbers to zero.
    pub fn try_solve(&self, options: &Options) -> Result<Solutions, Error> {
        if options.needs_rationals() {
            return Err(Error::new(
                "systems are solved in floats: leave out `exact` and the Bernstein method",
            ));
        }
        let (paving, stop, boxes) = search::solve(&self.model, Budget::start(options)?);
        Ok(Solutions::new(&self.model, paving, stop, boxes))
    }
}

impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(system_from_model(syntax::parse_system(text)?.model))
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.model.fmt(f)
    }
}
