//! Plots from Rust. The command's tests check what the pictures show.

use std::path::PathBuf;
use std::{fs, io, thread};

use enclose::{Claim, Error, Interval, Options, Plot, Problem, System, problem};
use roxmltree::Document;

fn problem(text: &str) -> Result<Plot, Error> {
    text.parse::<Problem>().unwrap().plot(&Options::new())
}

fn claim(text: &str) -> Result<Plot, Error> {
    text.parse::<Claim>().unwrap().plot(&Options::new())
}

fn system(text: &str) -> Result<Plot, Error> {
    text.parse::<System>().unwrap().plot(&Options::new())
}

/// The title, the result, and then every label.
fn texts(plot: &Plot) -> Vec<String> {
    let svg = plot.to_svg();
    let document = Document::parse(&svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap_or_default().to_owned()).collect()
}

fn assert_labels(plot: &Plot, labels: &[&str]) {
    let texts = texts(plot);
    assert!(labels.iter().all(|label| texts[2..].iter().any(|text| text == label)), "{texts:?}");
}

fn empty_folder(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("plots").join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    fs::create_dir_all(&folder).unwrap();
    folder
}

#[test]
fn a_problem_shows_its_range_and_extremes() {
    let end = 2.0;
    let plot = problem!(x in -1..end => x^2).plot(&Options::new()).unwrap();
    assert_eq!(texts(&plot)[..2], ["x in -1..2 => x^2", "range [0, 4]"]);
    assert_labels(&plot, &["x", "curve", "proved bounds", "minimum", "maximum"]);
}

#[test]
fn an_interval_from_rust_is_a_second_axis() {
    let gain = Interval::new(1.0, 2.0).unwrap();
    let plot = problem!(x in 0..1 => gain + x).plot(&Options::new()).unwrap();
    assert_labels(&plot, &["x", "gain", "middle of the bounds", "minimum", "maximum"]);
}

#[test]
fn a_problem_with_no_value_says_why() {
    let plot = problem("x in 0..1 where x > 2 => x").unwrap();
    assert_eq!(texts(&plot)[1], "range empty: no point meets the constraints");
    assert_labels(&plot, &["not feasible"]);
}

#[test]
fn a_claim_shows_its_margin_and_counterexample() {
    let text = "x in 0..1 => x*(1 - x) < 0.2";
    let plot = claim(text).unwrap();
    assert_eq!(texts(&plot)[0], text);
    assert_labels(&plot, &["margin: the claim fails below 0", "counterexample"]);
    assert!(!claim("x in 0..1 => x*(1 - x) < 0.3").unwrap().to_svg().contains("counterexample"));
}

#[test]
fn a_system_shows_its_solutions() {
    let plot = system("x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x").unwrap();
    assert!(texts(&plot)[0].starts_with("x in -2..2, y in -2..2 where "), "{plot:?}");
    // Two roots, and the legend's.
    assert_eq!(plot.to_svg().matches("<circle").count(), 3);

    let disc: System = "x in -2..2, y in -2..2 where x^2 + y^2 <= 1".parse().unwrap();
    let [coarse, fine] = [0.5, 0.1].map(|size| disc.plot(&Options::new().precision(size)).unwrap());
    assert_labels(&fine, &["inside", "unknown", "no solution"]);
    assert!(coarse.to_svg().len() < fine.to_svg().len());
}

#[test]
fn a_title_is_plain_text_on_one_line() {
    let plot = problem("x in 0..1 => x").unwrap();
    let renamed = plot.clone().with_title("a < b\n& </title>\0");
    assert_eq!(texts(&renamed)[0], "a < b & </title>");
    assert_eq!(texts(&renamed)[1..], texts(&plot)[1..]);
}

#[test]
fn what_cannot_be_drawn_is_an_error() {
    let (many, unbounded) = ("x in 0..1, y in 0..1, z in 0..1", "x in 0..1, y in 0..inf");
    for (ranges, message) in [
        (many, "`plot` draws one or two variables, but the problem has 3"),
        (unbounded, "`plot` needs finite ranges: give `y` one"),
    ] {
        let results = [
            problem(&format!("{ranges} => x + y")),
            claim(&format!("{ranges} => x + y >= 0")),
            system(&format!("{ranges} where x == y")),
        ];
        assert_eq!(results.map(|result| result.unwrap_err().to_string()), [message; 3]);
    }
    assert!(problem("2*pi").unwrap_err().message().ends_with("has 0"));

    let (wave, exact) = (problem!(x in 0..1 => sin(x)), Options::new().exact(true));
    assert_eq!(wave.plot(&exact).unwrap_err(), wave.try_enclose(&exact).unwrap_err());
}

#[test]
fn saving_replaces_a_file_and_needs_its_folder() {
    let (plot, folder) = (problem("x in 0..1 => x").unwrap(), empty_folder("replace"));
    let path = folder.join("plot.svg");
    fs::write(&path, "earlier").unwrap();
    plot.save(&path).unwrap();
    assert_eq!(fs::read_to_string(path).unwrap(), plot.to_svg());
    let error = plot.save(folder.join("missing/plot.svg")).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::NotFound);
}

#[test]
fn threads_may_save_into_one_folder() {
    let (plot, folder) = (problem("x in 0..1 => x").unwrap(), empty_folder("threads"));
    thread::scope(|scope| {
        for path in (0..8).map(|k| folder.join(format!("{k}.svg"))) {
            let plot = &plot;
            scope.spawn(move || (0..50).for_each(|_| plot.save(&path).unwrap()));
        }
    });
    assert_eq!(fs::read_dir(folder).unwrap().count(), 8);
}

#[test]
fn a_whole_variable_is_drawn_as_a_real_one() {
    let [whole, real] = ["n: int in 0..=3", "n in 0..3"].map(|range| {
        let claim: enclose::Claim = format!("{range} => n^2 - floor(n)*n > -1").parse().unwrap();
        claim.plot(&Options::new()).unwrap().with_title("Steps").to_svg()
    });
    assert!(whole == real);
}
