//! Variables and constraints, from which problems are made.

use super::condition::Condition;
use super::lower::lower;
use super::tree::{Expr, Op, Unknown};
use crate::error::Error;
use crate::graph::{
    Argument, Builder, Clause, Ends, MAX_VARIABLES, Model, RustRange, Variable, settle_ends,
    whole_range,
};
use crate::number::{check_floats, narrow};
use crate::problem::{Problem, System, from_model, system_from_model};
use crate::prove::{Claim, claim_from_model};
use std::collections::HashSet;
use std::sync::atomic::{AtomicU64, Ordering};

/// Variables with their ranges, and constraints on them, for problems that are built at run time.
///
/// ```
/// # use enclose_runtime::{budget::Options, expr::Domain};
/// let mut domain = Domain::new();
/// let x = domain.variable("x", -1.0..=1.0)?;
/// domain.require(x.at_most(0.5));
/// let range = domain.problem(&x * &x - &x)?.enclose(&Options::new());
/// assert_eq!((range.lo(), range.hi()), (-0.25, 2.0));
/// # Ok::<(), enclose_runtime::error::Error>(())
/// ```
///
/// It can make any number of problems, each with the variables and constraints that it has by then.
#[derive(Debug)]
pub struct Domain {
    /// No other domain has this number.
    id: u64,
    /// Holds the variables and their ends.
    build: Builder,
    variables: Vec<Variable>,
    names: HashSet<String>,
    conditions: Vec<Condition>,
}

impl Default for Domain {
    fn default() -> Self {
        Self::new()
    }
}

impl Domain {
    /// A domain with no variables.
    #[must_use]
    pub fn new() -> Self {
        static IDS: AtomicU64 = AtomicU64::new(0);
        let (build, variables, names, conditions) = Default::default();
        Self { id: IDS.fetch_add(1, Ordering::Relaxed), build, variables, names, conditions }
    }

    /// Adds a real variable. The range is an [`Interval`](crate::number::Interval) or a Rust range of
    /// floats or integers, and both of its ends count.
    ///
    /// # Errors
    ///
    /// If the name is empty or taken, the range is reversed or has a NaN, or there are 10,000
    /// variables already. The domain then stays as it was.
    pub fn variable(
        &mut self,
        name: impl Into<String>,
        range: impl RustRange,
    ) -> Result<Expr, Error> {
        self.declare(name.into(), range.read(), false)
    }

    /// Adds a variable that takes the whole numbers of a range.
    ///
    /// # Errors
    ///
    /// As for [`variable`](Self::variable). Also if the range has no whole number, or is written
    /// `a..b`, whose end Rust leaves out.
    pub fn integer(
        &mut self,
        name: impl Into<String>,
        range: impl RustRange,
    ) -> Result<Expr, Error> {
        let name = name.into();
        let ends = whole_range(&range, &format!("the range of `{name}`"))?;
        self.declare(name, ends, true)
    }

    fn declare(&mut self, name: String, ends: [Argument; 2], whole: bool) -> Result<Expr, Error> {
        check_floats()?;
        if name.is_empty() {
            return Err(Error::new("a variable needs a name"));
        } else if self.names.contains(&name) {
            return Err(Error::new(format!("`{name}` already has a range: choose another name")));
        } else if self.variables.len() == MAX_VARIABLES {
            return Err(Model::too_many_variables());
        }
        let (lo, hi) = (self.ends(&ends, whole))
            .map_err(|why| Error::new(format!("the range of `{name}` {why}")))?;
        let index = narrow(self.variables.len());
        self.build.var(index);
        self.variables.push(Variable { name: name.clone().into(), lo, hi, whole });
        self.names.insert(name.clone());
        Ok(Expr::new(Op::Variable(Unknown { domain: self.id, index, name }.into()), []))
    }

    /// The ends as nodes, or what is wrong with the range.
    fn ends(&mut self, [lo, hi]: &[Argument; 2], whole: bool) -> Result<Ends, &'static str> {
        let mut end = |end: &Argument, unbounded: f64| match end.non_finite() {
            Some(value) if value == unbounded => Ok(None),
            Some(value) if value.is_nan() => Err("has an end that is NaN"),
            Some(_) => Err("is empty"),
            None => end.constant(&mut self.build).map(Some).ok_or("needs numbers for its ends"),
        };
        let ends = (end(lo, f64::NEG_INFINITY)?, end(hi, f64::INFINITY)?);
        settle_ends(&mut self.build, ends, whole).map_err(|fault| fault.words())
    }

    /// Keeps only the points where a condition is defined and true, as `where` does. It takes
    /// comparisons, which may be joined by [`and`](Condition::and).
    pub fn require(&mut self, condition: Condition) {
        self.conditions.push(condition);
    }

    /// The problem of bounding an expression.
    ///
    /// # Errors
    ///
    /// If it or a constraint has a variable of another domain, or a constant that is NaN or
    /// infinite. Also if `where` would refuse a constraint, or the graph passes a limit of the language.
    pub fn problem(&self, expression: impl Into<Expr>) -> Result<Problem, Error> {
        self.model(Some(&expression.into())).map(from_model)
    }

    /// The claim that a condition holds at every feasible point.
    ///
    /// # Errors
    ///
    /// As for [`problem`](Self::problem).
    pub fn claim(&self, condition: Condition) -> Result<Claim, Error> {
        let model = self.model(Some(&condition.0))?;
        let source = model.claim_text();
        Ok(claim_from_model(model, source.into()))
    }

    /// The system of the constraints, to be solved.
    ///
    /// ```
    /// # use enclose_runtime::{budget::Options, expr::Domain};
    /// let mut domain = Domain::new();
    /// let (a, b) = (domain.integer("a", 1..=20)?, domain.integer("b", 1..=20)?);
    /// domain.require((a.powi(2) + b.powi(2)).equals(25));
    /// assert_eq!(domain.system()?.solve(&Options::new()).roots().len(), 2);
    /// # Ok::<(), enclose_runtime::error::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`problem`](Self::problem), and if there is no variable.
    pub fn system(&self) -> Result<System, Error> {
        if self.variables.is_empty() {
            return Err(Error::new("the system has no variable: add one to its domain"));
        }
        self.model(None).map(system_from_model)
    }

    fn model(&self, output: Option<&Expr>) -> Result<Model, Error> {
        check_floats()?;
        let roots =
            Vec::from_iter(self.conditions.iter().map(|condition| &condition.0).chain(output));
        let mut index = |&Unknown { domain, index, ref name }: &Unknown| match domain == self.id {
            true => Ok(index),
            false => Err(Error::new(format!("`{name}` is a variable of another `Domain`"))),
        };
        let count = self.conditions.len();
        let place = |root: usize, error: Error| match root < count {
            true => Error::new(format!("in constraint {} of {count}: {error}", root + 1)),
            false => error,
        };
        let (mut build, mut clause) =
            (Builder::from_graph(self.build.graph().clone()), Clause::default());
        let mut nodes =
            lower(&roots, &mut build, &mut index).map_err(|(root, error)| place(root, error))?;
        let outputs = nodes.split_off(count);
        for (root, condition) in nodes.into_iter().enumerate() {
            clause.add(condition, &mut build).map_err(|error| place(root, error))?;
        }
        let (variables, constraints) = (self.variables.clone(), clause.constraints);
        Ok(Model { graph: build.finish()?, variables, constraints, outputs })
    }
}
