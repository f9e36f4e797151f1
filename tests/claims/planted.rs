//! Random claims whose truth is known from how they were built.

use crate::seeded::check;
use crate::support::{decide_with, ratio, side};
use enclose::{BigRational, Method, Options, Verdict};
use num_traits::{Signed, Zero};
use proptest::prelude::*;

/// A fraction in `-1..=1`.
fn root() -> impl Strategy<Value = BigRational> + Clone {
    (1..12i64).prop_flat_map(|bottom| (-bottom..=bottom).prop_map(move |top| ratio(top, bottom)))
}

/// Coefficients from the constant one up.
struct Polynomial(Vec<BigRational>);

impl Polynomial {
    fn with_roots<'a>(roots: impl IntoIterator<Item = &'a BigRational>) -> Self {
        let mut coefficients = vec![ratio(1, 1)];
        for root in roots {
            coefficients.insert(0, ratio(0, 1));
            for power in 0..coefficients.len() - 1 {
                coefficients[power] = &coefficients[power] - root * &coefficients[power + 1];
            }
        }
        Self(coefficients)
    }

    fn at(&self, x: &BigRational) -> BigRational {
        self.0.iter().rfold(ratio(0, 1), |sum, coefficient| sum * x + coefficient)
    }

    /// Multiplied out, so that nothing shows the roots.
    fn text(&self, x: &str) -> String {
        let terms = self.0.iter().enumerate().map(|(power, c)| format!("({c})*{x}^{power}"));
        terms.collect::<Vec<_>>().join(" + ")
    }
}

/// Every root is double, so the least value is exactly 0.
#[test]
fn double_roots_touch_zero() {
    check(40, (prop::collection::vec(root(), 1..4), 5..40i32), |(roots, digits)| {
        let p = Polynomial::with_roots(roots.iter().chain(&roots));
        let decide = |bound: &str| {
            decide_with(&format!("x in -1..1 => {} {bound}", p.text("x")), &Options::new())
        };
        let point = |verdict: Verdict| side(verdict.counterexample().expect("a refutation"), "x").0;
        assert!(decide(">= 0").is_proved());
        assert!(decide(&format!("> -1e-{digits}")).is_proved());
        assert!(roots.contains(&point(decide("> 0"))));
        let x = point(decide(&format!(">= 1e-{digits}")));
        assert!(x.abs() <= ratio(1, 1) && p.at(&x) < ratio(1, 10).pow(digits));
    });
}

/// Two simple roots lie a hair apart, and only between them is the polynomial negative.
#[test]
fn close_roots_hide_a_dip() {
    check(40, (root(), root(), 3..30i32), |(left, double, digits)| {
        let right = &left + ratio(1, 10).pow(digits);
        let p = Polynomial::with_roots([&left, &right, &double, &double]);
        let decide = |ranges: String| {
            decide_with(&format!("{ranges} => {} >= 0", p.text("x")), &Options::new())
        };
        assert!(decide(format!("x in -2..{left}")).is_proved());
        assert!(decide(format!("x in {right}..2")).is_proved());
        let verdict = decide("x in -2..2".into());
        assert!(p.at(&side(verdict.counterexample().expect("a refutation"), "x").0).is_negative());
    });
}

/// Such a claim may stay open, but no method may give the wrong verdict.
#[test]
fn no_method_errs_in_two_variables() {
    let methods = prop::sample::select(vec![
        (Method::Auto, false),
        (Method::Auto, false),
        (Method::Auto, true),
        (Method::Affine, true),
        (Method::Interval, true),
        (Method::Bernstein, false),
    ]);
    let roots = prop::collection::vec(root(), 1..3);
    check(40, (roots.clone(), roots, -3..4i64, methods), |(xs, ys, mix, (method, exact))| {
        let (p, q) = (Polynomial::with_roots(&xs), Polynomial::with_roots(&ys));
        let (a, b) = (p.text("x"), q.text("y"));
        // A positive definite form in a and b, which is zero exactly where both are.
        let form = format!("({a})^2 + {mix}/2*({a})*({b}) + ({b})^2");
        let ranges = format!("x in -1..1, y in -1..1 where x + y <= {} + {}", xs[0], ys[0]);
        let options = Options::new().method(method).exact(exact).max_boxes(150);
        let decide = |bound| decide_with(&format!("{ranges} => {form} {bound}"), &options);
        assert!(!decide(">= 0").is_refuted());
        assert!(!decide(">= 1e-30").is_proved());
        match decide("> 0") {
            Verdict::Proved(_) => panic!("the form has a feasible zero"),
            Verdict::Refuted(found) => {
                let (x, y) = (side(&found, "x").0, side(&found, "y").0);
                assert!(p.at(&x).is_zero() && q.at(&y).is_zero() && x + y <= &xs[0] + &ys[0]);
            }
            Verdict::Unknown(_) => {}
        }
    });
}

/// An expression in `#` and `@` that is defined everywhere.
fn expression() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["#", "@", "#", "@", "0.1", "2"]).prop_map(String::from);
    let shapes = prop::sample::select(vec![
        "(A + B)",
        "(A - B)",
        "(A*B)",
        "(A*B)",
        "(A)^2",
        "(A/(1 + (B)^2))",
        "abs(A)",
        "min(A, B)",
        "max(A, B)",
        "floor(A)",
        "hypot(A, B)",
        "(if A < 0.5 { B } else { A })",
        "exp(A)",
        "sin(A)",
        "cos(pi*A)",
        "atan(A)",
        "cbrt(A)",
        "ln(1 + (A)^2)",
    ]);
    leaf.prop_recursive(3, 8, 2, move |inner| {
        (shapes.clone(), inner.clone(), inner)
            .prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b))
    })
}

/// No expression lies strictly on one side of its own value at a feasible point.
#[test]
fn no_tactic_proves_what_fails_at_a_known_point() {
    let place = || prop::sample::select(vec!["(-1)", "0", "0.5", "1"]);
    check(150, (expression(), place(), place(), any::<bool>()), |(f, x, y, constrained)| {
        let at = |x, y| f.replace('#', x).replace('@', y);
        let constraint =
            if constrained { format!("where x - y <= {x} - {y}") } else { String::new() };
        let claim = |relation, tail| {
            let (left, right) = (at("x", "y"), at(x, y));
            format!("x in -1..1, y in -1..1 {constraint} => {left} {relation} {right}{tail}")
        };
        for text in [claim(">", ""), claim("<", ""), claim(">=", " + 1e-25")] {
            assert!(!decide_with(&text, &Options::new().max_boxes(400)).is_proved(), "{text}");
        }
    });
}
