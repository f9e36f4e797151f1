//! `--plot`: a problem in one or two variables as an SVG picture.

mod axis;
mod boxes;
mod canvas;
mod curve;
mod file;
mod mark;
mod paving;
mod raster;
mod subject;

use crate::answer::Answer;
use crate::text::{headline, name_of};
use enclose_runtime::problem::End;
use enclose_runtime::prove::Verdict;
use enclose_runtime::syntax::Parsed;
use file::replace;
use mark::Mark;
use std::path::PathBuf;
use subject::Subject;

pub struct Plot {
    subject: Subject,
    path: PathBuf,
}

impl Plot {
    /// Fails, before any search, if the problem cannot be drawn.
    pub fn new(parsed: &Parsed, path: PathBuf) -> Result<Self, String> {
        Ok(Self { subject: Subject::new(parsed)?, path })
    }

    pub fn save(&self, text: &str, answer: &Answer) -> Result<(), String> {
        let mut canvas = canvas::Canvas::new(text, &headline(answer));
        let marks = self.marks(answer);
        match (answer, &self.subject.sides[..]) {
            (Answer::Solutions(solutions), _) => {
                paving::draw(&mut canvas, &self.subject, solutions)
            }
            (_, &[side]) => curve::draw(&mut canvas, &self.subject, side, &marks),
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
            Answer::Optimum(end, best) => {
                let attained = if *end == End::Min { best.value().hi() } else { best.value().lo() };
                vec![mark(name_of(*end), Some(attained), &|name| best.point()?.get(name))]
            }
            Answer::Claim(Verdict::Refuted(place)) => {
                vec![mark("counterexample", None, &|name| place.approximate(name))]
            }
            _ => Vec::new(),
        };
        marks.into_iter().flatten().collect()
    }
}
