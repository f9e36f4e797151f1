//! A restated model has the values and the domain of the old one.

use super::{Wanted, rescaled, steadied};
use crate::budget::{Budget, Options};
use crate::graph::Model;
use crate::number::Interval;
use crate::oracle;

const COORDINATES: [f64; 7] = [-2.0, -1.0, -0.25, 0.0, 0.5, 1.0, 3.0];

fn budget() -> Budget {
    Budget::start(&Options::new()).unwrap()
}

/// Compares the two on a grid where floats lose nothing. `y` has the range that it is given.
#[track_caller]
fn assert_same(old: &Model, new: &Model, text: &str) {
    assert_ne!(old.outputs, new.outputs, "{text} is not restated");
    let ys = COORDINATES.into_iter().filter(|&y| old.sides()[1].contains(y));
    for point in ys.flat_map(|y| COORDINATES.map(|x| [x, y].map(Interval::point))) {
        let [a, b] = [old, new].map(|m| m.graph.intervals(&point)[m.outputs[0].0 as usize]);
        let domains = [a, b].map(|value| (value.defined, value.range.is_empty()));
        assert_eq!(domains[0], domains[1], "{text} at {point:?}");
        let meet = !a.range.intersect(b.range).is_empty();
        let is_narrow = b.range.width() <= 1e-9 * (1.0 + b.range.magnitude());
        assert!(!a.defined || meet && is_narrow, "{text} at {point:?}: {a:?}, {b:?}");
    }
}

#[test]
fn nested_poles_keep_values_and_domains() {
    for text in [
        "1/x + 2/x^2 - 3/x^3",
        "5 + y/x^7 - 2/x^4 + x^-2 + 3/x + x",
        "(1/(x + 1))^3 - 2*(y/(x + 1))^2 + 1/(y*(x + 1)^4)",
        "1/x^2 - 1/x + 1/(y - 1)^3 + 2/(y - 1)",
        "1/x^2.5 - 2/x^1.5 + 3/x",
        "1/x^3 + x^-1.5",
        "1/sqrt(x)^2 + 1/x^3 + 1/x^4",
        "1/(1/x)^2 + 1/y + 1/y^2",
        "1/(y/x) + 1/y^2 + 1/y^3",
        "1/(x^-2) + 1/y + 1/y^2",
        "0/x^3 + 0*ln(y) + 1/(x - 1) + 1/(x - 1)^2",
        "(1/x + y)/3 + 1/x^2",
    ] {
        let old = oracle::model(&format!("x in -3..3, y in -3..3 => {text}"));
        assert_same(&old, &steadied(&old, old.outputs[0], &budget()).0, text);
    }
}

#[test]
fn squared_roots_keep_values_and_domains() {
    for text in ["sqrt(x + 3)^2*y + sqrt(y)^2", "sqrt(x + 2)^4 + sqrt(y + 3)^-2 + sqrt(x + 3)^3"] {
        let old = oracle::model(&format!("x in -3..3, y in -3..3 => {text}"));
        assert_same(&old, &steadied(&old, old.outputs[0], &budget()).0, text);
    }
}

#[test]
fn logarithms_keep_values_and_domains() {
    for (side, text) in [
        ("-3..3", "ln(exp(-x)*y)"),
        ("-3..3", "log2(y/2^x) + log10(exp(x)*3)"),
        ("-3..3", "ln(2 + 3*exp(x) - y*exp(-x) + 0*sqrt(y))"),
        ("-3..3", "ln_1p(exp(x)*y)"),
        ("-3..3", "sinh(x)/cosh(x + y) + exp_m1(x)*exp(-x)"),
        ("-3..3", "sqrt(y*exp(x)) + cbrt(y*exp(x)) + abs(y*exp(x))"),
        ("-3..3", "(y*exp(x))^-3 + (y*exp(x))^1.5"),
        ("-3..3", "(y*exp(x))^(x + 4.1)"),
        ("-3..3", "ln(exp(x)*1e-30*y) - ln(-1e40*exp(x)*y + 1e41)"),
        ("0.5..2.9", "ln(y^x*y^700)"),
        ("-3..-0.25", "ln(exp(x)*y*(y - 1)) + exp(x)/y"),
    ] {
        let old = oracle::model(&format!("x in -3000..3000, y in {side} => {text}"));
        let (new, _) = rescaled((&old, old.outputs[0]), Wanted::Value, &budget()).unwrap();
        assert_same(&old, &new, text);
    }
}

#[test]
fn a_mantissa_keeps_the_sign_and_the_domain() {
    for text in ["exp(x - sqrt(y))", "exp(x + sin(1/y))*(y - 0.5)", "-exp(x)*(1 + sqrt(y))"] {
        let old =
            oracle::model(&format!("x in -3000..3000, y in -3..3 where {text} < 0 => {text}"));
        let (new, _) = rescaled((&old, old.outputs[0]), Wanted::Sign, &budget()).unwrap();
        for point in
            COORDINATES.into_iter().flat_map(|y| COORDINATES.map(|x| [x, y].map(Interval::point)))
        {
            let [before, after] = [&old, &new].map(|model| {
                let values = model.graph.intervals(&point);
                let roots =
                    [model.outputs[0], model.constraints[0].value].map(|id| values[id.0 as usize]);
                roots.map(|value| value.defined.then(|| value.range.sign()))
            });
            assert_eq!(before, after, "{text} at {point:?}");
        }
    }
}

#[test]
fn sharp_constants_keep_values_and_domains() {
    for text in [
        "x + sqrt(1e40 + 1) - 1e20",
        "(y + x*sqrt(1e40 + 1))/3 - x*1e20/3 + pi*x*y",
        "ln(x)*sin(pi) + y",
        "sqrt(x)*sqrt(2)^2 - 2*sqrt(x) + y",
    ] {
        let old = oracle::model(&format!("x in -3..3, y in -3..3 => {text}"));
        assert_same(&old, &steadied(&old, old.outputs[0], &budget()).0, text);
    }
}
