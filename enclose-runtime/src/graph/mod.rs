//! The hash-consed DAG: building, exact folding and normal form.

mod argument;
mod bind;
mod builder;
mod chain_rule;
mod clause;
mod derivative;
mod digits;
mod ends;
mod import;
mod index;
mod infinity;
mod intervals;
mod lattice;
mod limit;
mod model;
mod motion;
mod node;
mod print;
mod product;
mod steps;
mod strict;
mod sum;
mod table;

pub use argument::{Argument, RustNumber, RustRange, whole_range};
pub use builder::{Builder, MAX_NODES};
pub(crate) use clause::Clause;
pub(crate) use ends::{Ends, Fault, check_ends, settle_ends};
pub(crate) use index::Index;
pub use intervals::Value;
pub(crate) use lattice::Lattice;
pub use limit::LimitReached;
pub use model::{Constraint, MAX_VARIABLES, Model, Variable};
pub use node::{ConstId, Graph, Node, NodeId, Relation, Span, Term};
pub(crate) use print::brief;
pub(crate) use steps::Step;
pub use table::Table;
