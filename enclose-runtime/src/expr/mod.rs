//! Problems that are built at run time, into the graph that text and macros give.

mod condition;
mod domain;
mod functions;
mod lower;
mod operators;
mod standalone;
mod tree;

pub use condition::Condition;
pub use domain::Domain;
pub use tree::Expr;
