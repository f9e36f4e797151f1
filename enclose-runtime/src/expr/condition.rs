//! Comparisons of expressions, and their logic.

use super::tree::{Expr, Op};
use crate::graph::Relation;
use std::fmt;
use std::ops::Not;

/// A statement about the variables of a [`Domain`](super::Domain), to be required or claimed.
///
/// `!` gives its opposite.
///
/// ```
/// # use enclose_runtime::{budget::Options, expr::Domain};
/// let mut domain = Domain::new();
/// let x = domain.variable("x", -1.0..=1.0)?;
/// let claim = domain.claim(x.at_most(0).or(x.ln().at_most(0)))?;
/// assert!(claim.prove(&Options::new()).is_proved());
/// # Ok::<(), enclose_runtime::error::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "a condition does nothing until it is required or claimed"]
pub struct Condition(pub(super) Expr);

impl Expr {
    /// `self <= other`
    pub fn at_most(&self, other: impl Into<Self>) -> Condition {
        Condition::comparison(self.clone(), Relation::LessEqual, other.into())
    }

    /// `self >= other`
    pub fn at_least(&self, other: impl Into<Self>) -> Condition {
        Condition::comparison(other.into(), Relation::LessEqual, self.clone())
    }

    /// `self < other`
    pub fn less_than(&self, other: impl Into<Self>) -> Condition {
        Condition::comparison(self.clone(), Relation::Less, other.into())
    }

    /// `self > other`
    pub fn greater_than(&self, other: impl Into<Self>) -> Condition {
        Condition::comparison(other.into(), Relation::Less, self.clone())
    }

    /// `self == other`, exactly.
    pub fn equals(&self, other: impl Into<Self>) -> Condition {
        Condition::comparison(self.clone(), Relation::Equal, other.into())
    }
}

impl Condition {
    fn comparison(a: Expr, relation: Relation, b: Expr) -> Self {
        Self(Expr::new(Op::Compare(relation), [a, b]))
    }

    /// `self && other`. The second is evaluated only where the first holds.
    pub fn and(&self, other: Self) -> Self {
        Self(Expr::new(Op::And, [self.0.clone(), other.0]))
    }

    /// `self || other`. The second is evaluated only where the first fails.
    pub fn or(&self, other: Self) -> Self {
        Self(Expr::new(Op::Or, [self.0.clone(), other.0]))
    }

    /// `if self { a } else { b }`. Only the branch that is taken is evaluated.
    #[must_use]
    pub fn select(&self, a: impl Into<Expr>, b: impl Into<Expr>) -> Expr {
        Expr::new(Op::Select, [self.0.clone(), a.into(), b.into()])
    }
}

impl Not for Condition {
    type Output = Self;
    fn not(self) -> Self {
        Self(Expr::new(Op::Not, [self.0]))
    }
}

impl fmt::Debug for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
