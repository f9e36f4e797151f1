//! Exit statuses, flags and both forms of output.

use crate::{ENDLESS, Run, command, feed, json, run};
use serde_json::json;

const UNDECIDED: [&str; 3] =
    ["x in 0..9 => sin(x)^2 + cos(x)^2 <= 1", "--method=interval", "--max-boxes=9"];

#[test]
fn the_exit_status_tells_the_outcome() {
    for (arguments, status, words) in [
        (&["x in -1..1 => x^2 - x"][..], 0, "range    [-0.25, 2]\n"),
        (&["x in -1..1 => [x, x^2]"], 0, "\n\nrange    [0, 1]\n"),
        (&["x in 0..0.1 => x", "--exact"], 0, "range    [0, 0.1]\n"),
        (&["x in 0..1 where x > 2 => x"], 0, "no point meets the constraints"),
        (&["x in 0..1 => x*(1 - x) <= 0.25"], 0, "proved"),
        (&["x in 0..1 => x*(1 - x) < 0.25"], 1, "refuted at x = 0.5"),
        (&[ENDLESS[0], "--max-depth", "0"], 3, "stopped by --max-depth"),
        (&[ENDLESS[0], "--method=interval", "--max-boxes", "1_00"], 3, "the bounds still hold"),
        (&UNDECIDED, 3, "unknown"),
    ] {
        let run = run(arguments);
        assert!(run.status == status && run.out.contains(words) && run.err.is_empty(), "{run:?}");
    }
}

#[test]
fn a_range_in_json() {
    let mut range = json(&["θ in -1..1 => θ^2 - θ"]);
    assert!(range["seconds"].take().as_f64().unwrap() > 0.0);
    assert!(range["boxes"].take().as_u64().unwrap() > 0);
    let expected = json!({
        "kind": "range", "min": [-0.25, -0.25], "max": [2.0, 2.0], "argmin": {"θ": 0.5},
        "argmax": {"θ": -1.0}, "defined": "everywhere", "stop": "converged", "boxes": null,
        "seconds": null,
    });
    assert_eq!(range, expected);
}

#[test]
fn json_numbers_keep_every_bit() {
    let third = 1.0f64 / 3.0;
    assert_eq!(json(&["1/3"])["min"], json!([third, third.next_up()]));
    assert_eq!(json(&["1e-400"])["min"], json!([0.0, 5e-324]));
    assert_eq!(json(&["-1e400"])["min"], json!(["-inf", f64::MIN]));
    assert_eq!(json(&["x in 0..inf => x"])["max"][1], "inf");
}

#[test]
fn json_tells_what_is_empty_undefined_or_unfinished() {
    let empty = json(&["x in 0..1 where x > 2 => x"]);
    assert!(["min", "max", "argmin", "argmax"].iter().all(|name| empty[name].is_null()));
    let root = json(&["x in -1..1 => sqrt(x)"]);
    assert_eq!(root["defined"], "no");
    assert!(root["undefined_at"]["x"].as_f64().unwrap() < 0.0);
    assert_eq!(json(&[ENDLESS[0], ENDLESS[1], "--max-boxes=50"])["stop"], "max_boxes");
    assert_eq!(json(&["x in 0..1 => [x, 2*x]"])["outputs"][1]["max"], json!([2.0, 2.0]));
}

#[test]
fn a_claim_in_json() {
    let proved = json(&["t in 0..1 => t*t*(3 - 2*t) in 0..1"]);
    assert_eq!([&proved["kind"], &proved["verdict"]], ["claim", "proved"]);
    let refuted = json(&["x in 0..1 => (3*x - 1)^2 > 0"]);
    assert_eq!(refuted["verdict"], "refuted");
    assert_eq!(refuted["counterexample"], json!({"x": "1/3"}));
    let unknown = json(&UNDECIDED);
    assert!(unknown["verdict"] == "unknown" && unknown["reason"].is_string(), "{unknown}");
}

#[test]
fn flags_reach_the_search() {
    let single_pass = json(&["x in -1..1 => x^2 - x", "--method", "interval", "--max-depth", "0"]);
    assert_eq!(single_pass["min"][0], -1.0);
    assert_eq!(json(&["x in 0..1 => x/3", "--exact"])["exact"], json!(["0", "1/3"]));
    assert_eq!(json(&["x in 0..1 => x*(1 - x)", "--method", "bernstein"])["stop"], "converged");
    let gap = |flag: &str| {
        let min = &json(&["x in 0..3 => 100 + x^2 - x", "--method=interval", flag])["min"];
        min[1].as_f64().unwrap() - min[0].as_f64().unwrap()
    };
    assert!(gap("--precision=1e-3") <= 1e-3);
    assert!((1e-3..=0.1).contains(&gap("--relative=1e-3")));
}

#[test]
fn bad_flags_are_refused() {
    for (flag, words) in [
        ("--precision=-1", "zero or more"),
        ("--relative=nan", "zero or more"),
        ("--timeout=1s", "--timeout"),
        ("--max-boxes=1.5", "whole number"),
        ("--max-depth=-1", "--max-depth"),
        ("--threads=1000000", "--threads"),
        ("--method=newton", "bernstein"),
        ("--precison=1", "--precision"),
        ("--file=problem.txt", "cannot be used with"),
        ("--exact", "sin"),
    ] {
        run(&["x in 0..1 => sin(x)", flag]).assert_refused(words);
    }
    run(&[]).assert_refused("Usage");
}

#[test]
fn the_examples_in_the_help_work() {
    let help = run(&["--help"]);
    let problems = help.out.lines().filter_map(|line| line.strip_prefix("  enclose '"));
    let problems = Vec::from_iter(problems.filter_map(|rest| rest.split_once('\'')));
    assert!(help.status == 0 && problems.len() >= 3, "{help:?}");
    for (problem, flags) in problems {
        let flags =
            flags.split_whitespace().take_while(|flag| !["--plot", "--rocq"].contains(flag));
        assert_eq!(run(&Vec::from_iter([problem].into_iter().chain(flags))).status, 0, "{problem}");
    }
}

#[test]
fn a_long_search_writes_only_its_result_to_a_pipe() {
    let run = run(&[&ENDLESS[..], &["--json", "--timeout=1.3"]].concat());
    assert_eq!((run.status, run.err.as_str()), (3, ""));
    assert_eq!(run.json()["stop"], "timeout");
}

#[test]
fn a_closed_pipe_keeps_the_exit_status() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = command(&["x in 0..1 => x < 1"]).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), vec![]));
}

#[test]
fn a_proof_without_feasible_points_says_so() {
    let text = "x in 0..1 where x > 2 => x > 5";
    let run = run(&[text]);
    assert!(run.status == 0 && run.out.contains("no point meets the constraints"), "{run:?}");
    assert_eq!(feed(text.as_bytes()).json()["vacuous"], true);
    assert_eq!(feed(b"x in 0..1 where x > 0.5 => x < 5").json().get("vacuous"), None);
}

#[test]
fn a_point_that_no_float_holds_is_given_as_a_box() {
    let text = "x in 0..1 where 3*x >= 1, 3*x <= 1 => x";
    assert!(run(&[text]).out.contains("within x in [0.3333333333333333, "));
    let side = &feed(text.as_bytes()).json()["argmin_box"]["x"];
    assert!(side[0].as_f64().unwrap() < side[1].as_f64().unwrap(), "{side}");
}

/// No thread can start with a stack this large.
#[test]
fn a_search_goes_on_without_threads() {
    let arguments = [ENDLESS[0], "--method=interval", "--max-boxes=30000"];
    let stack = (usize::MAX / 4).to_string();
    let alone = command(&arguments).env("RUST_MIN_STACK", stack).output().unwrap();
    let (alone, helped) = (Run::from(alone), run(&arguments));
    assert!(alone.status == 3 && alone.out == helped.out, "{alone:?}");
}
