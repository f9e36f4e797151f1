//! Random piecewise rational formulas in `x` and `y`: as text, as an `Expr`, and at exact points.

pub use crate::exact::{holds, ratio};
use enclose::{BigRational, Expr};
use num_traits::{Signed, Zero};
use proptest::prelude::*;
use proptest::sample::select;
use std::fmt;

#[derive(Clone, Debug)]
pub enum Formula {
    Variable(usize),
    Number(i64, i64),
    Call(&'static str, Box<Formula>),
    Pair(&'static str, Box<[Formula; 2]>),
    /// A comparison of the first two, and the branches.
    If(&'static str, Box<[Formula; 4]>),
}

pub const RELATIONS: [&str; 5] = ["<", "<=", "==", ">=", ">"];

pub fn formula(depth: u32) -> impl Strategy<Value = Formula> + Clone {
    let number =
        (-4..=4_i64, select(vec![1, 1, 2, 3, 10])).prop_map(|(p, q)| Formula::Number(p, q));
    let leaf = prop_oneof![2 => (0..2_usize).prop_map(Formula::Variable), 1 => number];
    leaf.prop_recursive(depth, 24, 3, |inner| {
        let calls = select(vec!["abs", "floor", "ceil", "round", "trunc", "signum"]);
        let pairs = select(vec!["+", "+", "-", "-", "*", "*", "/", "%", "rem_euclid", "min", "max"]);
        let (two, four) = (prop::array::uniform(inner.clone()), prop::array::uniform(inner.clone()));
        prop_oneof![
            2 => (calls, inner).prop_map(|(name, a)| Formula::Call(name, a.into())),
            8 => (pairs, two).prop_map(|(name, parts)| Formula::Pair(name, parts.into())),
            1 => (select(&RELATIONS[..]), four).prop_map(|(how, parts)| Formula::If(how, parts.into())),
        ]
    })
}

pub fn compare(a: &BigRational, relation: &str, b: &BigRational) -> bool {
    match relation {
        "<" => a < b,
        "<=" => a <= b,
        "==" => a == b,
        "!=" => a != b,
        ">=" => a >= b,
        _ => a > b,
    }
}

impl Formula {
    pub fn at(&self, point: &[BigRational]) -> Option<BigRational> {
        Some(match self {
            Self::Variable(index) => point[*index].clone(),
            Self::Number(top, bottom) => ratio(*top, *bottom),
            Self::Call(name, a) => match (*name, a.at(point)?) {
                ("abs", a) => a.abs(),
                ("floor", a) => a.floor(),
                ("ceil", a) => a.ceil(),
                ("round", a) => a.round(),
                ("trunc", a) => a.trunc(),
                (_, a) => ratio(if a.is_negative() { -1 } else { 1 }, 1),
            },
            Self::Pair(name, parts) => match (*name, parts[0].at(point)?, parts[1].at(point)?) {
                ("+", a, b) => a + b,
                ("-", a, b) => a - b,
                ("*", a, b) => a * b,
                ("min", a, b) => a.min(b),
                ("max", a, b) => a.max(b),
                (_, _, b) if b.is_zero() => return None,
                ("/", a, b) => a / b,
                ("%", a, b) => a % b,
                (_, a, b) => (a % &b + b.abs()) % b,
            },
            Self::If(relation, parts) => {
                let is_met = compare(&parts[0].at(point)?, relation, &parts[1].at(point)?);
                parts[if is_met { 2 } else { 3 }].at(point)?
            }
        })
    }

    pub fn build(&self, variables: &[Expr]) -> Expr {
        match self {
            Self::Variable(index) => variables[*index].clone(),
            Self::Number(top, bottom) => Expr::from(top) / bottom,
            Self::Call(name, a) => match (*name, a.build(variables)) {
                ("abs", a) => a.abs(),
                ("floor", a) => a.floor(),
                ("ceil", a) => a.ceil(),
                ("round", a) => a.round(),
                ("trunc", a) => a.trunc(),
                (_, a) => a.signum(),
            },
            Self::Pair(name, parts) => {
                let [a, b] = parts.each_ref().map(|part| part.build(variables));
                match *name {
                    "+" => a + b,
                    "-" => a - b,
                    "*" => a * b,
                    "/" => a / b,
                    "%" => a % b,
                    "min" => a.min(b),
                    "max" => a.max(b),
                    _ => a.rem_euclid(b),
                }
            }
            Self::If(relation, parts) => {
                let [a, b, yes, no] = parts.each_ref().map(|part| part.build(variables));
                let condition = match *relation {
                    "<" => a.less_than(b),
                    "<=" => a.at_most(b),
                    "==" => a.equals(b),
                    ">=" => a.at_least(b),
                    _ => a.greater_than(b),
                };
                condition.select(yes, no)
            }
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(index) => f.write_str(["x", "y"][*index]),
            Self::Number(top, bottom) => write!(f, "({top}/{bottom})"),
            Self::Call(name, a) => write!(f, "{name}({a})"),
            Self::Pair(name, parts) if name.len() > 1 => {
                write!(f, "{name}({}, {})", parts[0], parts[1])
            }
            Self::Pair(name, parts) => write!(f, "({} {name} {})", parts[0], parts[1]),
            Self::If(relation, parts) => {
                let [a, b, yes, no] = &**parts;
                write!(f, "({a} {relation} {b} ? {yes} : {no})")
            }
        }
    }
}
