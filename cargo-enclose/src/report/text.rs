//! Outcomes for people to read.

use crate::contract::Description;
use crate::prove::{Proved, Verdict};
use enclose_runtime::roundoff::three_digits_up;
use std::path::Path;
use std::time::Duration;

/// The line for one proof.
pub fn line(description: &Description, verdict: &Verdict, time: Duration) -> String {
    let (name, seconds) = (&description.name, time.as_secs_f64());
    match verdict {
        Verdict::Proved(proved) => {
            format!("proof {name} ... {} ({seconds:.2} s)", facts(proved).join(", "))
        }
        _ => format!("proof {name} ... {} ({seconds:.2} s)", verdict.name().to_uppercase()),
    }
}

fn facts(proved: &Proved) -> Vec<String> {
    let mut facts = vec!["proved".to_owned()];
    facts.extend(proved.range.map(|(range, format)| {
        format!("result in {}..{}", format.show(range.lo), format.show(range.hi))
    }));
    facts.extend(
        proved.roundoff.map(|roundoff| format!("roundoff <= {}", three_digits_up(roundoff))),
    );
    facts.extend(proved.ulps.map(|ulps| format!("if library functions are within {ulps} ulp")));
    if proved.swept > 0 {
        let library = if proved.is_local() { " with this machine's math library" } else { "" };
        facts.push(format!("by running {} inputs{library}", proved.swept));
    }
    facts
}

/// A message at the line of a proof's attribute, as rustc would show it.
pub fn located(description: &Description, root: &Path, label: &str, message: &str) -> String {
    let Description { file, line, .. } = description;
    let (margin, message) = (
        " ".repeat(line.to_string().len()),
        message.replace('\n', &format!("\n{}  ", " ".repeat(label.len()))),
    );
    let source = std::fs::read_to_string(root.join(file)).unwrap_or_default();
    let quoted = source
        .lines()
        .nth(line.saturating_sub(1))
        .map(|text| format!("\n{margin} |\n{line} | {text}"));
    format!("{label}: {message}\n{margin}--> {file}:{line}{}", quoted.unwrap_or_default())
}

/// Why a proof is not proved, unless it is.
pub fn failure(description: &Description, root: &Path, verdict: &Verdict) -> Option<String> {
    Some(format!(
        "---- {} ----\n{}",
        description.name,
        located(description, root, verdict.name(), verdict.reason()?)
    ))
}

pub fn summary<'a>(
    verdicts: impl Iterator<Item = &'a Verdict> + Clone,
    filtered: usize,
    time: Duration,
) -> String {
    let count = |name: &str| verdicts.clone().filter(|verdict| verdict.name() == name).count();
    let counts = ["proved", "refuted", "unknown", "unsupported"]
        .map(|name| format!("{} {name}", count(name)))
        .join("; ");
    let word = if count("proved") == verdicts.clone().count() { "ok" } else { "FAILED" };
    format!(
        "proof result: {word}. {counts}; {filtered} filtered out; finished in {:.2} s",
        time.as_secs_f64()
    )
}
