//! Each mistake is named, at its place, with what to write instead.

use crate::refusal;

/// The text, the part of it that is marked, and words of the message.
const CASES: &[(&str, &str, &str)] = &[
    ("", "", "the problem is empty"),
    ("# only a comment", "", "the problem is empty"),
    ("x in 0..1 => 2x", "2x", "write `2*x`"),
    ("x in 0..1 => 2 x", "x", "write `2*x`"),
    ("x in 0..2π => x", "2π", "write `2*π`"),
    ("x in 0..1 => (x + 1)(x - 1)", "(", "an operator is missing"),
    ("x in 0..1 => x(x - 1)", "x", "write `x*(…)`"),
    ("x in 0..1, y in 0..1 => xy", "xy", "write `x*y`"),
    ("x in 1..2 => log(x)", "log", "`ln` or `log10`"),
    ("x in 1..2 => x.sqtr()", "sqtr", "write `sqrt`"),
    ("x in 0..1 => arcsin(x)", "arcsin", "write `asin`"),
    ("x in 0..1 => gamma(x)", "gamma", "the functions are sqrt, cbrt"),
    ("x in 0..1 => sin x", "sin", "write `sin(…)`"),
    ("x in 0..1 => e^x", "e", "`exp(x)`"),
    ("x in 0..1 => X", "X", "write `x`"),
    ("x^2 - x", "x", "`x in 0..1`"),
    ("x in 0..1 => atan2(x)", "atan2", "takes 2 arguments, not 1: write `atan2(y, x)`"),
    ("x in 0..1 => x.clamp(1)", "clamp", "write `x.clamp(min, max)`"),
    ("x in 0..1 => sin()", "sin", "takes 1 argument, not 0"),
    ("x in 0..1 => powi(x, 0.5)", "0.5", "a whole constant"),
    ("x in 0..1 => powi(2, x)", "x", "a whole constant"),
    ("x in 0..1, x in 1..2 => x", "x", "already has a range"),
    ("pi in 0..1 => pi", "pi", "choose another name"),
    ("x in 1..0 => x", "1..0", "reversed"),
    ("x in pi..3 => x", "pi..3", "reversed"),
    ("x in 0.30000000000000000001..0.3 => x", "0.30000000000000000001..0.3", "reversed"),
    ("x in pi..3.141592653589793 => x", "pi..3.141592653589793", "reversed"),
    ("x in 3.1415926535897932385..pi => x", "3.1415926535897932385..pi", "reversed"),
    ("x in sqrt(2)..1.41421356237309504 => x", "sqrt(2)..1.41421356237309504", "reversed"),
    ("x in sqrt(2)*sqrt(3)..sqrt(6) => x", "sqrt(2)*sqrt(3)..sqrt(6)", "too close"),
    ("x in pi +- -1e-30 => x", "pi +- -1e-30", "negative radius"),
    ("x in 0..1 => x in 1..0", "1..0", "reversed"),
    ("x in 0..1/0 => x", "0..1/0", "undefined"),
    ("x in inf..inf => x", "inf..inf", "only the upper end"),
    ("x in 0.. => x", "=>", "write `inf`"),
    ("x in 0...5 => x", "...", "two dots"),
    ("x in (0, 1) => x", ",", "ranges are closed"),
    ("x in 0..1, y in 0..x => y", "x", "`where`"),
    ("x in 0..1 y in 0..1 => y", "y", "expected `,` before `y`"),
    ("x = 0..1 => x", "=", "expected `in`"),
    ("x in 0..1 -> x", "->", "write `=>`"),
    ("x in 0..1", "", "`=>`, but the problem ends"),
    ("x in 0..1 => x +", "", "expected an expression"),
    ("x in 0..1 => (x + 1", "(", "never closed"),
    ("x in 0..1 => x < inf", "inf", "end of a range"),
    ("x in 0..1 => x = 1", "=", "write `==`"),
    ("x in 0..1 => |x|", "|", "`abs(x)`"),
    ("x in 0..1 => x mod 2", "mod", "`rem_euclid(a, b)`"),
    ("x >= 0 => x", "x", "write `x in 0..inf`"),
    ("0 <= x >= 1 => x", ">=", "a range such as `0 <= x <= 1`"),
    ("1 <= x <= 0 => x", "1 <= x <= 0", "reversed"),
    ("x in 0..1, 0 <= x <= 1 => x", "x", "write `where`"),
    ("x in 0..1 => x > 0 ? 1", "", "`:` and the other value"),
    ("x in 0..1 => x ? 1 : 0", "x", "a condition is needed"),
    ("x in 0..1 => x.^x.^2", "x.^2", "`(a^b)^c`"),
    ("x in 0..1 => 2.^x.^3", "x.^3", "`(a^b)^c`"),
    ("x in 0..1 => x % 3 + math.floor(x)", "%", "`rem_euclid(a, b)`"),
    ("x in 0..1 => np.maximum(x, 0, 5)", "np.maximum", "takes 2 arguments"),
    ("{ let c = [0,5, 1,5]; c[0] }", "0,5", "decimal comma"),
    ("all(t in 0.0..=1.0 => t < 2)", "0.0", "only whole numbers"),
    ("x in 0..1 => np.round(x)", "np.round", "as Rust does"),
    ("x in 0..1 => Round[x]", "Round", "as Rust does"),
    ("x in 0..1 => np.max(x, 0)", "np.max", "not a function"),
    ("x in 0..1 => ArcTan[x, 1]", "ArcTan", "takes 1 argument"),
    ("x in 0..1 => math.log(x, 2)", "math.log", "takes 1 argument"),
    ("x in 0..1 => mine::sin(x)", "mine::sin", "not a function"),
    ("x in 0..np.inf => x", "np.inf", "write `inf`"),
    ("std::f64::consts::PI", "std::f64::consts::PI", "write `pi`"),
    ("x in 0..1 => y.sin()", "y", "give it a range"),
    ("x in 0..1 => x > 0 and x < 1", "and", "write `&&`"),
    ("x in 0..1 => !x < 1", "x", "parentheses"),
    ("x in 0..1 => (x < 1) + 1", "(x < 1)", "is a condition"),
    ("x in 0..1 where x => x", "x", "a condition is needed"),
    ("x in 0..1 where x != 0.5 => x", "x != 0.5", "write a strict inequality"),
    ("x in 0..1 where x = 0.5 => x", "=", "write `==`"),
    ("x in 0..1 where x == 0.5", "", "as a `System`, or give the command `--solve`"),
    ("x in 0..1 where x == 0.5,", "", "as a `System`, or give the command `--solve`"),
    ("x in 0..1, x < 0.5 => x", "x", "write `where`"),
    ("x in 0..1 where x < 0.1 || x > 0.9 => x", "x < 0.1 || x > 0.9", "`min(a, b) <= 0`"),
    ("x in 0..1 => if x < 1 { x }", "", "`else`"),
    ("x in 0..1 => { let t = x; }", "}", "end with its value"),
    ("x in 0..1 => { let mut t = x; t }", "t", "cannot change"),
    ("x in 0..1 => { let t = x; t } + t", "t", "unknown"),
    ("x in 0..1 => let t = x; t", "let", "needs a block"),
    ("x in 0..1 => x, precision = 1e-3", ",", "options are not part of the text"),
    ("x in 0..1 => x\u{1b}", "\u{1b}", "U+001B"),
    ("x in 0..1 => x /* open", "/*", "`*/`"),
    ("x in 0,5..1 => x", "0,5", "decimal comma"),
    ("x in 0..1,5 => x", "1,5", "write `1.5`"),
    ("x in [0,5, 1] => x", "0,5", "decimal comma"),
    ("x in 0..1 => 0,5*x", "0,5", "decimal comma"),
    ("x in 0..1 => max(x, 0,5)", "0,5", "decimal comma"),
    ("x in 0..1 where 0 <= 0,5*x <= 1 => x", "0,5", "decimal comma"),
    ("x in 0..1\u{202f}000 => x", "000", "`1_000`"),
];

#[test]
fn mistakes_are_explained_at_their_place() {
    let mut unexplained = Vec::new();
    for &(text, marked, words) in CASES {
        let error = refusal(text);
        if &text[error.span().unwrap()] != marked || !error.message().contains(words) {
            unexplained.push(format!("{text} gave {error}"));
        }
    }
    assert!(unexplained.is_empty(), "{unexplained:#?}");
}

#[test]
fn positions_count_lines_and_characters() {
    for newline in ["\n", "\r\n", "\r"] {
        let error = refusal(&["\u{feff}# θ", "θ in 0..1", "  => θ × log(θ)"].join(newline));
        assert_eq!((error.line(), error.column()), (Some(3), Some(10)));
        assert!(error.to_string().starts_with("line 3, column 10: `log`"));
    }
}

#[test]
fn no_part_of_a_problem_makes_the_parser_panic() {
    let text = "θ in −1e−3..=.5, y in [0, ∞] where θ² ≤ y => { let t = y.max(0x1f); t⁻¹ in 1 ± 2 }";
    let cuts: Vec<_> = text.char_indices().map(|(at, _)| at).collect();
    for (index, &start) in cuts.iter().enumerate() {
        for &end in &cuts[index..] {
            let damaged = [&text[..start], &text[end..]].concat();
            if let Err(error) = enclose_runtime::syntax::parse(&damaged) {
                assert!(damaged.get(error.span().unwrap()).is_some(), "{damaged}");
            }
        }
    }
}
