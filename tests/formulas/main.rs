//! Whole variables, slopes and built problems, against exact values of random formulas.

mod building;
#[path = "../common/exact.rs"]
mod exact;
mod formula;
mod integers;
#[path = "../common/seeded.rs"]
mod seeded;
mod slopes;
mod whole_points;
