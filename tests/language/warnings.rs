//! Names that nothing uses, and comments that look like a division.

use enclose_runtime::syntax::{division_comments, parse, unused_names};

fn marked(text: &str, warnings: impl Iterator<Item = enclose::Error>) -> Vec<&str> {
    warnings.map(|warning| &text[warning.span().unwrap()]).collect()
}

#[test]
fn a_name_is_used_if_it_is_written_again() {
    for (text, unused) in [
        ("x in 0..1, yy in 0..9 => x", &["yy"][..]),
        ("x in 0..1, y in 0..1 => 1", &["x", "y"]),
        ("x in 0..1 => { let x = 2; x }", &["x"]),
        ("x in 0..1 => { let t = x; let t = 2; t }", &["t"]),
        ("x in 0..1, _y in 0..1 => { let _t = 1/x; x }", &[]),
        ("x in 0..1, y in 0..1 where y < x => x", &[]),
        ("x in 0..1, y in 1..2 => x in 0..y", &[]),
        ("x in 0..1, y in 0..1 => x - x + 0*y", &[]),
        ("x in 0..1 => { let x = 2; x } + x", &[]),
    ] {
        assert_eq!(marked(text, unused_names(text, &parse(text).unwrap())), unused, "{text}");
    }
}

#[test]
fn a_comment_that_continues_the_expression_is_noticed() {
    for comment in [
        "// 2",
        "//2",
        "// y",
        "// -2.5e3",
        "// (y + 1)",
        "// 2 + x^2 <= 4",
        "// 10 % 10",
        "// max(y, 2)",
        "// y.abs()",
        "// 2 // 3",
        "// 2 # halve it",
    ] {
        for operand in ["x", "x ", "(x + 1) ", "x²\t"] {
            let text = format!("x in 1..9, y in 1..2 # ranges\r\n=> {operand}{comment}\r\n");
            assert_eq!(marked(&text, division_comments(&text)), [comment], "{text}");
        }
    }
}

#[test]
fn other_comments_are_left_alone() {
    for rest in [
        "//",
        "// metres",
        "// the range",
        "// 2 metres",
        "// 2nd",
        "// 5%",
        "// x is the width",
        "// x = width",
        "// x (in metres)",
        "// see https://example.org/2",
        "// -----",
        "# 2",
        "# x // 2",
        "/* x // 2 */",
        "\n// 2",
        "+ // 2\n1",
    ] {
        let text = format!("x in 1..9 => x {rest}");
        assert_eq!(division_comments(&text).count(), 0, "{text}");
    }
}

/// What draws the lint binds nothing, and takes any name.
#[test]
#[expect(unused_variables)]
fn an_unused_name_changes_no_result() {
    const N: f64 = 2.0;
    const R: enclose::Interval = enclose::const_enclose!(N in 0..1, x in 0..1 => x);
    let k = 3.0;
    let r = enclose::enclose!(
        N in 0..1, type in 0..1, self in 0..1, v.x in 0..1, c[0] in 0..1, x in 0..1
        => { let k = 1; x }*k,
        precision = N
    );
    assert_eq!((R.hi(), r.hi()), (1.0, 3.0));
}
