//! `--rocq`.

use crate::{folder, run};
use std::fs;

#[test]
fn the_script_is_written_beside_the_usual_output() {
    let (path, claim) = (folder("rocq").join("bound.v"), "x in 0..1 => exp(x) <= 1.01 + 1.72*x");
    let exported = run(&[claim, "--rocq", path.to_str().unwrap()]);
    assert_eq!((exported.status, &exported.out, &*exported.err), (0, &run(&[claim]).out, ""));
    assert!(fs::read_to_string(path).unwrap().contains("  exp x <= 1.01 + 1.72 * x.\n"));
}

#[test]
fn a_failure_leaves_the_earlier_file() {
    let folder = folder("rocq-failures");
    let path = folder.join("bound.v");
    fs::write(&path, "earlier").unwrap();
    let unknown = "x in 0..3 => sin(x)^2 + cos(x)^2 < 1.000001";
    for (arguments, status, cause) in [
        (&["x in 0..1 => x < 0.5"][..], 1, "the claim is false"),
        (&[unknown, "--method=interval", "--max-boxes=9"], 3, "the claim was not decided"),
        (&["x in 0..1 => erf(x) < 1"], 2, "`erf` has no counterpart"),
        (&["x in 0..1 => x - x^3/6 <= sin(x)"], 2, "it needs a margin"),
    ] {
        let failed = run(&[arguments, &["--rocq", path.to_str().unwrap()]].concat());
        assert!(failed.status == status && failed.err.contains(cause), "{failed:?}");
        assert_eq!(failed.out, run(arguments).out);
    }
    for arguments in [&["x in 0..1 => x"][..], &["x in 0..1 where x == 1", "--solve"]] {
        let flags = ["--rocq", path.to_str().unwrap()];
        run(&[arguments, &flags].concat()).assert_refused("`--rocq` takes a claim");
    }
    let both = ["--rocq", "--plot"].map(|flag| [flag, path.to_str().unwrap()]).concat();
    run(&[&["x in 0..1 => x < 2"], &both[..]].concat()).assert_refused("the same file");
    assert_eq!(fs::read_to_string(path).unwrap(), "earlier");
    assert_eq!(fs::read_dir(folder).unwrap().count(), 1);
}

#[test]
fn a_missing_folder_is_reported() {
    let path = folder("rocq-missing").join("none").join("bound.v");
    let failed = run(&["1 < 2", "--rocq", path.to_str().unwrap()]);
    assert!(failed.status == 2 && failed.err.contains("cannot write"), "{failed:?}");
}
