//! Reads the text of LLVM IR. A module is only indexed, and a function is parsed when a proof
//! reaches it.
//!
//! The grammar is that of LLVM's language reference. Any word that is not known here makes its
//! instruction an [`Operation::Unknown`], which no proof may reach.

mod debug;
mod function;
mod instruction;
mod literal;
mod module;
mod operand;
mod order;
mod syntax;
mod tokens;
mod types;

pub use debug::Place;
pub use function::{Function, Global};
pub use module::Module;
pub use order::{Doom, Region};
pub use syntax::*;
pub use types::Type;
