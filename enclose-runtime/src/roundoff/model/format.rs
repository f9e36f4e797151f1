//! Number formats.

/// The numbers that a node computes with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    /// IEEE 754 binary32.
    F32,
    /// IEEE 754 binary64. Integers up to 2^53 use it too.
    F64,
    /// The reals, without rounding: claims and truth values.
    Exact,
}

const EXPONENT: u64 = 0x7ff << 52;

/// The greatest power of two that is at most `x`, or 0 if `x` is below the normal `f64`s.
pub(crate) fn binade(x: f64) -> f64 {
    f64::from_bits(x.to_bits() & EXPONENT)
}

/// The nearest `f32`, ties to even. Beyond the greatest it is infinite.
#[expect(clippy::cast_possible_truncation, reason = "the rounding is what is modelled")]
pub(crate) fn single(x: f64) -> f32 {
    x as f32
}

impl Format {
    /// The least float that is greater than `x`, which need not be a float. For the reals it is `x`.
    pub(crate) fn after(self, x: f64) -> f64 {
        if let Self::Exact = self { x } else { self.above(self.floor(x)) }
    }

    /// The gap from the float at or below `magnitude` to the next one. The greatest float has the
    /// gap of its binade.
    pub(crate) fn ulp(self, magnitude: f64) -> f64 {
        self.gap_above(magnitude.min(self.greatest()))
    }

    /// The bits of a float below its exponent.
    pub fn fraction_bits(self) -> u32 {
        if let Self::F32 = self { f32::MANTISSA_DIGITS - 1 } else { f64::MANTISSA_DIGITS - 1 }
    }

    /// The exponent field of 1.
    pub fn bias(self) -> f64 {
        f64::from(if let Self::F32 = self { f32::MAX_EXP - 1 } else { f64::MAX_EXP - 1 })
    }

    /// The gap above 1.
    pub(crate) fn epsilon(self) -> f64 {
        if let Self::F32 = self { f32::EPSILON as f64 } else { f64::EPSILON }
    }

    /// The least positive float.
    pub(crate) fn tiny(self) -> f64 {
        const F32: f64 = f32::from_bits(1) as f64;
        const F64: f64 = f64::from_bits(1);
        if let Self::F32 = self { F32 } else { F64 }
    }

    /// The greatest finite float.
    pub fn greatest(self) -> f64 {
        if let Self::F32 = self { f32::MAX as f64 } else { f64::MAX }
    }

    /// The nearest float, ties to even.
    pub fn nearest(self, x: f64) -> f64 {
        if let Self::F32 = self { single(x).into() } else { x }
    }

    /// The least float that is at least `x`.
    pub fn ceil(self, x: f64) -> f64 {
        let near = self.nearest(x);
        if near < x { self.above(near) } else { near }
    }

    /// The greatest float that is at most `x`.
    pub fn floor(self, x: f64) -> f64 {
        -self.ceil(-x)
    }

    /// The least float that is greater than the float `x`.
    pub(crate) fn above(self, x: f64) -> f64 {
        if let Self::F32 = self { single(x).next_up().into() } else { x.next_up() }
    }

    /// The gap between the floats from `magnitude` up to the next power of two.
    pub(crate) fn gap_above(self, magnitude: f64) -> f64 {
        let (gap, tiny) = (binade(magnitude) * self.epsilon(), self.tiny());
        if gap > tiny { gap } else { tiny }
    }

    /// The widest gap between floats up to `magnitude`.
    pub(crate) fn gap_below(self, magnitude: f64) -> f64 {
        self.gap_above(if binade(magnitude) == magnitude { magnitude * 0.5 } else { magnitude })
    }

    /// The place of a float among all floats: 0 for `0.0` and -1 for `-0.0`.
    pub(crate) fn ordinal(self, x: f64) -> i64 {
        let size = match self {
            Self::F32 => i64::from(single(x.abs()).to_bits()),
            // The sign bit is clear, so the bits are the same number in an `i64`.
            _ => x.abs().to_bits().cast_signed(),
        };
        if x.is_sign_negative() { !size } else { size }
    }

    /// The float at this place.
    pub(crate) fn at(self, ordinal: i64) -> f64 {
        let size = if ordinal < 0 { !ordinal } else { ordinal }.unsigned_abs();
        let x = match self {
            Self::F32 => f32::from_bits(size.try_into().expect("the place of an `f32`")).into(),
            _ => f64::from_bits(size),
        };
        if ordinal < 0 { -x } else { x }
    }

    /// The shortest literal that reads back as the float `x`.
    pub fn show(self, x: f64) -> String {
        if let Self::F32 = self { format!("{:?}", single(x)) } else { format!("{x:?}") }
    }
}

/// A bound with three significant digits, rounded up.
pub fn three_digits_up(x: f64) -> String {
    if x == 0.0 || !x.is_finite() {
        return x.to_string();
    }
    // A decimal that reads back as a greater float is itself greater.
    let mut padded = x;
    loop {
        let text = format!("{padded:.2e}");
        if text.parse::<f64>().is_ok_and(|read| read > x) {
            return text;
        }
        padded = (padded * 1.0005).next_up();
    }
}
