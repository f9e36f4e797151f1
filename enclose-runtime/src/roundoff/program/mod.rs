//! Float programs, and the attribute's expressions as parts of them. Front ends build these.

mod claim;
mod dag;
mod ends;
mod kernel;
mod limit;
mod neck;
mod promise;
mod terms;

pub use claim::{Accuracy, Names, names_in};
pub use dag::{Finite, Program};
pub use ends::{end_bound, range_end};
pub use kernel::{Check, Input, Kernel};
pub use limit::LIMB;
pub(crate) use neck::{neck, with_input};
pub use terms::{Claim, Meanings, Misuse, Part, Terms, covers, range_of};
