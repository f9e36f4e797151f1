//! Claims under equations.

use enclose::{Claim, Options, Verdict};

fn decide(text: &str) -> Verdict {
    text.parse::<Claim>().unwrap().prove(&Options::new().max_boxes(20_000))
}

#[test]
fn an_attained_bound_is_proved_and_a_hair_less_is_refuted() {
    for (domain, value, bound) in [
        ("x in 0..1, y in 0..1 where x + y == 1", "x*y", "1/4"),
        ("x in 0..1, y in 0..1, z in 0..1 where x + y + z == 1", "x*y + y*z + z*x", "1/3"),
        ("x in -2..2, y in -2..2 where x^2 + y^2 == 1", "x*y", "1/2"),
        ("x in -9..9, y in 0..0.3 where 3*y == x", "x", "0.9"),
        ("x in 0..1, y in -inf..inf where y == exp(x)", "1 + x - y", "0"),
    ] {
        assert!(decide(&format!("{domain} => {value} <= {bound}")).is_proved(), "{domain}");
        assert!(
            decide(&format!("{domain} => {value} <= {bound} - 1e-25")).is_refuted(),
            "{domain}"
        );
    }
}

#[test]
fn opposite_inequalities_of_different_forms_are_no_equation() {
    for clause in ["x <= y, x >= y - 1e-25", "x <= y, 2*x <= 2*y", "x <= y, x >= y^2"] {
        assert!(
            !decide(&format!("x in 0..1, y in 0..1 where {clause} => x >= y")).is_proved(),
            "{clause}"
        );
    }
    assert!(!decide("x in 0..1, y in 0..1 where y == x*y^2 + x => y == x").is_proved());
}

#[test]
fn a_counterexample_is_a_box_that_holds_a_solution() {
    let domain =
        "x in -2..2, y in -2..2, z in -2..2 where x^2 + y^2 + z^2 == 2, exp(x) + sin(y*z) == 1.3";
    assert!(decide(&format!("{domain} => x + y + z <= 2")).is_proved());
    let verdict = decide(&format!("{domain} => x + y + z <= 1.5"));
    let place = verdict.counterexample().expect("the sum reaches 1.8");
    let [x, y, z] = ["x", "y", "z"].map(|name| place.approximate(name).unwrap());
    assert!(x + y + z > 1.5 && (x * x + y * y + z * z - 2.0).abs() < 1e-13, "{place}");
    assert!((x.exp() + (y * z).sin() - 1.3).abs() < 1e-13 && place.to_string().contains("within"));
}

#[test]
fn a_true_claim_is_not_refuted_by_the_rest_of_the_box() {
    let domain = "x in 0..2, y in 0..2 where exp(x) + y == 3, sin(y) == x";
    for claim in ["exp(x) + y == 3", "sin(y) <= x", "sqrt(x - sin(y)) >= 0"] {
        assert!(!decide(&format!("{domain} => {claim}")).is_refuted(), "{claim}");
    }
}
