//! `--plot`: the answer as a picture in a file.

use crate::answer::Answer;
use enclose_runtime::plot::{Finding, Subject, draw};
use enclose_runtime::syntax::Parsed;
use std::path::PathBuf;

pub struct Request {
    subject: Subject,
    path: PathBuf,
}

impl Request {
    /// Fails, before any search, if the problem cannot be drawn.
    pub fn new(parsed: &Parsed, path: PathBuf) -> Result<Self, String> {
        let subject = Subject::new(&parsed.model, parsed.kind, "--plot");
        Ok(Self { subject: subject.map_err(|error| error.to_string())?, path })
    }

    pub fn save(&self, text: &str, answer: &Answer) -> Result<(), String> {
        let finding = match answer {
            Answer::Range(range) => Finding::Range(range),
            Answer::Optimum(end, best) => Finding::Optimum(*end, best),
            Answer::Claim(verdict) => Finding::Claim(verdict),
            Answer::Solutions(solutions) => Finding::Solutions(solutions),
            Answer::Ranges(_) => unreachable!("`new` refuses a list"),
        };
        let saved = draw(&self.subject, text, finding).save(&self.path);
        saved.map_err(|error| format!("cannot write {}: {error}", self.path.display()))
    }
}
