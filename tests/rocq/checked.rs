//! `coqc` accepts the scripts, and rejects them once they state something false.

use crate::export;
use enclose::{Domain, Expr, Options};
use std::io::{self, Write};
use std::path::Path;
use std::process::Command;
use std::{fs, thread};

/// Checks a script, and then the script with `true_part` of its statement made `false_part`.
#[track_caller]
fn assert_checks(script: &str, true_part: &str, false_part: &str) {
    let current = thread::current();
    let test = current.name().unwrap_or("main").replace("::", "_");
    let (before, lemma) = script.split_once("\nLemma claim :").unwrap();
    assert!(lemma.split_once("\nProof.").unwrap().0.contains(true_part), "{script}");
    if Command::new("coqc").arg("--version").output().is_err() {
        // The harness would hide what `eprintln!` writes.
        return writeln!(io::stderr(), "skipped {test}: `coqc` is not installed").unwrap();
    }
    let coqc = |text: &str| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(&test);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("exported.v"), text).unwrap();
        let run = Command::new("coqc").arg("exported.v").current_dir(folder).output().unwrap();
        (run.status.success(), String::from_utf8_lossy(&run.stderr).into_owned())
    };
    let (is_accepted, messages) = coqc(script);
    assert!(is_accepted, "{messages}\n{script}");
    let spoiled = lemma.replacen(true_part, false_part, 1);
    let (is_accepted, messages) = coqc(&format!("{before}\nLemma claim :{spoiled}"));
    assert!(!is_accepted && messages.contains("Tactic failure"), "{messages}");
}

#[test]
fn approximations() {
    let text = "x in 0..1 => abs(exp(x/100) - sum(i in 0..9 => (x/100)^i/product(k in 1..=i => k))) \
                < 3e-24 && abs(acos(x) - sqrt(1 - x)*(1.57 - 0.17*x)) < 0.01 && x^2.2 < x + 0.001";
    assert_checks(&export(text).unwrap(), "3e-24", "2e-24");
}

#[test]
fn constraints_and_polynomials() {
    let text = "x, y in -1..1 where x^2 + y^2 <= 1 => x*y <= 0.51 && sqrt(1 - x^2 - y^2) < 1.1 \
                && x*(1 - x) <= 0.25 && (x + y)^2 == x^2 + 2*x*y + y^2";
    assert_checks(&export(text).unwrap(), "0.51", "0.49");
}

#[test]
fn logic_and_whole_numbers() {
    let text = "x in -1..1, n: int in 0..=3 => n % 2 <= 1 && 0 <= max(x, 0) && x != 2 && { \
                let low = x < 0.5; if low && !(x >= 0.2) { x < 0.3 } else { !(x < 0.1 || x > 2) } } \
                && (x <= 0.1 || ln(x) < 1) && any(i in 0..2 => abs(x - i + 0.5) < 0.6)";
    assert_checks(&export(text).unwrap(), "x < 0.3", "x < 0.1");
}

#[test]
fn what_rocq_bounds_more_loosely_or_more_slowly() {
    let text = "x in 0..1e5, y in 6..7 => cos(y) >= 0.75 && exp(-x^2) <= 2 && y/-(1/3) <= 1 \
                && all(i in 0..60 => y <= 7 + i)";
    assert_checks(&export(text).unwrap(), "0.75", "0.76");
}

#[test]
fn an_undefined_point_is_rejected() {
    // The conclusion alone would hold at 0, where Rocq's root and quotient are total.
    assert_checks(&export("x in 1..2 => 0/x + sqrt(x) < 2").unwrap(), "1 <= x", "0 <= x");
}

#[test]
fn hostile_names() {
    let others = "Axiom Admitted admit Hypothesis claim fun forall sin PI IZR hyp1 excess x[0] x_0 \
                  θ φ *) (* \" _ 1 R_ R Z S O I H";
    let mut domain = Domain::new();
    let names = others.split(' ').chain(["a *) Abort. (*\n\""]);
    let all = Vec::from_iter(names.map(|name| domain.variable(name, 0.0..=1.0).unwrap()));
    let total: Expr = all.iter().map(Expr::sin).sum();
    let claim = domain.claim((total + all[0].powi(2)).at_most(26)).unwrap();
    let script = claim.to_rocq(&Options::new()).unwrap();
    let mut words = script.split(|c: char| !c.is_alphanumeric() && c != '_');
    assert!(
        !words.any(|word| ["Axiom", "Admitted", "admit", "Hypothesis", "Abort"].contains(&word))
    );
    assert_checks(&script, "- 26", "- 25");
}

/// Both provers must find each value near the one that Rust computes.
#[test]
fn functions_mean_the_same() {
    macro_rules! values {
        ($($function:ident($a:literal $(, $rest:literal)*))*) => {
            [$((stringify!($function($a $(, $rest)*)), f64::$function($a $(, $rest)*))),*]
        };
    }
    let values = values!(
        exp2(0.7) exp_m1(0.7) ln_1p(0.7) log2(0.7) log10(0.7) tan(4.0) recip(0.7)
        sinh(0.7) cosh(0.7) tanh(0.7) asinh(-0.7) acosh(1.7) atanh(0.7) asin(-0.7) acos(-1.0)
        cbrt(-0.7) cbrt(0.7) cbrt(0.0) powf(0.0, 0.7) powf(0.0, 0.0) powf(0.7, -1.5) powi(-0.7, -3)
        round(-2.5) round(2.5) trunc(-1.7) floor(-1.7) ceil(-1.7) signum(0.0) signum(-0.7)
        rem_euclid(-1.7, -0.5) hypot(0.7, -2.0) mul_add(0.7, 2.0, 3.0) clamp(0.7, 1.0, 2.0)
        min(0.7, 2.0) atan2(0.7, 2.0) atan2(-0.7, -2.0) atan2(0.0, -2.0) atan2(0.7, -2.0)
    );
    let values = values.into_iter().chain([("-1.7 % 0.5", -1.7 % 0.5)]);
    let claims =
        Vec::from_iter(values.map(|(call, value)| format!("abs({call} - {value}) < 1e-9")));
    assert_checks(&export(&claims.join(" && ")).unwrap(), "exp2 0.7", "exp2 0.8");
}
