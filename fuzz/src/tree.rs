//! Expressions as trees, and their text.

use num_rational::BigRational;
use std::fmt;

pub const NAMES: [&str; 4] = ["x", "y", "z", "t"];

/// The position in `NAMES` of the name that `let` binds.
pub const BOUND: usize = 3;

#[derive(Clone)]
pub enum Expr {
    Number(BigRational),
    Pi,
    Name(usize),
    Infix(char, Box<[Expr; 2]>),
    Call(&'static str, Vec<Expr>),
    If(Box<Condition>, Box<[Expr; 2]>),
    Let(Box<[Expr; 2]>),
}

#[derive(Clone)]
pub enum Condition {
    Compare(Expr, &'static str, Expr),
    And(Box<[Condition; 2]>),
    Or(Box<[Condition; 2]>),
    Not(Box<Condition>),
}

/// The ranges and the constraints. `None` is an infinite end.
pub struct Domain {
    pub ranges: Vec<[Option<BigRational>; 2]>,
    pub constraints: Vec<Condition>,
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(value) => write!(f, "({})", short(value)),
            Self::Pi => f.write_str("pi"),
            Self::Name(index) => f.write_str(NAMES[*index]),
            Self::Infix(operator, pair) => write!(f, "({} {operator} {})", pair[0], pair[1]),
            Self::Call(name, arguments) => {
                let arguments = Vec::from_iter(arguments.iter().map(Self::to_string));
                write!(f, "{name}({})", arguments.join(", "))
            }
            Self::If(test, arms) => write!(f, "if {test} {{ {} }} else {{ {} }}", arms[0], arms[1]),
            Self::Let(parts) => write!(f, "{{ let t = {}; {} }}", parts[0], parts[1]),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compare(a, relation, b) => write!(f, "{a} {relation} {b}"),
            Self::And(pair) => write!(f, "({} && {})", pair[0], pair[1]),
            Self::Or(pair) => write!(f, "({} || {})", pair[0], pair[1]),
            Self::Not(inner) => write!(f, "!({inner})"),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, [lo, hi]) in NAMES.iter().zip(&self.ranges) {
            let lo = lo.as_ref().map_or("-inf".into(), short);
            write!(f, "{name} in {lo}..{}, ", hi.as_ref().map_or("inf".into(), short))?;
        }
        for (index, constraint) in self.constraints.iter().enumerate() {
            write!(f, "{} {constraint} ", if index == 0 { "where" } else { "&&" })?;
        }
        Ok(())
    }
}

/// A fraction, with any long run of factors of 2 written as a power.
fn short(value: &BigRational) -> String {
    let [top, bottom] = [value.numer(), value.denom()].map(|part| match part.trailing_zeros() {
        Some(twos @ 20..) => format!("({}*2^{twos})", part >> twos),
        _ => part.to_string(),
    });
    if value.is_integer() { top } else { format!("{top}/{bottom}") }
}
