//! Lowers a Rust function to a kernel, by running it on symbolic numbers.
//!
//! Calls are inlined and loops unrolled. Both sides of a branch that depends on the inputs run,
//! and their variables are merged. Whatever is not understood is an error.

mod alias;
mod arithmetic;
mod assertion;
mod attribute;
mod call;
mod cast;
mod claim;
mod closure;
mod coerce;
mod deref;
mod expression;
mod flow;
mod function;
mod guess;
mod infer;
mod input;
mod iterator;
mod limits;
mod lookup;
mod lowered;
mod member;
mod messages;
mod method;
mod name;
mod oblige;
mod opaque;
mod ownership;
mod passes;
mod pattern;
mod place;
mod range;
mod scope;
mod state;
mod step;
mod store;
mod value;
mod witness;

pub use lowered::Lowered;
pub use passes::lower;
