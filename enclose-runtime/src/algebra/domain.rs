//! Where operations are defined.

use crate::number::Function;

impl Function {
    /// The finite ends of a domain that is an interval: the end, the direction of the inside, and
    /// whether the end is included.
    pub(crate) fn edges(self) -> &'static [(i64, i64, bool)] {
        match self {
            Self::Sqrt => &[(0, 1, true)],
            Self::Ln | Self::Log2 | Self::Log10 => &[(0, 1, false)],
            Self::Ln1p => &[(-1, 1, false)],
            Self::Asin | Self::Acos => &[(-1, 1, true), (1, -1, true)],
            Self::Acosh => &[(1, 1, true)],
            Self::Atanh => &[(-1, 1, false), (1, -1, false)],
            Self::Cbrt | Self::Exp | Self::Exp2 | Self::ExpM1 | Self::Sin | Self::Cos => &[],
            Self::Atan | Self::Sinh | Self::Cosh | Self::Tanh | Self::Asinh | Self::Erf => &[],
            Self::Abs | Self::Floor | Self::Ceil => &[],
            // These two have poles instead.
            Self::Tan | Self::Recip => &[],
        }
    }
}
