//! What a search aims for, and what it may spend.

use super::Monitor;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// How each box is bounded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Every technique, each used while it pays off.
    #[default]
    Auto,
    /// Plain interval arithmetic with plain bisection.
    Interval,
    /// Plain affine arithmetic with plain bisection.
    Affine,
    /// Bernstein coefficients with plain bisection, for polynomials and their quotients.
    Bernstein,
}

/// The precision and the budgets of a search. Bounds hold whichever budget runs out.
///
/// In a macro, `name = value` calls the method of that name.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) precision: Option<f64>,
    pub(crate) relative: Option<f64>,
    pub(crate) max_depth: Option<u32>,
    pub(crate) max_boxes: Option<u64>,
    pub(crate) timeout: Option<Duration>,
    pub(crate) interrupt: Option<&'static AtomicBool>,
    pub(crate) threads: usize,
    pub(crate) method: Method,
    pub(crate) exact: bool,
    pub(crate) monitor: Option<Arc<dyn Monitor>>,
}

const DEFAULT_PRECISION: f64 = 1e-6;

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// An end has converged when its gap is at most this. Turns the default of `relative` off.
    ///
    /// The default is 1e-6 × min(1, width of the range).
    ///
    /// # Panics
    ///
    /// If `precision` is negative or NaN.
    #[track_caller]
    pub fn precision(mut self, precision: f64) -> Self {
        assert!(precision >= 0.0, "`precision` must be zero or more, but is {precision}");
        self.precision = Some(precision);
        self
    }

    /// An end has converged when its gap is at most this share of its magnitude. Turns the
    /// default of `precision` off.
    ///
    /// The default is 1e-6.
    ///
    /// # Panics
    ///
    /// If `relative` is negative or NaN.
    #[track_caller]
    pub fn relative(mut self, relative: f64) -> Self {
        assert!(relative >= 0.0, "`relative` must be zero or more, but is {relative}");
        self.relative = Some(relative);
        self
    }

    /// The most bisections along one path. 0 is a single pass. The default is no limit.
    pub fn max_depth(mut self, depth: u32) -> Self {
        self.max_depth = Some(depth);
        self
    }

    /// The most boxes to evaluate. The first pass always runs. The default is 1,000,000, or less
    /// for a short claim with many slow functions.
    pub fn max_boxes(mut self, boxes: u64) -> Self {
        self.max_boxes = Some(boxes);
        self
    }

    /// The longest time for the whole call, with all its outputs. This is the only option that
    /// makes results vary between runs.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = Some(timeout);
        self
    }

    /// The most threads that a long search uses. 0, the default, is all cores.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// How each box is bounded.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Uses rational arithmetic throughout, for expressions that stay rational.
    pub fn exact(mut self, exact: bool) -> Self {
        self.exact = exact;
        self
    }

    /// Whether the searches are to be in rationals.
    pub(crate) fn needs_rationals(&self) -> bool {
        self.exact || self.method == Method::Bernstein
    }

    /// The gap at which an end of this magnitude has converged, in a range of this width.
    pub(crate) fn tolerance(&self, magnitude: f64, width: f64) -> f64 {
        let (absolute, relative) = match (self.precision, self.relative) {
            (None, None) => (DEFAULT_PRECISION * width.clamp(0.0, 1.0), DEFAULT_PRECISION),
            (absolute, relative) => (absolute.unwrap_or(0.0), relative.unwrap_or(0.0)),
        };
        absolute.max(relative * magnitude.min(f64::MAX))
    }
}

/// Attaches a monitor, and a flag that ends the search with `Stop::Interrupted`. It is no method,
/// so that it stays out of the library's public names.
pub fn monitored(
    mut options: Options,
    monitor: Arc<dyn Monitor>,
    interrupt: &'static AtomicBool,
) -> Options {
    options.monitor = Some(monitor);
    options.interrupt = Some(interrupt);
    options
}
