//! The name of a type: its home and its generic arguments.
//!
//! That of a type out of sight starts with `3@` if its path holds in scope 3. Under one path, two
//! scopes may have different types, which are *namesakes*.
//!
//! A name ends in `<f32,2>` if each argument is a number type or a literal, or else in one of the
//! marks below. It has no such ending if the type is not generic, or if rustc infers the arguments.

pub(super) const AFTER_HOME: char = '@';

/// The type takes default arguments, which the guard cannot compare.
pub(super) const DEFAULTS: &str = "<>";
/// The arguments are an `impl`'s own parameters, so it is for every instance.
pub(super) const ANY: &str = "<_>";
/// The guard cannot compare the arguments.
pub(super) const UNCLEAR: &str = "<?>";

/// Whether a value has the type that a declaration wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Other,
    /// It has, unless their generic arguments differ.
    Unsure,
    Same,
}

pub fn without_arguments(name: &str) -> &str {
    split(name).0
}

pub(super) fn split(name: &str) -> (&str, &str) {
    let name = name.split_once(AFTER_HOME).map_or(name, |(_, rest)| rest);
    name.split_at(name.find('<').unwrap_or(name.len()))
}

/// The scope in which the path of a type out of sight holds, unless it holds everywhere.
pub(super) fn home(name: &str) -> Option<usize> {
    name.split_once(AFTER_HOME)?.0.parse().ok()
}

/// Whether [`likeness`] takes two types for one only because their paths read alike.
pub fn are_namesakes(a: &str, b: &str) -> bool {
    home(a) != home(b) && likeness(a, b) != Likeness::Other
}

pub fn likeness(actual: &str, wanted: &str) -> Likeness {
    let ((actual, given), (wanted, needed)) = (split(actual), split(wanted));
    let count = |arguments: &str| arguments.matches(',').count();
    let is_clear = |arguments| !["", DEFAULTS, ANY, UNCLEAR].contains(&arguments);
    if actual != wanted {
        Likeness::Other
    } else if needed == ANY || (given == needed && given != UNCLEAR) {
        Likeness::Same
    } else if is_clear(given) && is_clear(needed) && count(given) == count(needed) {
        Likeness::Other
    } else {
        Likeness::Unsure
    }
}
