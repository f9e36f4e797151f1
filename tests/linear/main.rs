//! Linear systems and trusses, against exact rational solutions.

#![cfg(feature = "linear")]

mod algebra;
mod paper;
mod parametric;
mod support;
mod systems;
mod trusses;
