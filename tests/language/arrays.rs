//! Arrays, and sums and their kin.

use crate::{model, normal, refusal};
use enclose::{Interval, assert_bounds, const_enclose, enclose, prove, solve};

#[test]
fn a_fold_is_its_terms_written_out() {
    for (fold, terms) in [
        ("sum(i in 0..3 => x^i)", "1 + x + x^2"),
        ("sum(i in -1..=1 => sum(j in 0..i + 2 => j*y))", "4*y"),
        ("product(i in 1..3 => x + i)", "(x + 1)*(x + 2)"),
        ("max(i in 1..=2 => i*x,)", "max(x, 2*x)"),
        ("min(x, y, z)", "min(min(x, y), z)"),
        ("all(i in 0..2 => x < i)", "x < 0 && x < 1"),
        ("any(i in 0..2 => ln(x) < i)", "ln(x) < 0 || ln(x) < 1"),
        ("sum(i in 3..1 => 1/0) + product(i in 0..0 => x)", "1"),
        ("all(i in 0..0 => x < 0) && !any(i in 1..=0 => x < 0)", "0 < 1"),
        ("sum(x in 1..3 => x) + x", "3 + x"),
        ("{ let c = [[1, 2], [x, 4],]; sum(i in 0..2 => c[i][1 - i]) }", "x + 2"),
        ("{ let c = [x, y]; sum(i in 0..4 => if i % 2 == 0 { c[i/2] } else { 0 }) }", "x + y"),
        ("{ let c = [x, y]; all(i in 0..2 => i == 0 || c[i - 1] < c[i]) }", "x < y"),
        ("{ let c = [x, y]; sum(i in 0..3 => i < 2 ? c[i] : 0) }", "x + y"),
        ("{ let _c = [x, ln(y)]; 1 }", "1 + 0*ln(y)"),
    ] {
        assert_eq!(normal(fold), normal(terms), "{fold}");
    }
}

#[test]
fn elements_are_named_and_parts_stay_shared() {
    let matrix = model("m: [[int; 3]; 2] in 0..=1, t: real in 0..1 => m[1][0]*t");
    let names = Vec::from_iter(matrix.variables.iter().map(|variable| &*variable.name));
    assert_eq!(names, ["m[0][0]", "m[0][1]", "m[0][2]", "m[1][0]", "m[1][1]", "m[1][2]", "t"]);
    assert_eq!(matrix.graph.show(matrix.outputs[0], &matrix.variables), "m[1][0]*t");

    let shared = model("x: [real; 100] in 0..1 => sum(i in 0..100 => x[i]*exp(x[0] + x[1]))");
    assert_eq!(shared.to_string().matches("exp").count(), 1);
}

#[test]
fn faults_name_their_cause_and_place() {
    for (text, place, words) in [
        (
            "x: [real; 3] in 0..1 => sum(i in 0..=3 => x[i])",
            "i",
            "index is 3, but the length of `x` is 3",
        ),
        (
            "m: [[real; 2]; 3] in 0..1 => m[2][-1]",
            "-1",
            "index is -1, but the length of `m[2]` is 2",
        ),
        ("x: [real; 3] in 0..1 => x[3/2]", "3/2", "`floor`"),
        ("x: [real; 3] in 0..1, n: int in 0..=2 => x[n]", "n", "an index is a whole constant"),
        ("x: [real; 3] in 0..1 => x + 1", "x", "such as `x[0]`"),
        ("x: [real; 3] in 0..1 => sum(x)", "sum", "it takes an index"),
        ("x: [real; 0] in 0..1 => 1", "0", "at least one"),
        ("x: [real; 1e9] in 0..1 => 1", "x", "10,000 variables"),
        ("x: [[real; 2^62]; 2^62] in 0..1 => 1", "x", "10,000 variables"),
        ("x: f64 in 0..1 => x", "f64", "`real`, `int`"),
        ("x, x in 0..1 => x", "x", "already has a range"),
        ("=> y[0]", "y", "declare the array"),
        ("{ let c = [[1, 2], [3]]; c[0][0] }", "[3]", "equally long"),
        ("n: int in 0..10 => n", "0..10", "write `..=`"),
        ("n: int in 0.2..=0.8 => n", "0.2..=0.8", "no whole number"),
        ("x in 0..1 => sum(i in 0..x => i)", "x", "a bound of an index is a whole constant"),
        ("sum(i in 0..1000000000 => i)", "0..1000000000", "limit of 1,000,000"),
        ("sum(i in 0..9999 => sum(j in 1..9999 => 1))", "1..9999", "9998 terms for each of 9999"),
        ("sum(i in 0..1e30 => i)", "1e30", "too large"),
        ("min(i in 0..0 => i)", "0..0", "needs a term"),
        ("all(i in 0..2 => i)", "i", "a condition is needed"),
        ("x in 0..1 => diff(x, 2*x)", "2*x", "takes a variable second"),
    ] {
        let error = refusal(text);
        assert!(error.message().contains(words), "{text}: {error}");
        assert_eq!(&text[error.span().unwrap()], place, "{text}");
    }
    let long = format!("sum(i in 0..999999 => 0{})", " + 0".repeat(50));
    assert!(refusal(&long).message().contains("64 MiB"));
}

#[test]
fn a_name_in_a_fold_is_unused_at_most_once() {
    let text =
        "x: [real; 2] in 0..1 => sum(i in 0..5 => { let t = 1; 2 }) + sum(_ in 0..0 => x[0])";
    let unused = enclose_runtime::syntax::parse(text).unwrap().unused;
    assert_eq!(Vec::from_iter(unused.into_iter().map(|span| &text[span])), ["i", "t"]);
}

#[test]
fn an_index_reads_rust_arrays_and_slices() {
    let taps: Vec<f64> = (0..32).map(|i| f64::from(i - 8) / 64.0).collect();
    let gain: f64 = taps.iter().map(|tap| tap.abs()).sum();
    let range = enclose!(x: [real; 32] in -1..1 => sum(i in 0..32 => taps[i]*x[i]));
    assert_eq!((range.lo(), range.hi()), (-gain, gain));
    assert_eq!(range.argmax().unwrap().get("x[31]"), Some(1.0));

    struct Row {
        weights: [u8; 2],
    }
    let (rows, first) = ([Row { weights: [1, 2] }, Row { weights: [3, 4] }], 0);
    let total = enclose!(sum(i in 0..2 => rows[i].weights[1 - i] + rows[first].weights[i^2]));
    assert_eq!(total.interval(), 8.0.into());

    let steps = enclose!(sum(i in 0..3 => if i > 0 { taps[i] - taps[i - 1] } else { 0 }));
    assert_eq!(steps.interval(), (2.0 / 64.0).into());

    let limits = [0.0..=1.0, 2.0..=3.0];
    assert_bounds!(x: [real; 2] in -9..9 where all(i in 0..2 => x[i] in limits[i]) => x[0] < x[1]);
    assert_bounds!(v[0] in 0..1, v[1] in 1..2 => sum(i in 0..2 => v[i]) <= 3);
    assert_eq!(
        solve!(x: [real; 2] in -2..2 where all(i in 0..2 => x[i]^2 == i + 1)).roots().len(),
        4
    );

    const SQUARES: Interval = const_enclose!(sum(i in 1..=4 => i^2));
    assert_eq!(SQUARES, 30.0.into());
}

#[test]
fn an_index_is_that_of_the_nearest_sum() {
    let a = [1, 2];
    assert_eq!(enclose!(a[i] in 10..20 => sum(i in 0..2 => a[i]) + a[i]).lo(), 13.0);

    macro_rules! total {
        ($row:expr) => {
            enclose!(sum(i in 0..2 => $row[i])).lo()
        };
    }
    let (rows, k) = ([[1, 2], [3, 4]], 1);
    assert_eq!(total!(rows[k]), 7.0);
}

#[test]
#[should_panic(expected = "the len is 2 but the index is 2")]
fn a_rust_index_out_of_range_names_the_length() {
    let taps: &[f64] = &[1.0, 2.0];
    let _ = enclose!(sum(i in 0..3 => taps[i]));
}

#[test]
fn the_new_words_are_still_names() {
    let text = "sum in 0..1, diff in 0..1, all in 0..1, int in 0..1, round in 0..1, np in 0..1 \
                => sum + diff + all + int + round + np.sin()";
    assert_eq!(model(text).variables.len(), 6);
    let (sum, diff, all, int, round, real) = (1, 2, [3], 4, 5, 0.0..=1.0);
    assert_eq!(enclose!(any in real => sum + diff + all[0] + int + round + any).hi(), 16.0);
    assert!(prove!(sum(i in 0..2 => sum + i) == 3).is_proved());
}
