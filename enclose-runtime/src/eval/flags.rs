//! What is known of a node's regularity on each lane's box.

use super::simd::Mask;
use std::ops::BitAnd;

/// Each mask covers the node and everything that it evaluates.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(4))]
pub(crate) struct Flags {
    /// The node may be defined somewhere. Other lanes hold meaningless numbers.
    pub possible: Mask,
    /// It is defined at every point.
    pub defined: Mask,
    /// It is defined and continuous, and its slopes hold every difference quotient.
    pub continuous: Mask,
    /// It has no kink inside the box, so its curvatures are second derivatives.
    pub smooth: Mask,
    /// It is continuous a little beyond the box too, with no kink on a face that its slopes miss.
    pub open: Mask,
}

impl Flags {
    /// Regular in every way on these lanes, and possibly defined on all.
    pub const fn regular(lanes: Mask) -> Self {
        Self { possible: !0, defined: lanes, continuous: lanes, smooth: lanes, open: lanes }
    }

    /// The flags of a variable: only these lanes hold a box.
    pub const fn only(lanes: Mask) -> Self {
        Self { possible: lanes, ..Self::regular(lanes) }
    }

    /// The flags of `set` on the lanes of `mask`, and those of `self` elsewhere.
    pub const fn with(self, mask: Mask, set: Self) -> Self {
        Self {
            possible: set.possible & mask | self.possible & !mask,
            defined: set.defined & mask | self.defined & !mask,
            continuous: set.continuous & mask | self.continuous & !mask,
            smooth: set.smooth & mask | self.smooth & !mask,
            open: set.open & mask | self.open & !mask,
        }
    }
}

impl BitAnd for Flags {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self {
            possible: self.possible & other.possible,
            defined: self.defined & other.defined,
            continuous: self.continuous & other.continuous,
            smooth: self.smooth & other.smooth,
            open: self.open & other.open,
        }
    }
}
