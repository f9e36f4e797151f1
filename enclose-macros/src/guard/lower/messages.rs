//! The error messages that several files give.

pub const BIT_TRICKS: &str =
    "a guard cannot model the bits of a number: write it with arithmetic and float methods";

pub const NO_CFG: &str = "a guard cannot evaluate `cfg`: write a function for each case";

pub const NO_DEREF: &str = "a guard cannot follow `Deref`: name the field that it leads to";

pub const NO_PAYLOADS: &str = "a guard models no enum with fields, such as `Option`: \
    guard a function that takes and returns the numbers";

pub const ONLY_METHODS: &str = "behind `dyn`, a guard follows only methods: write the type";

pub const OUT_OF_BOUNDS: &str = "this index is out of bounds";

pub const UNKNOWN_LENGTH: &str = "the guard cannot see how long this is: use an array, \
    and define its struct or `const` in the same `#[kernels]` module";
