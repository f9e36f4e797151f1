//! `--rocq`: the proof of a claim as a script in a file.

use crate::answer::Answer;
use enclose_runtime::budget::Options;
use enclose_runtime::file::replace;
use enclose_runtime::prove::Claim;
use enclose_runtime::rocq::export;
use enclose_runtime::syntax::{Kind, Parsed};
use std::path::PathBuf;
use std::time::Duration;

pub struct Request {
    claim: Claim,
    path: PathBuf,
}

impl Request {
    /// Fails, before any search, if the text is no claim.
    pub fn new(parsed: &Parsed, text: &str, path: PathBuf) -> Result<Self, String> {
        if parsed.kind != Kind::Claim {
            return Err(
                "`--rocq` takes a claim: write a comparison after `=>`, as in `... <= 1`".into()
            );
        }
        Ok(Self { claim: text.parse::<Claim>().map_err(|error| error.to_string())?, path })
    }

    /// Finding the answer has `spent` some of the timeout.
    pub fn save(&self, answer: &Answer, options: &Options, spent: Duration) -> Result<(), String> {
        let Answer::Claim(verdict) = answer else { unreachable!("`new` takes only a claim") };
        let script = export(&self.claim, verdict, options, spent);
        let saved = script
            .map_err(|error| error.to_string())
            .and_then(|script| replace(&self.path, &script).map_err(|error| error.to_string()));
        // The lines after the first repeat the verdict.
        let cause = |text: String| text.lines().next().unwrap_or_default().to_owned();
        saved.map_err(|text| format!("cannot write {}: {}", self.path.display(), cause(text)))
    }
}
