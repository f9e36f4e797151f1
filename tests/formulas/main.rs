//! Whole variables, slopes and built problems, against exact values of random formulas.

mod building;
mod formula;
mod integers;
#[path = "../common/seeded.rs"]
mod seeded;
mod slopes;
mod whole_points;
