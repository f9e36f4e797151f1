//! What a guard can see of the user's code: items, their names and their types.

mod attributes;
mod bounds;
mod desugar;
mod instance;
mod items;
mod primitive;
mod raw;
mod receiver;
mod resolve;
mod spell;
mod types;

pub use attributes::{Applied, Condition, FirstCfg, applied, conditions, derives, is_standard};
pub use bounds::trait_bounds;
pub use desugar::{desugar, macro_name, resugar};
pub use instance::{Likeness, are_namesakes, likeness, without_arguments};
pub use items::{Constant, Function, Item, Items, Member, ScopeId, Site, address};
pub use primitive::{MODELLED, Primitive, natural};
pub use raw::is_plain_name;
pub use receiver::{parameter_type, shorten};
pub use resolve::{
    Namespace, Resolved, hygiene, is_absolute, mentions, path_text, same_hygiene, segments,
};
pub use types::Type;
