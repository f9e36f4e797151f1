//! `Domain` and `Expr`.

use crate::formula::{formula, ratio};
use crate::seeded::check;
use enclose::{Domain, Error, Expr, Interval, Options, Problem};
use nalgebra::{DMatrix, Matrix3, Vector3};
use num_traits::{One, Zero};
use std::ops::{Add, Mul};

fn unit(domain: &mut Domain, name: &str) -> Expr {
    domain.variable(name, -1.0..=1.0).unwrap()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn the_graph_is_that_of_the_text() -> Result<(), Error> {
    let mut domain = Domain::new();
    let (x, n) = (domain.variable("x", -1.0..=1.0)?, domain.integer("n", 0..=5)?);
    domain.require(x.at_most(0.5).and((&x + &n).equals(1)));
    let problem = domain.problem(&x * &x - &x + (&n * &x).sin() * (&x * &n))?;
    let text = "x in -1..1, n: int in 0..=5 where x <= 0.5, x + n == 1 => x*x - x + sin(n*x)*(x*n)";
    assert_eq!(problem.to_string(), text.parse::<Problem>()?.to_string());
    assert_eq!(domain.system()?.solve(&Options::new()).roots().len(), 2);
    let claim = domain.claim(n.greater_than(0))?;
    assert!(claim.prove(&Options::new()).is_proved() && claim.to_string().ends_with("=> -n < 0"));
    Ok(())
}

#[test]
fn a_built_formula_has_its_exact_value() {
    check(500, (formula(4), -6..=6_i32, -6..=6_i32), |(formula, x, y)| {
        let mut domain = Domain::new();
        let variables = [("x", x), ("y", y)]
            .map(|(name, at)| domain.variable(name, Interval::from(f64::from(at) / 4.0)).unwrap());
        let problem = domain.problem(formula.build(&variables)).unwrap();
        let found = problem.enclose(&Options::new().exact(true)).exact();
        let truth = formula.at(&[x, y].map(|at| ratio(at.into(), 4)));
        assert_eq!(found, truth.clone().zip(truth), "{formula}");
    });
}

#[test]
fn generic_code_and_matrices_take_expressions() -> Result<(), Error> {
    fn horner<T: Clone + Zero + One + Add + Mul>(x: T, terms: usize) -> T {
        (0..terms).fold(T::zero(), |sum, _| sum * x.clone() + T::one())
    }
    let mut domain = Domain::new();
    let x = unit(&mut domain, "x");
    assert_eq!(domain.problem(horner(x.clone(), 4))?.enclose(&Options::new()).hi(), 4.0);

    let matrix = Matrix3::from_fn(|row, column| &x * row + column);
    let image = &matrix * &matrix * Vector3::from_element(Expr::one());
    let at_one =
        Matrix3::from_fn(|row, column| (row + column) as f64).pow(2) * Vector3::repeat(1.0);
    assert_eq!(domain.problem(image.sum())?.enclose(&Options::new()).hi(), at_one.sum());
    let large = DMatrix::from_element(8, 8, x.clone());
    assert_eq!((&large * &large)[(2, 3)], 8 * x.powi(2));

    assert!((&x - &x).is_zero() && !x.is_zero() && x != unit(&mut Domain::new(), "x"));
    assert_eq!([1, 2].iter().map(|k| &x + k).product::<Expr>(), (2 + &x) * (1.0 + &x));
    Ok(())
}

#[test]
fn bad_variables_leave_the_domain_as_it_was() {
    let mut domain = Domain::new();
    assert_refused(domain.system(), "no variable");
    let x = unit(&mut domain, "x");
    assert_refused(domain.variable("x", 0..=1), "`x` already has a range");
    assert_refused(domain.variable("", 0..=1), "needs a name");
    assert_refused(domain.variable("y", 1.0..=0.0), "the range of `y` is reversed");
    assert_refused(domain.variable("y", f64::NAN..=0.0), "the range of `y` has an end that is NaN");
    assert_refused(domain.variable("y", Interval::EMPTY), "the range of `y` is empty");
    assert_refused(domain.integer("y", 0.25..=0.75), "the range of `y` has no whole number");
    assert_refused(domain.integer("y", 0..5), "write `..=`");
    let y = domain.integer("y", 0..).unwrap();
    assert_eq!(
        domain.problem(x + y).unwrap().to_string(),
        "x in -1..1\ny: int in 0..inf\n=> x + y"
    );

    let names = (0..).map(|index| domain.variable(format!("z{index}"), ..));
    let (count, error) = names.enumerate().find(|(_, made)| made.is_err()).unwrap();
    assert_eq!(count, 9_998);
    assert_refused(error, "10,000 variables");
}

#[test]
fn bad_expressions_are_named_when_the_problem_is_made() {
    let mut domain = Domain::new();
    let (x, stranger) = (unit(&mut domain, "x"), unit(&mut Domain::new(), "t"));
    assert_refused(
        domain.problem(&x + &stranger - &stranger),
        "`t` is a variable of another `Domain`",
    );
    assert_refused(domain.problem(&x * f64::NAN), "a constant is NaN");
    assert_refused(domain.claim(x.at_most(f64::INFINITY)), "a constant is inf");
    assert_refused(domain.problem(x.diff(&(&x * 2))), "`diff` takes a variable");
    assert_refused(domain.problem(Expr::from(9).powi(1 << 30)), "100,000 bits");
    assert_eq!((&x - f64::NAN).to_string(), "<a constant is NaN, which is no real number>");
    domain.require(x.at_least(0));
    domain.require(!x.equals(0));
    assert_refused(domain.problem(&x), "in constraint 2 of 2: `where` cannot take `!=`");
}

#[test]
fn depth_overflows_no_stack_and_sharing_stays_shared() {
    let deep = || {
        let mut domain = Domain::new();
        let x = unit(&mut domain, "x");
        let nested = (0..30_000).fold(x.clone(), |inner, _| inner.abs());
        assert!(nested == nested.clone() + 0 && nested.to_string().contains('…'));
        assert_eq!(domain.problem(&nested)?.enclose(&Options::new().max_depth(0)).hi(), 1.0);
        let long: Expr = (0..30_000).map(|_| &x).sum();
        assert_eq!(long, 30_000 * &x);
        let doubled = (0..200).fold(x.clone(), |half, _| &half + &half);
        assert_eq!(domain.problem(doubled)?.enclose(&Options::new()).hi(), 2_f64.powi(200));
        Ok::<_, Error>(())
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(deep).unwrap().join().unwrap().unwrap();
}
