//! The trusted core. Only this folder can make a [`Theorem`] or a [`Refutation`].
//!
//! A rule takes a statement and perhaps a witness. It checks its own side conditions, works out its
//! own premises, and asks the [`Tactics`] for a theorem of each. So a tactic that chooses the wrong
//! rule or witness can fail to prove, but cannot prove what is false.
//!
//! The rules rely on the folders above `prove`: arithmetic, algebra, Taylor models and the bounds
//! of a search. They rely on nothing else in `prove`.

mod asymptote;
mod calculus;
mod cases;
mod comparison;
mod convexity;
mod counterexample;
mod equations;
mod face;
mod goal;
mod kernel;
mod ledger;
mod logic;
pub mod polynomial;
mod projective;
mod search;
mod sequent;
mod signs;
mod substitution;

pub use asymptote::asymptote;
pub use calculus::{concave, linear, monotone, valley};
pub use cases::{cases, contradiction, fixed_variable, forget, one_case, split, trichotomy};
pub use comparison::operands;
pub use convexity::convex;
pub use counterexample::{Checker, Failure, Refutation, shown_side};
pub use equations::{defined_variable, homogenise, solved_variable};
pub use face::face;
pub use goal::{Goal, Range};
pub use kernel::{Kernel, Proving, Tactics, Theorem, Unproved, require};
pub use ledger::{Ledger, Question};
pub use logic::Task;
pub use projective::charts;
pub use search::{constant, search, taylor};
pub use sequent::{Sample, Sequent};
pub use signs::{Form, denominators, outer_kink, product, same_sign, sum};
pub use substitution::{independent_part, scaling, whole_powers};
