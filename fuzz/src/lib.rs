//! Random problems, and an oracle for them that is independent of the library.

pub mod generate;
pub mod oracle;
pub mod tree;
