//! The hash-consed DAG: building, exact folding and normal form.

mod model;
mod node;

pub use model::{Constraint, Model, Variable};
pub use node::{ConstId, Graph, Node, NodeId, Relation, Span, Term};
