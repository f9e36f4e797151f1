//! The flags.

use crate::input::Source;
use crate::question::Question;
use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command, value_parser};
use enclose_runtime::budget::{Method, Options};
use enclose_runtime::problem::End;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  enclose 'x in -1..1 => x^2 - x'
  enclose 'x in -1..1, y in -1..1 where x^2 + y^2 <= 1 => x*y' --precision 1e-9
  enclose 't in 0..1 => t*t*(3 - 2*t) in 0..1'
  enclose 'w in 0..9, h in 0..9 where w*h == 4 => w + h' --minimize
  enclose 'x in -2..2, y in -2..2 where x^2 + y^2 == 1, y == x^2' --solve
  enclose 'x in 0..10 => x*sin(x)' --plot curve.svg
  enclose 'x in 0..1 => exp(x) <= 1.01 + 1.72*x' --rocq bound.v
  enclose --json --file - < problem.txt

Exit status: 0 converged or proved, 1 refuted, 2 bad input, 3 stopped early or unknown.
Ctrl-C prints the bounds proved so far.";

const METHODS: [(&str, Method); 4] = [
    ("auto", Method::Auto),
    ("interval", Method::Interval),
    ("affine", Method::Affine),
    ("bernstein", Method::Bernstein),
];

const QUESTIONS: [(&str, Question); 3] = [
    ("minimize", Question::Optimum(End::Min)),
    ("maximize", Question::Optimum(End::Max)),
    ("solve", Question::Solutions),
];

pub struct Arguments {
    pub question: Question,
    pub source: Source,
    pub options: Options,
    pub json: bool,
    pub plot: Option<PathBuf>,
    pub rocq: Option<PathBuf>,
}

impl Arguments {
    /// Exits after `--help`, `--version` or a mistake.
    pub fn from_command_line() -> Self {
        let mut given = command().get_matches();
        let mut options = Options::new().exact(given.get_flag("exact"));
        if let Some(precision) = given.remove_one("precision") {
            options = options.precision(precision);
        }
        if let Some(relative) = given.remove_one("relative") {
            options = options.relative(relative);
        }
        if let Some(depth) = given.remove_one("max-depth") {
            options = options.max_depth(depth);
        }
        if let Some(boxes) = given.remove_one("max-boxes") {
            options = options.max_boxes(boxes);
        }
        if let Some(seconds) = given.remove_one("timeout") {
            options = options.timeout(Duration::from_secs_f64(f64::min(seconds, u32::MAX.into())));
        }
        if let Some(threads) = given.remove_one::<u16>("threads") {
            options = options.threads(threads.into());
        }
        let name = given.remove_one::<String>("method");
        if let Some(&(_, method)) = METHODS.iter().find(|entry| name.as_deref() == Some(entry.0)) {
            options = options.method(method);
        }
        let source = match given.remove_one::<PathBuf>("file") {
            Some(path) if path.as_os_str() == "-" => Source::StandardInput,
            Some(path) => Source::File(path),
            None => Source::from_argument(given.remove_one("problem").unwrap_or_default()),
        };
        let question = question(&given)
            .unwrap_or_else(|message| command().error(ErrorKind::ArgumentConflict, message).exit());
        Self {
            question,
            source,
            options,
            json: given.get_flag("json"),
            plot: given.remove_one("plot"),
            rocq: given.remove_one("rocq"),
        }
    }
}

fn question(given: &ArgMatches) -> Result<Question, String> {
    let mut asked = QUESTIONS.into_iter().filter(|entry| given.get_flag(entry.0));
    let Some((first, question)) = asked.next() else { return Ok(Question::AsWritten) };
    let Some((second, other)) = asked.next() else { return Ok(question) };
    let advice = if other == Question::Solutions {
        format!(
            "keep `--{first}` for an expression after `=>`, or `--solve` for a text with no `=>`"
        )
    } else {
        "keep one, or leave both out to get both ends of the range".to_owned()
    };
    Err(format!("`--{first}` cannot be used with `--{second}`: {advice}"))
}

fn command() -> Command {
    let flag = |name, help: &'static str| Arg::new(name).long(name).help(help);
    let valued = |name, value: &'static str, help| {
        flag(name, help).value_name(value).allow_negative_numbers(true)
    };
    Command::new("enclose")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Bounds an expression, decides a claim or solves a system. Every answer is a proof.")
        .override_usage("enclose [OPTIONS] PROBLEM\n       enclose [OPTIONS] --file PATH")
        .after_help(EXAMPLES)
        .arg_required_else_help(true)
        .args_override_self(true)
        .group(ArgGroup::new("source").args(["problem", "file"]).required(true))
        .args([
            Arg::new("problem")
                .value_name("PROBLEM")
                .allow_negative_numbers(true)
                .help("Ranges, then `=>`, then an expression or a claim; quote it for the shell"),
            valued("file", "PATH", "Read the problem from a file, or `-` for standard input")
                .value_parser(value_parser!(PathBuf)),
            valued(
                "precision",
                "E",
                "Absolute gap to reach [default: 1e-6 × min(1, width)]; with --solve, box width",
            )
            .value_parser(magnitude),
            valued("relative", "E", "Relative gap to reach [default: 1e-6]")
                .value_parser(magnitude),
            valued("max-depth", "N", "Bisections along one path; 0 is a single pass")
                .value_parser(value_parser!(u32)),
            valued("max-boxes", "N", "Boxes to evaluate [default: 1000000]").value_parser(count),
            valued("timeout", "SECONDS", "Time to search for").value_parser(magnitude),
            valued("threads", "N", "Threads to use [default: all cores]")
                .value_parser(value_parser!(u16).range(..=1024)),
            valued("method", "METHOD", "How each box is bounded")
                .value_parser(PossibleValuesParser::new(METHODS.map(|entry| entry.0))),
            flag("minimize", "Find the global minimum alone, and where it is")
                .action(ArgAction::SetTrue),
            flag("maximize", "Find the global maximum alone, and where it is")
                .action(ArgAction::SetTrue),
            flag("solve", "Find all solutions of a `where` clause with no `=>`")
                .action(ArgAction::SetTrue),
            flag("exact", "Use rational arithmetic throughout").action(ArgAction::SetTrue),
            flag("json", "Print one JSON object").action(ArgAction::SetTrue),
            valued("plot", "FILE.svg", "Draw a problem in one or two variables")
                .value_parser(value_parser!(PathBuf)),
            valued("rocq", "FILE.v", "Write the proof of a claim for Rocq (Coq) and Interval")
                .value_parser(value_parser!(PathBuf)),
        ])
}

fn magnitude(text: &str) -> Result<f64, &'static str> {
    let value = text.parse().ok().filter(|&value: &f64| value >= 0.0);
    value.ok_or("expected a number that is zero or more, such as 0.5 or 1e-9")
}

fn count(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let float = magnitude(&text).ok().filter(|value| value.fract() == 0.0);
    let count = text.parse().ok().or(float.map(|value| value as u64));
    count.ok_or("expected a whole number that is zero or more, such as 5000 or 1e9")
}
