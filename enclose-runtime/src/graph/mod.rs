//! The hash-consed DAG: building, exact folding and normal form.

mod argument;
mod bind;
mod builder;
mod digits;
mod ends;
mod import;
mod index;
mod infinity;
mod intervals;
mod limit;
mod model;
mod node;
mod print;
mod product;
mod strict;
mod sum;
mod table;

pub use argument::{Argument, RustNumber, RustRange};
pub use builder::{Builder, MAX_NODES};
pub(crate) use ends::{Fault, check_ends};
pub(crate) use index::Index;
pub use intervals::Value;
pub use limit::LimitReached;
pub use model::{Constraint, MAX_VARIABLES, Model, Variable};
pub use node::{ConstId, Graph, Node, NodeId, Relation, Span, Term};
pub(crate) use print::brief;
pub use table::Table;
