//! A model as static data, which is what the macros emit.

use super::{Constraint, Graph, Model, Node, NodeId, Term, Variable};
use crate::number::Rational;
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;

/// An exact constant in lowest terms.
#[derive(Clone, Copy, Debug)]
pub enum Constant {
    /// A numerator and a positive denominator.
    Small(i64, i64),
    /// Whether it is negative, then the bytes of the two magnitudes, least significant first.
    Big(bool, &'static [u8], &'static [u8]),
}

impl Constant {
    fn value(&self) -> Rational {
        match *self {
            Self::Small(numerator, denominator) => {
                Rational::new(numerator, denominator).expect("a positive denominator")
            }
            Self::Big(negative, numerator, denominator) => BigRational::new_raw(
                BigInt::from_bytes_le(if negative { Sign::Minus } else { Sign::Plus }, numerator),
                BigInt::from_bytes_le(Sign::Plus, denominator),
            )
            .into(),
        }
    }
}

/// The parts of a [`Model`].
#[derive(Debug)]
pub struct Table {
    /// The graph's nodes.
    pub nodes: &'static [Node],
    /// The terms of its sums.
    pub terms: &'static [Term],
    /// The factors of its products.
    pub factors: &'static [NodeId],
    /// Its constants.
    pub constants: &'static [Constant],
    /// Each variable's name and ends.
    pub variables: &'static [(&'static str, Option<NodeId>, Option<NodeId>)],
    /// The `where` clause.
    pub constraints: &'static [Constraint],
    /// What follows `=>`.
    pub outputs: &'static [NodeId],
    /// How the user wrote each parameter.
    pub parameters: &'static [&'static str],
}

impl Table {
    /// The model, with its parameters still in it.
    pub(super) fn load(&self) -> Model {
        let variable =
            |&(name, lo, hi): &(&'static str, _, _)| Variable { name: name.into(), lo, hi };
        Model {
            graph: Graph {
                nodes: self.nodes.to_vec(),
                terms: self.terms.to_vec(),
                factors: self.factors.to_vec(),
                constants: self.constants.iter().map(Constant::value).collect(),
            },
            variables: self.variables.iter().map(variable).collect(),
            constraints: self.constraints.to_vec(),
            outputs: self.outputs.to_vec(),
        }
    }
}
