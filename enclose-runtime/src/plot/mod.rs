//! A problem in one or two variables as an SVG picture.

#![expect(
    clippy::cast_possible_truncation,
    clippy::cast_sign_loss,
    reason = "these casts give pixels, colours and ticks, and no bound rests on them"
)]

mod axis;
mod boxes;
mod canvas;
mod curve;
mod draw;
mod finding;
mod mark;
mod methods;
mod paving;
mod picture;
mod raster;
mod subject;

pub use draw::draw;
pub use finding::Finding;
pub use picture::Plot;
pub use subject::Subject;
