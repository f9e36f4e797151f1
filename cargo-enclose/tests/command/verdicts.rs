//! The verdicts on the proofs of one library, and how they are shown.

use crate::package::{Package, Run};
use serde_json::{Value, json};
use std::sync::LazyLock;

const SOURCE: &str = include_str!("sources/verdicts.rs");

static PACKAGE: LazyLock<Package> = LazyLock::new(|| Package::library("verdicts", SOURCE));

/// The answers for a module, all of which must have the verdict that it is named after.
fn answers(verdict: &str, status: i32) -> impl Fn(&str) -> Value {
    let run = PACKAGE.run(&["--lib", "--json", "--timeout=60", &format!("::{verdict}::")]);
    let (answers, module) =
        (run.json(), SOURCE.split("mod ").find(|it| it.starts_with(verdict)).unwrap());
    assert_eq!(answers.len(), module.matches("#[proof").count(), "{}", run.stderr);
    for answer in &answers {
        assert!(
            answer["kind"] == "proof" && answer["verdict"] == verdict && answer["seconds"].is_f64(),
            "{answer}"
        );
        assert!(!answer["reason"].to_string().contains("internal"), "{answer}");
    }
    assert_eq!(run.status, Some(status));
    move |name| {
        answers
            .iter()
            .find(|it| it["name"] == format!("verdicts::{verdict}::{name}"))
            .unwrap()
            .clone()
    }
}

fn says(answer: &Value, words: &[&str]) {
    assert!(words.iter().all(|word| answer["reason"].as_str().unwrap().contains(word)), "{answer}");
}

#[test]
fn true_claims_are_proved_with_what_they_rest_on() {
    let answer = answers("proved", 0);
    assert_eq!(answer("factorial")["range"], json!([1.0, 479_001_600.0]));
    assert_eq!(answer("constants")["range"], json!([-5.0, 5.0]));
    assert!(answer("smoothstep")["roundoff"].as_f64().unwrap() <= 2e-7);
    assert_eq!(answer("sigmoid")["assumed_ulps"], 1.0);
    assert!(
        answer("inverse_root")["swept"].is_null()
            && answer("inverse_root")["counterexample"].is_null()
    );
    assert!(
        answer("swept")["swept"].is_u64()
            && answer("swept")["rests_on_local_math_library"].is_null()
    );
    assert_eq!(answer("swept_with_library")["rests_on_local_math_library"], true);
}

#[test]
fn false_claims_and_panics_have_counterexamples() {
    let answer = answers("refuted", 1);
    let inputs = |name| answer(name)["counterexample"].clone();
    assert_eq!(inputs("one_float"), json!({"x": "0.3", "n": "-7", "flag": "true"}));
    assert_eq!(inputs("overflow"), json!({"n": "777777"}));
    assert_eq!(inputs("wide_overflow"), json!({"n": "18446744073709551614"}));
    assert_eq!([inputs("index"), inputs("pole")], [json!({"t": "1.0"}), json!({"x": "0.3"})]);
    assert_eq!(
        [inputs("swept"), inputs("swept_panic")],
        [json!({"n": "150001"}), json!({"n": "150001"})]
    );
    says(&answer("overflow"), &["panics", "src/lib.rs:", "subtract with overflow"]);
    says(&answer("exit"), &["ends the process at n = 61"]);

    let x: f32 = inputs("inverse_root")["x"].as_str().unwrap().parse().unwrap();
    let y = f32::from_bits(0x5f37_59df - (x.to_bits() >> 1));
    assert!((f64::from(y * (1.5 - 0.5 * x * y * y)) * f64::from(x).sqrt() - 1.0).abs() > 0.00175);
}

#[test]
fn what_is_not_modelled_is_named_with_its_function() {
    let answer = answers("unsupported", 3);
    says(&answer("atomic"), &["`atomicrmw`", "verdicts::unsupported::atomic"]);
    says(&answer("variable"), &["the variable `verdicts::unsupported::GAIN"]);
    says(&answer("rare_call"), &["a call of", "verdicts::unsupported::process_id", "n = 654321"]);
    says(&answer("undefined"), &["undefined behaviour"]);
    says(&answer("out_of_bounds"), &["undefined behaviour", "n = 4"]);
    says(&answer("reference"), &["`&verdicts::unsupported::Gain`"]);
}

#[test]
fn an_open_claim_is_unknown_with_a_reason() {
    let answer = answers("unknown", 3);
    says(&answer("few_boxes"), &["cannot prove the claim"]);
    says(&answer("vacuous"), &["no input meets the `where` clause"]);
}

#[test]
fn the_text_has_a_line_for_each_proof_then_the_failures_and_a_summary() {
    let Run { status, stdout, .. } = PACKAGE.run(&["--lib", "smoothstep"]);
    assert!(
        stdout.contains(
            "running 1 proof\nproof verdicts::proved::smoothstep ... proved, result in 0.0..1.0"
        ),
        "{stdout}"
    );
    assert!(
        status == Some(0) && stdout.contains("proof result: ok. 1 proved; 0 refuted;"),
        "{stdout}"
    );

    let Run { status, stdout, .. } = PACKAGE.run(&["--lib", "pole"]);
    let line = SOURCE.lines().position(|line| line.contains("fn pole")).unwrap();
    let place = format!("--> src/lib.rs:{line}\n    |\n{line} |     #[proof(x in 0..1)]");
    assert!(
        stdout.contains("pole ... REFUTED (")
            && stdout.contains("at x = 0.3, where result = inf")
            && stdout.contains(&place),
        "{stdout}"
    );
    assert!(
        status == Some(1) && stdout.contains("proof result: FAILED. 0 proved; 1 refuted;"),
        "{stdout}"
    );
}

#[test]
fn a_timeout_ends_each_proof_on_its_own() {
    let run = PACKAGE.run(&["--lib", "--json", "--threads=1", "--timeout=3", "slow"]);
    let [endless, quick] = &run.json()[..] else { panic!("{}", run.stderr) };
    says(endless, &["the time of 3 s ran out"]);
    assert!(quick["verdict"] == "proved" && run.status == Some(3));
}

#[cfg(unix)]
#[test]
fn an_interrupt_prints_what_is_settled() {
    use rustix::process::{Pid, Signal, kill_process};
    use std::io::{BufRead, BufReader, Read};
    let mut command = PACKAGE.command(&["--lib", "-q", "--threads=2", "--timeout=1000", "slow"]);
    let mut child = command.stdout(std::process::Stdio::piped()).spawn().unwrap();
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    while !text.contains("quick ... proved") {
        assert!(output.read_line(&mut text).unwrap() > 0, "{text}");
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    output.read_to_string(&mut text).unwrap();
    assert!(
        text.contains("interrupted") && text.contains("1 proved; 0 refuted; 1 unknown"),
        "{text}"
    );
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_filter_that_leaves_no_proof_is_bad_input() {
    let run = PACKAGE.run(&["--lib", "--json", "nothing_is_called_so"]);
    assert!(
        run.status == Some(2) && run.stdout.is_empty() && run.stderr.contains("no proof found"),
        "{}",
        run.stderr
    );
}
