//! Searches in rational arithmetic: exact mode, and the Bernstein method.

mod bisection;
mod extremes;
mod forms;
mod nearby;
mod objective;
mod points;
mod scope;
mod subdivision;

pub(crate) use extremes::{exact_extremes, sign, write_bounds};
pub(crate) use nearby::simple_points;
pub(crate) use points::Points;
pub(crate) use scope::{check, irrational_part};
pub(crate) use subdivision::subdivide;
