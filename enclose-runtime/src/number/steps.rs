//! Functions with whole values, beside `floor` and `ceil` in the table.
//!
//! None of them decreases, and each is exact on floats, so the values at the ends are the tightest
//! bounds. The roundings keep infinities, and with them the empty interval.

use super::Interval;

impl Interval {
    /// The nearest integer, with halves away from 0.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert_eq!(Interval::new(-0.5, 2.5)?.round(), Interval::new(-1.0, 3.0)?);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn round(self) -> Self {
        Self::raw(self.lo.round(), self.hi.round())
    }

    /// The nearest integer, with halves to the even one.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert_eq!(Interval::new(-0.5, 2.5)?.round_ties_even(), Interval::new(0.0, 2.0)?);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn round_ties_even(self) -> Self {
        Self::raw(self.lo.round_ties_even(), self.hi.round_ties_even())
    }

    /// The integer part, rounded towards 0.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert_eq!(Interval::new(-1.75, 2.75)?.trunc(), Interval::new(-1.0, 2.0)?);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn trunc(self) -> Self {
        Self::raw(self.lo.trunc(), self.hi.trunc())
    }

    /// -1 below 0, and otherwise 1. The real number 0 has no sign, so `-0.0` gives 1 too.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert_eq!(Interval::new(0.0, 5.0)?.signum(), Interval::ONE);
    /// assert_eq!(Interval::new(-5.0, 0.0)?.signum(), Interval::new(-1.0, 1.0)?);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    #[must_use]
    pub fn signum(self) -> Self {
        let signum = |x: f64| if x < 0.0 { -1.0 } else { 1.0 };
        Self::or_empty(signum(self.lo), signum(self.hi))
    }
}
