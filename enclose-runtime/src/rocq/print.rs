//! Terms in Rocq's syntax.

use super::names::Names;
use crate::graph::Relation;
use crate::syntax::{Op, Term};

/// Rocq's levels: a term needs no brackets where its own level is at most that of its place.
pub const ARGUMENT: u8 = 0;
const CALL: u8 = 10;
const POWER: u8 = 30;
const SIGN: u8 = 35;
const PRODUCT: u8 = 40;
const SUM: u8 = 50;
const COMPARISON: u8 = 70;
const NEGATION: u8 = 75;
pub const CONJUNCTION: u8 = 80;
const DISJUNCTION: u8 = 85;
pub const IMPLICATION: u8 = 99;
pub const ANY: u8 = 200;

/// The functions that Rocq calls otherwise, and whether they give a `Z`.
const RENAMED: [(&str, &str, bool); 8] = [
    ("abs", "Rabs", false),
    ("min", "Rmin", false),
    ("max", "Rmax", false),
    ("recip", "Rinv", false),
    ("asinh", "arcsinh", false),
    ("floor", "Zfloor", true),
    ("ceil", "Zceil", true),
    ("trunc", "Ztrunc", true),
];

/// The test that gives a relation's truth as a `bool`.
pub fn test(relation: Relation) -> &'static str {
    match relation {
        Relation::Less => "Rlt_bool",
        Relation::LessEqual => "Rle_bool",
        Relation::Equal => "Req_bool",
    }
}

fn sign(relation: Relation) -> &'static str {
    match relation {
        Relation::Less => "<",
        Relation::LessEqual => "<=",
        Relation::Equal => "=",
    }
}

fn bracketed((text, level): (String, u8), place: u8) -> String {
    if level <= place { text } else { format!("({text})") }
}

impl Names {
    /// A number or a proposition, for a place of this level.
    pub fn show(&self, term: &Term, place: u8) -> String {
        bracketed(self.bare(term), place)
    }

    /// `function a b`
    pub fn applied(&self, function: &str, arguments: &[Term]) -> String {
        let add = |text: String, argument| text + " " + &self.show(argument, ARGUMENT);
        arguments.iter().fold(function.to_owned(), add)
    }

    fn infix(&self, a: (&Term, u8), sign: &str, b: (&Term, u8)) -> String {
        format!("{} {sign} {}", self.show(a.0, a.1), self.show(b.0, b.1))
    }

    fn bare(&self, term: &Term) -> (String, u8) {
        let left = |a, sign, b, level| (self.infix((a, level), sign, (b, level - 1)), level);
        let right = |a, sign, b, level| (self.infix((a, level - 1), sign, (b, level)), level);
        let compare = |a, sign, b| (self.infix((a, SUM), sign, (b, SUM)), COMPARISON);
        match term.parts() {
            (Op::Number(value), []) => {
                (value.exact_text(), if value.signum() < 0 { SIGN } else { ARGUMENT })
            }
            (Op::Pi, []) => ("PI".into(), ARGUMENT),
            (&Op::Variable(x), []) if self.whole[x] => (format!("IZR {}", self.variables[x]), CALL),
            (&Op::Variable(x), []) => (self.variables[x].clone(), ARGUMENT),
            (&Op::Named(index), _) => (self.lets[index].clone(), ARGUMENT),
            (Op::Block, [.., value]) => self.bare(value),
            (Op::Add, [a, b]) => left(a, "+", b, SUM),
            (Op::Sub, [a, b]) => left(a, "-", b, SUM),
            (Op::Mul, [a, b]) => left(a, "*", b, PRODUCT),
            (Op::Div, [a, b]) => left(a, "/", b, PRODUCT),
            // Without brackets, the sign would become part of a literal.
            (Op::Neg, [a]) if matches!(a.op(), Op::Number(_)) => {
                (format!("- ({})", self.show(a, ANY)), SIGN)
            }
            (Op::Neg, [a]) => (format!("- {}", self.show(a, CALL)), SIGN),
            (Op::Power(n), [a]) => (format!("{} ^ {n}", self.show(a, ARGUMENT)), POWER),
            (&Op::Call(name), arguments) => match RENAMED.iter().find(|entry| entry.0 == name) {
                Some((_, name, true)) => (format!("IZR ({})", self.applied(name, arguments)), CALL),
                renamed => (self.applied(renamed.map_or(name, |entry| entry.1), arguments), CALL),
            },
            (&Op::Compare(relation), [a, b]) => compare(a, sign(relation), b),
            (Op::Converse(Relation::Less), [a, b]) => compare(a, ">", b),
            (Op::Converse(_), [a, b]) => compare(a, ">=", b),
            (Op::Truth(holds), []) => (if *holds { "True" } else { "False" }.into(), ARGUMENT),
            (Op::Not, [a]) => match a.parts() {
                (Op::Compare(Relation::Equal), [a, b]) => compare(a, "<>", b),
                _ => (format!("~ {}", self.show(a, ARGUMENT)), NEGATION),
            },
            (Op::And, [a, b]) => match (a.parts(), b.parts()) {
                ((&Op::Compare(first), [_, middle]), (&Op::Compare(second), [same, last]))
                    if middle == same && ![first, second].contains(&Relation::Equal) =>
                {
                    (self.infix((a, COMPARISON), sign(second), (last, SUM)), COMPARISON)
                }
                _ => right(a, "/\\", b, CONJUNCTION),
            },
            (Op::Or, [a, b]) => right(a, "\\/", b, DISJUNCTION),
            (Op::Implies, [a, b]) => right(a, "->", b, IMPLICATION),
            (Op::If, [condition, a, b]) => {
                let [a, b] = [a, b].map(|branch| self.show(branch, IMPLICATION));
                (format!("if {} then {a} else {b}", self.boolean(condition, CALL)), ANY)
            }
            _ => unreachable!("a statement has no other terms"),
        }
    }

    /// A condition as a `bool`, which is what `if` takes.
    fn boolean(&self, term: &Term, place: u8) -> String {
        let inner = |term| self.boolean(term, ARGUMENT);
        let text = match term.parts() {
            (Op::Block, [.., value]) => return self.boolean(value, place),
            (Op::Truth(holds), []) => return holds.to_string(),
            (&Op::Compare(relation), sides) => self.applied(test(relation), sides),
            (&Op::Converse(relation), [a, b]) => {
                self.applied(test(relation), &[b.clone(), a.clone()])
            }
            (Op::Not, [a]) => format!("negb {}", inner(a)),
            (Op::And, [a, b]) => format!("andb {} {}", inner(a), inner(b)),
            (Op::Or, [a, b]) => format!("orb {} {}", inner(a), inner(b)),
            (Op::If, [c, a, b]) => {
                return format!("(if {} then {} else {})", inner(c), inner(a), inner(b));
            }
            _ => unreachable!("a condition has no other terms"),
        };
        bracketed((text, CALL), place)
    }
}
