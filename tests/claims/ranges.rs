//! What the exact methods add to ranges.

use crate::support::range;
use enclose::{Defined, Options};

#[test]
fn ends_that_floats_cannot_reach_converge() {
    for (text, least, greatest) in [
        ("x in 0..0.3 => floor(10*x)", 0.0, 3.0),
        (
            "x in -15..-10, y in 1..2 => sqrt(abs(y - 0.01*x^2)) + abs(x + 10)",
            0.0,
            5.0 + 1.25f64.sqrt(),
        ),
        ("x in -1..1 => sin(x)/x", 1f64.sin(), 1.0),
        ("x in 0..1 => x*ln(x)", -(-1f64).exp(), 0.0),
        ("x in 0..1 => (x + 1)^2 - x^2 - 2*x - 1", 0.0, 0.0),
    ] {
        let found = range(text, &Options::new());
        assert!(found.is_converged(), "{text}: {found:?}");
        assert!((-1e-15..1e-5).contains(&(least - found.lo())), "{text}: {found}");
        assert!((-1e-15..1e-5).contains(&(found.hi() - greatest)), "{text}: {found}");
    }
}

#[test]
fn definedness_is_settled_at_an_edge() {
    let defined = |text| range(text, &Options::new().max_boxes(2000)).defined();
    for text in [
        "x in 0.1..1 => sqrt(x - 0.1)",
        "x in 0..1 => sqrt(x^2 - 0.2*x + 0.01)",
        "x in 0..pi => sqrt(sin(x))",
        "x in 0..1, y in 0..1 where x + y <= 1 => sqrt(1 - x - y)",
    ] {
        assert_eq!(defined(text), Defined::Everywhere, "{text}");
    }
    for (text, pole) in
        [("x in 0..1 => 1/(x - 0.3)", 0.3), ("x in 0..2 => 1/(x^2 - 2)", 2f64.sqrt())]
    {
        let Defined::NotAt(point) = defined(text) else { panic!("{text}") };
        assert!((point.get("x").unwrap() - pole).abs() < 1e-13, "{text}: {point}");
    }
}

#[test]
fn a_witness_lies_within_its_range() {
    for options in [Options::new(), Options::new().exact(true)] {
        let found = range("x in 0..0.1 => floor(10*x)", &options);
        assert_eq!(found.max().lo(), 1.0);
        // The float 0.1 is a little above a tenth.
        assert!(found.argmax().unwrap().get("x").unwrap() < 0.1);
    }
}

#[test]
fn huge_angles_end_at_the_budget() {
    let found = range("x in 0..1.7e308 => sin(sqrt(x))", &Options::new().max_boxes(300));
    assert_eq!((found.lo(), found.hi()), (-1.0, 1.0));
    let found = range("x in 1.5..1e154 => 0/tan(x)", &Options::new().max_boxes(300));
    assert_ne!(found.defined(), Defined::Everywhere);
}

#[test]
fn a_witness_beside_a_pole_has_its_value() {
    let found = range("x in -2..2 => sqrt(x + 1.5)/(x - 1)", &Options::new());
    let value = |x: f64| (x + 1.5).sqrt() / (x - 1.0);
    let (low, high) = (found.argmin().unwrap(), found.argmax().unwrap());
    assert!((value(low.get("x").unwrap()) / found.min().hi() - 1.0).abs() < 1e-9, "{found:?}");
    assert!((value(high.get("x").unwrap()) / found.max().lo() - 1.0).abs() < 1e-9, "{found:?}");
}
