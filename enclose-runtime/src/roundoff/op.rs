//! The operations that a program is made of.

use super::Format;
use crate::number::{Binary, Function};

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
    pub(super) fn of(self, x: f64) -> f64 {
        match self {
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
            Self::Trunc => x.trunc(),
            Self::Round => x.round(),
            Self::RoundTiesEven => x.round_ties_even(),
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
    /// A real constant between the `f64`s with these bits, in a claim.
    Between(u64, u64),
    /// The float nearest π, whose ideal value is π.
    Pi,
    /// The greatest error of the kernel's results, in a claim.
    Roundoff,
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
    /// A power by multiplications in any order. Outside claims the exponent is positive.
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

    pub(super) fn is_condition(self) -> bool {
        matches!(
            self,
            Self::Less | Self::Negative | Self::Not | Self::And | Self::Or | Self::Equivalent
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub op: Op,
    pub format: Format,
    /// Unused places repeat the first operand.
    pub args: [Id; 3],
    pub arity: usize,
}
