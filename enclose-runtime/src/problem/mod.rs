//! Range problems and systems, and their results as users see them.

mod enclosure;
mod optimum;
mod outputs;
mod region;
mod sharpen;
mod slopes;
mod solutions;
mod system;
mod words;

pub use crate::search::End;
pub use enclosure::Enclosure;
pub use optimum::Optimum;
pub use optimum::optimise;
pub use outputs::enclose_outputs;
pub use region::Region;
pub use solutions::{Solutions, hull_of};
pub use system::{System, system_from_model};
pub use words::{name_of, why_empty};

use crate::budget::{Budget, Options};
use crate::error::{Error, or_panic};
use crate::graph::Model;
use crate::syntax::{self, Kind};
use std::fmt;
use std::str::FromStr;

/// An expression over ranges of its variables, from `problem!` or from text.
///
/// Printing it shows the graph, with each shared subexpression once.
///
/// ```
/// # use enclose_runtime::{problem::Problem, budget::Options};
/// let problem: Problem = "x in -1..1 => x^2 - x".parse()?;
/// let range = problem.enclose(&Options::new());
/// assert_eq!((range.lo(), range.hi()), (-0.25, 2.0));
/// # Ok::<(), enclose_runtime::error::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) model: Model,
}

/// Wraps a model with one output and no unbound Rust values.
pub fn from_model(model: Model) -> Problem {
    Problem { model }
}

impl Problem {
    /// Bounds the expression's range.
    ///
    /// # Panics
    ///
    /// Where [`Problem::try_enclose`] returns an error.
    #[track_caller]
    #[must_use]
    pub fn enclose(&self, options: &Options) -> Enclosure {
        or_panic(self.try_enclose(options))
    }

    /// Bounds the expression's range.
    ///
    /// # Errors
    ///
    /// If `exact` or `Method::Bernstein` is asked of an expression that it cannot handle. Also
    /// on a thread that flushes subnormal numbers to zero, where no bound can be trusted.
    pub fn try_enclose(&self, options: &Options) -> Result<Enclosure, Error> {
        enclosure::enclose(&self.model, self.model.outputs[0], &Budget::start(options)?)
    }

    /// Finds the global minimum, and every place where it may be attained.
    ///
    /// ```
    /// # use enclose_runtime::{problem::Problem, budget::Options};
    /// let problem: Problem = "area in 1..200 where 20000/area <= 250 => area".parse()?;
    /// assert!(problem.minimize(&Options::new()).value().contains(80.0));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// Where [`Problem::try_enclose`] returns an error.
    #[track_caller]
    #[must_use]
    pub fn minimize(&self, options: &Options) -> Optimum {
        or_panic(optimum::optimise(&self.model, End::Min, options))
    }

    /// Finds the global maximum, and every place where it may be attained.
    ///
    /// # Panics
    ///
    /// Where [`Problem::try_enclose`] returns an error.
    #[track_caller]
    #[must_use]
    pub fn maximize(&self, options: &Options) -> Optimum {
        or_panic(optimum::optimise(&self.model, End::Max, options))
    }
}

impl FromStr for Problem {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parsed = syntax::parse(text)?;
        match parsed.kind {
            Kind::Range => Ok(from_model(parsed.model)),
            Kind::Ranges => Err(Error::new(
                "a `Problem` has one expression: write one for each, or use `enclose!`",
            )),
            Kind::Claim => {
                Err(Error::new("this is a claim, not an expression: parse it as a `Claim`"))
            }
            Kind::System => {
                Err(Error::new("this is a system, not an expression: parse it as a `System`"))
            }
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.model.fmt(f)
    }
}
