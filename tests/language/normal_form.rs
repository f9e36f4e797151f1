//! What is shared, what is folded, and what must not be.

use crate::{model, normal};
use enclose::Interval;

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let differing: Vec<_> = (cases.iter())
        .map(|&(text, expected)| (text, normal(text), expected))
        .filter(|(_, found, expected)| found != expected)
        .collect();
    assert!(differing.is_empty(), "{differing:#?}");
}

#[test]
fn equal_expressions_are_one_node() {
    for pair in [
        "x*y, y*x",
        "x*x, x^2",
        "x*y*x, y*x.powi(2)",
        "x + y + 1, 1 + (y + x)",
        "2*x*y/4, (x/2)*y",
        "min(x, y), y.min(x)",
        "x^0.5, sqrt(x)",
        "recip(x), 1/x",
        "mul_add(x, y, z), z + x*y",
        "x.powf(3), x*x^2",
    ] {
        let outputs = model(&format!("x in 0..1, y in 0..1, z in 0..1 => [{pair}]")).outputs;
        assert_eq!(outputs[0], outputs[1], "{pair}");
    }
}

#[test]
fn operators_bind_as_in_mathematics() {
    check(&[
        ("-2^2", "-4"),
        ("2^3^2", "512"),
        ("2^-1*4", "2"),
        ("8/4/2", "1"),
        ("1 - 2 - 3", "-4"),
        ("-4.sqrt()", "-2"),
        ("2^4.sqrt()", "4"),
        ("1 +- 2*3", "-5"),
        ("x/y*z", "z*(x/y)"),
        ("1 < 2 || 1 < 0 && 1 < 0", "1"),
        ("if 3 > 2 > 1 { x } else { y }", "x"),
        ("if 1 > 2 { x } else if 2 in 1 +- 1 { y } else { z }", "y"),
        ("{ let x = x + 1; let x = 2*x; x } - x", "x + 2"),
    ]);
}

#[test]
fn constants_fold_exactly() {
    check(&[
        ("0.1 + 0.2 - 0.3", "0"),
        ("1/3 + 1/7", "10/21"),
        ("(3*10^400)/(2*10^400)", "1.5"),
        ("0xff + 0o17 + 0b11 + 1_000u32", "1273"),
        ("2.5f32*4. + 1E+2 + 1e-2", "110.01"),
        ("12345678901234567890123/10^22 - 1", "0.2345678901234567890123"),
        ("x - 1e-400", "x - 1e-400"),
        ("2^-70", "1/1180591620717411303424"),
        ("0e999999999", "0"),
        ("sqrt(9/4) + exp(0) + floor(-0.5) + hypot(3, 4)", "6.5"),
        ("(8/27)^(-2/3)", "2.25"),
        ("(-1)^(10^20 + 1) + 0^0 + 1^(10^20)", "1"),
        ("atan2(0, -1) + atan2(0, 1)", "pi"),
        ("clamp(5, 0, 1) + min(1/3, 0.3)", "1.3"),
        ("x - x", "0"),
        ("0*sin(x) + 0/(1 + x^2)*0", "0"),
    ]);
}

#[test]
fn no_rewrite_hides_an_undefined_point() {
    let at_zero = [Interval::from(0.0)];
    for text in [
        "0/x",
        "x/x",
        "x*x^-1",
        "0*sqrt(x - 1)",
        "ln(x) - ln(x)",
        "(1/x)^0",
        "(x^-1)^-1",
        "(x^-2)^-3",
        "1/(1/x)",
        "1/0",
        "0^-1",
        "0^-0.5",
        "(-8)^(1/3)",
        "atan2(0, 0)",
        "clamp(1, 1, x)",
        "min(1/x, 1/x)",
        "if 1/x > 0 { 1 } else { 1 }",
        "1/x > 0 && 1 < 0",
        "1/x in -inf..inf",
        "{ let t = 1/x; 1 }",
        "{ let t = 1/x; 1 < 2 }",
        "{ let t = 1/x > 0; x }",
        "{ let t = 2/x + 1; if x > 0 { t } else { 0 } }",
    ] {
        let model = model(&format!("x in -1..1 => {text}"));
        let value = model.graph.intervals(&at_zero)[model.outputs[0].0 as usize];
        assert!(!value.defined && value.range.is_empty(), "{text}: {value:?}");
    }
}

#[test]
fn a_binding_adds_a_zero_term_only_when_it_must() {
    check(&[
        ("{ let t = sqrt(x); t*y }", "y*sqrt(x)"),
        ("{ let t = 2*sqrt(x) + 1; t + 3 }", "2*sqrt(x) + 4"),
        ("{ let t = x^-1; t*t }", "x^-2"),
        ("{ let t = sin(x)/(1 + x^2); y }", "y"),
        ("{ let t = sqrt(x); if t > 1 { y } else { z } }", "if 1 - sqrt(x) < 0 { y } else { z }"),
        ("{ let t = 2*sqrt(x) + 1; y }", "y + 0*sqrt(x)"),
    ]);
}

#[test]
fn coefficients_stay_where_moving_them_would_cost() {
    let model =
        model("x in 1e308..1.7e308 => [{ let t = x/1e308; t*(3 - t) }, x/4e308*x/0.25e308]");
    let values = model.graph.intervals(&[Interval::from(1.5e308)]);
    for output in model.outputs {
        let range = values[output.0 as usize].range;
        assert!((range.mid() - 2.25).abs() < 1e-12 && range.width() < 1e-12, "{range}");
    }
    check(&[
        ("(x - 1)/3", "1/3*(x - 1)"),
        ("(x - 1)/4", "0.25*x - 0.25"),
        ("3*(x + y) - x", "2*x + 3*y"),
    ]);
}

#[test]
fn a_model_prints_what_is_shared() {
    let text = "x in -1..1, y in 0..inf where x < y => sin(x*y) + (y*x)^2";
    let expected = "x in -1..1\ny in 0..inf\n%1 = x*y\nwhere x - y < 0\n=> sin(%1) + %1^2";
    assert_eq!(model(text).to_string(), expected);
}

#[test]
fn every_form_of_a_range_has_the_same_ends() {
    for range in
        ["1..3", "1..=3", "[1, 3]", "2 +- 1", "2 ± 1", "2 +/- 1", "3 - 2..1 + 2", "1. ..3."]
    {
        let ends = model(&format!("x in {range}, => x")).ends();
        assert_eq!(ends, [(Interval::from(1.0), Interval::from(3.0))], "{range}");
    }
    let (lo, hi) = model("x in -inf..pi => x").ends()[0];
    assert_eq!((lo.hi(), hi), (f64::NEG_INFINITY, Interval::PI));
}

#[test]
fn ends_closer_than_floats_are_accepted_in_order() {
    for range in [
        "3.1415926535897932384..pi",
        "pi..3.1415926535897932385",
        "ln(3)..ln(3)",
        "ln(3) +- pi/1e30",
    ] {
        let (lo, hi) = model(&format!("x in {range} => x")).ends()[0];
        assert!(hi.hi() - lo.lo() < 1e-14, "{range}");
    }
}
