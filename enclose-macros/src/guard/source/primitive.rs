//! Rust's number types.

use enclose_runtime::roundoff::Format;

/// One of Rust's number types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Primitive(usize);

const NAMES: [&str; 14] = [
    "f32", "f64", "i32", "usize", "i8", "i16", "i64", "i128", "isize", "u8", "u16", "u32", "u64",
    "u128",
];

/// Every integer up to this is an `f64`, and a sum or product beyond it rounds to one beyond it.
pub const MODELLED: f64 = 9_007_199_254_740_991.0;

/// A modelled integer that is not negative.
pub fn natural(value: f64) -> Option<u128> {
    (0.0..=MODELLED).contains(&value).then_some(value as u128)
}

impl Primitive {
    pub const COUNT: usize = NAMES.len();
    pub const F32: Self = Self(0);
    pub const F64: Self = Self(1);
    pub const I32: Self = Self(2);
    pub const USIZE: Self = Self(3);
    pub const I64: Self = Self(6);
    pub const U32: Self = Self(11);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        NAMES.iter().position(|&known| known == name).map(Self)
    }

    pub fn from_index(index: usize) -> Option<Self> {
        (index < Self::COUNT).then_some(Self(index))
    }

    pub fn index(self) -> usize {
        self.0
    }

    pub fn name(self) -> &'static str {
        NAMES[self.0]
    }

    pub fn is_float(self) -> bool {
        self == Self::F32 || self == Self::F64
    }

    /// Integers are held in `f64`s.
    pub fn format(self) -> Format {
        if self == Self::F32 { Format::F32 } else { Format::F64 }
    }

    /// Its least and greatest modelled values, and whether those are all that it has. A pointer
    /// may be 32 bits wide on the target.
    pub fn limits(self) -> (f64, f64, bool) {
        let (kind, size) = self.name().split_at(1);
        let bits = size.parse().unwrap_or(32);
        let span = 2f64.powi(if kind == "i" { bits - 1 } else { bits });
        match kind {
            "f" => (-self.format().greatest(), self.format().greatest(), true),
            _ => {
                let least = if kind == "i" { -span.min(MODELLED) } else { 0.0 };
                (least, (span - 1.0).min(MODELLED), bits <= 32 && size != "size")
            }
        }
    }
}
