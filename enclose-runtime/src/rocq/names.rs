//! The user's names and text, in a form that cannot disturb a script.

use crate::graph::Variable;
use crate::syntax::Term;
use std::collections::HashSet;

/// The only names of one letter that a script takes from Rocq.
const TYPES: [&str; 2] = ["R", "Z"];

/// How the commands start that an audit of a script searches for. No comment may set that off.
const ALARMS: [&str; 8] =
    ["Abort", "Admit", "admit", "Axiom", "Conjecture", "Hypothes", "Parameter", "Unset"];

/// A distinct identifier for each variable and each `let`.
#[derive(Default)]
pub struct Names {
    pub variables: Vec<String>,
    pub lets: Vec<String>,
    /// Which variables are of type `Z`.
    pub whole: Vec<bool>,
}

impl Names {
    pub fn new(variables: &[Variable], lets: &[(String, Term)]) -> Self {
        let mut taken = HashSet::new();
        let mut distinct = |name: &str| {
            let mut name = identifier(name);
            while !taken.insert(name.clone()) {
                name = format!("{name}_{}", taken.len());
            }
            name
        };
        Self {
            variables: variables.iter().map(|variable| distinct(&variable.name)).collect(),
            lets: lets.iter().map(|(name, _)| distinct(name)).collect(),
            whole: variables.iter().map(|variable| variable.whole).collect(),
        }
    }
}

/// A letter with digits stays as it is. Any other name ends in `_`, as no keyword does and nothing
/// else that a script mentions.
fn identifier(name: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
    let mut name: String = name.chars().filter(|&c| c != ']').map(plain).collect();
    if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name.insert(0, 'v');
    }
    if name[1..].contains(|c: char| c.is_ascii_alphabetic()) || TYPES.contains(&&*name) {
        name.push('_');
    }
    name
}

/// Any text as one comment. Rocq nests comments, and reads strings within them.
pub fn commented(text: &str) -> String {
    let text = text.trim_end().replace(|c: char| c.is_control() && c != '\n', " ");
    let text = text.replace('"', "''").replace("(*", "( *").replace("*)", "* )");
    let text = ALARMS.iter().fold(text, |text, word| text.replace(word, &format!("{word}_")));
    format!("(* {} *)", text.replace('\n', "\n   ").replace("   \n", "\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_distinct() {
        let given = ["x", "x[0]", "x_0", "x_0_2", "R", "R_", "sin", "θ", "φ", "]", "1", "Axiom"];
        let names = Names::new(&given.map(|name| Variable::real(name.into(), None, None)), &[]);
        let expected = "x x_0 x_0_2 x_0_2_3 R_ R__5 sin_ v_ v__8 v v1 Axiom_";
        assert_eq!(names.variables.join(" "), expected);
    }

    #[test]
    fn text_cannot_leave_its_comment() {
        assert_eq!(commented("(*) \"Axiom\r*"), "(* ( * ) ''Axiom_ * *)");
    }
}
