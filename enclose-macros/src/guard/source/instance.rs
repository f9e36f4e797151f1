//! The generic arguments in the name of a type.
//!
//! A name ends in `<f32,2>` if each argument is a number type or a literal, or else in one of the
//! marks below. It has no such ending if the type is not generic, or if rustc infers the arguments.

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
    name.split_at(name.find('<').unwrap_or(name.len()))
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
