//! Ways to bound a problem of many variables through problems of few.

pub mod funnel;
pub mod grid;
pub mod parts;
pub mod regions;
pub mod separation;
