//! What a register holds.

use crate::bits::{Bits, Step};
use crate::ir::Type;
use std::rc::Rc;

pub const MALFORMED: &str = "an operand of the wrong shape";

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Scalar(Rc<Bits>),
    /// The lanes of a vector, or the parts of an array or a struct.
    Aggregate(Rc<[Value]>),
}

impl From<Bits> for Value {
    fn from(bits: Bits) -> Self {
        Self::Scalar(bits.into())
    }
}

impl<V: Into<Value>> FromIterator<V> for Value {
    fn from_iter<I: IntoIterator<Item = V>>(parts: I) -> Self {
        Self::Aggregate(parts.into_iter().map(Into::into).collect())
    }
}

impl Value {
    pub fn void() -> Self {
        Self::Aggregate([].into())
    }

    /// A value of a type, with each scalar made from its width.
    pub fn filled(ty: &Type, scalar: &impl Fn(u32) -> Bits) -> Self {
        match ty {
            Type::Vector(lanes, lane) => (0..*lanes).map(|_| scalar(lane.bits())).collect(),
            _ if ty.bits() == 0 => {
                ty.parts().iter().map(|(_, part)| Self::filled(part, scalar)).collect()
            }
            _ => scalar(ty.bits()).into(),
        }
    }

    pub fn scalar(&self) -> Step<&Bits> {
        if let Self::Scalar(bits) = self { Ok(bits) } else { Err(MALFORMED.to_owned()) }
    }

    pub fn parts(&self) -> Step<&[Self]> {
        if let Self::Aggregate(parts) = self { Ok(parts) } else { Err(MALFORMED.to_owned()) }
    }

    /// All its scalars, in order.
    pub fn scalars(&self) -> Vec<&Bits> {
        match self {
            Self::Scalar(bits) => vec![bits],
            Self::Aggregate(parts) => parts.iter().flat_map(Self::scalars).collect(),
        }
    }

    /// The bits of a scalar, or those of a vector from its first lane up.
    pub fn bits(&self) -> Bits {
        Bits::join(self.scalars().into_iter().cloned())
    }

    /// The scalar or the vector that has these bits.
    pub fn with_bits(ty: &Type, bits: Bits) -> Self {
        if let Type::Vector(_, lane) = ty {
            bits.limbs(lane.bits()).into_iter().collect()
        } else {
            bits.into()
        }
    }

    pub fn map(&self, change: &mut impl FnMut(&Bits) -> Step<Bits>) -> Step<Self> {
        match self {
            Self::Scalar(bits) => change(bits).map(Into::into),
            Self::Aggregate(parts) => parts.iter().map(|part| part.map(change)).collect(),
        }
    }

    /// A value made from two of one type, scalar by scalar.
    pub fn zip(&self, other: &Self, make: &mut impl FnMut(&Bits, &Bits) -> Bits) -> Step<Self> {
        let mut others = other.scalars().into_iter();
        self.map(&mut |bits| {
            Ok(make(bits, others.next().filter(|it| it.width() == bits.width()).ok_or(MALFORMED)?))
        })
    }
}
