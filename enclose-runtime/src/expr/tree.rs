//! An expression as its user wrote it, before any folding.

use crate::graph::{Argument, Relation, Step};
use crate::number::{Binary, Function};
use std::sync::Arc;

/// A real expression in the variables of a [`Domain`](super::Domain).
///
/// It has the operators and the functions of the language, on values and on references. A float or
/// an integer stands for its exact value, so write `Expr::from(1) / 10` for one tenth. A clone is
/// cheap, and shares its parts.
///
/// ```
/// # use enclose_runtime::{budget::Options, expr::{Domain, Expr}};
/// let mut domain = Domain::new();
/// let x = domain.variable("x", 0.0..=1.0)?;
/// let series: Expr = (1..=3).map(|n| x.powi(n) / n).sum();
/// assert_eq!(series.to_string(), "x + 0.5*x^2 + 1/3*x^3");
/// assert!(domain.problem(series.sin())?.enclose(&Options::new()).hi() <= 1.0);
/// # Ok::<(), enclose_runtime::error::Error>(())
/// ```
///
/// No operation fails. A NaN, or a variable of another domain, is reported when the problem is made.
/// `==` tells whether two expressions fold to the same graph: for an equation, call
/// [`equals`](Self::equals).
#[derive(Clone)]
pub struct Expr(pub(super) Arc<Cell>);

pub(super) struct Cell {
    pub op: Op,
    operands: [Option<Expr>; 3],
}

/// One variable of one domain.
pub(super) struct Unknown {
    pub domain: u64,
    pub index: u32,
    pub name: String,
}

pub(super) enum Op {
    Number(Argument),
    Pi,
    Variable(Box<Unknown>),
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Neg,
    RemEuclid,
    Unary(Function),
    Step(Step),
    Binary(Binary),
    Clamp,
    Diff,
    /// The first operand less the second stands in this relation to zero.
    Compare(Relation),
    Not,
    And,
    Or,
    Select,
}

impl Expr {
    pub(super) fn new<const N: usize>(op: Op, operands: [Self; N]) -> Self {
        let mut operands = operands.into_iter();
        Self(Arc::new(Cell { op, operands: std::array::from_fn(|_| operands.next()) }))
    }

    pub(super) fn operands(&self) -> impl DoubleEndedIterator<Item = &Self> {
        self.0.operands.iter().flatten()
    }
}

/// Frees the parts in a loop, as a deep expression would overflow the stack.
impl Drop for Cell {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        let release = |cell: &mut Self, orphans: &mut Vec<Self>| {
            let operands = cell.operands.iter_mut().filter_map(Option::take);
            orphans.extend(operands.filter_map(|operand| Arc::into_inner(operand.0)));
        };
        release(self, &mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            release(&mut orphan, &mut orphans);
        }
    }
}
