//! Public names: the expression macros. Each wrapper passes `$crate` on, so that the expansion
//! finds this crate under any name.

pub use enclose_runtime::error::Error;

/// Bounds an expression over ranges of its variables, and returns an
/// [`Enclosure`](crate::Enclosure).
///
/// ```
/// use enclose::enclose;
///
/// let r = enclose!(x in -1..1 => x^2 - x);
/// assert_eq!((r.lo(), r.hi()), (-0.25, 2.0));
/// ```
///
/// Numbers are exact, `^` is a power, and ranges include both ends. `where` adds constraints. A
/// name that the problem does not bind is read from the surrounding code. After the expression,
/// `name = value` calls the [`Options`](crate::Options) method of that name.
///
/// ```
/// # use enclose::enclose;
/// let radius = 2.0;
/// let r = enclose!(x in -2..2, y in -2..2 where hypot(x, y) <= radius => x*y, precision = 1e-3);
/// assert!(2.0 <= r.hi() && r.hi() <= 2.001);
/// ```
///
/// A variable that nothing uses gets the warning `unused_variables`, unless its name starts with
/// `_`.
///
/// A list of expressions gives an array.
///
/// ```
/// # use enclose::enclose;
/// let [area, perimeter] = enclose!(w in 2 +- 1, h in 4..5 => [w*h, 2*(w + h)]);
/// assert_eq!((area.hi(), perimeter.lo()), (15.0, 10.0));
/// ```
///
/// # Panics
///
/// If a Rust value is NaN, is an empty interval, makes a range reversed, or is infinite and
/// used in arithmetic. Also where [`Problem::enclose`](crate::Problem::enclose) does.
#[macro_export]
macro_rules! enclose {
    ($($input:tt)*) => {
        $crate::__private::expand!($crate enclose ($($input)*))
    };
}

/// Makes a [`Problem`](crate::Problem) to bound, minimise or maximise later. It takes what
/// [`enclose!`] takes, without options.
///
/// ```
/// use enclose::{Options, problem};
///
/// let p = problem!(x in -1..1 => x^2 - x);
/// assert!(p.minimize(&Options::new()).value().contains(-0.25));
/// ```
///
/// # Panics
///
/// For the Rust values that [`enclose!`] refuses.
#[macro_export]
macro_rules! problem {
    ($($input:tt)*) => {
        $crate::__private::expand!($crate problem ($($input)*))
    };
}

/// Finds all solutions of equations and inequalities, and returns
/// [`Solutions`](crate::Solutions). It takes ranges and a `where` clause, with no `=>`.
///
/// ```
/// use enclose::solve;
///
/// let s = solve!(x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2);
/// assert!(s.is_complete() && s.roots().len() == 2);
/// ```
///
/// Rust values and options are as in [`enclose!`], but `precision` is the width below which a box
/// is not cut. An [`Interval`](crate::Interval) in a constraint is one more variable, with a side
/// of its own in each box.
///
/// ```
/// # use enclose::solve;
/// let outer = 2.0;
/// let ring = solve!(x in -2..2, y in -2..2 where 1 <= x^2 + y^2 <= outer, precision = 0.05);
/// assert!(ring.roots().is_empty() && !ring.inside().is_empty());
/// assert!(ring.hull().unwrap().get("x").unwrap().hi() < 1.5);
/// ```
///
/// # Panics
///
/// For the Rust values that [`enclose!`] refuses, and where
/// [`System::solve`](crate::System::solve) does.
#[macro_export]
macro_rules! solve {
    ($($input:tt)*) => {
        $crate::__private::expand!($crate solve ($($input)*))
    };
}

/// Decides a claim, and returns a [`Verdict`](crate::Verdict). It takes what [`enclose!`] takes,
/// with a condition after `=>`.
///
/// ```
/// use enclose::prove;
///
/// assert!(prove!(x in 0..1 => x*(1 - x) <= 0.25).is_proved());
/// assert!(prove!(x in 0..1 => x*(1 - x) < 0.25).is_refuted());
/// ```
///
/// # Panics
///
/// For the Rust values that [`enclose!`] refuses, and where [`Claim::prove`](crate::Claim::prove)
/// does.
#[macro_export]
macro_rules! prove {
    ($($input:tt)*) => {
        $crate::__private::expand!($crate prove ($($input)*))
    };
}

/// Panics unless a claim is proved. It takes what [`prove!`] takes, and then a message as
/// [`assert!`] does.
///
/// ```
/// use enclose::assert_bounds;
///
/// assert_bounds!(t in 0..1 => t*t*(3 - 2*t) in 0..1);
///
/// let gain = 0.5;
/// assert_bounds!(x in -2..2 => abs(gain*x) <= 1, max_boxes = 1000, "gain {gain} clips");
/// ```
///
/// # Panics
///
/// If the claim is refuted or stays unknown, and wherever [`prove!`] does.
#[macro_export]
macro_rules! assert_bounds {
    ($($input:tt)*) => {
        $crate::__private::expand!($crate assert_bounds ($($input)*))
    };
}

/// Fails the build unless a claim is proved. It stands where an item or a statement can.
///
/// ```
/// enclose::const_assert_bounds!(x in 0..1 => x*(1 - x) <= 0.25);
/// ```
///
/// ```compile_fail
/// enclose::const_assert_bounds!(x in 0..1 => x*(1 - x) < 0.25, "the peak is too high");
/// ```
///
/// The search runs in the compiler, so the claim cannot use Rust values or a `timeout`. Options
/// are literals, and `max_boxes` is 50,000 unless given. A message is one string.
#[macro_export]
macro_rules! const_assert_bounds {
    ($($input:tt)*) => {
        const _: () = $crate::__private::expand!($crate const_assert_bounds ($($input)*));
    };
}

/// Bounds an expression at compile time, and gives a constant [`Interval`](crate::Interval), or
/// an array of them for a list.
///
/// ```
/// use enclose::{Interval, const_enclose};
///
/// const R: Interval = const_enclose!(x in -1..1 => x^2 - x);
/// assert_eq!((R.lo(), R.hi()), (-0.25, 2.0));
/// ```
///
/// The restrictions of [`const_assert_bounds!`] apply. The interval holds the value wherever the
/// expression is defined, and is wider than asked if the boxes run out.
#[macro_export]
macro_rules! const_enclose {
    ($($input:tt)*) => {
        $crate::__private::expand!($crate const_enclose ($($input)*))
    };
}

/// What the macros expand to. Nothing here is stable.
#[doc(hidden)]
pub mod __private {
    pub use enclose_macros::expand;
    pub use enclose_runtime::budget::{Method, Options};
    pub use enclose_runtime::graph::{RustNumber, RustRange, Table};
    pub use enclose_runtime::number::interval_from_bits;
    pub use enclose_runtime::problem::{from_model, system_from_model};
    pub use enclose_runtime::prove::{assert, claim_from_model};
    pub use std::borrow::Cow;

    use enclose_runtime::error::or_panic;
    use enclose_runtime::graph::{Argument, Model, whole_range};
    use enclose_runtime::problem::{Enclosure, enclose_outputs};

    #[track_caller]
    pub fn bind(table: &Table, arguments: &[&[Argument]]) -> Model {
        or_panic(table.bind(&arguments.concat()))
    }

    #[track_caller]
    pub fn whole_ends(range: &impl RustRange, name: &str) -> [Argument; 2] {
        or_panic(whole_range(range, &format!("the range `{name}`")))
    }

    #[track_caller]
    pub fn enclose_each<const N: usize>(model: &Model, options: &Options) -> [Enclosure; N] {
        or_panic(enclose_outputs(model, options)).try_into().expect("one range for each output")
    }
}
