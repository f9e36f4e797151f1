//! Operands and instructions, as the parser gives them.

use super::types::Type;
use enclose_runtime::roundoff::Bitwise;

/// The place of a local value in its function, and that of a block.
pub type Register = usize;
pub type Label = usize;

#[derive(Clone, Debug)]
pub enum Operand {
    Local(Register),
    Global(String),
    /// The bits of an integer or a float.
    Bits(u128),
    Zero,
    Undef,
    Poison,
    Bytes(Vec<u8>),
    Aggregate(Vec<Typed>),
    Splat(Box<Typed>),
    /// A constant `getelementptr` or cast.
    Expression(Box<Operation>),
}

#[derive(Clone, Debug)]
pub struct Typed {
    pub ty: Type,
    pub operand: Operand,
}

/// The flags of an instruction. Each but `nsz` makes its result poison where it is broken.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flags {
    pub nuw: bool,
    pub nsw: bool,
    pub exact: bool,
    pub disjoint: bool,
    pub nneg: bool,
    pub samesign: bool,
    pub inbounds: bool,
    pub nnan: bool,
    pub ninf: bool,
    pub nsz: bool,
}

/// What attributes and metadata say of a value. Where one is broken, the value is poison.
#[derive(Clone, Debug, Default)]
pub struct Promises {
    /// Poison or `undef` is undefined behaviour.
    pub noundef: bool,
    pub nonnull: bool,
    /// It lies in one of these half-open ranges, which may wrap, if there are any.
    pub ranges: Vec<(u128, u128)>,
    /// The classes of floats that it is not in, as for `llvm.is.fpclass`.
    pub nofpclass: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    Left,
    Right { is_signed: bool },
}

/// An operation on two integers.
#[derive(Clone, Copy, Debug)]
pub enum Binary {
    Arithmetic(Arithmetic),
    Quotient { is_signed: bool },
    Remainder { is_signed: bool },
    Shift(Shift),
    Bitwise(Bitwise),
}

/// The outcomes of a comparison for which a predicate holds.
#[derive(Clone, Copy, Debug)]
pub struct Predicate {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
    pub unordered: bool,
    pub is_signed: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Cast {
    Truncate,
    Extend {
        is_signed: bool,
    },
    FloatToFloat,
    FloatToInteger {
        is_signed: bool,
    },
    IntegerToFloat {
        is_signed: bool,
    },
    /// `bitcast`, and the casts between pointers and integers of their width.
    Bits,
}

#[derive(Clone, Debug)]
pub enum Callee {
    Value(Operand),
    Assembly { template: String, constraints: String },
}

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Vec<(Typed, Promises)>,
    pub returns: Type,
}

#[derive(Clone, Debug)]
pub enum Operation {
    Integer(Binary, Flags, [Typed; 2]),
    /// `fneg`, or one of the five operations on two floats.
    Float(enclose_runtime::roundoff::Op, Flags, Vec<Typed>),
    Compare(Predicate, Flags, [Typed; 2]),
    Cast(Cast, Flags, Typed, Type),
    Select(Flags, [Typed; 3]),
    Phi(Flags, Vec<(Typed, Label)>),
    Freeze(Typed),
    Alloca {
        ty: Type,
        alignment: u64,
    },
    Load {
        ty: Type,
        address: Typed,
        alignment: u64,
    },
    Store {
        value: Typed,
        address: Typed,
        alignment: u64,
    },
    /// `getelementptr`.
    Address {
        flags: Flags,
        ty: Type,
        base: Typed,
        indices: Vec<Typed>,
    },
    Call(Call, Flags),
    ExtractValue(Typed, Vec<usize>),
    InsertValue([Typed; 2], Vec<usize>),
    ExtractElement([Typed; 2]),
    InsertElement([Typed; 3]),
    Shuffle([Typed; 3]),
    Jump(Label),
    /// Also `br`, with one case. The last label is the default.
    Switch(Typed, Vec<(u128, Label)>, Label),
    Return(Option<Typed>),
    Unreachable,
    /// What could not be read.
    Unknown(String),
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub result: Option<Register>,
    pub operation: Operation,
    pub promises: Promises,
    /// The metadata of its place in the source.
    pub location: Option<usize>,
}

impl Operation {
    /// The blocks to which it can pass control.
    pub fn successors(&self) -> Vec<Label> {
        match self {
            Self::Jump(label) => vec![*label],
            Self::Switch(_, cases, default) => {
                cases.iter().map(|case| case.1).chain([*default]).collect()
            }
            _ => Vec::new(),
        }
    }
}
