//! Operations that undo a sum or a product, as IEEE 1788 defines them.

use super::round::{sub_down, sub_up};
use super::{Interval, Rational};

impl Interval {
    /// Every x for which some member of `self` times x is in `product`, as two intervals with the
    /// lower first. The second is empty unless there is a gap, which `product / self` would close.
    /// Newton's method needs this where the slope may be 0.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// let (left, right) = Interval::new(-1.0, 2.0)?.mul_rev_to_pair(4.into());
    /// assert_eq!(left, Interval::new(f64::NEG_INFINITY, -4.0)?);
    /// assert_eq!(right, Interval::new(2.0, f64::INFINITY)?);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[must_use]
    pub fn mul_rev_to_pair(self, product: Self) -> (Self, Self) {
        // 0 in `product` | 0 in `self`     | Solutions
        // ---------------+-----------------+---------------------------------------
        // yes            | yes             | all, since 0x = 0
        // no             | strictly inside | the quotients by either side of `self`
        // otherwise      |                 | the quotients, as no factor 0 can serve
        if self.contains(0.0) && product.contains(0.0) {
            (Self::ENTIRE, Self::EMPTY)
        } else if self.lo < 0.0 && 0.0 < self.hi {
            let negative = product / Self::raw(self.lo, 0.0);
            let positive = product / Self::raw(0.0, self.hi);
            if product.lo > 0.0 { (negative, positive) } else { (positive, negative) }
        } else {
            (product / self, Self::EMPTY)
        }
    }

    /// Takes a term back out of a sum: the tightest z for which `term + z` holds `self`. Where
    /// either is unbounded, or `self` is the narrower, it is [`ENTIRE`](Self::ENTIRE).
    ///
    /// Unlike `self - term`, it does not hold every difference of two members.
    ///
    /// ```
    /// # use enclose_runtime::number::Interval;
    /// let (x, y) = (Interval::new(1.0, 2.0)?, Interval::new(10.0, 20.0)?);
    /// assert_eq!((x + y).cancel_minus(y), x);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    #[doc(alias = "cancel_plus")]
    #[must_use]
    pub fn cancel_minus(self, term: Self) -> Self {
        // Ends add, so z runs from the difference of the lower ends to that of the upper ones.
        // Those are compared exactly, since rounding could put them in order.
        match [self.lo, self.hi, term.lo, term.hi].map(Rational::from_f64) {
            [Some(a), Some(b), Some(c), Some(d)] if &a - &c <= &b - &d => {
                Self::raw(sub_down(self.lo, term.lo), sub_up(self.hi, term.hi))
            }
            _ if self.is_empty() && (term.is_empty() || term.is_bounded()) => Self::EMPTY,
            _ => Self::ENTIRE,
        }
    }
}
