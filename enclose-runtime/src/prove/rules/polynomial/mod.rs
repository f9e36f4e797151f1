//! Rules for polynomial inequalities, and the rule that turns a goal into one.

mod boxes;
mod elimination;
mod factors;
mod premises;
mod radicals;
mod translation;

pub use boxes::{bernstein, evident, roots, subdivision};
pub use elimination::{Plan, eliminate};
pub use factors::{contradiction, discriminant, even_powers, factor, multiple, ordering, squares};
pub use premises::Deciding;
pub use radicals::radical;
pub use translation::{apply, tangents, translate};
