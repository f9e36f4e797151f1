//! The operations that a program is made of.

use super::discrete::Bitwise;
use super::format::Format;
use crate::number::{Binary, Function, Interval};

/// A node's place in its program. Operands come before the nodes that use them.
pub type Id = usize;

/// A way to round to a whole number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "named after the methods of `f64`")]
pub enum Whole {
    Floor,
    Ceil,
    Trunc,
    Round,
    RoundTiesEven,
}

impl Whole {
    pub(crate) fn of(self, x: f64) -> f64 {
        match self {
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
            Self::Trunc => x.trunc(),
            Self::Round => x.round(),
            Self::RoundTiesEven => x.round_ties_even(),
        }
    }

    /// Holds each number in `x` less the whole number that it rounds to.
    pub(crate) fn fraction(self, x: Interval) -> Interval {
        match self {
            Self::Floor => Interval::raw(0.0, 1.0),
            Self::Ceil => Interval::raw(-1.0, 0.0),
            Self::Trunc => x.hull(Interval::ZERO).intersect(Interval::UNIT),
            Self::Round | Self::RoundTiesEven => Interval::around(0.5),
        }
    }
}

/// One operation. Those without a comment are Rust's of that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Op {
    /// The kernel's input at this index.
    Input(usize),
    /// The `f64` with these bits.
    Const(u64),
    /// The program's fraction at this index, which lies between the `f64`s with these bits.
    Fraction(usize, [u64; 2]),
    /// The number of the node's format that is nearest π. Its ideal value is π.
    Pi,
    /// The greatest error of the kernel's results, in a claim.
    Roundoff,
    /// The gap between the floats of this format at the operand, in a claim.
    Ulp(Format),
    Neg,
    Abs,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    MulAdd,
    Sqrt,
    Min,
    Max,
    /// Rounds to the node's format.
    Cast,
    Whole(Whole),
    /// The exponent field of the operand's bits in this format.
    Exponent(Format),
    /// The entry nearest the operand, in a table of the bits of finite `f64`s.
    Table(&'static [u64]),
    /// Each operand counts as the nearest whole number from 0 to below 2^53.
    Bitwise(Bitwise),
    /// A power by multiplications in any order. Outside claims, a negative exponent is only for where
    /// the positive power overflows: the result is then 0, or accurate if it is found while compiling.
    Powi(i32),
    /// A library function, of the accuracy that is assumed.
    Call(Function),
    /// Likewise with two arguments. Outside claims, `atan2` takes a first argument of `0.0` or
    /// more.
    Call2(Binary),
    /// The condition `a < b`. Its format is that of its operands.
    Less,
    /// The condition that the sign bit is set. An ideal zero has the sign of its float.
    Negative,
    /// The conditions that the operand is NaN, and that it is `+inf`. No ideal value is either.
    Nan,
    Infinite,
    Not,
    And,
    Or,
    /// In a claim, two forms of one condition: either can decide it.
    Equivalent,
    /// The second operand if the first holds, and otherwise the third.
    Select,
}

impl Op {
    /// Whether it can make a NaN or an infinity from finite operands.
    pub fn can_fault(self) -> bool {
        use Op::*;
        self.is_library() || matches!(self, Add | Sub | Mul | Div | Rem | MulAdd | Sqrt | Cast)
    }

    /// Whether Rust leaves its accuracy open.
    pub fn is_library(self) -> bool {
        matches!(self, Self::Powi(_) | Self::Call(_) | Self::Call2(_))
    }

    /// The accuracy in ulps that is assumed of a library function unless the attribute gives one.
    /// `None` where the standard library's own formula is off by hundreds of ulps on some inputs.
    pub fn usual_ulps(self) -> Option<f64> {
        use Function::*;
        match self {
            Self::Call(Atanh) => None,
            // Widely used C libraries miss one ulp for these.
            Self::Call(Acosh | Asinh | Cbrt | Cosh | Log10 | Sinh | Tan | Tanh) => Some(4.0),
            Self::Call(Ln1p) | Self::Call2(Binary::Atan2) => Some(2.0),
            _ => Some(1.0),
        }
    }

    /// Whether it takes whole numbers in steps, which a cell may be split at.
    pub(crate) fn is_stepped(self) -> bool {
        matches!(self, Self::Whole(_) | Self::Exponent(_))
    }

    pub(crate) fn is_condition(self) -> bool {
        self.is_test() || self.is_connective()
    }

    pub(crate) fn is_constant(self) -> bool {
        matches!(self, Self::Const(_) | Self::Fraction(..))
    }

    /// Whether it makes a condition of numbers.
    pub(crate) fn is_test(self) -> bool {
        matches!(self, Self::Less | Self::Negative | Self::Nan | Self::Infinite)
    }

    /// Whether it makes a condition of others.
    pub(crate) fn is_connective(self) -> bool {
        matches!(self, Self::Not | Self::And | Self::Or | Self::Equivalent)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub op: Op,
    pub format: Format,
    /// Unused places repeat the first operand.
    pub args: [Id; 3],
    pub arity: usize,
}

impl Node {
    pub fn operands(&self) -> &[Id] {
        &self.args[..self.arity]
    }
}
