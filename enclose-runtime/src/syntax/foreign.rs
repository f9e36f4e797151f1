//! Names from other languages that mean just what one of ours does: `np.sin`, `f64::sin`, `Sin[x]`.

use super::lexer::{Symbol, Token, token_at};
use super::parser::Parser;
use crate::error::Error;

/// Python's and JavaScript's modules.
const MODULES: [&str; 4] = ["np", "numpy", "math", "Math"];

/// What these modules, C and Mathematica all call by our name, whatever its case. `round`, `sign`
/// and `mod` are missing: their meanings differ.
const SHARED: [&str; 26] = [
    "abs", "acos", "acosh", "asin", "asinh", "atan", "atan2", "atanh", "cbrt", "ceil", "cos",
    "cosh", "erf", "erfc", "exp", "exp2", "floor", "hypot", "log10", "log2", "sin", "sinh", "sqrt",
    "tan", "tanh", "trunc",
];

/// Their other names, in lower case, and ours.
const RENAMED: [(&str, &str); 13] = [
    ("absolute", "abs"),
    ("ceiling", "ceil"),
    ("cuberoot", "cbrt"),
    ("expm1", "exp_m1"),
    ("fabs", "abs"),
    ("fmax", "max"),
    ("fmin", "min"),
    ("log", "ln"),
    ("log1p", "ln_1p"),
    ("maximum", "max"),
    ("minimum", "min"),
    ("pow", "powf"),
    ("power", "powf"),
];

/// A path without its last name, and that name.
pub(super) fn split(path: &str) -> (&str, &str) {
    path.rsplit_once("::").or_else(|| path.rsplit_once('.')).unwrap_or(("", path))
}

/// Whether the functions of a module, or of a Rust type, are known.
pub(super) fn is_module(module: &str) -> bool {
    MODULES.contains(&module) || matches!(module, "f32" | "f64" | "libm")
}

/// Whether a path starts with a module of Python's.
pub(super) fn is_python(path: &str) -> bool {
    matches!(split(path).0, "np" | "numpy" | "math")
}

/// Our name for a function of another language, if we have it. One with no module is Mathematica's.
pub(super) fn function(path: &str) -> Option<&str> {
    let (module, name) = split(path);
    if matches!(module, "f32" | "f64") {
        return (name != "diff").then_some(name);
    }
    let lower = name.to_ascii_lowercase();
    let lower = lower
        .replacen("arcsin", "asin", 1)
        .replacen("arccos", "acos", 1)
        .replacen("arctan", "atan", 1);
    let is_known = module.is_empty() || is_module(module);
    let renamed = RENAMED.iter().find(|entry| entry.0 == lower).map(|entry| entry.1);
    // NumPy's `max` takes an axis second.
    let picks = ["min", "max"].into_iter().filter(|_| matches!(module, "" | "Math"));
    renamed
        .or_else(|| SHARED.into_iter().chain(picks).find(|&ours| ours == lower))
        .filter(|_| is_known)
}

/// Whether a path names a module's constant, which is given in lower case.
pub(super) fn is_constant(path: &str, constant: &str) -> bool {
    let (module, name) = split(path);
    MODULES.contains(&module) && name.eq_ignore_ascii_case(constant)
}

impl Parser<'_, '_> {
    /// Text from Python means another `%` than ours.
    pub(super) fn require_one_remainder(&self) -> Result<(), Error> {
        let message = "`%` has the sign of `a` here, and that of `b` in Python: write `rem_euclid(a, b)` \
                       for Python's with b > 0, or leave out `np.` and `math.` for Rust's";
        let sign = self.remainder.filter(|_| self.is_python);
        sign.map_or(Ok(()), |sign| Err(Error::new(message).at(sign.span())))
    }

    /// In text, a name that the problem does not bind, stretched over the path that it starts.
    #[cold]
    pub(super) fn foreign_path(&self, mut path: Token) -> Token {
        loop {
            let separator = token_at(self.text, path.end);
            let next = token_at(self.text, separator.end);
            let is_joint = separator.symbol == Symbol::ColonColon
                || separator.symbol == Symbol::Dot && MODULES.contains(&self.slice(path));
            if !(is_joint && matches!(next.symbol, Symbol::Name | Symbol::Pi | Symbol::Inf)) {
                return path;
            }
            path.end = next.end;
        }
    }
}
