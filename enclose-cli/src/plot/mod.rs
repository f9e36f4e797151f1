//! `--plot`: a problem in one or two variables as an SVG picture.

mod axis;
mod boxes;
mod canvas;
mod curve;
mod subject;

use crate::answer::Answer;
use enclose_runtime::prove::Verdict;
use enclose_runtime::syntax::Parsed;
use std::path::{Path, PathBuf};
use std::{fs, io, process};
use subject::Subject;

pub struct Plot {
    subject: Subject,
    path: PathBuf,
}

/// A point that the picture names.
struct Mark {
    label: &'static str,
    at: Vec<f64>,
    /// The value that the search attained there.
    value: Option<f64>,
}

impl Plot {
    /// Fails, before any search, if the problem cannot be drawn.
    pub fn new(parsed: &Parsed, path: PathBuf) -> Result<Self, String> {
        Ok(Self { subject: Subject::new(parsed)?, path })
    }

    pub fn save(&self, text: &str, answer: &Answer) -> Result<(), String> {
        let summary = answer.to_string();
        let mut canvas = canvas::Canvas::new(text, summary.lines().next().unwrap_or_default());
        let marks = self.marks(answer);
        match self.subject.sides[..] {
            [side] => curve::draw(&mut canvas, &self.subject, side, &marks),
            _ => boxes::draw(&mut canvas, &self.subject, &marks),
        }
        replace(&self.path, &canvas.finish())
            .map_err(|error| format!("cannot write {}: {error}", self.path.display()))
    }

    fn marks(&self, answer: &Answer) -> Vec<Mark> {
        let names = || self.subject.model.variables.iter().map(|variable| &*variable.name);
        let mark = |label, value, coordinate: &dyn Fn(&str) -> Option<f64>| {
            Some(Mark { label, value, at: names().map(coordinate).collect::<Option<_>>()? })
        };
        let marks = match answer {
            Answer::Range(range) => vec![
                mark("minimum", Some(range.min().hi()), &|name| range.argmin()?.get(name)),
                mark("maximum", Some(range.max().lo()), &|name| range.argmax()?.get(name)),
            ],
            Answer::Claim(Verdict::Refuted(place)) => {
                vec![mark("counterexample", None, &|name| place.approximate(name))]
            }
            _ => Vec::new(),
        };
        marks.into_iter().flatten().collect()
    }
}

/// Writes beside the file and then renames, so that a failure leaves an earlier picture whole.
fn replace(path: &Path, contents: &str) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return fs::write(path, contents);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let draft = path.with_file_name(format!(".enclose-{}.tmp", process::id()));
    let mut file = fs::File::create_new(&draft)?;
    let written = io::Write::write_all(&mut file, contents.as_bytes())
        .and_then(|()| existing.map_or(Ok(()), |old| file.set_permissions(old.permissions())));
    drop(file);
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(&draft);
    })
}
