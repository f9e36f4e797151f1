//! A scalar as a row of bit fields, and all that can be done with it without a new node.

use super::builder::{FALSE, Number, TRUE};
use enclose_runtime::roundoff::{Branch, Format, Id};
use num_bigint::BigInt;
use std::rc::Rc;

/// A stack slot, a constant or a function.
pub type ObjectId = usize;

/// `constant + stride * index` bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Offset {
    pub constant: i64,
    pub index: Option<(Number, u64)>,
}

/// Where a pointer points if a condition holds. Without an object, the offset is a bare address.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub when: Id,
    pub object: Option<ObjectId>,
    pub offset: Offset,
}

/// Whose bits a field shows.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// These. It has no others, and is read from bit 0.
    Constant(u128),
    /// Each bit is this condition.
    Repeated(Id),
    /// A whole `f64` of any size, in two's complement without end.
    Whole(Number),
    Float(Number, Format),
    /// Exactly one of the conditions holds.
    Pointer(Rc<[Target]>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub source: Source,
    /// The lowest bit of the source that it shows.
    pub from: u32,
    pub width: u32,
    /// The condition that it is poison, which spoils any scalar that it is a part of.
    pub poison: Id,
    /// The condition that it is `undef`, which spoils only what is computed from these bits.
    pub undefined: Id,
}

/// Fields from the lowest bit up.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bits {
    pub fields: Vec<Field>,
}

/// The lowest `width` bits.
pub fn mask(width: u32) -> u128 {
    u128::MAX.checked_shr(128 - width).unwrap_or(0)
}

pub fn width_of(format: Format) -> u32 {
    if format == Format::F32 { 32 } else { 64 }
}

impl Field {
    pub fn new(source: Source, width: u32) -> Self {
        Self { source, from: 0, width, poison: FALSE, undefined: FALSE }
    }

    pub fn slice(&self, from: u32, width: u32) -> Self {
        match self.source {
            Source::Constant(value) => {
                Self { source: Source::Constant(value >> from & mask(width)), width, ..*self }
            }
            Source::Repeated(_) => Self { width, ..self.clone() },
            _ => Self { from: self.from + from, width, ..self.clone() },
        }
    }

    /// One field for this one and the next, if they continue each other.
    fn joined(&self, next: &Self) -> Option<Self> {
        let width = self.width + next.width;
        let source = match (&self.source, &next.source) {
            _ if (self.poison, self.undefined) != (next.poison, next.undefined) => return None,
            (Source::Constant(low), Source::Constant(high)) if width <= 128 => {
                Source::Constant(low | high << self.width)
            }
            (Source::Constant(_), _) => return None,
            (Source::Repeated(_), _) if self.source == next.source => self.source.clone(),
            _ if self.source == next.source && self.from + self.width == next.from => {
                self.source.clone()
            }
            _ => return None,
        };
        Some(Self { source, width, ..*self })
    }

    pub fn is_defined(&self) -> bool {
        (self.poison, self.undefined) == (FALSE, FALSE)
    }

    /// Whether its source never matters.
    pub fn is_void(&self) -> bool {
        self.poison == TRUE || self.undefined == TRUE
    }
}

impl From<Field> for Bits {
    fn from(field: Field) -> Self {
        Self::from_iter([field])
    }
}

impl FromIterator<Field> for Bits {
    fn from_iter<I: IntoIterator<Item = Field>>(all: I) -> Self {
        let mut fields: Vec<Field> = Vec::new();
        for field in all.into_iter().filter(|field| field.width > 0) {
            match fields.last_mut().and_then(|last| Some((last.joined(&field)?, last))) {
                Some((joined, last)) => *last = joined,
                None => fields.push(field),
            }
        }
        Self { fields }
    }
}

impl Bits {
    /// The low bits of a constant, of up to 128.
    pub fn constant(value: u128, width: u32) -> Self {
        Field::new(Source::Constant(value & mask(width)), width).into()
    }

    /// The low bits of any integer, in two's complement.
    pub fn big(value: &BigInt, width: u32) -> Self {
        let part = |from: u32| {
            u128::try_from((value >> from) & BigInt::from(u128::MAX)).expect("it is masked")
        };
        Self::join(
            (0..width).step_by(128).map(|from| Self::constant(part(from), (width - from).min(128))),
        )
    }

    pub fn repeated(condition: Id, width: u32) -> Self {
        match condition {
            FALSE => Self::big(&0.into(), width),
            TRUE => Self::big(&(-1).into(), width),
            _ => Field::new(Source::Repeated(condition), width).into(),
        }
    }

    pub fn zero(width: u32) -> Self {
        Self::repeated(FALSE, width)
    }

    pub fn truth(condition: Id) -> Self {
        Self::repeated(condition, 1)
    }

    /// The low bits of a whole number.
    pub fn whole(number: Number, width: u32) -> Self {
        Field::new(Source::Whole(number), width).into()
    }

    pub fn float(number: Number, format: Format) -> Self {
        Field::new(Source::Float(number, format), width_of(format)).into()
    }

    pub fn pointer(targets: Vec<Target>) -> Self {
        Field::new(Source::Pointer(targets.into()), 64).into()
    }

    pub fn undefined(width: u32) -> Self {
        Self::zero(width)
            .fields
            .into_iter()
            .map(|field| Field { undefined: TRUE, ..field })
            .collect()
    }

    /// These one after another, from the lowest.
    pub fn join(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().flat_map(|part| part.fields).collect()
    }

    pub fn width(&self) -> u32 {
        self.fields.iter().map(|field| field.width).sum()
    }

    /// Each field with the place of its lowest bit.
    pub fn placed(&self) -> impl Iterator<Item = (u32, &Field)> {
        self.fields
            .iter()
            .scan(0, |end, field| Some((std::mem::replace(end, *end + field.width), field)))
    }

    /// Up to `width` bits, as far as it has them.
    pub fn slice(&self, from: u32, width: u32) -> Self {
        let parts = self.placed().filter_map(|(start, field)| {
            let (first, end) = (from.max(start), (from + width).min(start + field.width));
            (first < end).then(|| field.slice(first - start, end - first))
        });
        parts.collect()
    }

    /// The bits below a place, and those from there up.
    pub fn split(&self, at: u32) -> (Self, Self) {
        (self.slice(0, at), self.slice(at, self.width() - at))
    }

    /// In pieces of this width, of which the last may be narrower.
    pub fn limbs(&self, width: u32) -> Vec<Self> {
        (0..self.width()).step_by(width as usize).map(|from| self.slice(from, width)).collect()
    }

    /// The fields of two scalars of one width, cut so that they pair up.
    pub fn pieces(&self, other: &Self) -> Vec<(Field, Field)> {
        let ends = self.placed().chain(other.placed()).map(|(start, field)| start + field.width);
        let (ends, mut start) = (std::collections::BTreeSet::from_iter(ends), 0);
        let piece = |end: u32| {
            let from = std::mem::replace(&mut start, end);
            [self, other].map(|bits| bits.slice(from, end - from).fields.remove(0)).into()
        };
        ends.into_iter().map(piece).collect()
    }

    /// The same bits, with the ranges that they have on a branch.
    pub fn on(&self, branch: &Branch) -> Self {
        let field = |field: &Field| match field.source {
            Source::Whole(x) => Field { source: Source::Whole(x.on(branch)), ..*field },
            Source::Float(x, format) => {
                Field { source: Source::Float(x.on(branch), format), ..*field }
            }
            _ => field.clone(),
        };
        self.fields.iter().map(field).collect()
    }

    /// With this condition for being poison.
    pub fn with_poison(self, poison: Id) -> Self {
        self.fields.into_iter().map(|field| Field { poison, ..field }).collect()
    }

    /// Its bits, if they are one constant that is never `undef`.
    pub fn as_constant(&self) -> Option<u128> {
        match self.fields[..] {
            [] => Some(0),
            [Field { source: Source::Constant(value), undefined: FALSE, .. }] => Some(value),
            _ => None,
        }
    }

    /// Likewise its value, at any width.
    pub fn as_big(&self, is_signed: bool) -> Option<BigInt> {
        let mut value = BigInt::ZERO;
        for (start, field) in self.placed() {
            let Field { source: Source::Constant(part), undefined: FALSE, .. } = *field else {
                return None;
            };
            value |= BigInt::from(part) << start;
        }
        let is_negative = is_signed && value.bits() == u64::from(self.width());
        Some(if is_negative { value - (BigInt::from(1) << self.width()) } else { value })
    }
}
