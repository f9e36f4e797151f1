//! The values of compiled code as nodes of a float program.
//!
//! A scalar is a row of bit fields, each a part of a constant, a condition, a whole number, a float
//! or a pointer. Masks, shifts and `bitcast` only move fields about. Arithmetic reads them as
//! numbers, which are whole `f64`s below 2^53 and so exact; wider ones go limb by limb.

mod arithmetic;
mod builder;
mod choose;
mod compare;
mod convert;
mod count;
mod division;
mod fields;
mod float;
mod integer;
mod logic;
mod pointer;
mod shift;

pub use builder::{Builder, FALSE, Number, Step, TRUE, power};
pub use fields::{Bits, Field, ObjectId, Offset, Source, Target, mask};
pub use float::from_bits;
