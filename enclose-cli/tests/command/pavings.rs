//! `--plot` with `--solve`.

use crate::plots::{colour_of, draw_with, number};
use roxmltree::Document;

fn draw(test: &str, system: &str, flags: &[&str]) -> String {
    draw_with(test, system, &[&["--solve"], flags].concat())
}

/// Whether a point of the picture has the colour that the legend gives this label.
fn shows(svg: &str, label: &str, (x, y): (f64, f64)) -> bool {
    let picture = Document::parse(svg).unwrap();
    let colour = colour_of(&picture, label);
    let paths = picture.descendants().filter(|node| node.attribute("fill") == colour);
    let mut boxes =
        paths.filter_map(|path| path.attribute("d")).flat_map(|d| d.split_terminator('z'));
    boxes.any(|outline| {
        let numbers = outline[1..].split([' ', 'h', 'v']).map(|text| text.parse::<f64>().unwrap());
        let [left, top, width, height, _] = Vec::from_iter(numbers)[..] else {
            panic!("{outline}")
        };
        (left..=left + width).contains(&x) && (top..=top + height).contains(&y)
    })
}

/// The dots in the frame, without that of the legend.
fn dots(svg: &str) -> Vec<(f64, f64)> {
    let picture = Document::parse(svg).unwrap();
    let circles = picture.descendants().filter(|node| node.has_tag_name("circle"));
    circles.map(|dot| (number(dot, "cx"), number(dot, "cy"))).filter(|dot| dot.0 <= 650.0).collect()
}

#[test]
fn roots_are_dots_at_their_place() {
    let svg = draw("roots", "x in -2..2, y in -2..2 where x^2 == 1, y == x", &[]);
    assert_eq!(dots(&svg), [(230.0, 392.5), (510.0, 177.5)]);
    assert!(svg.contains(">2 roots<") && svg.contains(">root<"));
}

#[test]
fn a_paving_has_its_inside_its_border_and_its_hole() {
    for precision in ["--precision=0.2", "--precision=0.01"] {
        let svg = draw("ring", "x in -2..2, y in -2..2 where 1 <= x^2 + y^2 <= 3", &[precision]);
        let [hole, border, ring] =
            [0.0, 0.5f64.sqrt(), 1.0].map(|t| (370.0 + 140.0 * t, 285.0 - 107.5 * t));
        assert!(shows(&svg, "inside", ring) && !shows(&svg, "unknown", ring));
        assert!(shows(&svg, "unknown", border));
        assert!(!shows(&svg, "inside", hole) && !shows(&svg, "unknown", hole));
    }
}

#[test]
fn one_variable_has_a_row_for_each_list() {
    let svg = draw("rows", "x in 0..4 where (x - 1)*(x - 3) >= 0", &[]);
    assert!(shows(&svg, "inside", (160.0, 285.0)) && !shows(&svg, "inside", (370.0, 285.0)));
    assert_eq!(dots(&draw("rows", "x in 0..4 where x^2 == 4", &[])), [(370.0, 165.0)]);
}

#[test]
fn more_boxes_than_pixels_add_nothing_to_the_size() {
    let disc = "x in -2..2, y in -2..2 where x^2 + y^2 <= 1";
    let [coarse, fine] =
        ["--precision=2e-3", "--precision=2e-4"].map(|flag| draw("size", disc, &[flag]).len());
    assert!(fine < coarse + coarse / 4 && fine < 100_000, "{coarse} and {fine}");
    let roots = draw("size", "x in 1..3000 where sin(x) == 0", &[]);
    assert!(roots.contains(">954 roots<") && dots(&roots).len() <= 141);
}

#[test]
fn extreme_systems_are_drawn() {
    for system in [
        "_x in 0..1",
        "x in 1..1, y in 2..2 where x < y",
        "x in 0..1 where x == 2",
        "x in -1.7e308..1.7e308, y in 0..5e-324 where x >= y",
        "x in 0..0.1, y in 0..1 where x^2 + y^2 <= 0",
    ] {
        assert!(draw("extreme-system", system, &["--max-boxes=500"]).ends_with("</svg>\n"));
    }
}
