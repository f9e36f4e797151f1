//! Following a hint never changes the meaning.

use crate::refusal;
use enclose::{Options, Problem};

fn message(expression: &str) -> String {
    refusal(&format!("x in -1..1, a in -1..1, b in -1..1 => {expression}")).message().to_owned()
}

/// The code that a message says to write.
fn advised(expression: &str) -> String {
    let message = message(expression);
    let (_, rest) = message.split_once("write `").unwrap_or_else(|| panic!("{message}"));
    rest.split('`').next().unwrap().to_owned()
}

#[test]
fn an_equivalent_has_the_same_value_in_any_place() {
    type Reference = fn(f64, f64) -> f64;
    let cases: &[(&str, Reference)] = &[
        ("square(x)", |x, _| x * x),
        ("exp10(x)", |x, _| 10_f64.powf(x)),
        ("cot(x)", |x, _| x.tan().recip()),
        ("sec(x)", |x, _| x.cos().recip()),
        ("csc(x)", |x, _| x.sin().recip()),
        ("asec(x)", |x, _| x.recip().acos()),
        ("arccsc(x)", |x, _| x.recip().asin()),
        ("np.round(x)", |x, _| x.round()),
        ("x.fract()", |x, _| x.fract()),
        ("sign(x)", |x, _| if x == 0.0 { 0.0 } else { x.signum() }),
        ("x.to_radians()", |x, _| x.to_radians()),
        ("x.to_degrees()", |x, _| x.to_degrees()),
        ("x.log(b)", f64::log),
        ("fmod(a, b)", |a, b| a % b),
        ("mod(a, b)", f64::rem_euclid),
    ];
    for (original, reference) in cases {
        let hint = advised(original);
        for (x, b) in [(2.5, 2.0), (-2.5, 2.0), (3.25, -1.5), (-3.25, -1.5), (0.0, 2.0)] {
            // A power binds tighter than anything that a hint could leave outside parentheses.
            let expected = reference(x, b).powi(3);
            if expected.is_finite() {
                let text = format!("{{ let x = {x}; let a = x; let b = {b}; {hint}^3 }}");
                let found = text.parse::<Problem>().unwrap().enclose(&Options::new()).lo();
                assert!((found - expected).abs() <= 1e-12 * expected.abs(), "{original}: {text}");
            }
        }
    }
}

#[test]
fn another_spelling_gets_the_function() {
    for (original, known) in [
        ("Sin(x)", "sin"),
        ("sqtr(x)", "sqrt"),
        ("arctan(x)", "atan"),
        ("arctan2(a, min(x, b),)", "atan2"),
        ("log1p(x)", "ln_1p"),
        ("expm1(x)", "exp_m1"),
    ] {
        assert_eq!(advised(original), known);
    }
}

#[test]
fn a_function_one_letter_away_is_not_advised() {
    let names = "sinc sind cosd tand sech coth acot asind erfi exp1 expi log3 log1 fabs2 cis sinpi";
    for name in names.split(' ') {
        let message = message(&format!("{name}(x)"));
        assert!(message.contains("the functions are") && !message.contains("write"), "{message}");
    }
}

#[test]
fn no_advice_drops_or_regroups_a_part() {
    for (expression, words, wrong) in [
        ("atan(a, b)", "its form is `atan(x)`", "write"),
        ("arctan(a, b)", "the functions are", "write"),
        ("round(x, 2)", "its form is `round(x)`", "write"),
        ("log(x, 2)", "to the base `b`", "log10"),
        ("1/2x", "parentheses", "2*x"),
        ("2^-3 x", "parentheses", "3*x"),
        ("1/(a + b)(x)", "parentheses", ")*("),
        ("1/ab", "parentheses", "a*b"),
        ("1/a(x)", "parentheses", "a*("),
        ("1/a - 2x", "write `2*x`", "parentheses"),
        ("1/(2x)", "write `2*x`", "parentheses"),
        ("5k", "between `5` and `k`", "write"),
        ("x div 2", "between `x` and `div`", "write"),
        ("x 2", "between `x` and `2`", "write"),
        ("phi", "give it a range", "`pi`"),
        ("PI", "write `pi`", "`=>`"),
        ("x'", "primes", "leave"),
        ("x as i32", "a cast that rounds", "leave"),
        ("x in 100 ± 5%", "percent", "rem_euclid"),
        ("5% * x", "percent", "rem_euclid"),
        ("5% - x", "percent", "rem_euclid"),
    ] {
        let message = message(expression);
        assert!(message.contains(words) && !message.contains(wrong), "{expression}: {message}");
    }
}
