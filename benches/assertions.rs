//! What 100 everyday assertions add to a user's `cargo test` on Cargo's default debug profile.
//!
//! `cargo bench --bench assertions`. It writes a crate that depends on this one, builds the
//! dependency once, and then times building and running the crate's tests without any assertion,
//! with `assert_bounds!`, and with `const_assert_bounds!`.

use enclose::{Claim, Options};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

/// Each is asserted with four values for `K`, so that no two assertions are the same.
const CLAIMS: [&str; 25] = [
    // Bounds that are attained.
    "t in 0..1 => K*t*t*(3 - 2*t) in 0..K",
    "t in 0..1 => K*t^3*(t*(6*t - 15) + 10) in 0..K",
    "x in 0..K => x*(K - x) in 0..K^2/4",
    "a in 0..K, b in 0..K, t in 0..1 => a + (b - a)*t in min(a, b)..max(a, b)",
    "r in 0..K, g in 0..K, b in 0..K => 0.299*r + 0.587*g + 0.114*b in 0..K",
    "a in 0..K, b in 0..K, c in 0..K, t in 0..1 => (1 - t)^2*a + 2*t*(1 - t)*b + t^2*c in 0..K",
    "t in 0..1 => K*(if t < 0.5 { 2*t^2 } else { 1 - (2 - 2*t)^2/2 }) in 0..K",
    "x in -9..9 => { let t = clamp(x/K, 0, 1); t*t*(3 - 2*t) } in 0..1",
    "x in -9..9, y in -9..9 where x^2 + y^2 >= K => x/hypot(x, y) in -1..1",
    "x in -K..K => x - floor(x) in 0..1",
    "t in 0..1 => K*(0.54 - 0.46*cos(2*pi*t)) in 0.08*K..K",
    "x in 0..K => sin(x) <= x",
    "x in 0..K => ln(1 + x) <= x",
    "a in 0.1..K, b in 0.1..K => a*b/(a + b) <= min(a, b)",
    "x in -K..K => 2*x/(1 + x^2) in -1..1",
    // Bounds with a margin.
    "x in -10*K..10*K => 1/(1 + exp(-x)) in 0..1",
    "x in 0..100*K => x/(1 + x) < 1",
    "t in 0..1 => K*(1 + 2.70158*(t - 1)^3 + 1.70158*(t - 1)^2) <= 1.11*K",
    "r in 100 +- K, s in 220 +- K, v in 5 +- 0.1 => v*s/(r + s) in 3.2..3.6",
    "v in 0..K, a in 0..pi/2 => v^2*sin(2*a)/9.81 <= 0.103*K^2",
    "t in 0..10 => exp(-t/K)*cos(3*t) in -0.9..1.01",
    "x in -K..K, y in -K..K where hypot(x, y) <= K => x + y <= 1.42*K",
    // Errors of approximations.
    "x in -1..1 => K*abs(sin(x) - (x - x^3/6 + x^5/120)) <= 2e-4*K",
    "x in -1..1 => K*abs(atan(x) - x/(1 + 0.28*x^2)) <= 5e-3*K",
    "x in -0.3..0.3 => K*abs(exp(x) - (12 + 6*x + x^2)/(12 - 6*x + x^2)) <= 5e-6*K",
];

const REPEATS: usize = 3;

fn user_crate() -> PathBuf {
    let (ours, root) =
        (env!("CARGO_MANIFEST_DIR"), Path::new(env!("CARGO_TARGET_TMPDIR")).join("assertions"));
    fs::create_dir_all(root.join("src")).unwrap();
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n\n[workspace]\n\n\
         [dependencies]\nenclose-bounds = {{ path = {ours:?} }}\n"
    );
    fs::write(root.join("Cargo.toml"), manifest).unwrap();
    fs::copy(Path::new(ours).join("Cargo.lock"), root.join("Cargo.lock")).unwrap();
    root
}

fn claims() -> impl Iterator<Item = String> {
    ["2", "3", "4", "5"].iter().flat_map(|k| CLAIMS.map(|claim| claim.replace('K', k)))
}

/// The seconds to read and prove each claim in this optimised build, in ascending order.
fn optimised() -> Vec<f64> {
    let time = |text: String| {
        let start = Instant::now();
        assert!(text.parse::<Claim>().unwrap().prove(&Options::new()).is_proved(), "{text}");
        start.elapsed().as_secs_f64()
    };
    let mut times: Vec<_> = claims().map(time).collect();
    times.sort_by(f64::total_cmp);
    times
}

/// A test for each claim, whose body `assertion` makes of it.
fn source(assertion: fn(&str) -> String) -> String {
    let test = |(index, claim): (usize, String)| {
        format!("#[test]\nfn claim_{index}() {{\n    {}\n}}\n", assertion(&claim))
    };
    claims().enumerate().map(test).collect()
}

fn cargo_test(root: &Path, arguments: &[&str]) -> f64 {
    let start = Instant::now();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["test", "--lib", "--target-dir", "target"]).args(arguments).current_dir(root);
    let output = cargo.output().unwrap();
    let log = [output.stdout, output.stderr].concat();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&log));
    start.elapsed().as_secs_f64()
}

/// The least seconds to build the crate from nothing but its dependencies, and to run its tests on
/// one thread.
fn measure(root: &Path, source: &str) -> (f64, f64) {
    let once = |_| {
        let cache = root.join("target/debug/incremental");
        let ours =
            |path: &PathBuf| path.file_name().unwrap().to_string_lossy().starts_with("user-");
        let entries = fs::read_dir(cache).into_iter().flatten().map(|entry| entry.unwrap().path());
        entries.filter(ours).for_each(|path| fs::remove_dir_all(path).unwrap());
        fs::write(root.join("src/lib.rs"), source).unwrap();
        (cargo_test(root, &["--no-run"]), cargo_test(root, &["--", "--test-threads=1"]))
    };
    (0..REPEATS).map(once).reduce(|a, b| (a.0.min(b.0), a.1.min(b.1))).unwrap()
}

fn main() {
    let times = optimised();
    println!("optimised: median {:.3} ms, slowest {:.3} ms", times[50] * 1e3, times[99] * 1e3);
    let root = user_crate();
    let (build, run) = measure(&root, &source(|_| String::new()));
    println!("100 empty tests: {build:.2} s to build, {run:.2} s to run");
    let sources = [
        ("assert_bounds!", source(|claim| format!("enclose::assert_bounds!({claim});"))),
        (
            "const_assert_bounds!",
            source(|claim| format!("enclose::const_assert_bounds!({claim});")),
        ),
    ];
    for (name, source) in sources {
        let with = measure(&root, &source);
        let (build, run) = (with.0 - build, with.1 - run);
        println!("100 {name} add {:.2} s: {build:.2} s to build, {run:.2} s to run", build + run);
    }
}
