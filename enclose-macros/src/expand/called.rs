//! Which of the expression macros was called.

#[derive(Clone, Copy, PartialEq)]
pub enum Macro {
    Enclose,
    Problem,
    Solve,
    Prove,
    AssertBounds,
    ConstEnclose,
    ConstAssertBounds,
}

pub const MACROS: [(&str, Macro); 7] = [
    ("enclose", Macro::Enclose),
    ("problem", Macro::Problem),
    ("solve", Macro::Solve),
    ("prove", Macro::Prove),
    ("assert_bounds", Macro::AssertBounds),
    ("const_enclose", Macro::ConstEnclose),
    ("const_assert_bounds", Macro::ConstAssertBounds),
];
