//! The parts of `cargo enclose`, for its executable, its tests and its benchmark. Nothing here is
//! stable.
//!
//! Each module imports only those listed before it.
#![allow(missing_docs, reason = "this is no library for users")]

pub mod ir;

pub mod bits;

pub mod contract;

pub mod lower;

pub mod real;

pub mod prove;

pub mod report;

pub mod build;

pub mod discover;

pub mod arguments;

pub mod command;
