//! Warnings go to standard error, and change neither the result nor the status.

use crate::{feed, run};
use serde_json::json;

#[test]
fn a_division_in_python_is_pointed_out() {
    let expected = "\
warning: `//` starts a comment, so the rest of this line is left out: \
write `floor(a/b)` for Python's `a // b`, or `#` for a comment
 --> problem:1:16
  |
1 | x in 1..9 => x // 2
  |                ^^^^
";
    let plain = run(&["x in 1..9 => x // 2"]);
    assert_eq!((plain.status, &*plain.err), (0, expected));
    assert_eq!(plain.out, run(&["x in 1..9 => x"]).out);

    let file = feed(b"x in 1..9 // the range\n=> x // 2\n");
    assert_eq!(file.json()["max"], json!([9.0, 9.0]));
    assert!(file.err.contains("standard input:2:6") && !file.err.contains("the range"), "{file:?}");

    run(&["x in 1..9 => abs(x // 2)"]).assert_refused("`//` starts a comment");
}

#[test]
fn an_unused_variable_is_pointed_out() {
    let expected = "\
warning: `yy` is never used: if that is meant, name it `_yy`
 --> problem:1:12
  |
1 | x in 0..1, yy in 0..9 => x <= 1
  |            ^^
";
    let unused = run(&["x in 0..1, yy in 0..9 => x <= 1"]);
    assert_eq!((unused.status, &*unused.err), (0, expected));
    assert_eq!(run(&["x in 0..1, _yy in 0..9 => x <= 1"]).err, "");
}

#[test]
fn a_flood_of_warnings_is_cut() {
    let ranges: String = (0..100).map(|i| format!("x{i} in 0..1, ")).collect();
    let err = run(&[&format!("{ranges}=> 1")]).err;
    assert_eq!(err.matches("is never used").count(), 10);
    assert!(err.ends_with("more of this kind are not shown\n"));
}
