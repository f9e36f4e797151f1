//! What a guard adds to a debug build, by default and with `build-override` optimised.
//!
//! `cargo bench --bench guards [-- CASES.toml]`. In the file, each `[[case]]` has a `name`,
//! `ranges` or a whole `guard`, the function as `rust`, and optionally `fptaylor_default_seconds` to
//! compare with. A case with `holds = false` must fail to build.

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

struct Case {
    name: String,
    guard: String,
    rust: String,
    holds: bool,
    peer_seconds: Option<f64>,
}

/// A name, the attribute, the parameters' type and a body.
const OWN_CASES: [(&str, &str, &str, &str); 10] = [
    ("hermite", "t in 0..1", "f32", "t * t * (3.0 - 2.0 * t)"),
    (
        "gamma",
        "c in 0..1",
        "f32",
        "if c < 0.04 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) }",
    ),
    ("mix", "a in -8..8, b in -8..8, t in 0..1", "f32", "a * (1.0 - t) + b * t"),
    ("bell", "x in -4..4, s in 0.5..2", "f64", "(-x * x / (2.0 * s * s)).exp() / s"),
    ("parallel", "a in 1..1000, b in 1..1000", "f64", "a * b / (a + b)"),
    (
        "root",
        "a in 1..2, b in 5..9, c in 1..3",
        "f64",
        "((b * b - 4.0 * a * c).sqrt() - b) / (2.0 * a)",
    ),
    ("rotate", "x in -1..1, y in -1..1, a in -3..3", "f32", "x * a.cos() - y * a.sin()"),
    (
        "arctangent",
        "x in -0.1..0.1 => abs(result - atan(x)) <= 4*ulp(result)",
        "f32",
        "x + x * x * x * (-0.33333334 + x * x * 0.19857)",
    ),
    (
        "leg",
        "a in 1..9, c in 1..9 where c^2 >= a^2 + 0.01 => result <= 9",
        "f64",
        "(c * c - a * a).sqrt()",
    ),
    (
        "spring",
        "x in -1..1, v in -1..1 => roundoff <= 1e-13",
        "f64",
        "(0..500).fold((x, v), |(x, v), _| (x + 0.1 * v, 0.97 * v - 0.1 * x)).0",
    ),
];

fn own_cases() -> Vec<Case> {
    let case = |(name, guard, ty, body): (&str, &str, &str, &str)| {
        let ranges = guard.split(" =>").next().unwrap_or(guard);
        let names = ranges.split(", ").filter_map(|range| range.split(' ').next());
        let parameters: String = names.map(|name| format!("{name}: {ty},")).collect();
        let rust = format!("fn {name}({parameters}) -> {ty} {{ {body} }}");
        Case { name: name.into(), guard: guard.into(), rust, holds: true, peer_seconds: None }
    };
    OWN_CASES.map(case).into()
}

fn read_cases(path: &str) -> Vec<Case> {
    let text = fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let case = |table: &str| {
        let value = |key: &str, open: &str, close: &str| {
            let rest = table.split_once(&format!("\n{key} = {open}"))?.1;
            Some(rest.split(close).next()?.to_owned())
        };
        let needed = |key, quote| {
            value(key, quote, quote).unwrap_or_else(|| panic!("a case has no `{key}`"))
        };
        Case {
            name: needed("name", "\""),
            guard: value("ranges", "\"", "\"").unwrap_or_else(|| needed("guard", "\"")),
            rust: value("rust", "'''", "'''").unwrap_or_else(|| needed("rust", "\"\"\"")),
            holds: !table.contains("\nholds = false"),
            peer_seconds: value("fptaylor_default_seconds", "", "\n").and_then(|s| s.parse().ok()),
        }
    };
    text.split("[[case]]").skip(1).map(case).collect()
}

/// A user's crate, with the macros built at one optimisation level.
struct Project {
    folder: std::path::PathBuf,
}

impl Project {
    fn new(level: u8) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("guards-{level}"));
        let root = env!("CARGO_MANIFEST_DIR");
        let manifest = format!(
            "[package]\nname = 'user'\nedition = '2024'\n[workspace]\n\
             [dependencies]\nenclose-bounds = {{ path = {root:?} }}\n\
             [profile.dev.build-override]\nopt-level = {level}\n"
        );
        fs::create_dir_all(folder.join("src")).expect("the target folder is writable");
        fs::write(folder.join("Cargo.toml"), manifest).expect("the target folder is writable");
        fs::copy(Path::new(root).join("Cargo.lock"), folder.join("Cargo.lock"))
            .expect("a lock file");
        let project = Self { folder };
        project.build("", true);
        project
    }

    /// The lesser time of two builds: of the processor where that is known, or else of the clock.
    fn build(&self, source: &str, succeeds: bool) -> f64 {
        let once = |_| {
            let source = format!("#![allow(unused)]\nuse enclose::guard;\n{source}");
            fs::write(self.folder.join("src/lib.rs"), source)
                .expect("the target folder is writable");
            let mut cargo = Command::new(env!("CARGO"));
            cargo.args(["build", "--quiet", "--target-dir", "target"]).current_dir(&self.folder);
            let (start, before) = (Instant::now(), child_seconds());
            let output = cargo.output().expect("cargo runs");
            assert_eq!(
                output.status.success(),
                succeeds,
                "{}",
                String::from_utf8_lossy(&output.stderr)
            );
            let used = child_seconds().zip(before).map(|(after, before)| after - before);
            used.unwrap_or_else(|| start.elapsed().as_secs_f64())
        };
        (0..2).map(once).fold(f64::INFINITY, f64::min)
    }

    /// The time that one guard adds. Copies of it lift that above the noise of a build.
    fn added(&self, case: &Case, copies: u32) -> f64 {
        let source = |attribute: &str| -> String {
            (0..copies).map(|i| format!("mod m{i} {{ {attribute} {} }}\n", case.rust)).collect()
        };
        let guarded = self.build(&source(&format!("#[crate::guard({})]", case.guard)), case.holds);
        (guarded - self.build(&source(""), true)).max(0.01) / f64::from(copies)
    }
}

/// The processor time of the children that have ended. Linux gives it in hundredths of a second.
fn child_seconds() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = status.rsplit_once(") ")?.1.split(' ').skip(13).take(2);
    ticks.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() {
    let path = env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let cases = path.map_or_else(own_cases, |path| read_cases(&path));
    let (default, optimised) = (Project::new(0), Project::new(3));
    let (mut slow, mut fast, mut ratios) = (Vec::new(), Vec::new(), Vec::new());
    println!("{:28} {:>10} {:>10} {:>12}", "", "default", "optimised", "FPTaylor/ours");
    for case in &cases {
        let (a, b) = (default.added(case, 1), optimised.added(case, 12));
        let ratio = case.peer_seconds.map(|peer| peer / b);
        let shown = ratio.map_or(String::new(), |ratio| format!("{ratio:.1}"));
        println!("{:28} {:7.1} ms {:7.1} ms {shown:>12}", case.name, a * 1e3, b * 1e3);
        slow.push(a);
        fast.push(b);
        ratios.extend(ratio);
    }
    let [most, most_fast] = [&slow, &fast].map(|all| all.iter().copied().fold(0.0, f64::max) * 1e3);
    println!("{:28} {:7.1} ms {:7.1} ms", "median", median(slow) * 1e3, median(fast) * 1e3);
    println!("{:28} {most:7.1} ms {most_fast:7.1} ms", "slowest");
    if !ratios.is_empty() {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!(
            "FPTaylor's time over ours: median {:.1}, geometric mean {mean:.1}",
            median(ratios)
        );
    }
}
