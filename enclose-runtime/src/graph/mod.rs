//! The hash-consed DAG: building, exact folding and normal form.

mod builder;
mod import;
mod index;
mod intervals;
mod model;
mod node;
mod print;
mod product;
mod strict;
mod sum;

pub use builder::{Builder, MAX_NODES};
pub(crate) use index::Index;
pub use intervals::Value;
pub use model::{Constraint, Model, Variable};
pub use node::{ConstId, Graph, Node, NodeId, Relation, Span, Term};
