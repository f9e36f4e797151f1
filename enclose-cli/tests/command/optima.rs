//! `--minimize` and `--maximize`.

use crate::{ENDLESS, json, run};
use serde_json::json;

#[test]
fn an_optimum_in_words() {
    let run = run(&["x in -1..1 => x^2 - x", "--maximize"]);
    let expected = "\
maximum  [2, 2] at x = -1.0
regions  1
         x in [-1, -1]
defined  everywhere
search   converged after ";
    assert!(run.status == 0 && run.out.starts_with(expected), "{run:?}");
}

#[test]
fn the_words_and_the_status_tell_the_outcome() {
    for (arguments, status, words) in [
        (&["x in 0..2 where x^2 == 2 => x"][..], 0, "] within x in [1.41421356"),
        (&["x in 0..1 where x > 2 => x"], 0, "minimum  none: no point meets the constraints\n"),
        (&["x in 1..2 => sqrt(-x)"], 0, "none: the expression has no value"),
        (&["x in -1..1 => sqrt(x)"], 0, "defined  not at x = -"),
        (&["x in 0..150 => sin(x)"], 0, "and 4 more: --json gives all\n"),
        (&["1 + 1"], 0, "minimum  [2, 2]\ndefined"),
        (&[ENDLESS[0], ENDLESS[1], "--max-boxes=50"], 3, "the bounds still hold"),
    ] {
        let run = run(&[arguments, &["--minimize"]].concat());
        assert!(run.status == status && run.out.contains(words) && run.err.is_empty(), "{run:?}");
    }
}

#[test]
fn an_optimum_in_json() {
    let mut best = json(&["x in -1..1 => x^2 - x", "--maximize"]);
    assert!(best["seconds"].take().is_f64() && best["boxes"].take().is_u64());
    let expected = json!({
        "kind": "optimum", "value": [2.0, 2.0], "point": {"x": -1.0},
        "regions": [{"x": [-1.0, -1.0]}], "defined": "everywhere", "stop": "converged",
        "boxes": null, "seconds": null,
    });
    assert_eq!(best, expected);
}

#[test]
fn json_tells_what_is_boxed_infeasible_or_undefined() {
    let boxed = json(&["x in 0..2 where x^2 == 2 => x", "--minimize"]);
    let [lo, hi] = [0, 1].map(|end| boxed["point_box"]["x"][end].as_f64().unwrap());
    assert!(lo < hi && (lo..=hi).contains(&boxed["point"]["x"].as_f64().unwrap()), "{boxed}");
    let none = json(&["x in 0..1 where x == 2 => x", "--minimize"]);
    assert!(none["value"].is_null() && none["point"].is_null() && none["regions"] == json!([]));
    let root = json(&["x in -1..1 => sqrt(x)", "--minimize"]);
    assert!(root["defined"] == "no" && root["undefined_at"]["x"].as_f64().unwrap() < 0.0);
}

#[test]
fn an_optimum_is_of_one_expression() {
    let claim = run(&["x in 0..1 => x <= 1", "--minimize"]);
    claim.assert_refused("`--minimize` takes one expression, but this is a claim: write a number");
    claim.assert_refused("problem:1:14");
    run(&["x in 0..1 => [x, -x]", "--maximize"]).assert_refused("a list: write one of them");
}

#[test]
fn one_question_is_asked_at_a_time() {
    for (flags, words) in [
        (["--maximize", "--minimize"], "leave both out"),
        (["--solve", "--minimize"], "keep `--minimize` for an expression"),
        (["--maximize", "--solve"], "keep `--maximize` for an expression"),
    ] {
        run(&["x in 0..1 => x", flags[0], flags[1]]).assert_refused(words);
    }
    assert_eq!(run(&["x in 0..1 => x", "--minimize", "--minimize"]).status, 0);
}
