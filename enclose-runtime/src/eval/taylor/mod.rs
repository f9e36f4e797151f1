//! Taylor models: a polynomial and a bound on the rest.
//!
//! Where two nearly equal functions are subtracted, first-order forms need pieces as narrow as the
//! square root of the difference. Here the cancellation happens in the coefficients.

mod model;
mod series;
pub mod surface;

pub use model::TaylorModel;
