//! `--solve`.

use crate::{json, run};
use serde_json::json;

const CROSSING: &str = "x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2";
const DISC: &str = "x in -2..2, y in -2..2 where x^2 + y^2 <= 1";

#[test]
fn the_words_and_the_status_tell_the_outcome() {
    for (arguments, status, words) in [
        (&[CROSSING][..], 0, "roots    2\n         x in [-0.786151377757"),
        (&[CROSSING], 0, "]\nunknown  none\nsearch   converged after "),
        (&["x in 0..1 where x == 2"], 0, "roots    none: the system has no solution\n"),
        (&["x in 1..100 where sin(x) == 0"], 0, "and 11 more: --json gives all\n"),
        (&["_x in 0..1"], 0, "inside   1 box within _x in [0, 1]\nunknown  none\n"),
        (&[DISC, "--precision=0.2"], 0, " boxes within x in [-1, 1], y in [-1, 1]\nsearch"),
        (&[DISC, "--max-boxes=20"], 3, "every solution is still in a box above"),
        (&[DISC, "--max-depth=2"], 3, "stopped by --max-depth"),
    ] {
        let run = run(&[arguments, &["--solve"]].concat());
        assert!(run.status == status && run.out.contains(words) && run.err.is_empty(), "{run:?}");
    }
}

#[test]
fn roots_in_json() {
    let mut found = json(&[CROSSING, "--solve"]);
    assert!(found["seconds"].take().is_f64() && found["boxes"].take().is_u64());
    let roots = found["roots"].take();
    let expected = json!({
        "kind": "solutions", "roots": null, "inside": [], "unknown": [], "stop": "converged",
        "boxes": null, "seconds": null,
    });
    assert_eq!((found, roots.as_array().unwrap().len()), (expected, 2));
    let [lo, hi] = [0, 1].map(|end| roots[1]["y"][end].as_f64().unwrap());
    assert!(0.618_033_988 < lo && lo < hi && hi < 0.618_033_989, "{roots}");
}

#[test]
fn a_paving_in_json_brackets_the_area() {
    let found = json(&[DISC, "--solve", "--precision=0.05"]);
    let [inside, unknown] = ["inside", "unknown"].map(|list| {
        let sizes = found[list].as_array().unwrap().iter().map(|region| {
            let end = |name: &str, end: usize| region[name][end].as_f64().unwrap();
            (end("x", 1) - end("x", 0)) * (end("y", 1) - end("y", 0))
        });
        sizes.sum::<f64>()
    });
    assert!((inside..inside + unknown).contains(&std::f64::consts::PI) && unknown < 0.5);
}

#[test]
fn a_text_must_suit_the_flags() {
    run(&[CROSSING]).assert_refused("give the command `--solve`");
    run(&[CROSSING, "--minimize"]).assert_refused("expected `,` or `=>`");
    run(&["x in 0..1 => x", "--solve"]).assert_refused("a system has no `=>`");
    run(&["x in 0..1 where x = 1", "--solve"]).assert_refused("write `==`");
    run(&["", "--solve"]).assert_refused("the system is empty");
    run(&[CROSSING, "--solve", "--exact"]).assert_refused("leave out `exact`");
}

#[test]
fn an_unused_variable_is_pointed_out() {
    let run = run(&["x in 0..1, y in 0..1 where x < 2", "--solve"]);
    assert!(run.status == 0 && run.err.contains("`y` is never used"), "{run:?}");
}
