//! What the standard library defines for numbers.

use super::source::Primitive;
use enclose_runtime::number::Function;

/// A constant of `f32::consts` and of `f64::consts`.
pub fn mathematical(name: &str) -> Option<(f32, f64)> {
    macro_rules! table {
        ($($name:ident)*) => {
            match name {
                $(stringify!($name) => Some((std::f32::consts::$name, std::f64::consts::$name)),)*
                _ => None,
            }
        };
    }
    table!(PI TAU E SQRT_2 LN_2 LN_10 LOG2_E LOG2_10 LOG10_E LOG10_2 FRAC_PI_2 FRAC_PI_3 FRAC_PI_4
        FRAC_PI_6 FRAC_PI_8 FRAC_1_PI FRAC_2_PI FRAC_2_SQRT_PI FRAC_1_SQRT_2)
}

/// A constant of a number type, such as `f32::EPSILON`.
pub fn associated(primitive: Primitive, name: &str) -> Option<f64> {
    let (least, most, complete) = primitive.limits();
    let (single, double) = match name {
        "MIN" if complete || least == 0.0 => return Some(least),
        "MAX" if complete => return Some(most),
        _ if !primitive.is_float() => return None,
        "EPSILON" => (f32::EPSILON, f64::EPSILON),
        "MIN_POSITIVE" => (f32::MIN_POSITIVE, f64::MIN_POSITIVE),
        "INFINITY" => (f32::INFINITY, f64::INFINITY),
        "NEG_INFINITY" => (f32::NEG_INFINITY, f64::NEG_INFINITY),
        "NAN" => (f32::NAN, f64::NAN),
        _ => return None,
    };
    Some(if primitive == Primitive::F32 { single.into() } else { double })
}

/// Whether floats have a method of their own by this name. It wins over any trait's.
pub fn is_float_method(name: &str) -> bool {
    const OTHERS: &str = "abs_sub atan2 clamp classify copysign div_euclid fract hypot is_finite \
        is_infinite is_nan is_normal is_sign_negative is_sign_positive is_subnormal log max \
        midpoint min mul_add next_down next_up powf powi rem_euclid round round_ties_even signum \
        sin_cos to_be_bytes to_bits to_degrees to_int_unchecked to_le_bytes to_ne_bytes \
        to_radians total_cmp trunc";
    Function::from_name(name).is_some_and(|_| !matches!(name, "erf" | "erfc"))
        || OTHERS.split(' ').any(|m| m == name)
}

/// Whether every type of its kind has a method by this name, even without `std`.
pub fn is_core_method(name: &str, is_float: bool) -> bool {
    const FLOATS: &str = "abs clamp copysign is_finite is_infinite is_nan is_sign_negative \
        is_sign_positive max min recip signum to_degrees to_radians";
    if is_float { FLOATS } else { "pow rem_euclid" }.split(' ').any(|known| known == name)
}

/// Where the standard library has a method, and the references through which it takes its receiver.
#[derive(Clone, Copy)]
pub enum Provider {
    /// The type has it itself.
    Own(&'static str),
    /// The slice of an array has it.
    Slice(&'static str),
    /// The trait at this path in `core` has it.
    Trait(&'static str, &'static [&'static str]),
    /// A trait of the prelude takes any receiver as it is, so another could only be ambiguous.
    Prelude,
}

impl Provider {
    pub fn takes(self, references: &str) -> bool {
        match self {
            Self::Own(wanted) | Self::Slice(wanted) => references == wanted,
            Self::Trait(_, wanted) => wanted.contains(&references),
            Self::Prelude => true,
        }
    }
}

/// The provider of a method of floats, or of integers.
pub fn number_provider(name: &str, is_float: bool) -> Option<Provider> {
    macro_rules! operators {
        ($($method:literal $bound:literal),*) => {
            match name {
                $($method => Provider::Trait(concat!("ops::", $bound), &["", "&"]),
                concat!($method, "_assign") => {
                    Provider::Trait(concat!("ops::", $bound, "Assign"), &["&mut "])
                })*
                "neg" => Provider::Trait("ops::Neg", &["", "&"]),
                "min" | "max" | "clamp" if !is_float => Provider::Prelude,
                _ if is_float_method(name) || (name == "pow" && !is_float) => Provider::Own(""),
                _ => return None,
            }
        };
    }
    Some(operators!("add" "Add", "sub" "Sub", "mul" "Mul", "div" "Div", "rem" "Rem"))
}

pub fn array_provider(name: &str) -> Option<Provider> {
    Some(match name {
        "map" => Provider::Own(""),
        "as_slice" => Provider::Own("&"),
        "len" | "is_empty" | "iter" | "windows" | "chunks" | "chunks_exact" => Provider::Slice("&"),
        "iter_mut" | "swap" | "rotate_left" | "rotate_right" | "reverse" => {
            Provider::Slice("&mut ")
        }
        _ => return None,
    })
}

/// Whether the standard library has a trait by this name, none of whose methods a number or an
/// array hides by one of its own that means something else.
pub fn is_standard_trait(name: &str) -> bool {
    const NAMES: &str = "Add Clone Copy Debug Default Display Div DoubleEndedIterator Eq \
        ExactSizeIterator Fn FnMut FnOnce From Index IndexMut Into IntoIterator Iterator Mul Neg \
        Ord PartialEq PartialOrd Rem Send Sized Sub Sync Deref DerefMut";
    NAMES.split(' ').any(|known| known == name.trim_end_matches("Assign"))
}

/// Whether `core::ops` has a trait by this name for an operator with two sides.
pub fn is_binary_operator(name: &str) -> bool {
    const NAMES: &str = "Add BitAnd BitOr BitXor Div Mul Rem Shl Shr Sub";
    NAMES.split(' ').any(|known| known == name.trim_end_matches("Assign"))
}

/// Whether the prelude brings a trait by this name into every scope.
pub fn is_prelude_trait(name: &str) -> bool {
    const NAMES: &str = "AsMut AsRef Clone Default DoubleEndedIterator ExactSizeIterator Extend \
        From Into IntoIterator Iterator Ord PartialEq PartialOrd";
    NAMES.split(' ').any(|known| known == name)
}

/// Whether a macro of the standard library is an expression, and so defines no name.
pub fn is_expression_macro(name: &str) -> bool {
    const NAMES: &str = "assert assert_eq assert_ne dbg eprint eprintln format matches panic print \
        println todo unimplemented unreachable vec write writeln";
    NAMES.split(' ').any(|known| known == name.trim_start_matches("debug_"))
}
