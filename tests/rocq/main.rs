//! Proofs that are exported for Rocq.

mod checked;
mod refusals;
mod statements;

use enclose::{Claim, Error, Options};

fn export(text: &str) -> Result<String, Error> {
    text.parse::<Claim>()?.to_rocq(&Options::new())
}

/// The statement of the last lemma, on one line.
fn statement(script: &str) -> String {
    let (_, last) = script.rsplit_once("\nLemma ").unwrap();
    let (statement, _) = last.strip_prefix("claim :").unwrap().split_once(".\nProof.").unwrap();
    Vec::from_iter(statement.split_whitespace()).join(" ")
}
