//! `--plot`.

use crate::{folder, run};
use roxmltree::{Document, Node};
use std::fs;

/// The picture of a problem, checked to be XML with finite coordinates.
fn draw(test: &str, problem: &str) -> String {
    draw_with(test, problem, &["--max-boxes=500"])
}

pub fn draw_with(test: &str, problem: &str, flags: &[&str]) -> String {
    let path = folder(test).join("plot.svg");
    let run = run(&[&[problem, "--plot", path.to_str().unwrap()], flags].concat());
    assert!(run.status != 2 && run.err.is_empty(), "{problem}: {run:?}");
    let svg = fs::read_to_string(path).unwrap();
    for attribute in Document::parse(&svg).unwrap().descendants().flat_map(|n| n.attributes()) {
        let value = attribute.value();
        assert!(!value.contains("NaN") && !value.contains("inf"), "{problem}: {attribute:?}");
    }
    svg
}

pub fn number(node: Node, name: &str) -> f64 {
    node.attribute(name).unwrap().parse().unwrap()
}

fn covers(rectangle: Node, x: f64, y: f64) -> bool {
    let within = |at: f64, start, length| {
        (-0.1..=number(rectangle, length) + 0.1).contains(&(at - number(rectangle, start)))
    };
    within(x, "x", "width") && within(y, "y", "height")
}

/// The coloured rectangles, which are grouped apart from the frame and the legend.
fn cells<'a>(picture: &'a Document) -> Vec<Node<'a, 'a>> {
    let is_cell = |n: &Node| n.has_tag_name("rect") && n.parent().unwrap().has_tag_name("g");
    picture.descendants().filter(is_cell).collect()
}

/// The colour beside a label of the legend.
pub fn colour_of<'a>(picture: &'a Document, label: &str) -> Option<&'a str> {
    let text = picture.descendants().find(|n| n.is_element() && n.text() == Some(label));
    text.unwrap().prev_sibling_element().unwrap().attribute("fill")
}

#[test]
fn the_curve_lies_inside_its_enclosure() {
    for problem in ["x in 0..10 => x*sin(x)", "x in -1..3 => 1 + sqrt(x)"] {
        let svg = draw("curve", problem);
        let picture = Document::parse(&svg).unwrap();
        let is_curve = |n: &Node| n.has_tag_name("path") && n.attribute("fill") == Some("none");
        let curve = picture.descendants().find(is_curve).unwrap().attribute("d").unwrap();
        let points =
            Vec::from_iter(curve.split(['M', 'L']).filter_map(|point| point.split_once(' ')));
        let mut strips = cells(&picture);
        strips.retain(|strip| strip.attribute("fill") == colour_of(&picture, "proved bounds"));
        assert!(points.len() > 500);
        for (x, y) in points {
            let (x, y) = (x.parse().unwrap(), y.parse().unwrap());
            assert!(strips.iter().any(|&strip| covers(strip, x, y)), "{x} {y}");
        }
        assert!(svg.contains(">minimum<") && svg.contains(">maximum<"));
    }
}

#[test]
fn a_counterexample_lies_where_the_claim_fails() {
    let svg = draw("claim", "x in -1..1, y in -1..1 where x + y <= 1 => x - y < 1");
    let picture = Document::parse(&svg).unwrap();
    let colour_of = |label| colour_of(&picture, label);
    let cells = cells(&picture);
    let colour_at = |x, y| cells.iter().find(|&&cell| covers(cell, x, y))?.attribute("fill");
    assert_eq!(colour_at(640.0, 80.0), colour_of("not feasible"));
    assert_eq!(colour_at(640.0, 490.0), colour_of("claim fails"));
    assert_eq!(colour_at(100.0, 490.0), colour_of("margin ≥ 0"));
    let dot = picture.descendants().find(|n| n.has_tag_name("circle")).unwrap();
    let mut around =
        cells.iter().filter(|&&cell| covers(cell, number(dot, "cx"), number(dot, "cy")));
    assert!(around.any(|cell| cell.attribute("fill") != colour_of("margin ≥ 0")));
    assert!(svg.contains(">counterexample<"));
}

#[test]
fn an_undefined_region_keeps_its_border_with_the_infeasible_one() {
    let svg = draw("undefined", "x in 0..1, y in 0..1 where y <= x + 0.01 => sqrt(x - 2)");
    let picture = Document::parse(&svg).unwrap();
    let cell = cells(&picture).into_iter().find(|&cell| covers(cell, 115.0, 490.0)).unwrap();
    assert_eq!(cell.attribute("fill"), colour_of(&picture, "undefined"));
}

#[test]
fn an_optimum_is_marked_alone() {
    for (flag, label, other, x) in [
        ("--minimize", ">minimum<", ">maximum<", 510.0),
        ("--maximize", ">maximum<", ">minimum<", 90.0),
    ] {
        let svg = draw_with("optimum", "x in -1..1 => x^2 - x", &[flag]);
        assert!(svg.contains(label) && !svg.contains(other));
        let picture = Document::parse(&svg).unwrap();
        let dot = picture.descendants().find(|n| n.has_tag_name("circle")).unwrap();
        assert!((number(dot, "cx") - x).abs() < 1.0);
    }
}

#[test]
fn an_equation_leaves_colour_only_along_its_curve() {
    let svg = draw("equation", "x in -2..2, y in -2..2 where x^2 + y^2 == 1 => x + y");
    let picture = Document::parse(&svg).unwrap();
    let mut coloured = cells(&picture);
    let infeasible = colour_of(&picture, "not feasible");
    coloured.retain(|cell| cell.attribute("fill") != infeasible);
    assert!(coloured.len() > 100);
    for cell in coloured {
        let (x, y) = ((number(cell, "x") - 370.0) / 140.0, (number(cell, "y") - 285.0) / 107.5);
        assert!((x.hypot(y) - 1.0).abs() < 0.05, "{x} {y}");
    }
}

#[test]
fn a_single_feasible_point_is_large_enough_to_see() {
    let svg = draw("specks", "x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2 => x");
    let picture = Document::parse(&svg).unwrap();
    let on_top = *cells(&picture).last().unwrap();
    assert_ne!(on_top.attribute("fill"), colour_of(&picture, "not feasible"));
    assert!(number(on_top, "width") >= 8.0 && number(on_top, "height") >= 8.0);
}

#[test]
fn the_users_text_is_escaped() {
    let problem = "x in 0..1 => x < 2 && x > -1 # </title><b a=\"1\"> &amp; ]]>";
    let svg = draw("escaped", &format!("{problem}\u{1}\u{ffff}"));
    let picture = Document::parse(&svg).unwrap();
    let title = picture.descendants().find(|n| n.has_tag_name("title")).unwrap();
    assert_eq!(title.text(), Some(problem));
}

#[test]
fn extreme_problems_are_drawn() {
    for problem in [
        "x in 1..1 => x",
        "_x in 0..1 => 0",
        "x in -1..1 => 1/x",
        "x in -2..-1 => ln(x)",
        "x in -1.7e308..1.7e308 => x",
        "x in 0..1 => 1e400*(x + 1)",
        "x in 0..5e-324 => x",
        "_x in 0..1 => 1.7976931348623157e308",
        "x in 0..1 where x > 2 => x",
        "x in 0..0, y in 1..1 => x + y",
        "_x in 0..1, _y in 0..1 => 1 < 0",
    ] {
        assert!(draw("extreme", problem).ends_with("</svg>\n"));
    }
}

#[test]
fn a_failed_run_leaves_the_picture_whole() {
    let folder = folder("failed");
    let path = folder.join("plot.svg");
    let flag = format!("--plot={}", path.display());
    fs::write(&path, "earlier").unwrap();
    for (arguments, words) in [
        (&["x in 0..1 => 2x"][..], "`2*x`"),
        (&["x in 0..1, y in 0..1, z in 0..1 => x"], "one or two variables"),
        (&["x in 0..inf => x"], "finite ranges"),
        (&["x in 0..1 => [x, x]"], "not a list"),
        (&["x in 0..1 => sin(x)", "--exact"], "sin"),
    ] {
        run(&[arguments, &[&flag]].concat()).assert_refused(words);
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
    }
    assert_eq!(run(&["x in 0..1 => x", &flag]).status, 0);
    assert!(fs::read_to_string(&path).unwrap().starts_with("<svg"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_leaves_the_picture_whole() {
    let folder = folder("midway");
    fs::write(folder.join("plot.svg"), "earlier").unwrap();
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" 'x in 0..1 => x' --plot plot.svg";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_enclose")]).current_dir(&folder);
    let run = crate::Run::from(shell.output().unwrap());
    assert!(run.status == 2 && run.err.contains("cannot write plot.svg"), "{run:?}");
    assert_eq!(fs::read_to_string(folder.join("plot.svg")).unwrap(), "earlier");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
