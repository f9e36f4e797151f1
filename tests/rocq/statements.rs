//! What the lemma says.

use crate::{export, statement};
use enclose::{Domain, Options};

#[track_caller]
fn assert_states(text: &str, expected: &str) {
    assert_eq!(statement(&export(text).unwrap()), expected);
}

#[test]
fn nothing_is_folded() {
    assert_states(
        "x in 1..2 => x/x - (x - x) + 1/3*3 >= -x^2",
        r"forall (x : R), 1 <= x <= 2 -> x <> 0 /\ x / x - (x - x) + 1 / 3 * 3 >= - (x ^ 2)",
    );
    assert_states(
        "2^3^2 - (1 - 2)/(4/2) != -2^2",
        r"4 / 2 <> 0 /\ 2 ^ 9 - (1 - 2) / (4 / 2) <> - (2 ^ 2)",
    );
    assert_states("(-2)^2 + 0xff*2.50e-9 - 2^-1 > 3", "(-2) ^ 2 + 255 * 2.5e-9 - 1 / 2 ^ 1 > 3");
}

#[test]
fn ranges_keep_their_ends() {
    assert_states(
        "x in 0..pi/2, y in 2 +- 0.5, z in 0..inf, w in -inf..inf, 3 > v >= 1, n: int in 0.5..=9 \
         => x + y + z + v + n > sin(w)",
        "forall (x y z w v : R) (n : Z), 0 <= x <= PI / 2 -> 2 - 0.5 <= y <= 2 + 0.5 -> 0 <= z -> \
         1 <= v < 3 -> 0.5 <= IZR n <= 9 -> x + y + z + v + IZR n > sin w",
    );
}

#[test]
fn sums_are_written_out_and_lets_keep_their_names() {
    assert_states(
        "x: [real; 2] in 0..1 => { let c = [3, -1]; let t = sum(i in 0..2 => c[i]*x[1 - i]^(i + 1)); \
         let t = t + 1; 0 <= t < 5 }",
        "forall (x_0 x_1 : R), 0 <= x_0 <= 1 -> 0 <= x_1 <= 1 -> let c_0 := 3 in let c_1 := -1 in \
         let t := c_0 * x_1 ^ 1 + c_1 * x_0 ^ 2 in let t_5 := t + 1 in 0 <= t_5 < 5",
    );
}

#[test]
fn only_what_is_evaluated_must_be_defined() {
    assert_states(
        "x in -1..1 => x <= 0.5 || ln(x) < 1",
        r"forall (x : R), -1 <= x <= 1 -> (~ (x <= 0.5) -> 0 < x) /\ (x <= 0.5 \/ ln x < 1)",
    );
    assert_states(
        "x in -1..1 => if x > 0 { sqrt(x) } else { 1/(x - 1) } < 2",
        "forall (x : R), -1 <= x <= 1 -> (x > 0 -> 0 <= x) /\\ (~ (x > 0) -> x - 1 <> 0) /\\ \
         (if Rlt_bool 0 x then sqrt x else 1 / (x - 1)) < 2",
    );
    assert_states(
        "x in 1..2 => { let u = ln(x); x < 3 }",
        r"forall (x : R), 1 <= x <= 2 -> let u := ln x in 0 < x /\ x < 3",
    );
}

#[test]
fn an_undefined_constraint_leaves_its_point_out() {
    assert_states(
        "x in -1..1 where sqrt(x) < 0.5 => x >= 0",
        "forall (x : R), -1 <= x <= 1 -> 0 <= x -> sqrt x < 0.5 -> x >= 0",
    );
}

#[test]
fn each_function_states_its_domain() {
    for (call, domain) in [
        ("log2(x)", "0 < x"),
        ("log10(x)", "0 < x"),
        ("ln_1p(x)", "-1 < x"),
        ("asin(x)", "-1 <= x <= 1"),
        ("acos(x)", "-1 <= x <= 1"),
        ("atanh(x)", "-1 < x < 1"),
        ("acosh(x + 1)", "1 <= x + 1"),
        ("tan(x)", "cos x <> 0"),
        ("recip(x)", "x <> 0"),
        ("1 % x", "x <> 0"),
        ("rem_euclid(1, x)", "x <> 0"),
        ("x^-2", "x ^ 2 <> 0"),
        ("x^1.5", "0 <= x"),
        ("x^-1.5", "0 < x"),
        ("x^pi", r"(0 < x \/ 0 <= x /\ 0 <= PI \/ x < 0 /\ PI = IZR (Zfloor PI))"),
        ("atan2(x, 1)", "0 < Rabs x + Rabs 1"),
        ("clamp(0, x, 1)", "x <= 1"),
    ] {
        let stated = statement(&export(&format!("x in 0.5..0.6 => {call} < 9")).unwrap());
        assert!(stated.contains(&format!(r"-> {domain} /\ ")), "{stated}");
    }
}

#[test]
fn what_has_no_written_form_is_stated_as_folded() {
    let mut domain = Domain::new();
    let x = domain.variable("x", 0.0..=1.0).unwrap();
    domain.require(x.at_most(0.5));
    let built = domain.claim((&x * &x + &x + &x).at_most(2)).unwrap().to_rocq(&Options::new());
    let expected = "forall (x : R), 0 <= x <= 1 -> x - 0.5 <= 0 -> 2 * x + x ^ 2 - 2 <= 0";
    assert_eq!(statement(built.as_ref().unwrap()), expected);
    let derived = export("x in 0..1 => diff(x^3, x) - x + x < 4");
    let expected = "forall (x : R), 0 <= x <= 1 -> 3 * x ^ 2 - x + x < 4";
    assert_eq!(statement(derived.as_ref().unwrap()), expected);
    let scripts = [built, derived, export("1 < 2")];
    assert_eq!(scripts.map(|script| script.unwrap().contains("simplified")), [true, true, false]);
}
