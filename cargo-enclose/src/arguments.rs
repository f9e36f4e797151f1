//! The flags.

use crate::build::Selection;
use clap::{Arg, ArgAction, Command, value_parser};
use std::ffi::OsString;
use std::time::Duration;

const AFTER_HELP: &str = "\
Exit status: 0 all proved, 1 some refuted, 2 bad input, no proof found or a failed build,
3 some unknown or unsupported. Ctrl-C prints what is settled.";

const DEFAULT_TIMEOUT: &str = "120";

/// Where in a [`Selection`] a flag goes.
#[derive(Clone, Copy)]
enum Group {
    Common,
    Packages,
    Targets,
}

/// The flags that go on to Cargo: the group, the name, the letter, the name of any value, and the
/// help.
const CARGO: [(Group, &str, Option<char>, &str, &str); 16] = [
    (Group::Packages, "package", Some('p'), "PACKAGE", "The package to prove"),
    (Group::Packages, "workspace", None, "", "Prove every package of the workspace"),
    (Group::Packages, "exclude", None, "PACKAGE", "Leave a package of the workspace out"),
    (Group::Packages, "features", Some('F'), "FEATURES", "The features to turn on"),
    (Group::Packages, "all-features", None, "", "Turn on every feature"),
    (Group::Packages, "no-default-features", None, "", "Leave the default features off"),
    (Group::Targets, "lib", None, "", "Only the proofs of the library, as it ships"),
    (Group::Targets, "bin", None, "NAME", "Only those of this binary, as it ships"),
    (Group::Targets, "example", None, "NAME", "Only those of this example"),
    (Group::Targets, "test", None, "NAME", "Only those of this integration test"),
    (Group::Targets, "bench", None, "NAME", "Only those of this benchmark"),
    (Group::Common, "manifest-path", None, "PATH", "The package's Cargo.toml"),
    (Group::Common, "locked", None, "", "Fail rather than change Cargo.lock"),
    (Group::Common, "offline", None, "", "Use no network"),
    (Group::Common, "frozen", None, "", "Both --locked and --offline"),
    (Group::Common, "quiet", Some('q'), "", "Do not show the progress of the build"),
];

pub struct Arguments {
    pub filter: Option<String>,
    pub selection: Selection,
    pub timeout: Duration,
    pub threads: usize,
    pub json: bool,
}

impl Arguments {
    /// From the arguments after the executable. Exits after `--help`, `--version` or a mistake.
    pub fn from(args: &[OsString]) -> Self {
        // Cargo passes the name of the subcommand first.
        let args = args.strip_prefix(&["enclose".into()]).unwrap_or(args);
        let (mut given, mut selection) =
            (command().no_binary_name(true).get_matches_from(args), Selection::default());
        for (group, name, _, value, _) in CARGO {
            let uses: Vec<Option<String>> = match value {
                "" => Vec::from_iter(given.get_flag(name).then_some(None)),
                _ => given.remove_many(name).into_iter().flatten().map(Some).collect(),
            };
            for value in uses {
                let flag =
                    value.as_ref().map_or(format!("--{name}"), |value| format!("--{name}={value}"));
                match group {
                    Group::Common => selection.common.push(flag),
                    Group::Packages => selection.packages.push(flag),
                    Group::Targets => selection.targets.push((name, value)),
                }
            }
        }
        let cores = || std::thread::available_parallelism().map_or(1, Into::into);
        Self {
            filter: given.remove_one("filter"),
            selection,
            timeout: given.remove_one("timeout").expect("it has a default"),
            threads: given
                .remove_one::<u16>("threads")
                .filter(|&it| it > 0)
                .map_or_else(cores, Into::into),
            json: given.get_flag("json"),
        }
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse::<f64>()
        .ok()
        .filter(|&it| it >= 0.0)
        .ok_or("expected a number of seconds, zero or more")?;
    Ok(Duration::from_secs_f64(seconds.min(u32::MAX.into())))
}

fn command() -> Command {
    let option = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help)
    };
    let cargo = CARGO.map(|(_, name, letter, value, help)| match value {
        "" => Arg::new(name).long(name).short(letter).help(help).action(ArgAction::SetTrue),
        _ => option(name, value, help).short(letter).action(ArgAction::Append),
    });
    Command::new("cargo-enclose")
        .bin_name("cargo enclose")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Proves each #[enclose::proof] of a package, about the code that rustc emits for it")
        .arg(
            Arg::new("filter")
                .value_name("FILTER")
                .help("Only the proofs with this in their names"),
        )
        .arg(
            option("timeout", "SECONDS", "The longest time for each proof")
                .value_parser(seconds)
                .default_value(DEFAULT_TIMEOUT),
        )
        .arg(
            option("threads", "N", "The proofs that run at once [default: all cores]")
                .value_parser(value_parser!(u16)),
        )
        .arg(
            Arg::new("json")
                .long("json")
                .help("Print one JSON object for each proof")
                .action(ArgAction::SetTrue),
        )
        .args(cargo)
        .after_help(AFTER_HELP)
}
