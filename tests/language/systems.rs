//! Ranges and constraints with no `=>`, from text and from `solve!`, and how they print.

use crate::model;
use enclose::{Claim, Interval, Options, Problem, Solutions, Stop, System, problem, solve};
use enclose_runtime::syntax::{parse_system, unused_names};

#[track_caller]
fn system(text: &str) -> System {
    text.parse().unwrap()
}

#[track_caller]
fn solutions(text: &str) -> Solutions {
    system(text).solve(&Options::new())
}

#[test]
fn the_clause_and_a_last_comma_are_optional() {
    for (text, printed) in [
        ("x in 0..1", "x in 0..1"),
        ("x in 0..1,", "x in 0..1"),
        ("x in 0..1, where x < 1", "x in 0..1\nwhere x - 1 < 0"),
        ("x in 0..1 where x == 1, # done", "x in 0..1\nwhere x - 1 == 0"),
    ] {
        assert_eq!(system(text).to_string(), printed);
    }
}

#[test]
fn mistakes_are_explained_at_their_place() {
    for (text, marked, words) in [
        ("", "", "the system is empty"),
        (" # only a comment", "", "the system is empty"),
        ("where 1 < 2", "where", "the system has no variable"),
        ("x in 0..1 => x == 0.5", "=>", "write what is to be solved after `where`"),
        ("x in 0..1 where x > 0, => x", "=>", "without `--solve`"),
        ("x in 0..1 where x^2 = 0.5", "=", "write `==`"),
        ("x in 0..1, y in 0..1 where x > 0, y = x", "=", "write `==`"),
        ("x in 0..1 where x > 0 && (x = 1)", "=", "write `==`"),
        ("x in 0..1 where x > 0, precision = 0.1", "precision", "as `Options` or as flags"),
        ("x in 0..1 where x == y", "y", "a range before `where`"),
        ("x in 0..1, x^2 == 0.5", "x", "write `where`"),
        ("x in 0..1: x == 1", ":", "expected `,` or `where`"),
        ("x in 0..1; x == 1", "x", "write `where`"),
        ("x in 0..1 where x == 1 x", "x", "an operator is missing"),
        ("x in 0..1 where", "", "expected an expression"),
        ("x^2 == 2", "^", "`in` and a range"),
    ] {
        let error = text.parse::<System>().unwrap_err();
        assert!(error.message().contains(words) && error.line().is_some(), "{text}: {error}");
        assert_eq!(&text[error.span().unwrap()], marked, "{text}: {error}");
    }
}

#[test]
fn a_system_is_neither_a_problem_nor_a_claim() {
    let text = "x in 0..2 where x^2 == 2";
    for error in [text.parse::<Problem>().unwrap_err(), text.parse::<Claim>().unwrap_err()] {
        assert!(error.message().contains("as a `System`"), "{error}");
    }
}

#[test]
fn no_part_of_a_system_makes_the_parser_panic() {
    let text = "θ in −1..=.5, y in [0, ∞], where θ² == y && { let t = y; t in 1 ± 2 }, y > 0,";
    let cuts = Vec::from_iter(text.char_indices().map(|(at, _)| at).chain([text.len()]));
    for (index, &start) in cuts.iter().enumerate() {
        for &end in &cuts[index..] {
            let damaged = [&text[..start], &text[end..]].concat();
            if let Err(error) = parse_system(&damaged) {
                assert!(damaged.get(error.span().unwrap()).is_some(), "{damaged}");
            }
        }
    }
}

#[test]
fn an_unused_variable_is_noticed() {
    let text = "x in 0..1, y in 0..1, _z in 0..1 where x == 1";
    let parsed = parse_system(text).unwrap();
    let marked = unused_names(text, &parsed).map(|warning| &text[warning.span().unwrap()]);
    assert_eq!(Vec::from_iter(marked), ["y"]);
}

#[test]
fn an_equation_prints_as_one_line() {
    for (clause, printed) in [
        ("x == 0", "where x == 0"),
        ("0 == x", "where -x == 0"),
        ("x^2 + sin(y) == 1", "where x^2 + sin(y) - 1 == 0"),
        ("(x - 1)/3 == 0", "where 1/3*(x - 1) == 0"),
        ("x == y == 1", "where x - y == 0\nwhere y - 1 == 0"),
        ("x <= y, x >= y", "where x - y == 0"),
        ("x <= y, x > y", "where x - y <= 0\nwhere -x + y < 0"),
        ("x < y, x >= y", "where x - y < 0\nwhere -x + y <= 0"),
        ("0 <= x <= 1", "where -x <= 0\nwhere x - 1 <= 0"),
    ] {
        let text = model(&format!("x in 0..1, y in 0..1 where {clause} => x")).to_string();
        assert_eq!(text, format!("x in 0..1\ny in 0..1\n{printed}\n=> x"));
    }
    let long = String::from_iter((2..200).map(|power| format!("x^{power} + ")));
    let text = system(&format!("x in 0..1 where {long} x == 1")).to_string();
    assert!(text.ends_with(" == 0") && text.lines().count() == 2, "{text}");
    let k = 2.5;
    assert_eq!(problem!(x in 0..3 where k*x == k => x).to_string().matches("where").count(), 1);
}

#[test]
fn the_macro_solves_what_the_same_text_does() {
    let text = "x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2";
    let (radius, across) = (1_u8, -2.0..2.0);
    assert_eq!(solve!(x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2,), solutions(text));
    assert_eq!(
        solve!(x in across, y in -2..2 where x^2 + y^2 == radius, y == x^2),
        solutions(text)
    );
}

#[test]
fn options_follow_the_constraints() {
    let disc = system("x in -1..1, y in -1..1 where x^2 + y^2 <= 1");
    assert_eq!(
        solve!(x in -1..1, y in -1..1 where x^2 + y^2 <= 1, precision = 0.25, threads = 1,),
        disc.solve(&Options::new().precision(0.25))
    );
    let cut_short = solve!(x in -1..1, y in -1..1 where x^2 + y^2 <= 1, max_boxes = 9);
    assert_eq!(cut_short.stop(), Stop::MaxBoxes);
    let named_alike = solve!(precision in 0..2 where precision == 1, precision = 0.5);
    assert_eq!(named_alike.roots().len(), 1);
}

#[test]
fn an_interval_from_rust_is_one_more_variable() {
    let k = Interval::new(1.0, 4.0).unwrap();
    let hull = solve!(x in 0..9 where x^2 == k).hull().unwrap();
    assert_eq!(hull.get("k"), Some(k));
    assert!(hull.get("x").unwrap().contains(1.0) && hull.get("x").unwrap().hi() < 2.1);
}

#[test]
fn solutions_print_their_counts_and_roots() {
    for (text, printed) in [
        ("x in 0..1 where x^2 == 2", "no solution"),
        ("x in 0..2 where x^2 == 2", "1 root\n  x in [1.41, 1.42]"),
        ("_x in 0..2", "1 box inside\n  all within _x in [0.00, 2.00]"),
    ] {
        assert_eq!(format!("{:.2}", solutions(text)), printed);
    }
    let many = solutions("x in 1..100 where sin(x) == 0").to_string();
    assert!(many.starts_with("31 roots\n") && many.ends_with("\n  and 11 more"), "{many}");
    let disc = solve!(x in -1..1, y in -1..1 where x^2 + y^2 <= 1, precision = 0.25);
    let (inside, unknown) = (disc.inside().len(), disc.unknown().len());
    assert!(
        disc.to_string().starts_with(&format!("{inside} boxes inside, {unknown} boxes unknown\n"))
    );
}
