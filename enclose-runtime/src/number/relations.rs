//! The set and order relations of IEEE 1788. They compare ends, so nothing is rounded.
//!
//! Each is a statement about members, which settles the empty interval. Its ends are `inf` and
//! `-inf`, so most formulas need no case for it. An infinite end is no member.

use super::Interval;

/// Whether the end `a` is below the end `b`, or both are the same infinity.
const fn is_below(a: f64, b: f64) -> bool {
    a < b || (a == b && a.is_infinite())
}

impl Interval {
    /// Whether it holds every real number.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert!((1.0 / Interval::new(-1.0, 1.0)?).is_entire());
    /// assert!(!(1.0 / Interval::new(0.0, 1.0)?).is_entire());
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    pub const fn is_entire(self) -> bool {
        self.lo == f64::NEG_INFINITY && self.hi == f64::INFINITY
    }

    /// Whether it holds exactly one number.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert!(Interval::from(4).sqrt().is_singleton());
    /// assert!(!Interval::from(2).sqrt().is_singleton());
    /// ```
    #[inline]
    pub const fn is_singleton(self) -> bool {
        self.is_point()
    }

    /// Whether both ends are finite, which rules out the empty interval.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// assert!(Interval::PI.is_bounded());
    /// assert!(!Interval::ENTIRE.is_bounded() && !Interval::EMPTY.is_bounded());
    /// ```
    #[doc(alias = "is_common_interval")]
    #[inline]
    pub const fn is_bounded(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// Whether `other` holds each of its members. That is true if it is empty.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// let x = Interval::new(3.0, 4.0)?;
    /// assert!(Interval::PI.is_subset(x) && x.is_subset(x));
    /// assert!(!x.is_subset(Interval::PI));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    pub const fn is_subset(self, other: Self) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    /// Whether each of its members lies strictly inside `other`. That is true if it is empty.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// let x = Interval::new(3.0, 4.0)?;
    /// assert!(Interval::PI.is_interior(x) && !x.is_interior(x));
    /// assert!(Interval::ENTIRE.is_interior(Interval::ENTIRE));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    pub const fn is_interior(self, other: Self) -> bool {
        is_below(other.lo, self.lo) && is_below(self.hi, other.hi)
    }

    /// Whether they share no number. That is true if either is empty.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// let x = Interval::new(1.0, 2.0)?;
    /// assert!(x.is_disjoint(x + 2) && !x.is_disjoint(x + 1));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    pub const fn is_disjoint(self, other: Self) -> bool {
        self.strictly_precedes(other) || other.strictly_precedes(self)
    }

    /// Whether neither end is above the same end of `other`. They may overlap: to compare all
    /// members, use [`precedes`](Self::precedes). If either is empty, both must be.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// let x = Interval::new(0.0, 2.0)?;
    /// assert!(x.is_less(x + 1) && x.is_less(x));
    /// assert!(!x.is_less(Interval::ONE));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    pub const fn is_less(self, other: Self) -> bool {
        self.lo <= other.lo && self.hi <= other.hi
    }

    /// Whether each end is below the same end of `other`, or both are the same infinity. If either
    /// is empty, both must be.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// let x = Interval::new(0.0, 2.0)?;
    /// assert!(x.is_strictly_less(x + 1) && !x.is_strictly_less(x * 2));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[doc(alias = "strict_less")]
    #[inline]
    pub const fn is_strictly_less(self, other: Self) -> bool {
        is_below(self.lo, other.lo) && is_below(self.hi, other.hi)
    }

    /// Whether each member is at most each member of `other`. That is true if either is empty.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// let x = Interval::new(0.0, 2.0)?;
    /// assert!(x.precedes(x + 2) && !x.precedes(x + 1));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[inline]
    pub const fn precedes(self, other: Self) -> bool {
        self.hi <= other.lo
    }

    /// Whether each member is below each member of `other`. That is true if either is empty.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// let x = Interval::new(0.0, 2.0)?;
    /// assert!(x.strictly_precedes(x + 3) && !x.strictly_precedes(x + 2));
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[doc(alias = "strict_precedes")]
    #[inline]
    pub const fn strictly_precedes(self, other: Self) -> bool {
        is_below(self.hi, other.lo)
    }
}
