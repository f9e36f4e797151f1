//! `cargo enclose`, run on packages as a user runs it.

mod finding;
mod package;
mod verdicts;
