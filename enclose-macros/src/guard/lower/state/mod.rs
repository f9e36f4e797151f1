//! What a pass remembers. The files of `lower` add their methods to its `Lowering`.

mod captures;
mod coverage;
mod frame;
mod guesses;
mod lowering;
mod matching;
mod parts;

pub use captures::Assignment;
pub use frame::{Exit, Frame, Jump, Target};
pub use guesses::Guesses;
pub use lowering::Lowering;
pub use matching::Matching;
pub use parts::Used;
