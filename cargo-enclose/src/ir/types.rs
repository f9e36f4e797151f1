//! Types, and their layout on a little-endian target with pointers of 64 bits.

use enclose_runtime::roundoff::Format;
use std::rc::Rc;

/// The most that a number is aligned to, in bytes.
const MAX_ALIGNMENT: u64 = 16;

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Void,
    Integer(u32),
    Float(Format),
    Pointer,
    Vector(u64, Rc<Type>),
    Array(u64, Rc<Type>),
    Struct { fields: Rc<[Type]>, is_packed: bool },
}

impl Type {
    pub const POINTER_BITS: u32 = 64;

    /// The bits of a scalar or of a vector, whose lanes have no padding. Other types have none.
    pub fn bits(&self) -> u32 {
        match self {
            Self::Integer(bits) => *bits,
            Self::Float(Format::F32) => 32,
            Self::Float(_) => 64,
            Self::Pointer => Self::POINTER_BITS,
            Self::Vector(lanes, lane) => *lanes as u32 * lane.bits(),
            _ => 0,
        }
    }

    /// The type of each lane of a vector, or else itself.
    pub fn lane(&self) -> &Self {
        if let Self::Vector(_, lane) = self { lane } else { self }
    }

    pub fn alignment(&self) -> u64 {
        match self {
            Self::Array(_, element) => element.alignment(),
            Self::Struct { is_packed: true, .. } => 1,
            Self::Struct { fields, .. } => fields.iter().map(Self::alignment).max().unwrap_or(1),
            Self::Vector(..) => self.stored_size().next_power_of_two(),
            _ => self.stored_size().next_power_of_two().min(MAX_ALIGNMENT),
        }
    }

    /// The bytes that a load or a store touches.
    pub fn stored_size(&self) -> u64 {
        match self {
            Self::Array(..) | Self::Struct { .. } => self.size(),
            _ => self.bits().div_ceil(8).into(),
        }
    }

    /// The bytes from one element of an array of it to the next.
    pub fn size(&self) -> u64 {
        let end = match self {
            Self::Array(length, element) => return length.saturating_mul(element.size()),
            Self::Struct { .. } => self.parts().last().map_or(0, |(offset, ty)| offset + ty.size()),
            _ => self.stored_size(),
        };
        end.next_multiple_of(self.alignment())
    }

    /// The elements of an array or the fields of a struct, each with its offset in bytes.
    pub fn parts(&self) -> Vec<(u64, &Self)> {
        match self {
            Self::Array(length, element) => {
                (0..*length).map(|i| (i * element.size(), &**element)).collect()
            }
            Self::Struct { fields, is_packed } => {
                let mut end: u64 = 0;
                let place = |field: &Self| {
                    let offset =
                        end.next_multiple_of(if *is_packed { 1 } else { field.alignment() });
                    end = offset + field.size();
                    offset
                };
                fields.iter().map(place).zip(fields.iter()).collect()
            }
            _ => Vec::new(),
        }
    }
}
