//! The method `plot` of problems, claims and systems.

use super::draw::draw;
use super::finding::Finding;
use super::picture::Plot;
use super::subject::Subject;
use crate::budget::Options;
use crate::error::Error;
use crate::graph::Model;
use crate::problem::{Problem, System};
use crate::prove::Claim;
use crate::syntax::Kind;

/// What messages call the method.
const ASKER: &str = "`plot`";

impl Problem {
    /// Draws the expression inside proved bounds, with its extremes marked. Needs the feature
    /// `plot`.
    ///
    /// The options govern the search for the extremes. The bounds in the picture come from short
    /// searches of their own.
    ///
    /// ```
    /// # use enclose_runtime::{problem::Problem, budget::Options};
    /// let problem: Problem = "x in -1..1 => x^2 - x".parse()?;
    /// assert!(problem.plot(&Options::new())?.to_svg().contains("range [-0.25, 2"));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless there are one or two variables, with finite ranges. Also where
    /// [`try_enclose`](Self::try_enclose) returns an error.
    pub fn plot(&self, options: &Options) -> Result<Plot, Error> {
        let subject = Subject::new(&self.model, Kind::Range, ASKER)?;
        Ok(draw(&subject, &title(&self.model), Finding::Range(&self.try_enclose(options)?)))
    }
}

impl Claim {
    /// Draws the claim's margin, which is negative where it fails, with the verdict and any
    /// counterexample. Needs the feature `plot`.
    ///
    /// The options govern the verdict. The bounds in the picture come from short searches of their
    /// own.
    ///
    /// ```
    /// # use enclose_runtime::{prove::Claim, budget::Options};
    /// let claim: Claim = "x in 0..1 => x*(1 - x) < 0.2".parse()?;
    /// assert!(claim.plot(&Options::new())?.to_svg().contains("counterexample"));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless there are one or two variables, with finite ranges. Also where
    /// [`try_prove`](Self::try_prove) returns an error.
    pub fn plot(&self, options: &Options) -> Result<Plot, Error> {
        let subject = Subject::new(&self.model, Kind::Claim, ASKER)?;
        Ok(draw(&subject, &self.to_string(), Finding::Claim(&self.try_prove(options)?)))
    }
}

impl System {
    /// Solves the system, and draws its roots and boxes. Needs the feature `plot`.
    ///
    /// ```
    /// # use enclose_runtime::{problem::System, budget::Options};
    /// let disc: System = "x in -2..2, y in -2..2 where x^2 + y^2 <= 1".parse()?;
    /// assert!(disc.plot(&Options::new().precision(0.1))?.to_svg().contains("inside"));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless there are one or two variables, with finite ranges. Also where
    /// [`try_solve`](Self::try_solve) returns an error.
    pub fn plot(&self, options: &Options) -> Result<Plot, Error> {
        let subject = Subject::new(&self.model, Kind::System, ASKER)?;
        Ok(draw(&subject, &title(&self.model), Finding::Solutions(&self.try_solve(options)?)))
    }
}

/// The model as it prints, with commas between the lines that no keyword sets apart.
fn title(model: &Model) -> String {
    model.to_string().replace("\nwhere", " where").replace("\n=>", " =>").replace('\n', ", ")
}
