//! Which of the expression macros was called.

#[derive(Clone, Copy, PartialEq)]
pub enum Macro {
    Enclose,
    Problem,
    Prove,
    AssertBounds,
    ConstEnclose,
    ConstAssertBounds,
}

pub const MACROS: [(&str, Macro); 6] = [
    ("enclose", Macro::Enclose),
    ("problem", Macro::Problem),
    ("prove", Macro::Prove),
    ("assert_bounds", Macro::AssertBounds),
    ("const_enclose", Macro::ConstEnclose),
    ("const_assert_bounds", Macro::ConstAssertBounds),
];
