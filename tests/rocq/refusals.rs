//! Claims that get no script.

use crate::export;
use enclose::{Claim, Options};
use std::time::Duration;

#[test]
fn the_message_names_the_cause() {
    for (text, cause) in [
        ("x in 0..1 => x < 0.5", "the claim is false"),
        ("x in 0..1 => 0/x < 1", "the claim is false"),
        ("x in 0..1 => erf(x) < 1", "`erf` has no counterpart"),
        ("x in 0..1 => x - x^3/6 <= sin(x)", "`x - x ^ 3 / 6 <= sin x` was found by bisection"),
        ("x in 0..1 => sum(i in 0..5000 => x) < 6000", "too large"),
        ("x in 0..1 => exp(x) - exp(x) + x^2 >= 0", "by bisection"),
        (
            "x in 1..2 => sum(i in 0..60 => sum(j in 0..99 => diff(x^2*(i*99 + j), x))) > 0",
            "too large",
        ),
        ("x: [real; 400] in 0..1 => x[0] < 2", "too large"),
    ] {
        let error = export(text).unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}

#[test]
fn lets_that_double_are_not_written_out() {
    let text = format!("x in 0..1 => {{ {} x < 2 }}", "let x = (x + x)/2; ".repeat(80));
    assert!(export(&text).unwrap_err().message().contains("too large"));
}

#[test]
fn the_deepest_claim_fits_the_stack() {
    let deepest = |terms| export(&format!("x in 0..1 => sum(i in 0..{terms} => sin(x)) < 300"));
    assert!(deepest(295).is_ok() && deepest(300).is_err());
}

#[test]
fn the_budgets_hold() {
    let refusal =
        |text: &str, options| text.parse::<Claim>().unwrap().to_rocq(&options).unwrap_err();
    // Folding proves this at once, but Interval must bisect for long.
    let cancelled = "x, y, z in 0..3 => sin(x*y + z) - sin(z + y*x) < 1e-3";
    let error = refusal(cancelled, Options::new().max_boxes(500));
    assert!(error.message().contains("`max_boxes`"), "{error}");
    let error = refusal(cancelled, Options::new().timeout(Duration::from_millis(100)));
    assert!(error.message().contains("`timeout`"), "{error}");
    let error = refusal(
        "x, y in 0..9 => sin(x*y)*x - x*cos(x + y) < 18",
        Options::new().timeout(Duration::ZERO),
    );
    assert!(error.message().contains("timeout"), "{error}");
}
