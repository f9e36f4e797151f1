//! Proves numerical bounds. A result may be wide or unknown, but it is never false.
//!
//! # Ranges
//!
//! [`enclose!`] bounds an expression over ranges of its variables. The numbers are real and exact,
//! and `^` is a power. Other names come from the surrounding code.
//!
//! ```
//! use enclose::enclose;
//!
//! let r = enclose!(x in -1..1 => x^2 - x);
//! assert_eq!((r.lo(), r.hi()), (-0.25, 2.0));
//!
//! let height = 2000.0;
//! let r = enclose!(h in height +- 1, z in 2000 +- 1 => sqrt(h^2 + z^2)/h);
//! assert_eq!(format!("{r:.3}"), "[1.413, 1.415]");
//! ```
//!
//! The [`Enclosure`] also says where the extremes are, whether the expression is [`Defined`]
//! everywhere, and why the search ended. [`Options`] set its precision and budgets.
//!
//! # Global optima
//!
//! A [`Problem`] comes from [`problem!`] or from text. Its [`Optimum`] has regions that hold every
//! optimiser.
//!
//! ```
//! use enclose::{Options, Problem};
//!
//! let p: Problem = "x in -1..1, y in -1..1 where x^2 + y^2 <= 1 => x*y".parse()?;
//! let best = p.maximize(&Options::new());
//! assert!(best.value().contains(0.5));
//! assert_eq!(best.regions().len(), 2);
//! # Ok::<(), enclose::Error>(())
//! ```
//!
//! # Equations and solutions
//!
//! A `where` clause may hold equations. [`solve!`] finds every point that meets one, and so does a
//! [`System`] from text. In the [`Solutions`], each root is a box proved to hold exactly one.
//!
//! ```
//! use enclose::solve;
//!
//! let s = solve!(x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2);
//! assert!(s.is_complete() && s.roots().len() == 2);
//! assert_eq!(format!("{:.3}", s.roots()[1]), "x in [0.786, 0.787], y in [0.618, 0.619]");
//! ```
//!
//! # Arrays, whole numbers and data
//!
//! Variables may be whole, or come in arrays, and `sum` goes over an index. A [`Domain`] and its
//! [`Expr`]s build a problem at run time.
//!
//! ```
//! use enclose::{Domain, Expr, Options, enclose};
//!
//! let taps = [0.25, 0.5, 0.25];
//! let r = enclose!(x: [int; 3] in -128..=127 => sum(i in 0..3 => taps[i]*x[i]));
//! assert_eq!(r.hi(), 127.0);
//!
//! let mut domain = Domain::new();
//! let x = domain.variable("x", 0.0..=1.0)?;
//! let misfit: Expr = taps.iter().map(|tap| (&x - tap).abs()).sum();
//! assert!(domain.problem(misfit)?.minimize(&Options::new()).value().contains(0.25));
//! # Ok::<(), enclose::Error>(())
//! ```
//!
//! # Claims
//!
//! [`assert_bounds!`] panics unless a claim is proved, and [`const_assert_bounds!`] fails the build.
//! [`prove!`] returns the [`Verdict`].
//!
//! ```
//! use enclose::{assert_bounds, const_assert_bounds, prove};
//!
//! assert_bounds!(t in 0..1 => t*t*(3 - 2*t) in 0..1);
//! const_assert_bounds!(x in 0..1 => x*(1 - x) <= 0.25);
//!
//! let verdict = prove!(x in 0..1 => x*(1 - x) < 0.25);
//! assert_eq!(verdict.counterexample().unwrap().get("x"), Some("0.5"));
//! ```
//!
//! # Kernels
//!
//! Those are claims about real numbers. [`guard`] proves one about the floats that a function
//! computes, while it compiles. [`kernels`] lets guards see the rest of a module.
//!
//! ```
//! #[enclose::guard(t in 0..1 => result in 0..1 && roundoff <= 2e-7, report = SMOOTHSTEP)]
//! fn smoothstep(t: f32) -> f32 {
//!     t * t * (3.0 - 2.0 * t)
//! }
//!
//! assert!(SMOOTHSTEP.range().contains(smoothstep(0.3).into()));
//! ```
//!
//! [`proof`] marks a function for `cargo enclose`, which proves such a claim about its compiled
//! code. That may be any Rust, in any crate.
//!
//! # Numbers
//!
//! [`Interval`] and [`Affine`] are number types that account for their own rounding.
//!
//! ```
//! use enclose::Interval;
//!
//! let x = Interval::new(1.0, 4.0)?;
//! assert_eq!(x.sqrt() + 1.0, Interval::new(2.0, 3.0)?);
//! # Ok::<(), enclose::Error>(())
//! ```
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `parallel`, on by default | Threads for long searches. Results are the same bits without it. |
//! | `linear` | The modules `linear` and `truss`: interval linear systems, and trusses with tolerances. |
//! | `plot` | The method `plot` of [`Problem`], [`Claim`] and [`System`], which draws one or two variables as SVG. |
//! | `serde` | Serialisation of [`Interval`] and the results. |
//!
//! The manual is in the package's `docs` folder. Its page `guarantees.md` says what is trusted.

mod claims;
mod kernels;
mod macros;
#[cfg(doctest)]
mod manual;
mod numbers;
#[cfg(feature = "plot")]
mod plots;
mod ranges;
#[cfg(feature = "linear")]
mod structures;

pub use claims::*;
pub use kernels::*;
pub use macros::*;
pub use numbers::*;
#[cfg(feature = "plot")]
pub use plots::*;
pub use ranges::*;
#[cfg(feature = "linear")]
pub use structures::*;
