//! A finished picture, as users see it.

use super::canvas::Canvas;
use crate::file::replace;
use std::path::Path;
use std::{fmt, io};

/// A picture of a problem, claim or system, from its method `plot`. Needs the feature `plot`.
///
/// A later release may draw it differently.
///
/// ```
/// # use enclose_runtime::{problem::Problem, budget::Options};
/// let problem: Problem = "t in 0..10 => exp(-t/4)*sin(3*t)".parse()?;
/// let svg = problem.plot(&Options::new())?.with_title("A damped spring").to_svg();
/// assert!(svg.contains("<title>A damped spring</title>"));
/// # Ok::<(), enclose_runtime::error::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "a plot is not written anywhere until it is saved"]
pub struct Plot {
    pub(super) title: String,
    pub(super) headline: String,
    pub(super) canvas: Canvas,
}

impl Plot {
    /// Replaces the title, which at first is the problem as it prints. It is plain text, and is cut
    /// to fit on one line.
    pub fn with_title(self, title: &str) -> Self {
        Self { title: title.to_owned(), ..self }
    }

    /// The text of a complete SVG document.
    #[must_use]
    pub fn to_svg(&self) -> String {
        self.canvas.document(&self.title, &self.headline)
    }

    /// Writes the SVG document to a file. An earlier file is replaced only by a complete picture.
    ///
    /// ```no_run
    /// # use enclose_runtime::{problem::Problem, budget::Options};
    /// let problem: Problem = "x in 0..10 => x*sin(x)".parse()?;
    /// problem.plot(&Options::new())?.save("curve.svg")?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the file's folder does not exist or cannot be written to.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        replace(path.as_ref(), &self.to_svg())
    }
}

impl fmt::Debug for Plot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plot").field("title", &self.title).finish_non_exhaustive()
    }
}
