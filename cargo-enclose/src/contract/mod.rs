//! What a proof says: the numbers that its function takes and gives, their ranges, and its claim.

mod attribute;
mod description;
mod leaf;
mod ranges;
mod signature;
mod statement;

pub use description::Description;
pub use enclose_runtime::roundoff::LIMB;
pub use leaf::{Leaf, SLOT, Scalar, all_limbs, columns_of, slots_of};
pub use signature::leaves_of;
pub use statement::{Contract, Refusal};
