//! Series and scales against the same values in 256 bits.

use super::scale::{Power, Scale};
use super::{Algebra, Approach};
use crate::budget::{Budget, Options};
use crate::graph::{Builder, NodeId};
use crate::number::{Binary, Function, Interval, Rational};
use crate::oracle::{self, Random};

const FUNCTIONS: [&str; 27] = [
    "sqrt", "cbrt", "exp", "exp2", "exp_m1", "ln", "ln_1p", "log2", "log10", "sin", "cos", "tan",
    "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "erf", "erfc",
    "abs", "exp", "ln", "atan",
];
const LEAVES: [&str; 12] =
    ["x", "x", "x", "(-x)", "(1/x)", "(-3/x)", "(3*x)", "(1 + x)", "(1 - 1/x)", "y", "pi", "0.5"];

fn expression(random: &mut Random, depth: usize) -> String {
    if depth == 0 {
        return random.pick(&LEAVES).into();
    }
    let shallow = random.below(depth);
    let (a, b) = (expression(random, depth - 1), expression(random, shallow));
    match random.below(9) {
        0..4 => format!("{}({a})", random.pick(&FUNCTIONS)),
        4 => format!("({a})^{}", random.pick(&["2", "3", "-1", "-2", "1.5", "-0.25", "pi", "x"])),
        5 => format!("{}({a}, {b})", random.pick(&["min", "max", "hypot"])),
        _ => format!("({a} {} {b})", random.pick(&["+", "-", "*", "/"])),
    }
}

fn scale_at(scale: &Scale, t: NodeId, build: &mut Builder) -> NodeId {
    let ((powers, slowest), ln) = (scale.ln(), build.unary(Function::Ln, t));
    let mut terms = vec![(slowest.clone(), build.unary(Function::Ln, ln))];
    for (Power(p, q), factor) in powers {
        let parts = [(t, p), (ln, q)].map(|(base, exponent)| {
            let exponent = build.constant(exponent);
            build.binary(Binary::Pow, base, exponent)
        });
        terms.push((factor, build.product(&parts)));
    }
    let sum = build.sum(Rational::ZERO, &terms);
    build.unary(Function::Exp, sum)
}

/// Checks the rest of a series and its sign at some points, and counts those with a known value.
fn check(text: &str, (end, inward): (Option<i64>, i64), order: usize) -> usize {
    let model = oracle::model(&format!("x in -inf..inf, y in 0.25..2 => {text} + 0*x"));
    let algebra = &mut Algebra::new(Builder::from_graph(model.graph));
    let mut budget = Budget::start(&Options::new()).unwrap();
    budget.ration_fuel(0);
    budget.refuel(200_000);
    let at = end.map(|end| algebra.integer(end));
    let approach = Approach { variable: 0, end: at, inward, start: 4.0, order };
    let (root, hull) = (model.outputs[0], [Interval::ENTIRE, Interval::raw(0.25, 2.0)]);
    let Some((series, signs)) = algebra.series(root, approach, &hull, &mut budget) else {
        return 0;
    };
    let mut checked = 0;
    for (t, y) in [(4, 1), (5, 8), (23, 3)] {
        let x = end.map_or((-inward * t).into(), |end| Rational::fraction(end * t + inward, t));
        let [x, y, t] = [x, Rational::fraction(y, 4), t.into()].map(|x| algebra.build.constant(x));
        let mut rest = root;
        for term in &series.terms {
            let parts =
                [algebra.fraction_node(&term.exact), scale_at(&term.scale, t, &mut algebra.build)];
            let term = algebra.build.product(&parts);
            rest = algebra.build.sub(rest, term);
        }
        let (scale, bound) = series.rest.clone().unwrap_or((Scale::ONE, Interval::ZERO));
        let scale = scale_at(&scale, t, &mut algebra.build);
        let rest = algebra.build.div(rest, scale);
        let [value, rest] = [root, rest].map(|node| {
            let node = algebra.at(node, &[(0, x), (1, y)]);
            algebra.build.check().ok().and_then(|()| Some(algebra.graph().digits(node)?.range()))
        });
        let Some((value, rest)) = value.zip(rest) else { continue };
        let context = format!("{text} towards {end:?} from {inward}, order {order}");
        assert!(!rest.intersect(bound).is_empty(), "{context}: {rest} is not in {bound}");
        assert!(signs.sign().zip(value.sign()).is_none_or(|(a, b)| a == b), "{context}: {signs}");
        checked += 1;
    }
    checked
}

const ENDS: [(Option<i64>, i64); 6] =
    [(None, 1), (None, -1), (Some(0), 1), (Some(0), -1), (Some(1), 1), (Some(1), -1)];

#[test]
fn each_function_lies_within_its_rest() {
    for function in FUNCTIONS.map(|name| format!("{name}(#)")).into_iter().chain(["#^-1.5".into()])
    {
        let mut checked = 0;
        for argument in ["x", "(1 - 3*x)", "(x/2 + 2)", "(x*y)"] {
            for (end, order) in ENDS.into_iter().flat_map(|end| [(end, 2), (end, 3)]) {
                checked += check(&function.replace('#', argument), end, order);
            }
        }
        assert!(checked > 20, "{function}: {checked}");
    }
}

#[test]
fn a_random_expression_lies_within_its_rest() {
    let (random, mut checked) = (&mut Random::new(), 0);
    for _ in 0..600 {
        let text = expression(random, 3);
        checked += check(&text, random.pick(&ENDS), 1 + random.below(4));
    }
    assert!(checked > 700, "{checked}");
}

/// Some scales rise for long after the start, and only then fall.
#[test]
fn a_scale_stays_within_its_range() {
    let (random, build) = (&mut Random::new(), &mut Builder::new());
    for _ in 0..300 {
        let mut number = |all: &[i64]| Rational::fraction(random.pick(all), 4);
        let mut scale = Scale::from(Power(number(&[-8, -1, 0, 0, 12]), number(&[-4, 0, 2, 12])));
        for _ in 0..2 {
            let power = Scale::from(Power(number(&[0, 1, 2, 4]), number(&[0, 0, 4, 8])));
            let growth = power.exp().unwrap_or(Scale::ONE).pow(&number(&[-4, -1, 0, 0, 0, 1]));
            scale = scale.times(&growth);
        }
        let range = scale.range(4.0);
        for t in [4, 9, 60, 3_000, 160_000] {
            let t = build.integer(t);
            let node = scale_at(&scale, t, build);
            let Some(value) = build.graph().digits(node).map(|value| value.range()) else {
                continue;
            };
            assert!(!value.intersect(range).is_empty(), "{scale:?}: {value} is not in {range}");
        }
    }
}
