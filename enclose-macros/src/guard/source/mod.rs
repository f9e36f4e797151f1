//! What a guard can see of the user's code: items, their names and their types.

mod desugar;
mod items;
mod resolve;
mod types;

pub use desugar::{desugar, macro_name};
pub use items::{Constant, Function, Item, Items, Member, ScopeId, Site};
pub use resolve::{Namespace, Resolved, path_text};
pub use types::{Primitive, Type};
